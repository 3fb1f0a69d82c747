//! Fits from the Gram matrix. Consecutive supports mostly begin alike, so the factor is kept.

use l0_core::proof::Floor;

use super::active_set::Factor;
use super::cholesky::Cholesky;
use super::estimate::{Estimate, tangent_fall};
use crate::model::Model;

pub(super) struct FromGram<'a> {
    pub model: &'a Model,
    pub support: &'a [usize],
    pub cholesky: &'a mut Cholesky,
}

impl FromGram<'_> {
    /// The floor with no box, if the whole support can be factored.
    #[expect(clippy::disallowed_methods, reason = "the least error with no box, less its rounding")]
    pub fn unboxed_floor(&mut self) -> Option<Floor> {
        let Self { model, support, cholesky } = self;
        (cholesky.set(model, support.iter().copied()) == support.len()).then(|| {
            let (fall, size) = cholesky.project(|variable| model.linear[variable]);
            Floor::audited(model.constant - fall / 2.0 - model.rounding * size * size)
        })
    }

    /// The error at `x`. `is_optimum` needs a whole factor and a fit that converged.
    #[expect(clippy::disallowed_methods, reason = "the optimum, or else the tangent at x")]
    pub fn estimate(&self, x: &[f64], is_optimum: bool) -> Estimate {
        let (model, terms) = (self.model, &self.model.terms);
        let size = 1.0 + x.iter().map(|value| value.abs()).sum::<f64>();
        let noise = model.rounding * size;
        let (mut error, mut fall) = (model.constant, 0.0);
        for (position, (&variable, &value)) in self.support.iter().zip(x).enumerate() {
            let (correlation, ridge) = (self.correlation(x, position), terms.ridge[variable]);
            error -= value * (model.linear[variable] + correlation) / 2.0;
            if !is_optimum {
                fall += tangent_fall(terms.limits(variable), ridge, value, correlation, noise);
            }
        }
        Estimate {
            error: error.max(model.error_floor().value()),
            floor: Floor::audited(error - noise * size - fall),
        }
    }

    fn plain_correlation(&self, x: &[f64], variable: usize) -> f64 {
        let nonzeros = self.support.iter().zip(x).filter(|(_, value)| **value != 0.0);
        let fitted: f64 =
            nonzeros.map(|(&other, v)| v * self.model.gram.entry(variable, other)).sum();
        self.model.linear[variable] - fitted
    }
}

impl Factor for FromGram<'_> {
    fn factor(&mut self, members: &[usize]) -> usize {
        self.cholesky.set(self.model, members.iter().map(|&position| self.support[position]))
    }

    fn minimize(&mut self, held: &[f64], values: &mut Vec<f64>) {
        values.clear();
        values.extend(self.cholesky.variables.iter().map(|&it| self.plain_correlation(held, it)));
        self.cholesky.solve(values);
    }

    fn correlate(&mut self, _x: &[f64]) -> f64 {
        // A sound factor has no column so nearly dependent that a rounded sign could matter.
        0.0
    }

    fn correlation(&self, x: &[f64], position: usize) -> f64 {
        let variable = self.support[position];
        self.plain_correlation(x, variable) - self.model.terms.ridge[variable] * x[position]
    }

    fn rounding(&self) -> f64 {
        self.model.rounding
    }
}
