//! Spikes that stand too close to be told apart, and so follow the noise or the model's errors.

use super::draft::{Draft, redundancy};

/// The most spikes for each independent sample: over the whole trace, and around a typical spike.
const DENSEST: f64 = 0.5;
const DENSEST_NEARBY: f64 = 0.75;
/// A spike's neighbourhood reaches so many independent samples to either side.
const NEARBY: f64 = 2.0;

pub(crate) fn is_dense(draft: &Draft) -> bool {
    draft.spikes() > 1 && density(draft) == DENSEST
}

/// The spikes for each independent sample, up to the most that can be trusted.
pub(crate) fn density(draft: &Draft) -> f64 {
    (draft.spikes() as f64 * spacing(draft.trace.kernel()) / draft.observed()).min(DENSEST)
}

pub(crate) fn is_clustered(draft: &Draft) -> bool {
    let reach = NEARBY * spacing(draft.trace.kernel());
    let places =
        Vec::from_iter((0..draft.x.len()).filter(|&col| draft.x[col] != 0.0).map(|col| col as f64));
    let later = |(at, place): (usize, &f64)| {
        places[at + 1..].partition_point(|&other| other <= place + reach)
    };
    places.iter().enumerate().map(later).sum::<usize>() as f64
        > DENSEST_NEARBY * NEARBY * places.len() as f64
}

/// The samples for each independent one. A slow kernel with a sudden onset lets spikes stand close,
/// as its differences show.
fn spacing(kernel: &[f64]) -> f64 {
    let steps =
        Vec::from_iter([0.0].iter().chain(kernel).zip(kernel).map(|(former, tap)| tap - former));
    redundancy(kernel).min(redundancy(&steps).max(2.5))
}
