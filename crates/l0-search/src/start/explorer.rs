//! A local search that keeps every rule, and that goes on for as long as it is given.
//!
//! It adds, drops and swaps terms until no move helps. Then it throws out a few at random and does
//! so again, and it starts afresh when that has stopped helping.

use l0_core::lanes::Lanes;
use l0_core::tolerance::GRAM_PIVOT;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::fit::{Fitter, refit};
use crate::model::{Goal, Incumbent, Model, Projection};
use crate::settings::Clock;
use crate::structure::{Leaves, View};

/// The terms that are fitted for one place, of those that promise the most.
const TRIED: usize = 3;
/// A walk starts afresh after this many rounds that gained nothing.
const PATIENCE: usize = 12;
/// Once this many walks have ended at the best score, a better one is unlikely to be found.
const CONFIRMATIONS: usize = 4;

/// Whether the terms cannot meet the least magnitudes, and their error and price. Less is better.
type Score = (bool, f64);

const WORST: Score = (true, f64::INFINITY);

/// One response.
struct Part<'a> {
    model: &'a Model,
    weight: f64,
    fitter: Fitter<'a>,
    projection: Projection<'a>,
}

pub(crate) struct Explorer<'a> {
    view: View<'a>,
    clock: &'a Clock,
    parts: Vec<Part<'a>>,
    leaves: Option<Leaves<'a>>,
    random: ChaCha8Rng,
    /// Where the walk stands. The included terms come first.
    current: (Score, Vec<usize>),
    stale: usize,
    /// The best score that a walk has ended at, and how many have.
    best: (Score, usize),
    /// The most terms that a solution may have.
    most: usize,
    gains: Vec<f64>,
    correlation: Lanes,
    scratch: Vec<f64>,
}

impl<'a> Explorer<'a> {
    /// The walk begins at the terms in `start`, if they keep the rules.
    pub fn new(view: View<'a>, clock: &'a Clock, start: &[usize], seed: u64) -> Self {
        let part = |(model, weight)| {
            let (fitter, projection) =
                (Fitter::new(model, clock), Projection::new(model, (0.0, 0.0)));
            Part { model, weight, fitter, projection }
        };
        let mut terms = view.included().to_vec();
        for term in start {
            if !terms.contains(term)
                && view.has_room(*term, &terms)
                && !view.members(term).is_empty()
            {
                terms.push(*term);
            }
        }
        Self {
            view,
            clock,
            parts: view.parts().into_iter().map(part).collect(),
            leaves: view.rules.map(|rules| Leaves::new(view.model, rules, clock)),
            random: ChaCha8Rng::seed_from_u64(seed),
            current: (WORST, terms),
            stale: 0,
            best: (WORST, 0),
            most: 0,
            gains: vec![0.0; view.term_count()],
            correlation: Lanes::default(),
            scratch: Vec::new(),
        }
    }

    /// About the nanoseconds of a round from a solution of so many terms.
    pub fn round_work(view: View, size: usize) -> f64 {
        let (size, columns) = (size as f64 + 2.0, view.model.size() as f64);
        3.0 * size * (columns * (10.0 + 0.05 * size * size) + 200.0 * size)
    }

    pub fn is_exhausted(&self) -> bool {
        self.best.1 >= CONFIRMATIONS
    }

    /// One descent. Returns its solution, if that may have an objective under `cutoff`.
    pub fn round(&mut self, cutoff: f64) -> Option<Incumbent> {
        let (model, fixed) = (self.view.model, self.view.included().len());
        let most = match model.goal {
            Goal::Cardinality(most) => most,
            Goal::Error(_) if cutoff.is_finite() => (cutoff.ceil() as usize).checked_sub(1)?,
            _ => self.view.term_count(),
        };
        (most >= fixed).then_some(())?;
        let (mut terms, mut banned) = (self.current.1.clone(), Vec::new());
        let is_first = std::mem::replace(&mut self.most, most) != most;
        if is_first || self.stale >= PATIENCE {
            let (score, (best, count)) = (self.current.0, self.best);
            self.best = match is_first {
                true => (WORST, 0),
                false if score < lowered(best) => (score, 1),
                false => (best, count + usize::from(lowered(score) <= best)),
            };
            (self.current.0, self.stale) = (WORST, 0);
        }
        let optional = terms.len() - fixed;
        let thrown = match self.current.0 == WORST {
            true if is_first => terms.len().saturating_sub(most),
            true => optional,
            false => self.random.random_range(2..=(optional / 2).clamp(2, 8)).min(optional),
        };
        for _ in 0..thrown {
            banned.push(terms.remove(self.random.random_range(fixed..terms.len())));
        }
        let stranger = self.random.random_range(0..self.gains.len());
        if !is_first && terms.len() < most && self.is_open(stranger, &terms, &banned) {
            terms.push(stranger);
        }
        // Some terms pay only together, or only once the others have made room for them.
        let size =
            if is_first || self.random.random() { 0 } else { most.min(fixed + optional + 1) };
        while terms.len() < size && self.add(&mut terms, &mut WORST.clone(), &banned) {}
        let score = self.descend(&mut terms, &banned);
        self.stale += 1;
        if score >= lowered(self.current.0) {
            return None;
        }
        (self.current, self.stale) = ((score, terms.clone()), 0);
        let price = self.price(&terms);
        (!score.0 && score.1 - price < model.error_cutoff(cutoff, terms.len(), price))
            .then_some(())?;
        match &mut self.leaves {
            Some(leaves) => leaves.fit(&terms, f64::INFINITY).1,
            None => refit(&mut self.parts[0].fitter, model, &terms),
        }
    }

    /// Moves until no move helps. In the first pass, terms in `banned` come back only by a swap, and
    /// none is dropped.
    fn descend(&mut self, terms: &mut Vec<usize>, mut banned: &[usize]) -> Score {
        let (fixed, mut score) = (self.view.included().len(), self.score(terms, WORST));
        let enough = self.view.model.error_cutoff(f64::INFINITY, 0, 0.0);
        let is_enough = |score: Score| enough.is_finite() && score <= (false, enough);
        loop {
            while terms.len() < self.most
                && !is_enough(score)
                && self.add(terms, &mut score, banned)
            {}
            let before = score;
            for at in (fixed..terms.len()).rev() {
                if is_enough(score) {
                    return score;
                }
                let term = terms.remove(at);
                let without = (banned.is_empty()
                    && (self.view.price(term) > 0.0 || self.has_magnitudes()))
                .then(|| self.score(terms, score));
                if let Some(without) = without.filter(|&it| it < lowered(score)) {
                    score = without;
                } else if !self.add(terms, &mut score, &[term]) {
                    terms.insert(at, term);
                }
            }
            if score == before && banned.is_empty() || self.clock.is_up() {
                return score;
            }
            banned = &[];
        }
    }

    /// Adds a term, if one takes the score under `bar`, which is then lowered to it.
    fn add(&mut self, terms: &mut Vec<usize>, bar: &mut Score, banned: &[usize]) -> bool {
        let base = self.measure(terms) + self.price(terms);
        let mut best = None;
        for _ in 0..TRIED {
            let (mut gain, mut chosen) = (0.0, None);
            for (term, &promise) in self.gains.iter().enumerate() {
                if promise > gain && self.is_open(term, terms, banned) {
                    (gain, chosen) = (promise, Some(term));
                }
            }
            // Members that are held at a limit may let go, so a term can gain more than it promised.
            let promises =
                |&term: &usize| bar.0 || base - 1.2 * gain + self.view.price(term) < bar.1;
            let Some(term) = chosen.filter(promises).filter(|_| !self.clock.is_up()) else { break };
            self.gains[term] = 0.0;
            terms.push(term);
            let score = self.score(terms, *bar);
            terms.pop();
            if score < lowered(*bar) {
                (*bar, best) = (score, Some(term));
            }
        }
        terms.extend(best);
        best.is_some()
    }

    /// Once half the room for columns of G is taken, the rest is left to the tree.
    fn is_open(&self, term: usize, terms: &[usize], banned: &[usize]) -> bool {
        let (gram, members) = (&self.parts[0].model.gram, self.view.members(&term));
        !terms.contains(&term)
            && !banned.contains(&term)
            && self.view.has_room(term, terms)
            && members.first().is_some_and(|&it| gram.has(it) || !gram.is_crowded())
    }

    fn has_magnitudes(&self) -> bool {
        self.view.rules.is_some_and(|rules| !rules.structure().min_magnitudes.is_empty())
    }

    fn price(&self, terms: &[usize]) -> f64 {
        terms.iter().map(|&term| self.view.price(term)).sum()
    }

    /// The error with the equalities as heavy rows, and no least magnitude whose sign is open.
    fn loose_error(&mut self, columns: &[usize]) -> f64 {
        let view = self.view;
        let error = |Part { model, weight, fitter, .. }: &mut Part| {
            *weight
                * fitter
                    .fit_within(columns, columns.iter().map(|&it| view.forced_limits(model, it)))
        };
        self.parts.iter_mut().map(error).sum()
    }

    /// It need only be right if it is under `bar`.
    fn score(&mut self, terms: &[usize], bar: Score) -> Score {
        let price = self.price(terms);
        let loose = self.loose_error(&self.view.columns(terms)) + price;
        let has_magnitudes = self.has_magnitudes();
        let Some(leaves) = self.leaves.as_mut().filter(|_| has_magnitudes && (false, loose) < bar)
        else {
            return (false, loose);
        };
        let (_, found) =
            leaves.least_error(terms, if bar.0 { f64::INFINITY } else { bar.1 - price });
        found.map_or((true, loose), |(error, _)| (false, error + price))
    }

    /// Sets `gains` to what each term promises beside `terms`, and returns their error.
    fn measure(&mut self, terms: &[usize]) -> f64 {
        let (view, columns) = (self.view, self.view.columns(terms));
        let error = self.loose_error(&columns);
        let Self { parts, gains, correlation, scratch, .. } = self;
        let magnitudes = view.rules.map_or(&[][..], |rules| &rules.structure().min_magnitudes);
        gains.fill(0.0);
        for Part { model, weight, fitter, projection } in parts {
            let (x, limits) = (&fitter.solution, &model.terms);
            let inside =
                x.iter().filter(|(at, value)| !view.forced_limits(model, *at).contains(value));
            let inside = Vec::from_iter(inside.map(|it| it.0));
            l0_core::work::count(10.0 * model.size() as f64);
            projection.project(&inside, GRAM_PIVOT);
            correlation.clone_from(&model.linear);
            model.gram.subtract_product(&x.support, &x.values, correlation, scratch);
            let alone = |&column: &usize| {
                let (pull, distance) = (correlation[column], projection.diagonal[column]);
                let gain = limits.gain(column, pull, distance);
                let Some(least) = magnitudes.get(column) else { return gain };
                let short = least / model.coefficient_unit(column) - pull.abs() / distance;
                gain - distance * short.max(0.0).powi(2) / 2.0
            };
            for (term, gain) in gains.iter_mut().enumerate() {
                *gain += *weight
                    * match *view.members(&term) {
                        [one] => alone(&one),
                        ref all => projection
                            .block_gain(all, correlation, scratch)
                            .unwrap_or_else(|| all.iter().map(alone).fold(0.0, f64::max)),
                    };
            }
        }
        error
    }
}

/// A score must be under this to count as better.
fn lowered((is_infeasible, value): Score) -> Score {
    (is_infeasible, if value.is_finite() { value - 1e-10 * value.abs() - 1e-15 } else { value })
}
