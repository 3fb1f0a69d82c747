//! The best x on a set of terms, under every constraint.

use bnb::Visit;
use l0_core::proof::Floor;

use super::exact::{Fit, Support};
use super::loose::Part;
use super::rules::Rules;
use crate::fit::{Doubt, Fitter};
use crate::model::{Incumbent, Model, Sparse};
use crate::settings::Clock;

pub(crate) struct Leaves<'a> {
    model: &'a Model,
    rules: &'a Rules,
    clock: &'a Clock,
    /// On each loose model.
    fitters: Vec<Fitter<'a>>,
    /// The clock cut a fit short, so its terms are not settled.
    pub is_cut_short: bool,
}

impl<'a> Leaves<'a> {
    pub fn new(model: &'a Model, rules: &'a Rules, clock: &'a Clock) -> Self {
        let fitters = rules.parts.iter().map(|part| Fitter::new(&part.loose, clock)).collect();
        Self { model, rules, clock, fitters, is_cut_short: false }
    }

    /// Offers the best x on `terms`, or refutes it. Returns whether the cutoff fell.
    pub fn settle(
        &mut self,
        terms: &[usize],
        doubt: &Doubt,
        visit: &mut Visit<'_, Sparse>,
    ) -> bool {
        let (model, before) = (self.model, visit.cutoff());
        let price = model.terms.price[0] * terms.len() as f64;
        let error_cutoff = |cutoff| model.error_cutoff(cutoff, terms.len(), price);
        let (floor, found) = self.fit(terms, error_cutoff(before));
        if let Some((objective, x)) = found {
            visit.offer(objective, || x);
        }
        if !floor.prunes(error_cutoff(visit.cutoff())) {
            match self.clock.is_up() {
                true => self.is_cut_short = true,
                false => doubt.raise(model, floor, terms.len(), price),
            }
        }
        visit.cutoff() < before
    }

    /// The floor of the errors under `cutoff` that `terms` reach, and their best x if there may be any.
    pub fn fit(&mut self, terms: &[usize], cutoff: f64) -> (Floor, Option<Incumbent>) {
        let (model, (floor, found)) = (self.model, self.least_error(terms, cutoff));
        let found = found.map(|(error, x)| {
            let size = self.rules.problem.size_of(&x.support);
            (model.objective_of(error, size, model.terms.price[0] * size as f64), x)
        });
        (floor, found.filter(|found| found.0.is_finite()))
    }

    /// The same, with the error of that x in place of its objective.
    pub fn least_error(&mut self, terms: &[usize], cutoff: f64) -> (Floor, Option<(f64, Sparse)>) {
        let (rules, unit) = (self.rules, self.model.unit * self.model.unit);
        let columns: Vec<usize> = rules.columns(terms).collect();
        let limits: Vec<[f64; 2]> = columns.iter().map(|&it| rules.forced_limits(it)).collect();
        let is_stuck =
            |&column: &usize| rules.needs_magnitude(column) && !columns.contains(&column);
        if !rules.allows(terms) || rules.structure().included.iter().any(is_stuck) {
            return (Floor::EMPTY, None);
        }
        let total = |floors: &[Floor]| floors.iter().fold(Floor::ZERO, |sum, &floor| sum + floor);
        let mut floors = Vec::with_capacity(rules.parts.len());
        for (part, fitter) in rules.parts.iter().zip(&mut self.fitters) {
            let room = (cutoff - total(&floors).value()) / part.weight;
            match fitter.fit_roughly(&columns, room).filter(|_| room > 0.0) {
                Some(estimate) => floors.push(estimate.floor.max(Floor::ZERO).times(part.weight)),
                None => return (Floor::EMPTY, None),
            }
        }
        let (mut error, mut x) = (0.0, Sparse::default());
        for (index, part) in rules.parts.iter().enumerate() {
            floors[index] = Floor::ZERO;
            let room = (cutoff - total(&floors).value()) * unit;
            let fit = self.with_magnitudes(part, &columns, limits.clone(), room);
            if fit.floor.prunes(room) {
                return (Floor::EMPTY, None);
            }
            (floors[index], error) = (fit.floor.times(unit.recip()), error + fit.error() / unit);
            for (&column, &value) in columns.iter().zip(fit.best.iter().flat_map(|best| &best.1)) {
                if !rules.slacks.contains(&column) {
                    x.push(index * self.model.size() + column, value);
                }
            }
        }
        (total(&floors), error.is_finite().then_some((error, x)))
    }

    /// Fits within `limits`, and tries each place for a coefficient that comes out too small.
    fn with_magnitudes(
        &self,
        part: &Part,
        columns: &[usize],
        limits: Vec<[f64; 2]>,
        cutoff: f64,
    ) -> Fit {
        let least = |at: usize| self.rules.structure().min_magnitude(columns[at]);
        let (mut all, mut open) = (Fit::INFEASIBLE, vec![limits]);
        while let Some(limits) = open.pop() {
            let Some(support) = Support::new(part, columns, &limits, self.clock) else { continue };
            let cutoff = cutoff.min(all.error());
            let fit = support.fit(cutoff);
            let is_small = |&(at, &value): &(usize, &f64)| {
                value.abs() < least(at) && (value != 0.0 || self.rules.needs_magnitude(columns[at]))
            };
            let mut values = fit.best.iter().flat_map(|best| best.1.iter().enumerate());
            match values.rfind(is_small) {
                Some(_) if self.clock.is_up() => return Fit { floor: Floor::ZERO, ..all },
                Some((at, &value)) if !fit.floor.prunes(cutoff) => {
                    let [lower, upper] = limits[at];
                    let mut places = vec![[lower, -least(at)], [least(at), upper]];
                    places.extend((!self.rules.needs_magnitude(columns[at])).then_some([0.0; 2]));
                    let distance = |it: &[f64; 2]| (it[0] - value).max(value - it[1]);
                    places.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
                    open.extend(
                        places
                            .into_iter()
                            .map(|place| [&limits[..at], &[place], &limits[at + 1..]].concat()),
                    );
                }
                small => {
                    all.floor = all.floor.min(fit.floor);
                    if small.is_none() && fit.error() < all.error() {
                        all.best = fit.best;
                    }
                }
            }
        }
        all
    }
}
