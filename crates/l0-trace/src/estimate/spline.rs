//! A baseline as a quadratic spline with evenly spaced knots, in pieces between the breaks.

use std::ops::Range;

use crate::problem::baseline::Baseline;
use crate::problem::samples::quantile;

/// A drift's knots are so many of the kernel's widths apart, so that it cannot stand in for a
/// spike, and at least so many samples.
const WIDTHS: f64 = 20.0;
const CLOSEST: f64 = 50.0;
/// Under peaks, a baseline lies below the first of these quantiles of the signal by at most so many
/// times their distance. For noise alone that is 4.3 deviations below its mean.
const QUIET: [f64; 2] = [0.1, 0.3];
const DEPTH: f64 = 4.0;

#[derive(Clone, Default)]
pub(crate) struct Spline {
    pieces: Vec<Piece>,
    /// For each piece in turn: one for a constant, and else two more than it has intervals.
    pub weights: Vec<f64>,
    /// The least that each weight may be. Empty if they are free.
    floors: Vec<f64>,
}

#[derive(Clone)]
struct Piece {
    rows: Range<usize>,
    weights: Range<usize>,
}

impl Spline {
    /// Zero, with the freedom that suits a kernel of this `width`.
    pub fn new(baseline: Baseline, samples: usize, breaks: &[usize], width: f64) -> Self {
        if baseline == Baseline::None {
            return Self::default();
        }
        let spacing = (WIDTHS * width).max(CLOSEST);
        let edges = [&[0], breaks, &[samples]].concat();
        Self::of(edges.windows(2).map(|edges| {
            let intervals = ((edges[1] - edges[0]) as f64 / spacing).round().max(1.0) as usize;
            (edges[0]..edges[1], if baseline == Baseline::Drift { intervals + 2 } else { 1 })
        }))
    }

    /// Zero, from the rows of each piece and its number of weights.
    fn of(pieces: impl Iterator<Item = (Range<usize>, usize)>) -> Self {
        let mut spline = Self::default();
        for (rows, count) in pieces {
            let first = spline.weights.len();
            spline.pieces.push(Piece { rows, weights: first..first + count });
            spline.weights.resize(first + count, 0.0);
        }
        spline
    }

    pub fn is_drift(&self) -> bool {
        self.weights.len() > self.pieces.len()
    }

    /// A drift that is zero, with twice as many weights.
    pub fn finer(&self) -> Self {
        Self::of(self.pieces.iter().map(|piece| (piece.rows.clone(), 2 * piece.weights.len())))
    }

    /// Takes about the course of `other`.
    pub fn follow(&mut self, other: &Self) {
        let values = other.values();
        for piece in self.pieces.iter().filter(|_| !values.is_empty()) {
            for (at, weight) in self.weights[piece.weights.clone()].iter_mut().enumerate() {
                *weight = values[piece.row(at as f64 - 0.5).min(piece.rows.end - 1)];
            }
        }
    }

    /// Keeps it from sinking far below the quiet parts of a `signal`. Smooth peaks of one sign could
    /// fill any such hole, so the misfit alone does not.
    pub fn rest_on(&mut self, signal: &[f64]) {
        let floor = |piece: &Piece, at: usize| {
            let near = &signal[piece.row(at as f64 - 3.0)..piece.row(at as f64 + 2.0)];
            let [low, high] = QUIET.map(|share| quantile(near, share));
            low.zip(high).map_or(f64::NEG_INFINITY, |(low, high)| low - DEPTH * (high - low))
        };
        let floors =
            self.pieces.iter().flat_map(|it| (0..it.weights.len()).map(move |at| floor(it, at)));
        self.floors = floors.collect();
        self.shift(0.0, &[]);
    }

    /// Adds a `share` of a `step` to the weights, as far as their floors allow.
    pub fn shift(&mut self, share: f64, step: &[f64]) {
        self.weights.iter_mut().zip(step).for_each(|(weight, step)| *weight += share * step);
        self.weights.iter_mut().zip(&self.floors).for_each(|(it, floor)| *it = it.max(*floor));
    }

    /// Whether a weight can go no lower.
    pub fn is_on_floor(&self, at: usize) -> bool {
        self.floors.get(at).is_some_and(|&floor| self.weights[at] <= floor)
    }

    /// The baseline under each sample. Empty if there is none.
    pub fn values(&self) -> Vec<f64> {
        let mut values = vec![0.0; self.pieces.last().map_or(0, |last| last.rows.end)];
        self.add(&self.weights, &mut values);
        values
    }

    /// Adds the spline with these `weights` to `values`.
    pub fn add(&self, weights: &[f64], values: &mut [f64]) {
        for piece in &self.pieces {
            let weights = &weights[piece.weights.clone()];
            if let [level] = weights {
                values[piece.rows.clone()].iter_mut().for_each(|value| *value += level);
            }
            for (near, (rows, first, step)) in weights.windows(3).zip(piece.intervals()) {
                let (level, slope, bend) = (
                    0.5 * (near[0] + near[1]),
                    near[1] - near[0],
                    0.5 * (near[0] + near[2]) - near[1],
                );
                for (at, value) in (0u32..).zip(&mut values[rows]) {
                    let share = first + step * f64::from(at);
                    *value += level + share * (slope + share * bend);
                }
            }
        }
    }

    /// The product of `values` with the function that each weight multiplies.
    pub fn correlate(&self, values: &[f64]) -> Vec<f64> {
        let mut products = vec![0.0; self.weights.len()];
        for piece in &self.pieces {
            let products = &mut products[piece.weights.clone()];
            if let [product] = products {
                *product = values[piece.rows.clone()].iter().sum();
            }
            for (interval, (rows, first, step)) in piece.intervals().enumerate() {
                let (mut sum, mut linear, mut square) = (0.0, 0.0, 0.0);
                for (at, value) in (0u32..).zip(&values[rows]) {
                    let share = first + step * f64::from(at);
                    (sum, linear, square) =
                        (sum + value, linear + share * value, square + share * share * value);
                }
                products[interval] += 0.5 * (sum + square) - linear;
                products[interval + 1] += 0.5 * sum + linear - square;
                products[interval + 2] += 0.5 * square;
            }
        }
        products
    }
}

impl Piece {
    /// The row that lies so many intervals in, or the nearest end.
    fn row(&self, intervals: f64) -> usize {
        let share = intervals / self.weights.len().saturating_sub(2).max(1) as f64;
        self.rows.start + (share.clamp(0.0, 1.0) * self.rows.len() as f64) as usize
    }

    /// Each interval's rows, how far along it the first lies, and how much further each next.
    fn intervals(&self) -> impl Iterator<Item = (Range<usize>, f64, f64)> {
        let (count, samples, first) =
            (self.weights.len().saturating_sub(2), self.rows.len(), self.rows.start);
        let step = count as f64 / samples as f64;
        (0..count).map(move |interval| {
            let [start, end] =
                [interval, interval + 1].map(|knot| (knot * samples).div_ceil(count));
            (first + start..first + end, start as f64 * step - interval as f64, step)
        })
    }
}
