//! Fits from the columns of A, by Gram–Schmidt applied twice. A ridge is a block of extra rows.

use l0_core::Matrix;
use l0_core::kernels::{axpy, dot};
use l0_core::tolerance::DEPENDENT;

use super::active_set::Factor;
use super::estimate::{Estimate, linear_gain};
use super::triangle::Triangle;
use crate::model::Model;

pub(super) struct Orthogonal<'a> {
    model: &'a Model,
    matrix: &'a Matrix,
    response: &'a [f64],
    /// The length of a column, extra rows included.
    height: usize,
    members: Vec<usize>,
    /// The columns of Q, one after another.
    basis: Vec<f64>,
    /// Rᵀ.
    triangle: Triangle,
    /// The last residual, orthogonal to the members, and its norm.
    residual: Vec<f64>,
    residual_norm: f64,
    /// The largest angle by which rounding may have turned a column of Q.
    blur: f64,
    pub met_dependent_column: bool,
    column: Vec<f64>,
    row: Vec<f64>,
    scratch: Vec<f64>,
}

impl<'a> Orthogonal<'a> {
    pub fn new(model: &'a Model) -> Option<Self> {
        let (matrix, response) = (model.gram.matrix()?, model.response.as_deref()?);
        let (members, basis, triangle, residual, column, row, scratch) = Default::default();
        let (height, residual_norm, blur) = Default::default();
        Some(Self {
            model,
            matrix,
            response,
            height,
            members,
            basis,
            triangle,
            residual,
            residual_norm,
            blur,
            met_dependent_column: false,
            column,
            row,
            scratch,
        })
    }

    /// Starts on a support.
    pub fn begin(&mut self, support: &[usize]) {
        self.height =
            self.matrix.rows() + if self.model.terms.has_ridge { support.len() } else { 0 };
        (self.blur, self.met_dependent_column) = (0.0, false);
        self.factor(support, &[]);
    }

    pub fn rank(&mut self, support: &[usize]) -> usize {
        self.begin(support);
        (0..support.len()).filter(|&position| self.push(support, position)).count()
    }

    /// The error at `x`, which is the optimum over the box if `converged`.
    ///
    /// Rounding each column by one unit moves the residual by about ε‖x‖₁, and tilts the span of
    /// nearly dependent columns by `blur`. The floor allows for both.
    pub fn estimate(&mut self, support: &[usize], x: &[f64], converged: bool) -> Estimate {
        self.set_residual(support, x);
        let norm = dot(&self.residual, &self.residual).sqrt();
        let error = norm * norm / 2.0;
        let shift = 2.0 * f64::EPSILON * (1.0 + x.iter().map(|value| value.abs()).sum::<f64>());
        let noise = self.model.rounding * norm;
        let gain = |at| {
            linear_gain(self.model, support[at], x[at], self.correlation(support, x, at), noise)
        };
        let mut unproven: f64 = (0..support.len()).map(gain).sum();
        if converged {
            unproven = unproven.min(error * self.blur * self.blur + shift * shift);
        }
        Estimate { error, floor: (error - norm * shift - unproven).max(0.0) }
    }

    /// `vector` += `weight` times the column at `position`.
    fn add_column(&self, support: &[usize], position: usize, weight: f64, vector: &mut [f64]) {
        let (variable, rows) = (support[position], self.matrix.rows());
        let scale = self.model.gram.scales()[variable];
        axpy(weight * scale, self.matrix.column(variable), &mut vector[..rows]);
        if self.model.terms.has_ridge {
            vector[rows + position] += weight * self.model.terms.ridge[variable].sqrt();
        }
    }

    fn set_residual(&mut self, support: &[usize], x: &[f64]) {
        let mut residual = std::mem::take(&mut self.residual);
        residual.clear();
        residual.extend_from_slice(self.response);
        residual.resize(self.height, 0.0);
        for (position, &value) in x.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            self.add_column(support, position, -value, &mut residual);
        }
        self.residual = residual;
    }

    fn push(&mut self, support: &[usize], position: usize) -> bool {
        if self.members.len() == self.height {
            return false;
        }
        let mut column = std::mem::take(&mut self.column);
        column.clear();
        column.resize(self.height, 0.0);
        self.add_column(support, position, 1.0, &mut column);
        orthogonalize(&self.basis, &mut column, &mut self.row);
        let distance = dot(&column, &column).sqrt();
        let size = self.triangle.magnification(&self.row, &mut self.scratch);
        let is_independent = distance > DEPENDENT * size;
        self.met_dependent_column |= !is_independent;
        if is_independent {
            self.blur = self.blur.max(4.0 * f64::EPSILON * size / distance);
            self.basis.extend(column.iter().map(|value| value / distance));
            self.triangle.push(&self.row, distance);
            self.members.push(position);
        }
        self.column = column;
        is_independent
    }
}

/// Removes from `vector` its components along `basis`, and returns them in `components`.
fn orthogonalize(basis: &[f64], vector: &mut [f64], components: &mut Vec<f64>) {
    components.clear();
    components.resize(basis.len() / vector.len(), 0.0);
    for _ in 0..2 {
        for (direction, total) in basis.chunks_exact(vector.len()).zip(components.iter_mut()) {
            let component = dot(direction, vector);
            axpy(-component, direction, vector);
            *total += component;
        }
    }
}

impl Factor for Orthogonal<'_> {
    fn factor(&mut self, support: &[usize], members: &[usize]) -> usize {
        let kept = self.members.iter().zip(members).take_while(|(a, b)| a == b).count();
        self.members.truncate(kept);
        self.basis.truncate(kept * self.height);
        self.triangle.truncate(kept);
        kept + members[kept..].iter().take_while(|&&position| self.push(support, position)).count()
    }

    fn minimize(&mut self, support: &[usize], held: &[f64], values: &mut Vec<f64>) {
        self.set_residual(support, held);
        orthogonalize(&self.basis, &mut self.residual, values);
        self.residual_norm = dot(&self.residual, &self.residual).sqrt();
        self.triangle.solve_transposed(values);
    }

    fn correlation(&self, support: &[usize], _x: &[f64], position: usize) -> f64 {
        let (variable, rows) = (support[position], self.matrix.rows());
        let plain =
            self.model.gram.scales()[variable] * dot(self.matrix.column(variable), &self.residual);
        let extra = self.residual.get(rows + position).unwrap_or(&0.0);
        plain + self.model.terms.ridge[variable].sqrt() * extra
    }

    fn noise(&self) -> f64 {
        64.0 * self.model.rounding * self.residual_norm
    }
}
