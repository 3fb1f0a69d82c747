//! Local search: exchanges, tile by tile, until none pays.

use std::collections::BTreeSet;
use std::ops::Range;

use super::exchange::{Demand, Exchange};
use super::refit;
use super::train::Train;
use crate::problem::watch::Watch;

/// Passes stop here even if moves still pay, as they can when nearly every sample has a spike.
const MOST_PASSES: usize = 25;
/// A move must gain this share of the price. Smaller gains are left to the final refit.
const LEAST_GAIN: f64 = 1e-4;
/// Gains below this share of the strongest spike's are rounding.
const ROUNDING: f64 = 1e-14;
/// Three spikes are put in at once only if there are at most this many places for them.
const MOST_PLACES_FOR_THREE: usize = 48;

/// With no more columns than this, every move is tried however many spikes there are.
const FEW_COLUMNS: usize = 200;

/// Lowers the misfit plus `price` per spike, with at most `budget` spikes.
#[derive(Clone, Copy)]
pub(crate) struct Descent<'a> {
    price: f64,
    budget: usize,
    /// The most spikes that one move takes out, or puts in.
    breadth: usize,
    /// Smaller gains are rounding.
    noise: f64,
    watch: &'a Watch<'a>,
}

impl<'a> Descent<'a> {
    pub fn new(train: &Train, price: f64, watch: &'a Watch) -> Self {
        let strongest = train.model.projection.iter().fold(0.0, |most: f64, q| most.max(q * q));
        Self { price, budget: usize::MAX, breadth: 3, noise: ROUNDING * strongest, watch }
    }

    /// The budget must hold at the start.
    pub fn within(self, budget: usize) -> Self {
        Self { budget, ..self }
    }

    /// Several times faster, and more easily trapped.
    pub fn hasty(self) -> Self {
        Self { breadth: 2, ..self }
    }

    /// Searches the whole trace. The price falls to its level in stages, so that strong spikes are
    /// placed before weak ones can take the blame for their side lobes.
    pub fn run(self, train: &mut Train) {
        let mut level = best_addition(train) / 2.0;
        while level > self.price.max(self.noise)
            && train.spikes() < self.budget
            && !self.watch.is_over()
        {
            Self { price: level, breadth: 1, ..self }.add(train);
            level = level.min(best_addition(train)) / 2.0;
        }
        self.improve(train, 0..train.x().len());
        refit::afresh(train, self.watch);
    }

    /// Searches from `columns` outwards, as far as moves keep paying.
    pub fn improve(self, train: &mut Train, columns: Range<usize>) {
        // Where spikes stand shoulder to shoulder, broad moves cost much and find little.
        let is_packed = 3 * train.spikes() > train.x().len().max(FEW_COLUMNS);
        let breadth = if is_packed { 1 } else { self.breadth };
        Self { breadth, ..self }.settle(train, tiles(train, columns).collect(), true);
    }

    /// Tries to do without the spikes that are stronger than any in the signal, from the strongest
    /// until one stands. They cancel each other, and are mostly a trap of the local search, but
    /// would widen a chosen box for the whole trace.
    pub fn challenge_strongest(self, train: &mut Train) {
        if train.region.is_finite() {
            return;
        }
        let (model, former) = (train.model, train.cost(self.price));
        let strength = |train: &Train, col: usize| model.strength(col, train.x()[col]);
        let (mut suspects, usual) = (train.support(), model.strongest_alone());
        suspects.retain(|&col| strength(train, col) > usual);
        suspects.sort_by(|&a, &b| strength(train, b).total_cmp(&strength(train, a)));
        for col in suspects {
            for distance in [model.reach, 2 * model.reach] {
                let cleared = model.around(col..col + 1, distance);
                if strength(train, col) > usual {
                    train.attempt(self.price, LEAST_GAIN * self.price + self.noise, |train| {
                        cleared.clone().for_each(|col| train.set(col, 0.0));
                        self.improve(train, cleared.clone());
                    });
                }
            }
            if strength(train, col) > usual || self.watch.is_over() {
                break;
            }
        }
        if train.cost(self.price) < former {
            refit::afresh(train, self.watch);
        }
    }

    /// Searches around the place where one more spike would gain most.
    pub fn grow(self, train: &mut Train) {
        let by_gain = |a: &usize, b: &usize| addition(train, *a).total_cmp(&addition(train, *b));
        let col = (0..train.x().len()).max_by(by_gain).unwrap_or(0);
        self.improve(train, col..col + 1);
    }

    /// Adds and shifts spikes wherever one more would pay, and drops none.
    fn add(self, train: &mut Train) {
        let promising = (0..train.x().len()).filter(|&col| addition(train, col) > self.price);
        let pending = promising.flat_map(|col| tiles(train, col..col + 1)).collect();
        self.settle(train, pending, false);
    }

    fn settle(self, train: &mut Train, mut pending: BTreeSet<usize>, may_drop: bool) {
        let model = train.model;
        let mut exchange = Exchange::default();
        for _ in 0..MOST_PASSES {
            let mut next = BTreeSet::new();
            while let Some(tile) = pending.pop_first() {
                if self.watch.is_over() {
                    return;
                }
                let start = tile * model.reach;
                let columns = start..(start + model.reach).min(train.x().len());
                if self.visit(train, &mut exchange, columns.clone(), may_drop) {
                    for other in tiles(train, model.around(columns, 2 * model.reach)) {
                        if other > tile { &mut pending } else { &mut next }.insert(other);
                    }
                }
            }
            self.watch.budget.count_placing(std::mem::take(&mut exchange.products));
            pending = next;
        }
    }

    /// Tries the moves that start in one tile, and returns whether any paid.
    fn visit(
        self,
        train: &mut Train,
        exchange: &mut Exchange,
        tile: Range<usize>,
        may_drop: bool,
    ) -> bool {
        let (model, reach) = (train.model, train.model.reach);
        let mut try_move = |train: &mut Train, group: &[usize], candidates: Range<usize>| {
            let widest = if candidates.len() > MOST_PLACES_FOR_THREE { 2 } else { 3 };
            let room = self.budget.saturating_sub(train.spikes()).saturating_add(group.len());
            let most_added = self.breadth.min(widest).min(group.len() + 2).min(room);
            let price = if may_drop || group.is_empty() { self.price } else { 0.0 };
            let margin = LEAST_GAIN * self.price + self.noise;
            exchange.apply(
                train,
                group,
                candidates,
                Demand { price, most_added, margin, watch: self.watch },
            )
        };
        let mut changed = try_move(train, &[], model.around(tile.clone(), reach / 2));
        for first in tile {
            for size in 1..=self.breadth {
                if train.x()[first] == 0.0 || self.watch.is_over() {
                    break;
                }
                let ahead = first..(first + size * reach).min(train.x().len());
                let group: Vec<usize> = train.support_in(ahead).take(size).collect();
                if group.len() == size {
                    changed |=
                        try_move(train, &group, model.around(first..group[size - 1] + 1, reach));
                }
            }
        }
        changed
    }
}

/// The trace is searched in tiles, each as wide as the reach.
fn tiles(train: &Train, columns: Range<usize>) -> Range<usize> {
    columns.start / train.model.reach..columns.end.div_ceil(train.model.reach)
}

/// The fall in misfit from a new spike at `col`, with the others held.
fn addition(train: &Train, col: usize) -> f64 {
    if train.x()[col] == 0.0 { train.gain(col, train.correlation()[col]) } else { 0.0 }
}

/// The greatest fall in misfit from one new spike.
pub(crate) fn best_addition(train: &Train) -> f64 {
    (0..train.x().len()).map(|col| addition(train, col)).fold(0.0, f64::max)
}
