//! The local search's one move: take out a few neighbouring spikes, and put in the best few.
//!
//! Adding, dropping, shifting, splitting and merging spikes are all cases of it. The spikes around
//! them are refitted as part of the move, by projecting their columns out.

use std::ops::Range;

use super::refit;
use super::train::Train;
use crate::problem::watch::Watch;

/// The most surrounding spikes that are refitted; the nearest are taken.
const MOST_NEIGHBOURS: usize = 12;
/// With more candidates, all but the last new spike are sought on a coarser grid.
const FINEST_GRID: usize = 64;
/// A move among no more columns than this is too quick to need a look at the clock.
const MOST_UNTIMED: usize = 256;
/// A column this close to the span of the others would fit with huge, cancelling amplitudes.
const LEAST_PIVOT: f64 = 1e-8;

/// Starting a loop takes as long as so many of its turns.
const SETTING_UP: usize = 12;

/// What a move must achieve.
#[derive(Clone, Copy)]
pub(crate) struct Demand<'a> {
    pub price: f64,
    /// The most spikes to put in.
    pub most_added: usize,
    /// The least fall in cost that is worth a move.
    pub margin: f64,
    pub watch: &'a Watch<'a>,
}

/// Scratch memory. Vectors are indexed by place in `columns`, and stacked by depth: at depth d,
/// the columns `pivots[..d]` have been projected out.
#[derive(Default)]
pub(crate) struct Exchange {
    /// The neighbours, then the candidates.
    columns: Vec<usize>,
    neighbours: usize,
    pivots: Vec<usize>,
    /// Each pivot's row of the Cholesky factor.
    factor: Vec<f64>,
    squared_norms: Vec<f64>,
    correlations: Vec<f64>,
    /// The greatest fall in cost so far, and the amplitudes that give it.
    best_gain: f64,
    best: Option<Vec<(usize, f64)>>,
    amplitudes: Vec<f64>,
    /// About the multiplications so far.
    pub products: usize,
}

impl Exchange {
    /// Replaces the spikes in `group` by the best ones among `candidates`, if that pays. Returns
    /// whether it did.
    pub fn apply(
        &mut self,
        train: &mut Train,
        group: &[usize],
        candidates: Range<usize>,
        demand: Demand,
    ) -> bool {
        let loss = self.load(train, group, candidates, demand.most_added);
        let mut gain = demand.price * group.len() as f64 - loss;
        for place in 0..self.neighbours {
            gain += self.project_out(train, place).unwrap_or(0.0);
        }
        (self.best_gain, self.best) = (demand.margin, None);
        self.consider(train, gain);
        self.extend(train, self.neighbours, demand.most_added, gain, demand);

        let Some(best) = self.best.take() else { return false };
        group.iter().for_each(|&col| train.set(col, 0.0));
        best.iter().for_each(|&(col, amplitude)| train.set(col, amplitude));
        let mut moved: Vec<usize> = best.iter().map(|&(col, _)| col).collect();
        moved.extend(&self.columns[..self.neighbours]);
        if moved.iter().any(|&col| !train.region.is_inside(col, train.x()[col])) {
            moved.retain(|&col| train.x()[col] != 0.0);
            moved.sort_unstable();
            moved.dedup();
            refit::columns(train, &moved, demand.watch);
        }
        true
    }

    /// For each of `candidates` that has no spike: twice what one there would gain, of any sign and
    /// size, with its neighbours refitted. Under white noise that is σ² times a χ².
    pub fn innovations(
        &mut self,
        train: &Train,
        candidates: Range<usize>,
    ) -> impl Iterator<Item = f64> {
        self.load(train, &[], candidates, 0);
        for place in 0..self.neighbours {
            self.project_out(train, place);
        }
        let level = self.pivots.len() * self.columns.len();
        (self.neighbours..self.columns.len()).filter_map(move |place| {
            let (norm, pull) =
                (self.squared_norms[level + place], self.correlations[level + place]);
            (norm > LEAST_PIVOT * self.squared_norms[place]).then_some(pull * pull / norm)
        })
    }

    /// Sets depth 0 up as if `group` were gone, and returns the rise in misfit from that.
    fn load(
        &mut self,
        train: &Train,
        group: &[usize],
        candidates: Range<usize>,
        most_added: usize,
    ) -> f64 {
        let (model, x) = (train.model, train.x());
        let nearby = train.support_in(model.around(candidates.clone(), model.matrix.band()));
        self.columns.clear();
        self.columns.extend(
            nearby.filter(|col| !group.contains(col) && train.region.is_inside(*col, x[*col])),
        );
        self.columns.sort_by_key(|col| col.abs_diff(candidates.start.midpoint(candidates.end)));
        self.columns.truncate(MOST_NEIGHBOURS);
        self.neighbours = self.columns.len();
        self.columns.extend(candidates.filter(|col| x[*col] == 0.0 || group.contains(col)));

        let count = self.columns.len();
        for stack in [&mut self.factor, &mut self.squared_norms, &mut self.correlations] {
            stack.resize((self.neighbours + most_added + 1) * count, 0.0);
        }
        self.pivots.clear();
        let released =
            |col: usize| group.iter().map(|&gone| model.hessian(col, gone) * x[gone]).sum::<f64>();
        for (place, &col) in self.columns.iter().enumerate() {
            self.squared_norms[place] = model.hessian(col, col);
            self.correlations[place] = train.correlation()[col] + released(col);
        }
        group.iter().map(|&col| x[col] * (train.correlation()[col] + 0.5 * released(col))).sum()
    }

    /// Tries every way to add up to `slots` candidates from place `from` on.
    fn extend(&mut self, train: &Train, from: usize, slots: usize, gain: f64, demand: Demand) {
        if slots == 0 {
            return;
        }
        let (count, gain) = (self.columns.len(), gain - demand.price);
        let level = self.pivots.len() * count;
        let is_over = || count > MOST_UNTIMED && demand.watch.is_over();
        for place in from..count {
            let (norm, correlation) =
                (self.squared_norms[level + place], self.correlations[level + place]);
            if correlation * correlation > 2.0 * norm * (self.best_gain - gain)
                && !is_over()
                && let Some(fall) = self.project_out(train, place)
            {
                self.consider(train, gain + fall);
                self.pivots.pop();
            }
        }
        if slots > 1 {
            for place in (from..count).step_by(count.div_ceil(FINEST_GRID).max(1)) {
                if !is_over()
                    && let Some(fall) = self.project_out(train, place)
                {
                    self.extend(train, place + 1, slots - 1, gain + fall, demand);
                    self.pivots.pop();
                }
            }
        }
    }

    /// Makes `place` the next pivot for the places after it, and returns the fall in misfit.
    fn project_out(&mut self, train: &Train, place: usize) -> Option<f64> {
        let (count, col) = (self.columns.len(), self.columns[place]);
        let level = self.pivots.len() * count;
        let squared_norm = self.squared_norms[level + place];
        if squared_norm <= LEAST_PIVOT * self.squared_norms[place] {
            return None;
        }
        self.products += (count - place + SETTING_UP) * (self.pivots.len() + SETTING_UP);
        let (earlier, row) = self.factor.split_at_mut(level);
        let row = &mut row[place..count];
        for (entry, &other) in row.iter_mut().zip(&self.columns[place..]) {
            *entry = train.model.hessian(col, other);
        }
        for earlier in earlier.chunks_exact(count).map(|earlier| &earlier[place..]) {
            row.iter_mut().zip(earlier).for_each(|(entry, known)| *entry -= earlier[0] * known);
        }
        let scale = squared_norm.sqrt().recip();
        let height = self.correlations[level + place] * scale;
        row.iter_mut().for_each(|entry| *entry *= scale);
        let (norms, next_norms) = self.squared_norms[level + place..].split_at_mut(count);
        let (pulls, next_pulls) = self.correlations[level + place..].split_at_mut(count);
        for (((entry, norm), pull), (next_norm, next_pull)) in
            row.iter().zip(&*norms).zip(&*pulls).zip(next_norms.iter_mut().zip(next_pulls))
        {
            (*next_norm, *next_pull) = (norm - entry * entry, pull - entry * height);
        }
        self.pivots.push(place);
        Some(0.5 * height * height)
    }

    /// Records the fit on the pivots if it is the best so far. `gain` is its worth with no box;
    /// what clamping the amplitudes to the box costs is taken off.
    fn consider(&mut self, train: &Train, mut gain: f64) {
        if gain <= self.best_gain {
            return;
        }
        let (count, depth) = (self.columns.len(), self.pivots.len());
        let former = |place: usize| {
            if place < self.neighbours { train.x()[self.columns[place]] } else { 0.0 }
        };
        self.amplitudes.resize(depth, 0.0);
        for (level, &place) in self.pivots.iter().enumerate().rev() {
            let row = &self.factor[level * count..];
            let later = self.pivots.iter().zip(&self.amplitudes).skip(level + 1);
            let taken: f64 =
                later.map(|(&other, value)| row[other] * (value - former(other))).sum();
            let wanted = former(place)
                + (self.correlations[level * count + place] / row[place] - taken) / row[place];
            self.amplitudes[level] = train.region.clamp(self.columns[place], wanted);
            gain -= 0.5 * (row[place] * (wanted - self.amplitudes[level])).powi(2);
            if gain <= self.best_gain {
                return;
            }
        }
        let columns = self.pivots.iter().map(|&place| self.columns[place]);
        self.best = Some(columns.zip(self.amplitudes.iter().copied()).collect());
        self.best_gain = gain;
    }
}
