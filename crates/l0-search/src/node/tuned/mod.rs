//! The tuned algorithm's work at one node: settle it outright if few slots are left, else relax,
//! fix what the dual bound allows, and name the candidates for branching.

mod descent;
mod job;
mod levels;
mod path;
mod pool;
mod strategy;
mod suitability;
mod work;

use bnb::{Decision, Evaluation, Relaxation, Visit};
use homotopy::Homotopy;

use super::chooser::{Chooser, Findings};
use crate::bound::by_perspective::Query;
use crate::bound::dual::NOT_FREE;
use crate::bound::ellipsoid::Exclusions;
use crate::bound::sweep::Sweeper;
use crate::fit::{Leaves, refit};
use crate::model::{Goal, Model, Sparse};
use crate::settings::Acceleration;
use job::Effort;
use levels::{Level, Levels, Warm};
pub(crate) use levels::{free_variables, root_freedom};
pub(crate) use strategy::{Strategy, lasso};
use work::{Room, Work};

/// A relaxed solution that takes more slots than this gains little from being held to two.
const FEW_SLOTS: f64 = 1.2;
/// A search of about this many nanoseconds is long, however few its nodes.
const LONG_WORK: f64 = 1e9;

pub(crate) struct Tuned<'a> {
    levels: Levels<'a>,
    work: Work<'a>,
    /// Whether the search is long enough for the root's bound to have been asked for.
    is_long: bool,
}

impl<'a> Tuned<'a> {
    pub fn new(
        model: &'a Model,
        strategy: &'a Strategy,
        leaves: Leaves<'a>,
        chooser: Chooser<'a>,
    ) -> Self {
        let warm = match (&strategy.terms, &strategy.lasso) {
            (_, Some(lasso)) => Warm::Path(Homotopy::new(lasso)),
            (Some(_), None) => Warm::Descent(Default::default()),
            (None, None) => Warm::Exclusions(Vec::new()),
        };
        let terms = strategy.terms.as_ref().unwrap_or(&model.terms);
        let sweeper = Sweeper::new(model, terms.radius(), strategy.ceiling);
        let (descents, nodes, dual, x, everything) = Default::default();
        let exclusions = strategy.inverse.as_ref().map(Exclusions::new);
        let work = Work {
            model,
            strategy,
            leaves,
            sweeper,
            chooser,
            exclusions,
            descents,
            nodes,
            dual,
            x,
            everything,
        };
        Self { levels: Levels::new(terms, model.size(), warm), work, is_long: false }
    }
}

impl Relaxation for Tuned<'_> {
    type Solution = Sparse;

    fn evaluate(&mut self, visit: &mut Visit<'_, Sparse>) -> Evaluation {
        let Work { model, strategy, nodes, ref mut chooser, .. } = self.work;
        if chooser.enter(visit) {
            return Evaluation::Closed;
        } else if strategy.gives_way(model, chooser.work(), &|| visit.should_stop()) {
            return Evaluation::Interrupted;
        }
        let is_long = nodes >= strategy.long_after || chooser.work() > LONG_WORK;
        if is_long && !std::mem::replace(&mut self.is_long, true) {
            self.work.bound_root(self.levels.root(), visit);
        }
        self.work.nodes += 1;
        let Some(level) = self.levels.reach(visit.decisions(), visit.unchanged()) else {
            return Evaluation::Closed;
        };
        let evaluation = self.work.evaluate(level, visit);
        l0_core::work::count(200.0 + 3.0 * model.size() as f64);
        self.work.leaves.vouch_for(evaluation)
    }
}

impl Work<'_> {
    fn evaluate(&mut self, level: &mut Level, visit: &mut Visit<'_, Sparse>) -> Evaluation {
        if !level.is_size_fixed && self.strategy.splits_sizes() {
            return self.split_size(level);
        }
        let is_new_support = visit.decisions().last().is_none_or(|last| last.is_included());
        if self.model.goal == Goal::Penalty && !level.is_size_fixed && is_new_support {
            self.leaves.settle(&level.forced, [], visit);
        }
        let Some(room) = self.room(level, visit.cutoff()) else { return Evaluation::Closed };
        let sweeps_first = room.slots <= self.strategy.swept_first;
        if self.settle_small(level, room, visit) || (sweeps_first && self.sweep(level, room, visit))
        {
            return Evaluation::Closed;
        }
        if !room.is_priced
            && !sweeps_first
            && let Some(twin) = self.strategy.twin(self.model, visit.decisions(), &level.free)
        {
            let (first, bound) = (Decision::new(twin, true), visit.bound());
            return Evaluation::Split { first, first_bound: bound, second_bound: bound };
        }
        let cutoff = self.model.error_cutoff(visit.cutoff(), room.paid.0, room.paid.1);
        let effort = self.strategy.effort(level.forced.len(), room.is_priced, self.nodes);
        let (bound, has_dual) = self.relax(level, room, (cutoff, effort), visit);
        if bound.prunes(cutoff) {
            return Evaluation::Closed;
        }
        let fixes = has_dual && self.strategy.accelerations.has(Acceleration::Fixing);
        if fixes {
            self.dual.for_each_useless(cutoff, |variable| level.exclude(variable));
        }
        if self.settle_small(level, room, visit)
            || (!sweeps_first && self.sweep(level, room, visit))
        {
            return Evaluation::Closed;
        }
        let needed = fixes.then(|| self.dual.needed(cutoff)).flatten();
        let found = needed.is_none().then(|| self.by_perspective(level, room, cutoff, visit));
        let found = found.flatten().unwrap_or_default();
        let bound = bound.max(found.floor);
        if bound.prunes(cutoff)
            || !found.useless.is_empty() && self.settle_small(level, room, visit)
        {
            return Evaluation::Closed;
        }
        let bound = if matches!(self.model.goal, Goal::Error(_)) {
            visit.bound()
        } else {
            bound.plus(room.paid.1).value()
        };
        if let Some(variable) = needed.or(found.needed) {
            let first = Decision::new(variable, true);
            return Evaluation::Split { first, first_bound: bound, second_bound: f64::INFINITY };
        }
        if !found.name_candidates(|variable| level.free[variable] != NOT_FREE, visit) {
            self.name_candidates(level, visit);
        }
        if room.is_priced && self.needs_too_many(level, room, visit) {
            return Evaluation::Closed;
        }
        Evaluation::Bound(bound)
    }

    /// Tries the perspective bound if that is due, and acts on the terms that it rules out or wants.
    fn by_perspective(
        &mut self,
        level: &mut Level,
        Room { slots, is_priced, .. }: Room,
        cutoff: f64,
        visit: &mut Visit<'_, Sparse>,
    ) -> Option<Findings> {
        let (free, forced) = (&*level.free, &*level.forced);
        let query = Query { free, forced, limits: None, slots, is_priced, cutoff };
        let found = self.chooser.bound(&query, visit)?;
        let refitted = |terms| refit(&mut self.leaves.fitter, self.model, terms);
        if let Some((objective, x)) = found.rounded.as_deref().and_then(refitted) {
            visit.offer(objective, || x);
        }
        found.useless.iter().for_each(|&variable| level.exclude(variable));
        Some(found)
    }

    /// Whether a priced node is closed by the fact that only whole variables can be added.
    ///
    /// Once all that matters is forced, the relaxation spreads a fraction of one variable over
    /// many. But no variable at all is settled, and a sweep settles one, so what is left pays for
    /// two. If no third gains its price either, the bound for two slots holds for any more.
    fn needs_too_many(
        &mut self,
        level: &mut Level,
        room: Room,
        visit: &mut Visit<'_, Sparse>,
    ) -> bool {
        let (model, strategy, price) = (self.model, self.strategy, self.strategy.least_price);
        let (Some(terms), Warm::Descent(_)) = (&strategy.terms, &level.warm) else { return false };
        let added = self.x.iter().filter(|&(variable, _)| level.free[variable] != NOT_FREE);
        let usage: f64 = added.map(|(variable, x)| x.abs() / terms.reach(variable, x)).sum();
        let sized = |slots| Room {
            slots,
            is_priced: false,
            paid: (room.paid.0 + slots, room.paid.1 + price * slots as f64),
        };
        if usage > FEW_SLOTS || model.terms.has_ridge || !self.sweep(level, sized(1), visit) {
            return false;
        }
        let cutoff = visit.cutoff() - sized(2).paid.1;
        let (bound, _) = self.relax(level, sized(2), (cutoff, Effort::UntilDecided), visit);
        bound.prunes(cutoff) && self.dual.first_uncounted <= price
    }

    /// Nodes are bounded only as far as it takes to decide them. Once a search is long enough to be
    /// worth reporting on, the root's bound is computed for its own sake.
    fn bound_root(&mut self, mut root: Level, visit: &Visit<'_, Sparse>) {
        let strategy = self.strategy;
        if strategy.terms.is_some()
            && !matches!(self.model.goal, Goal::Error(_))
            && strategy.floor.get().is_none()
            && let Some(room) = self.room(&root, visit.cutoff())
        {
            let (bound, _) =
                self.relax(&mut root, room, (visit.cutoff(), Effort::UntilPruned), visit);
            strategy.floor.get_or_init(|| bound.at_most(visit.cutoff()));
        }
    }

    /// Branches on whether the solution has exactly as few non-zeros as it still may.
    fn split_size(&self, level: &Level) -> Evaluation {
        let bound = |size: usize| match self.model.goal {
            _ if size > level.forced.len() + level.free_count => f64::INFINITY,
            Goal::Error(_) => size as f64,
            _ => self.strategy.least_price * size as f64,
        };
        let size = level.size.max(level.forced.len());
        let first = Decision::new(self.model.size() + size, true);
        Evaluation::Split { first, first_bound: bound(size), second_bound: bound(size + 1) }
    }

    fn name_candidates(&self, level: &Level, visit: &mut Visit<'_, Sparse>) {
        let terms = self.strategy.terms.as_ref().unwrap_or(&self.model.terms);
        let mut is_empty = true;
        for (variable, value) in
            self.x.iter().filter(|&(variable, _)| level.free[variable] != NOT_FREE)
        {
            // A cheap variable matters little to the bound, whatever its value.
            let weight = if self.strategy.has_equal_prices { 1.0 } else { terms.price[variable] };
            let weight = weight * self.strategy.priority(variable);
            let fraction = (value.abs() / terms.reach(variable, value)).min(1.0);
            visit.add_candidate(variable, weight * value.abs(), fraction);
            is_empty = false;
        }
        if is_empty && let Some(variable) = free_variables(&level.free).next() {
            visit.add_candidate(variable, 0.0, 0.0);
        }
    }
}
