//! The best amplitudes for spikes at given positions: banded least squares in a box.

use l0_core::{kernels, tolerance};

use super::train::Train;
use crate::problem::model::Model;
use crate::problem::watch::Watch;

/// An unbroken run of more spikes than this is refitted in overlapping pieces.
const PIECE: usize = 256;
const SWEEPS: usize = 4;
/// A longer run is first tried whole, if its factor takes no more multiplications than this.
const LARGEST_FACTOR: usize = 1 << 25;
/// Each round pins or frees a variable. The cap only matters when many sit on the box.
const MOST_ROUNDS: usize = 40;

/// Refits all the spikes.
pub(crate) fn all(train: &mut Train, watch: &Watch) {
    in_pieces(train, &train.support(), watch);
}

/// Fits a spike at every place, as far as a few sweeps can.
pub(crate) fn every_column(train: &mut Train, watch: &Watch) {
    let columns: Vec<usize> = (0..train.x().len()).collect();
    (0..SWEEPS).for_each(|_| in_pieces(train, &columns, watch));
    train.refresh();
}

fn in_pieces(train: &mut Train, ascending: &[usize], watch: &Watch) {
    let band = train.model.matrix.band();
    for run in ascending.chunk_by(|left, right| right - left < band) {
        let last = run.len().saturating_sub(PIECE);
        if last > 0 && run.len() * band * band <= LARGEST_FACTOR && !watch.is_over() {
            active_sets(train, run, 1);
        }
        for start in (0..last).step_by(PIECE / 2).chain([last]) {
            if watch.is_over() {
                return;
            }
            let piece = &run[start..run.len().min(start + PIECE)];
            active_sets(train, piece, MOST_ROUNDS);
        }
    }
}

/// Minimises the misfit over these ascending columns, with the others held, by active sets.
pub(crate) fn columns(train: &mut Train, columns: &[usize]) {
    active_sets(train, columns, MOST_ROUNDS);
}

/// Fits spikes at these ascending columns, which are empty, with the others held.
pub(crate) fn anew(train: &mut Train, spikes: &[usize]) {
    if train.region.least > 0.0 {
        // A spike keeps its sign while it is refitted, so it starts from the fit with no limits.
        let pulls = spikes.iter().map(|&col| train.correlation()[col]).collect();
        let free = BandFactor::new(train.model, spikes).solve(pulls);
        for (&col, value) in spikes.iter().zip(free) {
            let sides = [value, -value].map(|value| train.region.clamp(col, value));
            train.set(col, if sides[0] == 0.0 { sides[1] } else { sides[0] });
        }
    }
    columns(train, spikes);
}

fn active_sets(train: &mut Train, columns: &[usize], rounds: usize) {
    let region = train.region;
    let can_move = |train: &Train, col: usize| {
        let (value, pull) = (train.x()[col], train.correlation()[col]);
        let [lower, upper] = region.walls(col, value);
        (value < upper || pull < 0.0) && (value > lower || pull > 0.0) && lower < upper
    };
    let mut free: Vec<usize> =
        columns.iter().copied().filter(|&col| can_move(train, col)).collect();
    for _ in 0..rounds {
        let pulls = free.iter().map(|&col| train.correlation()[col]).collect();
        let step = BandFactor::new(train.model, &free).solve(pulls);
        let wall =
            |col: usize, value: f64, step: f64| region.walls(col, value)[usize::from(step > 0.0)];
        let room = |(&col, &step): (&usize, &f64)| {
            let value = train.x()[col];
            if step == 0.0 { f64::INFINITY } else { (wall(col, value, step) - value) / step }
        };
        let rooms: Vec<f64> = free.iter().zip(&step).map(room).collect();
        let length = rooms.iter().copied().fold(1.0, f64::min);

        let mut unblocked = Vec::with_capacity(free.len());
        for ((&col, step), room) in free.iter().zip(step).zip(rooms) {
            if room <= length {
                train.set(col, wall(col, train.x()[col], step));
            } else {
                train.set(col, region.clamp(col, train.x()[col] + length * step));
                unblocked.push(col);
            }
        }
        if unblocked.len() == free.len() {
            unblocked = columns.iter().copied().filter(|&col| can_move(train, col)).collect();
            if unblocked == free {
                return;
            }
        }
        free = unblocked;
    }
}

/// The Cholesky factor of H on some ascending columns. Each row starts where the band does.
pub(crate) struct BandFactor {
    /// A row's first column, and its entries from there to just before the diagonal.
    rows: Vec<(usize, Vec<f64>)>,
    /// One over the diagonal; 0 for a column that depends on earlier ones, which then stays put.
    inverse_diagonal: Vec<f64>,
}

impl BandFactor {
    pub fn new(model: &Model, columns: &[usize]) -> Self {
        let mut factor = Self { rows: Vec::new(), inverse_diagonal: Vec::new() };
        for (place, &col) in columns.iter().enumerate() {
            let first = columns.partition_point(|&other| other + model.matrix.band() <= col);
            let mut row = Vec::with_capacity(place - first);
            for (earlier, &other) in columns.iter().enumerate().take(place).skip(first) {
                let (start, entries) = &factor.rows[earlier];
                let known = kernels::dot(&row, &entries[first - start..]);
                row.push((model.hessian(col, other) - known) * factor.inverse_diagonal[earlier]);
            }
            let diagonal = model.hessian(col, col);
            let pivot = diagonal - kernels::dot(&row, &row);
            let is_independent = pivot > tolerance::GRAM_PIVOT * diagonal;
            factor.inverse_diagonal.push(if is_independent { pivot.sqrt().recip() } else { 0.0 });
            factor.rows.push((first, row));
        }
        factor
    }

    pub fn solve(&self, mut values: Vec<f64>) -> Vec<f64> {
        for (place, (first, row)) in self.rows.iter().enumerate() {
            values[place] -= kernels::dot(row, &values[*first..]);
            values[place] *= self.inverse_diagonal[place];
        }
        for (place, (first, row)) in self.rows.iter().enumerate().rev() {
            values[place] *= self.inverse_diagonal[place];
            kernels::axpy(-values[place], row, &mut values[*first..place]);
        }
        values
    }
}
