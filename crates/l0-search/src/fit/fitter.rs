//! Choosing the factorisation for a fit.

use l0_core::tolerance::FIT_PRECISION;
use l0_core::work;

use super::active_set::ActiveSet;
use super::cholesky::Cholesky;
use super::estimate::Estimate;
use super::from_columns::FromColumns;
use super::from_gram::FromGram;
use crate::model::{Incumbent, Model, Sparse};
use crate::settings::Clock;

pub struct Fitter<'a> {
    model: &'a Model,
    clock: &'a Clock,
    cholesky: Cholesky,
    from_columns: Option<FromColumns<'a>>,
    active_set: ActiveSet,
    /// The x of the last fit.
    pub solution: Sparse,
}

impl<'a> Fitter<'a> {
    pub fn new(model: &'a Model, clock: &'a Clock) -> Self {
        Self {
            model,
            clock,
            cholesky: Cholesky::default(),
            from_columns: FromColumns::new(model),
            active_set: ActiveSet::default(),
            solution: Sparse::default(),
        }
    }

    /// Fits `support`, or returns `None` on proof that no x on it has an error under `cutoff`.
    pub fn fit(&mut self, support: &[usize], cutoff: f64) -> Option<Estimate> {
        if self.model.error_floor().prunes(cutoff) {
            return None;
        }
        let mut estimate = self.fit_roughly(support, cutoff)?;
        if estimate.error - estimate.floor.value() > FIT_PRECISION * estimate.error {
            estimate = self.fit_precisely(support).unwrap_or(estimate);
        }
        (!estimate.floor.prunes(cutoff)).then_some(estimate)
    }

    /// As [`fit`](Self::fit), from the Gram matrix alone.
    pub fn fit_roughly(&mut self, support: &[usize], cutoff: f64) -> Option<Estimate> {
        work::count(100.0 + 30.0 * support.len() as f64);
        let mut factor = FromGram { model: self.model, support, cholesky: &mut self.cholesky };
        // The fit with no box is the cheapest refutation.
        let unboxed = factor.unboxed_floor();
        if unboxed.is_some_and(|floor| floor.prunes(cutoff)) {
            return None;
        }
        work::count(support.len().pow(2) as f64 * (10.0 + 0.1 * support.len() as f64));
        set_limits(&mut self.active_set, self.model, support);
        let converged = self.active_set.solve(&mut factor, &|| self.clock.is_up());
        let estimate = factor.estimate(&self.active_set.x, converged && unboxed.is_some());
        self.keep(support);
        (!estimate.floor.prunes(cutoff)).then_some(estimate)
    }

    /// The error of the best x on `support` in these intervals, which need not hold zero. It proves
    /// nothing.
    pub fn fit_within(&mut self, support: &[usize], limits: impl Iterator<Item = [f64; 2]>) -> f64 {
        work::count(100.0 + support.len().pow(2) as f64 * (15.0 + 0.1 * support.len() as f64));
        let mut factor = FromGram { model: self.model, support, cholesky: &mut self.cholesky };
        self.active_set.limits.clear();
        self.active_set.limits.extend(limits);
        self.active_set.solve(&mut factor, &|| self.clock.is_up());
        let error = factor.estimate(&self.active_set.x, true).error;
        self.keep(support);
        error
    }

    /// The error at `x`, from the columns of A, if the model has them.
    pub fn error_at(&mut self, x: &Sparse) -> Option<f64> {
        let factor = self.from_columns.as_mut()?;
        factor.begin(&x.support);
        Some(factor.estimate(&x.values, false).error)
    }

    /// Fits `support` from the columns of A, if the model has them and there is time to.
    pub fn fit_precisely(&mut self, support: &[usize]) -> Option<Estimate> {
        let factor = self.from_columns.as_mut()?;
        let rows = self.model.response.as_ref().map_or(0, Vec::len);
        work::count((support.len() + 4).pow(2) as f64 * (20.0 + 0.4 * rows as f64));
        factor.begin(support);
        set_limits(&mut self.active_set, self.model, support);
        let converged = self.active_set.solve(factor, &|| self.clock.is_up());
        if !converged && self.clock.is_up() {
            return None;
        }
        let estimate = factor.estimate(&self.active_set.x, converged);
        self.keep(support);
        Some(estimate)
    }

    /// Whether the last fit took some column for a combination of others.
    pub fn met_dependent_column(&self) -> bool {
        self.active_set.has_dropped
    }

    /// How many columns of `support` a precise fit can tell apart, if the model has them.
    pub fn rank(&mut self, support: &[usize]) -> Option<usize> {
        Some(self.from_columns.as_mut()?.rank(support))
    }

    fn keep(&mut self, support: &[usize]) {
        self.solution.clear();
        for (&variable, &value) in support.iter().zip(&self.active_set.x) {
            self.solution.push(variable, value);
        }
    }
}

fn set_limits(active_set: &mut ActiveSet, model: &Model, support: &[usize]) {
    active_set.limits.clear();
    active_set.limits.extend(support.iter().map(|&variable| model.terms.limits(variable)));
}

/// The solution on `support`, with an objective that can be trusted, if it is feasible.
pub fn refit(fitter: &mut Fitter, model: &Model, support: &[usize]) -> Option<Incumbent> {
    let estimate = fitter.fit(support, f64::INFINITY)?;
    let objective = model.objective(estimate.error, &fitter.solution.support);
    objective.is_finite().then(|| (objective, fitter.solution.clone()))
}
