//! The best amplitudes for spikes at given positions: banded least squares in a box.

use l0_search::fit::ActiveSet;

use super::band::{BandFactor, BandFit};
use super::train::Train;
use crate::problem::watch::Watch;

/// An unbroken run of more spikes than this is refitted in overlapping pieces.
const PIECE: usize = 256;
const SWEEPS: usize = 4;
/// A longer run is first given one step whole, if its factor takes no more multiplications than this.
const LARGEST_FACTOR: usize = 1 << 25;

/// Refits all the spikes.
pub(crate) fn all(train: &mut Train, watch: &Watch) {
    in_pieces(train, &train.support(), watch);
}

/// The same, and clears the rounding that the moves so far have gathered.
pub(crate) fn afresh(train: &mut Train, watch: &Watch) {
    all(train, watch);
    train.refresh();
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
            fit(train, run, &|| true);
        }
        for start in (0..last).step_by(PIECE / 2).chain([last]) {
            if watch.is_over() {
                return;
            }
            let piece = &run[start..run.len().min(start + PIECE)];
            fit(train, piece, &|| watch.is_over());
        }
    }
}

/// Minimises the misfit over these ascending columns, with the others held, by active sets.
pub(crate) fn columns(train: &mut Train, columns: &[usize], watch: &Watch) {
    fit(train, columns, &|| watch.is_over());
}

/// Fits spikes at these ascending columns, which are empty, with the others held.
pub(crate) fn anew(train: &mut Train, spikes: &[usize], watch: &Watch) {
    if train.region.least > 0.0 {
        // A spike keeps its sign while it is refitted, so it starts from the fit with no limits.
        let factor = BandFactor::new(train.model, spikes);
        let mut free = Vec::from_iter(factor.columns.iter().map(|&col| train.correlation()[col]));
        factor.solve(&mut free);
        for (&col, value) in factor.columns.iter().zip(free) {
            let sides = [value, -value].map(|value| train.region.clamp(col, value));
            train.set(col, if sides[0] == 0.0 { sides[1] } else { sides[0] });
        }
    }
    columns(train, spikes, watch);
}

fn fit(train: &mut Train, columns: &[usize], is_late: &dyn Fn() -> bool) {
    let origin = |col: usize| [train.x()[col], train.correlation()[col]];
    let mut set = ActiveSet::default();
    for (at, &col) in columns.iter().enumerate() {
        let [value, pull] = origin(col);
        let [lower, upper] = train.region.walls(col, value);
        if (value < upper || pull < 0.0) && (value > lower || pull > 0.0) && lower < upper {
            set.loose.push(at);
        }
        set.x.push(value);
        set.limits.push([lower, upper]);
    }
    set.resume(&mut BandFit::new(train.model, columns, origin), is_late);
    columns.iter().zip(set.x).for_each(|(&col, value)| train.set(col, value));
}
