//! Fits from the columns of A, by Gram–Schmidt applied twice. A ridge is a block of extra rows.

use l0_core::Matrix;
use l0_core::kernels::{axpy, dot};
use l0_core::proof::Floor;
use l0_core::tolerance::DEPENDENT;

use super::active_set::Factor;
use super::basis::Basis;
use super::estimate::{Estimate, tangent_fall};
use crate::model::Model;

pub(super) struct FromColumns<'a> {
    model: &'a Model,
    matrix: &'a Matrix,
    response: &'a [f64],
    support: Vec<usize>,
    /// The length of a column, extra rows included.
    height: usize,
    members: Vec<usize>,
    basis: Basis,
    residual: Vec<f64>,
    /// The largest angle by which rounding may have turned a column of Q.
    blur: f64,
    column: Vec<f64>,
}

impl<'a> FromColumns<'a> {
    pub fn new(model: &'a Model) -> Option<Self> {
        let (matrix, response) = (model.gram.matrix()?, model.response.as_deref()?);
        let (support, height, members, residual, blur, column) = Default::default();
        let basis = Basis::repeating();
        Some(Self {
            model,
            matrix,
            response,
            support,
            height,
            members,
            basis,
            residual,
            blur,
            column,
        })
    }

    /// Starts on a support.
    pub fn begin(&mut self, support: &[usize]) {
        support.clone_into(&mut self.support);
        self.height =
            self.matrix.rows() + if self.model.terms.has_ridge { support.len() } else { 0 };
        self.blur = 0.0;
        self.factor(&[]);
    }

    pub fn rank(&mut self, support: &[usize]) -> usize {
        self.begin(support);
        (0..support.len()).filter(|&position| self.push(position)).count()
    }

    /// The error at `x`, which is the optimum over the box if `converged`.
    ///
    /// Rounding each column by one unit moves the residual by about ε‖x‖₁, and tilts the span of
    /// nearly dependent columns by `blur`. The floor allows for both.
    #[expect(clippy::disallowed_methods, reason = "the optimum, or else the tangent at x")]
    pub fn estimate(&mut self, x: &[f64], converged: bool) -> Estimate {
        self.set_residual(x);
        let (norm, terms) = (dot(&self.residual, &self.residual).sqrt(), &self.model.terms);
        let error = norm * norm / 2.0;
        let shift = 2.0 * f64::EPSILON * (1.0 + x.iter().map(|value| value.abs()).sum::<f64>());
        let noise = self.model.rounding * norm;
        let fall = |(at, &variable): (usize, &usize)| {
            let correlation = self.correlation(x, at);
            tangent_fall(terms.limits(variable), terms.ridge[variable], x[at], correlation, noise)
        };
        let mut unproven: f64 = self.support.iter().enumerate().map(fall).sum();
        if converged {
            unproven = unproven.min(error * self.blur * self.blur + shift * shift);
        }
        Estimate { error, floor: Floor::audited(error - norm * shift - unproven).max(Floor::ZERO) }
    }

    /// `vector` += `weight` times the column at `position`.
    fn add_column(&self, position: usize, weight: f64, vector: &mut [f64]) {
        let (variable, rows) = (self.support[position], self.matrix.rows());
        let scale = self.model.gram.scales()[variable];
        axpy(weight * scale, self.matrix.column(variable), &mut vector[..rows]);
        if self.model.terms.has_ridge {
            vector[rows + position] += weight * self.model.terms.ridge[variable].sqrt();
        }
    }

    fn set_residual(&mut self, x: &[f64]) {
        let mut residual = std::mem::take(&mut self.residual);
        residual.clear();
        residual.extend_from_slice(self.response);
        residual.resize(self.height, 0.0);
        for (position, &value) in x.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            self.add_column(position, -value, &mut residual);
        }
        self.residual = residual;
    }

    fn push(&mut self, position: usize) -> bool {
        if self.members.len() == self.height {
            return false;
        }
        let mut column = std::mem::take(&mut self.column);
        column.clear();
        column.resize(self.height, 0.0);
        self.add_column(position, 1.0, &mut column);
        let distance = self.basis.project(&column);
        self.column = column;
        let size = self.basis.coefficients().iter().fold(1.0, |sum, weight| sum + weight.abs());
        let is_independent = distance > DEPENDENT * size;
        if is_independent {
            self.blur = self.blur.max(4.0 * f64::EPSILON * size / distance);
            self.basis.append(distance, DEPENDENT);
            self.members.push(position);
        }
        is_independent
    }
}

impl Factor for FromColumns<'_> {
    fn factor(&mut self, members: &[usize]) -> usize {
        let kept = self.members.iter().zip(members).take_while(|(a, b)| a == b).count();
        self.members.truncate(kept);
        self.basis.truncate(kept);
        kept + members[kept..].iter().take_while(|&&position| self.push(position)).count()
    }

    fn minimize(&mut self, held: &[f64], values: &mut Vec<f64>) {
        self.set_residual(held);
        self.basis.project(&self.residual);
        self.residual.copy_from_slice(self.basis.residual());
        self.basis.coefficients().clone_into(values);
    }

    fn correlate(&mut self, _x: &[f64]) -> f64 {
        // A nearly dependent column gains much from a pull so small that its sign is rounding.
        -64.0 * self.model.rounding * dot(&self.residual, &self.residual).sqrt()
    }

    fn correlation(&self, _x: &[f64], position: usize) -> f64 {
        let (variable, rows) = (self.support[position], self.matrix.rows());
        let plain =
            self.model.gram.scales()[variable] * dot(self.matrix.column(variable), &self.residual);
        let extra = self.residual.get(rows + position).unwrap_or(&0.0);
        plain + self.model.terms.ridge[variable].sqrt() * extra
    }

    fn rounding(&self) -> f64 {
        self.model.rounding
    }
}
