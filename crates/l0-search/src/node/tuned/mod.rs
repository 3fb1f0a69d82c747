//! The tuned algorithm's work at one node: settle it outright if few slots are left, else relax,
//! fix what the dual bound allows, and name the candidates for branching.

mod descent;
mod job;
mod levels;
mod path;
mod pool;
mod strategy;

use std::mem::take;

use bnb::{Decision, Evaluation, Relaxation, Visit};
use homotopy::Homotopy;

use crate::bound::dual::{DualBound, NOT_FREE, Question};
use crate::bound::ellipsoid::Exclusions;
use crate::bound::sweep::{self, Sweeper};
use crate::fit::Leaves;
use crate::model::{Goal, Model, Sparse};
use crate::settings::Acceleration;
use descent::Descent;
use job::{Effort, Job};
use levels::{Level, Levels, Warm};
pub(crate) use levels::{free_variables, root_freedom};
pub(crate) use strategy::{Strategy, lasso};

/// With no box, a node is bounded by the fit on all its variables, if there are no more than this.
const MOST_FITTED: usize = 128;

pub(crate) struct Tuned<'a> {
    levels: Levels<'a>,
    work: Work<'a>,
}

struct Work<'a> {
    model: &'a Model,
    strategy: &'a Strategy,
    leaves: Leaves<'a>,
    sweeper: Sweeper<'a>,
    exclusions: Option<Exclusions<'a>>,
    /// On the model itself, and on the one with curvature split off.
    descents: [Descent; 2],
    /// The nodes evaluated.
    nodes: u64,
    dual: DualBound,
    /// The relaxed solution.
    x: Sparse,
    everything: Vec<usize>,
}

/// The supports of a node: its forced variables and up to `slots` more.
#[derive(Clone, Copy)]
struct Room {
    slots: usize,
    /// Whether the added variables have yet to pay their price. If not, the best solution fills
    /// all slots, or belongs to another size.
    is_priced: bool,
    /// The non-zeros that all solutions have, and their price.
    paid: (usize, f64),
}

impl<'a> Tuned<'a> {
    pub fn new(model: &'a Model, strategy: &'a Strategy, leaves: Leaves<'a>) -> Self {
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
            exclusions,
            descents,
            nodes,
            dual,
            x,
            everything,
        };
        Self { levels: Levels::new(terms, model.size(), warm), work }
    }
}

impl Relaxation for Tuned<'_> {
    type Solution = Sparse;

    fn evaluate(&mut self, visit: &mut Visit<'_, Sparse>) -> Evaluation {
        if self.work.nodes == self.work.strategy.long_after {
            self.work.bound_root(self.levels.root(), visit);
        }
        self.work.nodes += 1;
        let Some(level) = self.levels.reach(visit.decisions(), visit.unchanged()) else {
            return Evaluation::Closed;
        };
        let evaluation = self.work.evaluate(level, visit);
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
        if bound >= cutoff {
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
        let bound = if matches!(self.model.goal, Goal::Error(_)) {
            visit.bound()
        } else {
            bound + room.paid.1
        };
        if fixes && let Some(variable) = self.dual.needed(cutoff) {
            let first = Decision::new(variable, true);
            return Evaluation::Split { first, first_bound: bound, second_bound: f64::INFINITY };
        }
        self.name_candidates(level, visit);
        Evaluation::Bound(bound)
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
            strategy.floor.get_or_init(|| bound.min(visit.cutoff()));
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

    /// `None` if no support is left that could be under the cutoff.
    fn room(&self, level: &Level, cutoff: f64) -> Option<Room> {
        let (model, count, price) = (self.model, level.forced.len(), self.strategy.least_price);
        let size = if let Goal::Cardinality(most) = model.goal { most } else { level.size };
        if model.goal != Goal::Penalty || level.is_size_fixed {
            let paid = (size, price * size as f64);
            return Some(Room { slots: size.checked_sub(count)?, is_priced: false, paid });
        }
        let paid = (count, model.price_of(&level.forced));
        let affordable = (cutoff - paid.1 - model.error_floor()) / price;
        let slots = if affordable.is_nan() { usize::MAX } else { affordable as usize };
        Some(Room { slots: slots.min(level.free_count), is_priced: true, paid })
    }

    /// Settles a node that has a single support worth fitting. Returns whether it was one.
    fn settle_small(&mut self, level: &Level, room: Room, visit: &mut Visit<'_, Sparse>) -> bool {
        if room.is_priced {
            return room.slots == 0 || level.free_count == 0;
        }
        let is_small = room.slots == 0 || level.free_count <= room.slots;
        if is_small {
            self.leaves.settle(&level.forced, free_variables(&level.free).take(room.slots), visit);
        }
        is_small
    }

    /// Returns whether sweeps settled the node.
    fn sweep(&mut self, level: &Level, room: Room, visit: &mut Visit<'_, Sparse>) -> bool {
        let (model, least_price) = (self.model, self.strategy.least_price);
        let fewest = if room.is_priced { 1 } else { room.slots };
        (fewest..=room.slots)
            .rev()
            .all(|slots| sweep::is_on(self.strategy.accelerations, slots, model.size()))
            && (fewest..=room.slots).all(|slots| {
                let price =
                    room.paid.1 + if room.is_priced { least_price * slots as f64 } else { 0.0 };
                let error_cutoff = |cutoff| model.error_cutoff(cutoff, room.paid.0, price);
                self.sweeper.sweep(
                    (&level.forced, &level.free, slots),
                    error_cutoff,
                    |added, visit| self.leaves.settle(&level.forced, added.iter().copied(), visit),
                    visit,
                )
            })
    }

    /// A bound on the error plus unpaid prices, and whether it is the one in `dual`. Sets `x`.
    fn relax(
        &mut self,
        level: &mut Level,
        room: Room,
        (cutoff, effort): (f64, Effort),
        visit: &Visit<'_, Sparse>,
    ) -> (f64, bool) {
        let Some(terms) = &self.strategy.terms else {
            return (self.bound_without_box(level, cutoff, visit), false);
        };
        if !self.strategy.accelerations.has(Acceleration::WarmStart) {
            level.cool();
        }
        let (free, forced) = (&*level.free, &*level.forced);
        let question = Question {
            free,
            forced,
            slots: room.slots,
            is_priced: room.is_priced,
            cutoff,
            ridge: 1.0,
        };
        let should_stop = &|| visit.should_stop();
        let job = Job {
            model: self.model,
            terms,
            question,
            effort,
            price: self.strategy.lambda,
            should_stop,
        };
        let (dual, x) = (&mut self.dual, &mut self.x);
        let has_dual = match &mut level.warm {
            Warm::Path(homotopy) => path::relax(homotopy, &job, dual, x),
            Warm::Descent(iterates) => {
                match self.strategy.curved(&job, take(&mut self.descents[0].work)) {
                    Some(job) => self.descents[1].relax(&mut iterates[1], &job, dual, x),
                    None => self.descents[0].relax(&mut iterates[0], &job, dual, x),
                }
            }
            Warm::Exclusions(_) => false,
        };
        (if has_dual { self.dual.value } else { f64::NEG_INFINITY }, has_dual)
    }

    /// The least error with all free variables added. Forcing a variable in does not change it.
    fn bound_without_box(&mut self, level: &Level, cutoff: f64, visit: &Visit<'_, Sparse>) -> f64 {
        let model = self.model;
        self.x.clear();
        let bound = match (&mut self.exclusions, &level.warm) {
            (Some(exclusions), Warm::Exclusions(excluded)) => exclusions.bound(excluded),
            _ => f64::NEG_INFINITY,
        };
        if bound >= cutoff {
            return bound;
        }
        if self.sweeper.projection.project(&level.forced, 0.0) {
            let projection = &self.sweeper.projection;
            let last = visit
                .decisions()
                .last()
                .filter(|it| !it.is_included() && it.variable() < model.size())
                .map(|it| model.gram.column(it.variable()));
            for variable in free_variables(&level.free) {
                let (correlation, distance) =
                    (projection.correlation[variable], projection.diagonal[variable]);
                if distance > 0.0 && model.terms.reach(variable, correlation) > 0.0 {
                    let gain = correlation * correlation / distance / 2.0;
                    let cost = self.exclusions.as_ref().map_or(0.0, |it| it.cost(variable));
                    let near = last.as_ref().map_or(0.0, |it| it[variable].abs());
                    self.x.push(variable, (gain + 20.0 * cost) * (1.0 + 9.0 * near));
                }
            }
        }
        if self.exclusions.is_some() && !self.strategy.has_signs {
            return bound;
        }
        let count = level.forced.len() + level.free_count;
        let is_unchanged =
            !level.forced.is_empty() && visit.decisions().last().is_some_and(|d| d.is_included());
        let rows = model.gram.matrix().map_or(0, |matrix| matrix.rows());
        let fits_exactly = count >= rows && !model.terms.has_ridge && !self.strategy.has_signs;
        let is_dear = count > MOST_FITTED && (!level.forced.is_empty() || count > 2 * rows);
        if is_unchanged || fits_exactly || is_dear {
            return f64::NEG_INFINITY;
        }
        self.everything.clear();
        self.everything.extend(level.forced.iter().copied().chain(free_variables(&level.free)));
        self.leaves.fitter.fit(&self.everything, cutoff).map_or(f64::INFINITY, |fit| fit.floor)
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

impl Job<'_> {
    /// What this node charges for an added variable, if all prices are equal.
    fn paid(&self) -> f64 {
        if self.question.is_priced { self.price } else { 0.0 }
    }
}
