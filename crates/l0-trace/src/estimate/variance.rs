//! What a fit's residual says of the noise.

use super::draft::Draft;

/// Noise below this share of the signal's root mean square cannot be told from rounding.
const QUIETEST: f64 = 1e-6;
/// The median square of a standard normal variable.
const MEDIAN_SQUARE: f64 = 0.454_936;

/// The residual's variance, with one degree of freedom taken by each unknown.
pub(crate) fn white(draft: &Draft) -> f64 {
    let unknowns = draft.spikes() + draft.spline.weights.len() + draft.family.unknowns();
    let floor = QUIETEST.powi(2) * 2.0 * draft.stated.energy() / draft.observed();
    (2.0 * draft.error() / (draft.observed() - unknowns as f64).max(1.0)).max(floor)
}

/// The variance of the white noise that would offer further spikes as much as the residual does, if
/// that is more. It comes from the median offer, so that a few spikes yet to be found raise it little.
pub(crate) fn in_band(draft: &Draft) -> f64 {
    let mut offers = draft.placer.innovations(&draft.x);
    let middle = offers.len() / 2;
    let median = if offers.is_empty() {
        0.0
    } else {
        *offers.select_nth_unstable_by(middle, f64::total_cmp).1
    };
    white(draft).max(median / MEDIAN_SQUARE)
}
