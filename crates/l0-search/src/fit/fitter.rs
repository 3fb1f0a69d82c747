//! Choosing the factorisation for a fit.

use l0_core::tolerance::FIT_PRECISION;

use super::active_set;
use super::active_set::ActiveSet;
use super::cholesky::Cholesky;
use super::estimate::Estimate;
use super::orthogonal::Orthogonal;
use crate::model::{Incumbent, Model, Sparse};
use crate::settings::Clock;

pub struct Fitter<'a> {
    model: &'a Model,
    clock: &'a Clock,
    cholesky: Cholesky<'a>,
    orthogonal: Option<Orthogonal<'a>>,
    active_set: ActiveSet,
    /// The x of the last fit.
    pub solution: Sparse,
}

impl<'a> Fitter<'a> {
    pub fn new(model: &'a Model, clock: &'a Clock) -> Self {
        Self {
            model,
            clock,
            cholesky: Cholesky::new(model),
            orthogonal: Orthogonal::new(model),
            active_set: ActiveSet::default(),
            solution: Sparse::default(),
        }
    }

    /// Fits `support`, or returns `None` on proof that no x on it has an error under `cutoff`.
    pub fn fit(&mut self, support: &[usize], cutoff: f64) -> Option<Estimate> {
        if self.model.error_floor() >= cutoff {
            return None;
        }
        let mut estimate = self.fit_roughly(support, cutoff)?;
        if estimate.error - estimate.floor > FIT_PRECISION * estimate.error {
            estimate = self.fit_precisely(support).unwrap_or(estimate);
        }
        (estimate.floor < cutoff).then_some(estimate)
    }

    /// As [`fit`](Self::fit), from the Gram matrix alone.
    pub fn fit_roughly(&mut self, support: &[usize], cutoff: f64) -> Option<Estimate> {
        // The fit with no box is the cheapest refutation.
        if self.cholesky.unboxed_floor(support) >= cutoff {
            return None;
        }
        let converged = self.active_set.solve(&mut self.cholesky, self.model, support, self.clock);
        self.keep(support);
        let estimate = self.cholesky.estimate(support, &self.active_set.x, converged);
        (estimate.floor < cutoff).then_some(estimate)
    }

    /// The error at `x`, from the columns of A, if the model has them.
    pub fn error_at(&mut self, x: &Sparse) -> Option<f64> {
        let orthogonal = self.orthogonal.as_mut()?;
        orthogonal.begin(&x.support);
        Some(orthogonal.estimate(&x.support, &x.values, false).error)
    }

    /// Fits `support` from the columns of A, if the model has them and there is time to.
    pub fn fit_precisely(&mut self, support: &[usize]) -> Option<Estimate> {
        let orthogonal = self.orthogonal.as_mut()?;
        orthogonal.begin(support);
        active_set::factor_in_time(orthogonal, self.model, support, self.clock).then_some(())?;
        let converged = self.active_set.solve(orthogonal, self.model, support, self.clock);
        let estimate = orthogonal.estimate(support, &self.active_set.x, converged);
        self.keep(support);
        Some(estimate)
    }

    /// Whether the last precise fit took some column for a combination of others.
    pub fn met_dependent_column(&self) -> bool {
        self.orthogonal.as_ref().is_some_and(|orthogonal| orthogonal.met_dependent_column)
    }

    /// How many columns of `support` a precise fit can tell apart, if the model has them.
    pub fn rank(&mut self, support: &[usize]) -> Option<usize> {
        Some(self.orthogonal.as_mut()?.rank(support))
    }

    fn keep(&mut self, support: &[usize]) {
        self.solution.clear();
        for (&variable, &value) in support.iter().zip(&self.active_set.x) {
            self.solution.push(variable, value);
        }
    }
}

/// The solution on `support`, with an objective that can be trusted, if it is feasible.
pub fn refit(fitter: &mut Fitter, model: &Model, support: &[usize]) -> Option<Incumbent> {
    let estimate = fitter.fit(support, f64::INFINITY)?;
    let objective = model.objective(estimate.error, &fitter.solution.support);
    objective.is_finite().then(|| (objective, fitter.solution.clone()))
}
