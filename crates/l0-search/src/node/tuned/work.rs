//! What one thread can do to a node: settle it, sweep it, or bound it.

use std::mem::take;

use bnb::Visit;
use l0_core::proof::Floor;

use super::descent::Descent;
use super::job::{Effort, Job};
use super::levels::{Level, Warm, free_variables};
use super::path;
use super::strategy::Strategy;
use crate::bound::dual::{DualBound, Question};
use crate::bound::ellipsoid::{EXCLUSION_WEIGHT, Exclusions};
use crate::bound::sweep::{self, Sweeper};
use crate::fit::Leaves;
use crate::model::{Goal, Model, Sparse};
use crate::node::chooser::Chooser;
use crate::settings::Acceleration;

/// With no box, a node is bounded by the fit on all its variables, if there are no more than this.
const MOST_FITTED: usize = 128;
/// Leaving a variable out raises the bound only once its twins are out too. So for branching, a
/// score is raised by this many times its correlation with the last one that was excluded.
const TWIN_WEIGHT: f64 = 9.0;

pub(super) struct Work<'a> {
    pub model: &'a Model,
    pub strategy: &'a Strategy,
    pub leaves: Leaves<'a>,
    pub sweeper: Sweeper<'a>,
    pub chooser: Chooser<'a>,
    pub exclusions: Option<Exclusions<'a>>,
    /// On the model itself, and on the one with curvature split off.
    pub descents: [Descent; 2],
    /// The nodes evaluated.
    pub nodes: u64,
    pub dual: DualBound,
    /// The relaxed solution.
    pub x: Sparse,
    pub everything: Vec<usize>,
}

/// The supports of a node: its forced variables and up to `slots` more.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub slots: usize,
    /// Whether the added variables have yet to pay their price. If not, the best solution fills
    /// all slots, or belongs to another size.
    pub is_priced: bool,
    /// The non-zeros that all solutions have, and their price.
    pub paid: (usize, f64),
}

impl Work<'_> {
    /// `None` if no support is left that could be under the cutoff.
    pub fn room(&self, level: &Level, cutoff: f64) -> Option<Room> {
        let (model, count, price) = (self.model, level.forced.len(), self.strategy.least_price);
        let size = if let Goal::Cardinality(most) = model.goal { most } else { level.size };
        if model.goal != Goal::Penalty || level.is_size_fixed {
            let paid = (size, price * size as f64);
            return Some(Room { slots: size.checked_sub(count)?, is_priced: false, paid });
        }
        let paid = (count, model.price_of(&level.forced));
        let affordable = (cutoff - paid.1 - model.error_floor().value()) / price;
        let slots = if affordable.is_nan() { usize::MAX } else { affordable as usize };
        Some(Room { slots: slots.min(level.free_count), is_priced: true, paid })
    }

    /// Settles a node that has a single support worth fitting. Returns whether it was one.
    pub fn settle_small(
        &mut self,
        level: &Level,
        room: Room,
        visit: &mut Visit<'_, Sparse>,
    ) -> bool {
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
    pub fn sweep(&mut self, level: &Level, room: Room, visit: &mut Visit<'_, Sparse>) -> bool {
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
    pub fn relax(
        &mut self,
        level: &mut Level,
        room: Room,
        (cutoff, effort): (f64, Effort),
        visit: &Visit<'_, Sparse>,
    ) -> (Floor, bool) {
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
            is_sum_of_squares: true,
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
                    None => self.descents[0].relax(
                        &mut iterates[0],
                        &self.strategy.shifted(job),
                        dual,
                        x,
                    ),
                }
            }
            Warm::Exclusions(_) => false,
        };
        (if has_dual { self.dual.floor } else { Floor::NONE }, has_dual)
    }

    /// The least error with all free variables added. Forcing a variable in does not change it.
    fn bound_without_box(
        &mut self,
        level: &Level,
        cutoff: f64,
        visit: &Visit<'_, Sparse>,
    ) -> Floor {
        let model = self.model;
        self.x.clear();
        let bound = match (&mut self.exclusions, &level.warm) {
            (Some(exclusions), Warm::Exclusions(excluded)) => exclusions.bound(excluded),
            _ => Floor::NONE,
        };
        if bound.prunes(cutoff) {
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
                    self.x.push(
                        variable,
                        (gain + EXCLUSION_WEIGHT * cost) * (1.0 + TWIN_WEIGHT * near),
                    );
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
            return Floor::NONE;
        }
        self.everything.clear();
        self.everything.extend(level.forced.iter().copied().chain(free_variables(&level.free)));
        self.leaves.fitter.fit(&self.everything, cutoff).map_or(Floor::EMPTY, |fit| fit.floor)
    }
}
