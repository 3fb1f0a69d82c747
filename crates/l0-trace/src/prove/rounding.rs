//! What rounding can add to the suffix search's bound.
//!
//! Rotations are backward stable: each row of a residual r is off by some roundings of the terms
//! that make it up, and the misfit by ‖r‖ times the norm of those errors. That grows with the
//! amplitudes, so a bound holds only if something limits them.

use l0_core::tolerance::ROUNDING;

use super::triangle::MOST_ACTIVE;
use crate::place::band::BandFactor;
use crate::place::train::Train;
use crate::problem::region::Region;
use crate::problem::scaled::{Scaled, slack};
use crate::problem::watch::Watch;

/// The share of the tolerance of optimality that rounding may take.
const SHARE: f64 = 0.5;

/// A limit on the norm of the strengths ‖a_i‖·x_i of any x that beats `train`, from the box, the
/// ridge or the least eigenvalue of H. It is ∞ if none of them gives one.
pub(crate) fn extent(train: &Train, region: &Region, price: f64, watch: &Watch) -> f64 {
    let (model, cost) = (train.model, train.cost(price));
    let (spikes, norm) = (most_spikes(model, cost, price), model.kernel_norm());
    // xᵀHx is at most the square of this.
    let fit = (2.0 * model.energy).sqrt() + (2.0 * cost).sqrt();
    let known = (region.strongest(model) * spikes.sqrt()).min(if spikes > 1.0 {
        norm * (2.0 * cost / model.ridge).sqrt()
    } else {
        fit
    });
    let bearable = SHARE * slack(model.energy, cost, 0.0) / per_strength(spikes, cost);
    let places = || Vec::from_iter((0..model.matrix.cols).filter(|&it| region.height(it) > 0.0));
    let least = (norm * fit / bearable).powi(2);
    if known > bearable && BandFactor::exceeds(model, &places(), least, watch) {
        bearable
    } else {
        known
    }
}

/// The most that rounding adds to a bound of up to `cost`, which is the sum of so many `terms`.
pub(crate) fn allowance(model: &Scaled, extent: f64, cost: f64, price: f64, terms: usize) -> f64 {
    let of_signal = ROUNDING * (2.0 * model.energy).sqrt() * (2.0 * cost).sqrt();
    let of_spikes = extent * per_strength(most_spikes(model, cost, price), cost);
    of_signal + of_spikes + terms as f64 * f64::EPSILON * cost
}

fn most_spikes(model: &Scaled, cost: f64, price: f64) -> f64 {
    (cost / price).floor().min(model.matrix.cols as f64).max(1.0)
}

/// The error in a misfit for each unit of the extent.
fn per_strength(spikes: f64, cost: f64) -> f64 {
    ROUNDING * (spikes.min(MOST_ACTIVE as f64) * 2.0 * cost).sqrt()
}
