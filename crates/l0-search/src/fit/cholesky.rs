//! Fits from the Gram matrix. Consecutive supports mostly begin alike, so the factor is kept.

use l0_core::tolerance::PIVOT_MARGIN;

use super::active_set::Factor;
use super::estimate::{Estimate, linear_gain};
use super::triangle::Triangle;
use crate::model::Model;

pub(super) struct Cholesky<'a> {
    model: &'a Model,
    variables: Vec<usize>,
    triangle: Triangle,
    /// Whether the whole of the current support could be factored.
    is_sound: bool,
    row: Vec<f64>,
    scratch: Vec<f64>,
}

impl<'a> Cholesky<'a> {
    pub fn new(model: &'a Model) -> Self {
        let (variables, row, scratch) = Default::default();
        Self { model, variables, triangle: Triangle::default(), is_sound: false, row, scratch }
    }

    /// Starts on a support, and returns a lower bound on its error with no box.
    pub fn unboxed_floor(&mut self, support: &[usize]) -> f64 {
        self.is_sound = self.factor_variables(support.iter().copied()) == support.len();
        if !self.is_sound {
            return f64::NEG_INFINITY;
        }
        self.row.clear();
        self.row.extend(support.iter().map(|&variable| self.model.linear[variable]));
        self.triangle.solve(&mut self.row);
        let fall: f64 = self.row.iter().map(|value| value * value).sum();
        let size = self.triangle.magnification(&self.row, &mut self.scratch);
        self.model.constant - fall / 2.0 - self.model.rounding * size * size
    }

    /// The error at `x`, which is the optimum over the box if `converged`.
    pub fn estimate(&self, support: &[usize], x: &[f64], converged: bool) -> Estimate {
        let size = 1.0 + x.iter().map(|value| value.abs()).sum::<f64>();
        let noise = self.model.rounding * size;
        let (mut error, mut gain) = (self.model.constant, 0.0);
        for (position, (&variable, &value)) in support.iter().zip(x).enumerate() {
            let correlation = self.correlation(support, x, position);
            error -= value * (self.model.linear[variable] + correlation) / 2.0;
            gain += linear_gain(self.model, variable, value, correlation, noise);
        }
        let unproven = if self.is_sound && converged { 0.0 } else { gain };
        Estimate {
            error: error.max(self.model.error_floor()),
            floor: error - noise * size - unproven,
        }
    }

    fn factor_variables(&mut self, variables: impl Iterator<Item = usize> + Clone) -> usize {
        let kept =
            self.variables.iter().zip(variables.clone()).take_while(|(a, b)| *a == b).count();
        self.variables.truncate(kept);
        self.triangle.truncate(kept);
        for variable in variables.skip(kept) {
            if !self.push(variable) {
                break;
            }
        }
        self.variables.len()
    }

    fn push(&mut self, variable: usize) -> bool {
        let model = self.model;
        self.row.clear();
        self.row.extend(self.variables.iter().map(|&other| model.gram.entry(variable, other)));
        self.triangle.solve(&mut self.row);
        let diagonal = model.gram.diagonal()[variable] + model.terms.ridge[variable];
        let pivot = diagonal - self.row.iter().map(|value| value * value).sum::<f64>();
        let size = self.triangle.magnification(&self.row, &mut self.scratch);
        let is_sound = pivot > PIVOT_MARGIN * model.rounding * size * size;
        if is_sound {
            self.triangle.push(&self.row, pivot.sqrt());
            self.variables.push(variable);
        }
        is_sound
    }

    fn plain_correlation(&self, support: &[usize], x: &[f64], variable: usize) -> f64 {
        let nonzeros = support.iter().zip(x).filter(|(_, value)| **value != 0.0);
        let fitted: f64 =
            nonzeros.map(|(&other, v)| v * self.model.gram.entry(variable, other)).sum();
        self.model.linear[variable] - fitted
    }
}

impl Factor for Cholesky<'_> {
    fn factor(&mut self, support: &[usize], members: &[usize]) -> usize {
        self.factor_variables(members.iter().map(|&position| support[position]))
    }

    fn minimize(&mut self, support: &[usize], held: &[f64], values: &mut Vec<f64>) {
        values.clear();
        values.extend(self.variables.iter().map(|&v| self.plain_correlation(support, held, v)));
        self.triangle.solve(values);
        self.triangle.solve_transposed(values);
    }

    fn correlation(&self, support: &[usize], x: &[f64], position: usize) -> f64 {
        let variable = support[position];
        self.plain_correlation(support, x, variable)
            - self.model.terms.ridge[variable] * x[position]
    }

    fn noise(&self) -> f64 {
        // A sound factor has no column so nearly dependent that a rounded sign could matter.
        0.0
    }
}
