//! The [perspective bound](crate::perspective) of one node, in its strong and its cheap form.

mod frame;
mod tally;
mod tangent;

use l0_core::proof::Floor;
use l0_core::work;

use crate::model::Sparse;
use crate::perspective::{Ascent, Budget, Certificate, Domain, Effort, Point, Quadratic};
pub(crate) use frame::{Frame, Query};
use tally::Tally;

/// A step of the strong form costs a cube of the free columns, and so does one of the cheap form
/// of those that it works on.
pub(crate) const MOST_COLUMNS: usize = 400;
/// The times that the cheap form may take in more terms.
const ROUNDS: usize = 8;
/// The share of ridge + λ that the cheap form's ascent takes as d, so that some curvature is left.
const SPENT: f64 = 0.99;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    /// The best d for the node.
    Strong,
    /// d is the ridge plus this λ.
    Cheap(f64),
}

/// Where a node's bound ended, as a start for its descendants.
#[derive(Clone, Default)]
pub(crate) struct Warm {
    point: Point,
    /// The terms, from the most wanted.
    ranked: Vec<usize>,
}

/// Scratch memory, and the findings at the last node.
#[derive(Default)]
pub(crate) struct ByPerspective {
    node: Quadratic,
    ascent: Ascent,
    /// The free terms that the ascent works on.
    terms: Vec<usize>,
    tally: Tally,
    /// Whether `tally` is over all the free terms.
    is_whole: bool,
    /// Each of `terms` with its relaxed decision, from the largest; nothing if the node is pruned.
    pub ranked: Vec<(usize, f64)>,
}

/// About the nanoseconds of a step of the strong form on so many columns.
pub(crate) fn step_work(columns: usize) -> f64 {
    let size = columns as f64;
    2000.0 + size * (150.0 + size * (4.0 + 0.04 * size))
}

impl ByPerspective {
    /// A floor under the error and the prices of the added terms.
    pub fn bound(
        &mut self,
        (frame, query): (&Frame, &Query),
        (form, effort): (Form, Effort),
        warm: Option<&Warm>,
        should_stop: &dyn Fn() -> bool,
    ) -> Floor {
        self.terms.clear();
        self.terms.extend(query.free_terms());
        self.is_whole = match form {
            Form::Strong => {
                self.pose(frame, query, form)
                    && self.ascent.start(&self.node, warm.map(|warm| &warm.point))
                    && self.climb((frame, query), (effort, 1.0), should_stop)
            }
            Form::Cheap(shift) => self.grow((frame, query), (shift, effort), warm, should_stop),
        };
        if !self.is_whole {
            return Floor::NONE;
        }
        tracing::trace!(target: "reached", what = match form {
            Form::Strong => "the strong perspective bound",
            Form::Cheap(_) => "the cheap perspective bound, under constraints",
        });
        self.tally.floor.times(frame.weight)
    }

    /// The cheap form: climbs on a few terms, and takes in those that then spoil the bound.
    fn grow(
        &mut self,
        (frame, query): (&Frame, &Query),
        (shift, effort): (f64, Effort),
        warm: Option<&Warm>,
        should_stop: &dyn Fn() -> bool,
    ) -> bool {
        let (all, mut certificate) = (std::mem::take(&mut self.terms), Certificate::default());
        let Warm { mut point, ranked } = warm.cloned().unwrap_or_default();
        self.terms.extend(ranked.into_iter().filter(|&term| query.free[term] == 0.0));
        let (mut x, mut multipliers) = (Sparse::default(), vec![0.0; frame.rows.len()]);
        for _ in 0..ROUNDS {
            if !self.terms.is_empty() {
                let is_posed = self.pose(frame, query, Form::Cheap(shift));
                let spare = |&column: &usize| SPENT * (frame.model.terms.ridge[column] + shift);
                let mut d = Vec::from_iter(self.node.kept.iter().map(spare));
                let least = d.iter().copied().filter(|&d| d > 1e-50).fold(1.0, f64::min);
                d.iter_mut().for_each(|d| *d = d.max(1e-4 * least));
                let is_climbed = is_posed
                    && self.ascent.start_with(&self.node, Some(&point), &d)
                    && self.climb((frame, query), (effort, 0.3), should_stop);
                // If these terms alone leave the node open, so do all.
                if !is_climbed || self.tally.lack > 0.0 && effort == Effort::Decide {
                    return false;
                }
                x = self.node.kept.iter().copied().zip(self.ascent.x().iter().copied()).collect();
                (point, multipliers) =
                    (self.ascent.point(&self.node), self.ascent.multipliers().to_vec());
            }
            tangent::certify((frame, query), &all, (&x, &multipliers), shift, &mut certificate);
            self.tally.count(frame, query, &all, &certificate);
            work::count(60.0 * all.len() as f64);
            let worth = if self.terms.is_empty() { f64::NEG_INFINITY } else { self.ascent.price() };
            let outsiders = all.iter().copied().zip(certificate.gains.iter().copied());
            let mut newcomers = Vec::from_iter(outsiders.filter(|&(term, gain)| {
                gain > 0.7 * worth * weight(frame, query, term) && !self.terms.contains(&term)
            }));
            newcomers.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
            newcomers.truncate(16 + query.slots.min(16) + self.terms.len() / 2);
            let is_full = self.node.kept.len() > MOST_COLUMNS && !self.terms.is_empty();
            if self.tally.lack <= 0.0 || newcomers.is_empty() || is_full || should_stop() {
                break;
            }
            self.terms.extend(newcomers.into_iter().map(|(term, _)| term));
        }
        true
    }

    /// Sets `node` to the free `terms` and the forced ones. Returns false if those are dependent.
    fn pose(&mut self, frame: &Frame, query: &Query, form: Form) -> bool {
        self.ranked.clear();
        self.node.clear();
        for term in &self.terms {
            let members = frame.members(term).map(|it| (it, frame.domain(it, query, false)));
            self.node.push(weight(frame, query, *term), members);
        }
        for column in frame.forced(query) {
            let is_open = frame.model.terms.limits(column) == Domain::OPEN.limits;
            match is_open && form == Form::Strong {
                true => self.node.projected.push(column),
                false => self.node.push(0.0, [(column, frame.domain(column, query, true))]),
            }
        }
        work::count(0.5 * step_work(self.node.kept.len() + self.node.projected.len()));
        !self.node.kept.is_empty() && self.node.pose(frame)
    }

    /// Sets `tally` and `ranked`. A step costs this `share` of one of the strong form.
    fn climb(
        &mut self,
        (frame, query): (&Frame, &Query),
        (effort, share): (Effort, f64),
        should_stop: &dyn Fn() -> bool,
    ) -> bool {
        let Self { node, ascent, terms, tally, .. } = self;
        let budget = match query.is_priced {
            true => Budget::Price(frame.view.price(0) / frame.weight),
            false => Budget::Slots(query.slots as f64),
        };
        ascent.climb(node, budget, effort, &mut |certificate, _| {
            tally.count(frame, query, terms, certificate);
            if should_stop() { f64::NAN } else { tally.lack }
        });
        work::count(share * step_work(node.kept.len()) * ascent.steps as f64);
        let decisions = terms.iter().copied().zip(ascent.z().iter().copied());
        self.ranked.extend(decisions.filter(|(_, z)| z.is_finite()));
        self.ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        !tally.lack.is_nan()
    }

    /// The free terms that no solution under the cutoff uses, and one that all do.
    pub fn decided(&self) -> (Vec<usize>, Option<usize>) {
        if self.is_whole {
            (self.tally.useless().collect(), self.tally.needed())
        } else {
            Default::default()
        }
    }

    /// The forced terms, and the most wanted ones that there is room for.
    pub fn rounded(&self, frame: &Frame, query: &Query) -> Vec<usize> {
        let mut terms = query.forced.to_vec();
        // What is left of the slots is spread thinly over the others.
        let usage: f64 = self.ranked.iter().map(|it| it.1).sum();
        let most = terms.len() + query.slots.min(usage.ceil() as usize);
        for &(term, z) in &self.ranked {
            if terms.len() < most
                && (z > 0.5 || !query.is_priced)
                && frame.view.has_room(term, &terms)
            {
                terms.push(term);
            }
        }
        terms
    }

    pub fn warm(&self) -> Option<Warm> {
        let largest = self.ranked.first()?.1;
        let wanted =
            self.ranked.iter().enumerate().take_while(|(at, it)| *at < 24 || it.1 > 0.01 * largest);
        let ranked = wanted.map(|(_, it)| it.0).take(MOST_COLUMNS / 2).collect();
        Some(Warm { point: self.ascent.point(&self.node), ranked })
    }
}

/// The slots that a term takes, or its price as a multiple of the first term's. Never 0.
fn weight(frame: &Frame, query: &Query, term: usize) -> f64 {
    if query.is_priced {
        (frame.view.price(term) / frame.view.price(0)).clamp(1e-6, 1e6)
    } else {
        1.0
    }
}
