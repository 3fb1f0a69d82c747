//! What a fit's residual says of the noise.

use super::crowding;
use super::draft::Draft;
use crate::problem::samples::normal_variance;

/// Noise below this share of the signal's root mean square cannot be told from rounding.
const QUIETEST: f64 = 1e-6;
/// Noise is coloured if it is so many times stronger in the kernel's band.
const COLOURED: f64 = 1.4;
/// The relative standard error of a variance that is taken from the median of n squares, times √n.
const MEDIAN_ERROR: f64 = 2.33;

/// The residual's variance, with one degree of freedom taken by each unknown.
pub(crate) fn white(draft: &Draft) -> f64 {
    let unknowns = draft.spikes() + draft.spline.weights.len() + draft.family.unknowns();
    // A fitted baseline is taken off before any product, so it adds only its own rounding.
    let energy = draft.trace.energy().max(QUIETEST.powi(2) * draft.stated.energy());
    let floor = QUIETEST.powi(2) * 2.0 * energy / draft.observed();
    (2.0 * draft.error() / (draft.observed() - unknowns as f64).max(1.0)).max(floor)
}

/// The variance of the white noise that would offer further spikes as much as the residual does, if
/// that is more. It comes from the median offer, so that a few spikes yet to be found raise it little.
pub(crate) fn in_band(draft: &Draft) -> f64 {
    let (white, offered) =
        (white(draft), normal_variance(draft.placer.innovations(&draft.x)).unwrap_or(0.0));
    // Spikes have taken the best offers of coloured noise, and so hide their share of it.
    if offered > COLOURED * white {
        offered / (1.0 - crowding::density(draft))
    } else {
        // A slight excess is often chance, above all on a short trace.
        white.max(offered / (1.0 + MEDIAN_ERROR * (draft.width() / draft.observed()).sqrt()))
    }
}
