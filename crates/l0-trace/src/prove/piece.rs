//! The part of the objective that lies between two cuts.

use std::ops::Range;

use l0_core::kernels;

use super::cut::{Cut, Portion};
use crate::place::train::Train;
use crate::problem::watch::Watch;
use l0_search::run::window::Window;
use l0_search::settings::Settings;

/// Smaller norms are not scaled all the way up to one, which would magnify their rounding.
const SLIGHTEST: f64 = 1e-8;
/// The tree search wants every ridge positive if any is. This much changes no digit.
const LEAST_RIDGE: f64 = 1e-100;
/// Amplitudes that agree to this share are the same solution.
const LEAST_MOVE: f64 = 1e-6;

/// The objective of the window between two cuts.
#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub left: &'a Cut,
    pub right: &'a Cut,
}

/// What a search of a piece found.
pub(crate) struct Finding {
    /// The piece's objective is nowhere in the box below this.
    pub bound: f64,
    /// Whether the search ran to its end.
    pub is_complete: bool,
    /// The non-zeros of an x that does better than the train on this piece, if one was found.
    pub rival: Option<Vec<(usize, f64)>>,
    pub nodes: u64,
}

impl Finding {
    pub fn unsearched(bound: f64, is_complete: bool) -> Self {
        Self { bound, is_complete, rival: None, nodes: 0 }
    }
}

impl Piece<'_> {
    pub fn columns(self) -> Range<usize> {
        self.left.columns.start..self.right.columns.end
    }

    /// The piece's objective at `train`.
    pub fn value(self, train: &Train, residual: &[f64]) -> f64 {
        let misfit: f64 =
            self.rows(train).map(|row| self.weight(row) * residual[row].powi(2)).sum();
        let term = |col: usize| {
            let (Portion { share, tilt, price }, value) = (self.portion(col), train.x()[col]);
            (0.5 * train.model.ridge * share * value + tilt) * value + price
        };
        0.5 * misfit + train.support_in(self.columns()).map(term).sum::<f64>()
    }

    /// A bound that needs no search: the squares and prices are not negative, which leaves the tilts.
    pub fn trivial_bound(self, train: &Train) -> f64 {
        let least = |col: usize| {
            let Portion { tilt, price, .. } = self.portion(col);
            (price + (tilt * train.region.lower[col]).min(tilt * train.region.upper[col])).min(0.0)
        };
        self.columns().map(least).sum()
    }

    /// Searches for the piece's minimum, to within `tolerance`, in at most `nodes` nodes.
    pub fn search(self, train: &Train, nodes: u64, tolerance: f64, watch: &Watch) -> Finding {
        let (model, columns) = (train.model, self.columns());
        let (mut gram, linear, constant) = self.quadratic(train);
        if columns.is_empty() {
            return Finding::unsearched(constant, true);
        }

        // The tree search expects columns and data of about unit size.
        let size = columns.len();
        let norm = |place: usize| gram[place * (size + 1)].sqrt().max(SLIGHTEST);
        let norms: Vec<f64> = (0..size).map(norm).collect();
        let strengths = linear.iter().zip(&norms).map(|(linear, norm)| linear.abs() / norm);
        let unit = strengths.fold((2.0 * constant).sqrt(), f64::max).max(SLIGHTEST);
        for (row, norm) in gram.chunks_exact_mut(size).zip(&norms) {
            row.iter_mut().zip(&norms).for_each(|(entry, other)| *entry /= norm * other);
        }
        let each = |value: &dyn Fn(usize, f64) -> f64| -> Vec<f64> {
            columns.clone().zip(&norms).map(|(col, &norm)| value(col, norm)).collect()
        };
        let least_ridge = if model.ridge > 0.0 { LEAST_RIDGE } else { 0.0 };
        let window = Window {
            gram: &gram,
            linear: &each(&|col, norm| linear[col - columns.start] / (norm * unit)),
            constant: constant / (unit * unit),
            lower: &each(&|col, norm| train.region.lower[col] * norm / unit),
            upper: &each(&|col, norm| train.region.upper[col] * norm / unit),
            ridge: &each(&|col, norm| {
                (model.ridge * self.portion(col).share / (norm * norm)).max(least_ridge)
            }),
            price: &each(&|col, _| self.portion(col).price / (unit * unit)),
        };

        let start: Vec<usize> =
            train.support_in(columns.clone()).map(|col| col - columns.start).collect();
        let (settings, tolerance) =
            (Settings { threads: 1, ..watch.delegate(nodes) }, tolerance / (unit * unit));
        // Only an infinite box is refused, and -∞ is a true bound in any case.
        let Ok(found) = window.solve(&start, tolerance, &settings, &watch.clock) else {
            return Finding::unsearched(f64::NEG_INFINITY, true);
        };
        watch.count(found.nodes);
        let amplitudes =
            each(&|col, norm| train.region.clamp(col, found.x[col - columns.start] * unit / norm));
        let is_moved = |(new, old): (&f64, &f64)| (new - old).abs() > LEAST_MOVE * new.abs();
        let is_rival = amplitudes.iter().zip(&train.x()[columns.clone()]).any(is_moved);
        Finding {
            bound: found.lower_bound * unit * unit,
            nodes: found.nodes,
            is_complete: found.nodes < nodes || found.lower_bound >= found.objective - tolerance,
            rival: is_rival
                .then(|| columns.zip(amplitudes).filter(|spike| spike.1 != 0.0).collect()),
        }
    }

    /// G, q and c, where the piece is c − qᵀx + ½xᵀGx plus its ridge and prices.
    fn quadratic(self, train: &Train) -> (Vec<f64>, Vec<f64>, f64) {
        let (model, columns, rows) = (train.model, self.columns(), self.rows(train));
        let weights: Vec<f64> = rows.clone().map(|row| self.weight(row)).collect();
        let (size, signal) = (columns.len(), &model.signal[rows.clone()]);
        let (mut gram, mut linear) = (vec![0.0; size * size], Vec::with_capacity(size));
        let mut weighted = vec![0.0; rows.len()];
        for (place, col) in columns.clone().enumerate() {
            let (own_rows, entries) = model.matrix.column(col);
            weighted.fill(0.0);
            for (row, entry) in own_rows.zip(entries).filter(|(row, _)| rows.contains(row)) {
                weighted[row - rows.start] = weights[row - rows.start] * entry;
            }
            linear.push(kernels::dot(&weighted, signal) - self.portion(col).tilt);
            for other in place..size.min(place + model.matrix.band()) {
                let product =
                    model.matrix.correlate_within(columns.start + other, rows.clone(), &weighted);
                (gram[place * size + other], gram[other * size + place]) = (product, product);
            }
        }
        let squares = weights.iter().zip(signal).map(|(weight, y)| weight * y * y);
        (gram, linear, 0.5 * squares.sum::<f64>())
    }

    /// The rows of positive weight.
    fn rows(self, train: &Train) -> Range<usize> {
        self.left.taper.start.max(0) as usize
            ..(self.right.taper.end as usize).min(train.model.matrix.rows)
    }

    fn weight(self, row: usize) -> f64 {
        self.left.weight(row) - self.right.weight(row)
    }

    /// A difference that rounding has made negative counts as 0.
    fn portion(self, col: usize) -> Portion {
        let (left, right) = (self.left.portion(col), self.right.portion(col));
        Portion {
            share: (left.share - right.share).max(0.0),
            tilt: left.tilt - right.tilt,
            price: (left.price - right.price).max(0.0),
        }
    }
}
