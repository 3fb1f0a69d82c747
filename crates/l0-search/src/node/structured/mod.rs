//! The work at one node of a structured problem: sweep its last slots, or else bound it by the fit
//! on all that it does not exclude, and branch on a term or on a sign.

mod last_term;
mod level;
mod reach;
mod relax;
pub(crate) mod start;

use bnb::{Decision, Evaluation, Relaxation, Visit};
use l0_core::proof::Floor;

use super::chooser::{Chooser, Findings};
use crate::bound::by_perspective::Query;
use crate::bound::ellipsoid::EXCLUSION_WEIGHT;
use crate::bound::sweep::{self, Sweeper};
use crate::fit::Doubt;
use crate::model::{Goal, Model, Sparse};
use crate::settings::{Acceleration, Accelerations, Clock};
use crate::structure::{Leaves, Rules};
use last_term::LastTerm;
use level::{Level, Levels, sign_decision};
use relax::Relaxer;

/// Up to this many loose variables, branching also weighs what leaving each out would cost.
const MOST_WEIGHED: usize = 128;
/// The fit on up to this many terms is tried even if the relaxed one misses a least magnitude.
const FEW_TERMS: usize = 8;

pub(crate) struct Structured<'a> {
    levels: Levels,
    work: Work<'a>,
}

struct Work<'a> {
    model: &'a Model,
    rules: &'a Rules,
    accelerations: Accelerations,
    doubt: &'a Doubt,
    leaves: Leaves<'a>,
    relaxer: Relaxer<'a>,
    chooser: Chooser<'a>,
    /// For terms of one coefficient.
    sweeper: Option<Sweeper<'a>>,
    last_term: LastTerm<'a>,
    scratch: Vec<f64>,
}

impl<'a> Structured<'a> {
    pub fn new(
        (model, rules): (&'a Model, &'a Rules),
        accelerations: Accelerations,
        clock: &'a Clock,
        doubt: &'a Doubt,
        chooser: Chooser<'a>,
    ) -> Self {
        let loose = &rules.parts[0].loose;
        let work = Work {
            model,
            rules,
            accelerations,
            doubt,
            chooser,
            leaves: Leaves::new(model, rules, clock),
            relaxer: Relaxer::new(model, rules, clock),
            sweeper: rules.is_scalar().then(|| Sweeper::new(loose, f64::INFINITY, 0.0)),
            last_term: LastTerm::new(rules),
            scratch: Vec::new(),
        };
        Self { levels: Levels::new(rules), work }
    }
}

impl Relaxation for Structured<'_> {
    type Solution = Sparse;

    fn evaluate(&mut self, visit: &mut Visit<'_, Sparse>) -> Evaluation {
        if self.work.chooser.enter(visit) {
            return Evaluation::Closed;
        }
        let level = self.levels.reach(self.work.rules, visit.decisions(), visit.unchanged());
        let evaluation = level.map_or(Evaluation::Closed, |level| self.work.evaluate(level, visit));
        l0_core::work::count(300.0 + 15.0 * self.work.rules.problem.variables() as f64);
        if self.work.leaves.is_cut_short { Evaluation::Interrupted } else { evaluation }
    }
}

impl Work<'_> {
    fn evaluate(&mut self, level: &mut Level, visit: &mut Visit<'_, Sparse>) -> Evaluation {
        let (model, rules) = (self.model, self.rules);
        let size = match model.goal {
            Goal::Cardinality(most) => most,
            _ if level.is_size_fixed => level.size,
            _ => return self.split_size(level, visit),
        };
        let Some(slots) = size.checked_sub(level.forced.len()) else { return Evaluation::Closed };
        let price = model.terms.price[0] * size as f64;
        let error_cutoff = |cutoff| model.error_cutoff(cutoff, size, price);
        if reach::falls_short(rules, level, slots, &mut self.scratch) {
            return Evaluation::Closed;
        }
        if slots == 0 || level.free_count == 0 {
            self.leaves.settle(&level.forced, self.doubt, visit);
            return Evaluation::Closed;
        }
        let sweeps_first = slots == 1 || !self.relaxer.has_signs;
        if sweeps_first && self.sweep(level, slots, &error_cutoff, visit) {
            return Evaluation::Closed;
        }
        let bound = self.bound(level, slots, &error_cutoff, visit);
        if bound.prunes(error_cutoff(visit.cutoff())) {
            return Evaluation::Closed;
        }
        let found = self.by_perspective(level, slots, &error_cutoff, visit).unwrap_or_default();
        let bound = bound.max(found.floor);
        if bound.prunes(error_cutoff(visit.cutoff())) {
            return Evaluation::Closed;
        } else if level.free_count == 0 {
            self.leaves.settle(&level.forced, self.doubt, visit);
            return Evaluation::Closed;
        } else if !sweeps_first && self.sweep(level, slots, &error_cutoff, visit) {
            return Evaluation::Closed;
        }
        let bound = if matches!(model.goal, Goal::Error(_)) {
            visit.bound()
        } else {
            bound.plus(price).value()
        };
        if let Some(first) = self.undecided_sign(level) {
            return Evaluation::Split { first, first_bound: bound, second_bound: bound };
        }
        if let Some(term) = found.needed {
            let first = Decision::new(term, true);
            return Evaluation::Split { first, first_bound: bound, second_bound: f64::INFINITY };
        }
        if !found.name_candidates(|term| level.is_free(term), visit) {
            self.name_candidates(level, visit);
        }
        Evaluation::Bound(bound)
    }

    /// Tries the perspective bound if that is due, and acts on the terms that it rules out or wants.
    fn by_perspective(
        &mut self,
        level: &mut Level,
        slots: usize,
        error_cutoff: &dyn Fn(f64) -> f64,
        visit: &mut Visit<'_, Sparse>,
    ) -> Option<Findings> {
        let (free, forced, limits) = (&*level.free, &*level.forced, Some(&*level.limits));
        let cutoff = error_cutoff(visit.cutoff());
        let query = Query { free, forced, limits, slots, is_priced: false, cutoff };
        let found = self.chooser.bound(&query, visit)?;
        let fitted = |terms| self.leaves.fit(terms, cutoff).1;
        if let Some((objective, x)) = found.rounded.as_deref().and_then(fitted) {
            visit.offer(objective, || x);
        }
        found.useless.iter().for_each(|&term| level.exclude(self.rules, term));
        Some(found)
    }

    /// Branches on whether the solution has exactly as few terms as it still may.
    fn split_size(&mut self, level: &mut Level, visit: &mut Visit<'_, Sparse>) -> Evaluation {
        let (model, size) = (self.model, level.size.max(level.forced.len()));
        let price = |size: usize| model.terms.price[0] * size as f64;
        let error_cutoff = |cutoff| model.error_cutoff(cutoff, size, price(size));
        let error = self.bound(level, 0, &error_cutoff, visit);
        let bound = |size: usize| match model.goal {
            _ if size > level.forced.len() + level.free_count => f64::INFINITY,
            _ if error.prunes(error_cutoff(visit.cutoff())) => f64::INFINITY,
            Goal::Error(_) => size as f64,
            _ => error.plus(price(size)).value(),
        };
        let first = Decision::new(model.size() + size, true);
        Evaluation::Split { first, first_bound: bound(size), second_bound: bound(size + 1) }
    }

    /// A bound on the error. If the relaxed fit needs no more than `slots` terms, it is offered.
    fn bound(
        &mut self,
        level: &mut Level,
        slots: usize,
        error_cutoff: &dyn Fn(f64) -> f64,
        visit: &mut Visit<'_, Sparse>,
    ) -> Floor {
        let (rules, is_new) = (self.rules, level.fitted.is_none());
        let has_equalities = !rules.parts[0].equalities.is_empty();
        // With no solution in hand there is no cutoff for a bound to reach.
        if is_new
            && has_equalities
            && visit.cutoff().is_infinite()
            && self.relaxer.is_infeasible(level)
        {
            return Floor::EMPTY;
        }
        if !self.accelerations.has(Acceleration::Exclusion) || !self.relaxer.can_bound(level) {
            return Floor::ZERO;
        }
        let estimate = self.relaxer.loosely(level);
        if estimate.floor.prunes(error_cutoff(visit.cutoff())) {
            return estimate.floor;
        }
        let in_use = |&term: &usize| {
            let is_used = |&column: &usize| level.fits.iter().any(|fit| fit.x[column] != 0.0);
            rules.terms[term].iter().any(is_used)
        };
        let mut terms = level.forced.clone();
        terms.extend(level.free_terms().filter(in_use).take(slots + 1));
        let is_small = |column: usize| {
            let (part, x) = (&rules.parts[0], level.fits[0].x[column].abs());
            x > 0.0
                && x * part.loose.coefficient_unit(column)
                    < 0.9 * rules.structure().min_magnitude(column)
        };
        let has_room = terms.len() <= level.forced.len() + slots
            && rules.allows(&terms)
            && (terms.len() <= FEW_TERMS || !rules.columns(&terms).any(is_small));
        if has_room
            && let (_, Some((objective, x))) = self.leaves.fit(&terms, error_cutoff(visit.cutoff()))
        {
            visit.offer(objective, || x);
        }
        // Only rounding, or the slack in the equalities, may be what keeps the node open.
        let cutoff = error_cutoff(visit.cutoff());
        let is_close =
            estimate.error >= cutoff || has_room && estimate.error >= 0.9 * cutoff - 1e-12;
        if is_close {
            self.relaxer.exactly(level, cutoff).max(estimate.floor)
        } else {
            estimate.floor
        }
    }

    /// Returns whether a sweep settled the node.
    fn sweep(
        &mut self,
        level: &Level,
        slots: usize,
        error_cutoff: &dyn Fn(f64) -> f64,
        visit: &mut Visit<'_, Sparse>,
    ) -> bool {
        let (leaves, doubt, forced) = (&mut self.leaves, self.doubt, &level.forced[..]);
        let mut settle = |added: &[usize], visit: &mut Visit<'_, Sparse>| {
            leaves.settle(&[forced, added].concat(), doubt, visit)
        };
        let slots = slots.min(level.free_count);
        if !sweep::is_on(self.accelerations, slots, self.model.size()) {
            return false;
        }
        if let Some(sweeper) = &mut self.sweeper {
            let error_cutoff = |cutoff| error_cutoff(cutoff) / self.rules.parts[0].weight;
            let forced = &Vec::from_iter(self.rules.columns(forced));
            return sweeper.sweep((forced, &level.free, slots), error_cutoff, settle, visit);
        }
        let Some(error) = (slots == 1).then(|| self.last_term.measure(level)).flatten() else {
            return false;
        };
        // If the forced terms alone may do, an x with no further term has to be looked for too.
        if !error.prunes(error_cutoff(visit.cutoff())) {
            settle(&[], visit);
        }
        let gains = &self.last_term.gains;
        let is_suspect =
            |term: usize, cutoff: f64| !error.plus(-gains[term]).prunes(error_cutoff(cutoff));
        let mut suspects =
            Vec::from_iter(level.free_terms().filter(|&it| is_suspect(it, visit.cutoff())));
        suspects.sort_by(|&a, &b| gains[b].total_cmp(&gains[a]));
        suspects.into_iter().all(|term| {
            if is_suspect(term, visit.cutoff()) {
                settle(&[term], visit);
            }
            !visit.should_stop()
        })
    }

    /// The sign of a forced coefficient that the relaxed fit leaves under the least magnitude.
    fn undecided_sign(&self, level: &Level) -> Option<Decision> {
        let (rules, loose) = (self.rules, &self.rules.parts[0].loose);
        level.fitted.filter(|_| rules.is_scalar())?;
        rules.columns(&level.forced).find_map(|column| {
            let x = level.fits[0].x[column] * loose.coefficient_unit(column);
            let [lower, upper] = level.limits[column];
            let is_open =
                lower < 0.0 && upper > 0.0 && x.abs() < rules.structure().min_magnitude(column);
            is_open.then(|| sign_decision(rules, column, x >= 0.0))
        })
    }

    /// With signs, the relaxed fit is sparse and its sizes rank the terms. Without, they are ranked
    /// by what they gain when added, and by what the bound gains when they are left out.
    fn name_candidates(&mut self, level: &Level, visit: &mut Visit<'_, Sparse>) {
        let (rules, scores) = (self.rules, &mut self.scratch);
        scores.clear();
        scores.resize(rules.terms.len(), 0.0);
        let fits = || rules.parts.iter().zip(&level.fits).filter(|_| level.fitted.is_some());
        for (part, fit) in fits() {
            let loose = &fit.factor.variables;
            if self.relaxer.has_signs {
                let own = fit.x[..rules.slacks.start].iter().enumerate();
                for (column, x) in own.filter(|(_, x)| **x != 0.0) {
                    scores[rules.structure().term(column)] += part.weight * x * x;
                }
            } else if loose.len() <= MOST_WEIGHED {
                let all = loose.iter().zip(fit.factor.inverse_diagonal());
                for (&column, inverse) in all.filter(|it| !rules.slacks.contains(it.0)) {
                    let cost = part.weight * fit.x[column].powi(2) / inverse / 2.0;
                    scores[rules.structure().term(column)] += EXCLUSION_WEIGHT * cost;
                }
            }
        }
        if !self.relaxer.has_signs || level.fitted.is_none() {
            self.last_term.measure(level);
            let gains =
                self.last_term.gains.iter().map(|&it| if it.is_finite() { it } else { 0.0 });
            scores.iter_mut().zip(gains).for_each(|(score, gain)| *score += gain);
        }
        for (index, term) in level.free_terms().enumerate() {
            if index == 0 || scores[term] > 0.0 {
                visit.add_candidate(term, scores[term].sqrt(), 0.5);
            }
        }
    }
}
