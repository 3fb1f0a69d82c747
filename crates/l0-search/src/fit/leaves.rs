//! Settling single supports: the only way that a solution enters the search.

use std::sync::{Mutex, PoisonError};

use bnb::{Evaluation, Visit};
use l0_core::proof::Floor;

use super::fitter::Fitter;
use crate::model::{Goal, Model, Sparse};
use crate::settings::Clock;

/// The least objective that some support might reach, but that rounding hides.
pub(crate) struct Doubt(Mutex<f64>);

impl Doubt {
    pub fn none() -> Self {
        Self(Mutex::new(f64::INFINITY))
    }

    /// Takes in a support of `size` terms, at this total `price`, whose fit left it under the cutoff.
    pub fn raise(&self, model: &Model, floor: Floor, size: usize, price: f64) {
        let is_count = matches!(model.goal, Goal::Error(_));
        let objective = if is_count { size as f64 } else { floor.plus(price).value() };
        let mut least = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *least = least.min(objective);
    }

    pub fn least(&self) -> f64 {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) struct Leaves<'a> {
    model: &'a Model,
    clock: &'a Clock,
    doubt: &'a Doubt,
    pub fitter: Fitter<'a>,
    support: Vec<usize>,
    /// The clock cut a fit short, so its support is not settled.
    is_cut_short: bool,
}

impl<'a> Leaves<'a> {
    pub fn new(model: &'a Model, clock: &'a Clock, doubt: &'a Doubt) -> Self {
        let fitter = Fitter::new(model, clock);
        Self { model, clock, doubt, fitter, support: Vec::new(), is_cut_short: false }
    }

    /// Offers the best x on `forced` and `added`, or refutes it. Returns whether the cutoff fell.
    pub fn settle(
        &mut self,
        forced: &[usize],
        added: impl IntoIterator<Item = usize>,
        visit: &mut Visit<'_, Sparse>,
    ) -> bool {
        self.support.clear();
        self.support.extend(forced.iter().copied().chain(added));
        let (model, support, before) = (self.model, &self.support, visit.cutoff());
        let price = model.price_of(support);
        let error_cutoff = |cutoff| model.error_cutoff(cutoff, support.len(), price);
        let Some(estimate) = self.fitter.fit(support, error_cutoff(before)) else { return false };
        let solution = &self.fitter.solution;
        visit.offer(model.objective(estimate.error, &solution.support), || solution.clone());
        if !estimate.floor.prunes(error_cutoff(visit.cutoff())) {
            match self.clock.is_up() {
                true => self.is_cut_short = true,
                false => self.doubt.raise(model, estimate.floor, support.len(), price),
            }
        }
        visit.cutoff() < before
    }

    /// `evaluation`, unless it rests on a fit that was cut short.
    pub fn vouch_for(&self, evaluation: Evaluation) -> Evaluation {
        if self.is_cut_short { Evaluation::Interrupted } else { evaluation }
    }
}
