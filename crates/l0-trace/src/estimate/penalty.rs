//! Reasons to set the default penalty above what the noise asks for.

use super::draft::Draft;
use super::noise::{self, STAGE};
use super::placer::Placer;
use super::{crowding, width};
use crate::problem::remark::Remark;

/// The price is raised for the proof's sake only if it can be by this factor.
const LEAST_RAISE: f64 = 8.0;
/// A cluster is real if this share of the spikes outlasts a rise in price by two stages.
const LASTING: f64 = 0.9;
/// The price goes up by this factor until the clusters are gone.
const RAISE: f64 = 1.3;

/// The price to use in place of the noise's `price`, and the reason if the user should know it.
pub(crate) fn choose(draft: &mut Draft, price: f64, suspects_width: bool) -> (f64, Option<Remark>) {
    let is_free = draft.stated.noise().is_none();
    if let Some((ratio, higher)) = suspects_width.then(|| width::check(draft, price)).flatten() {
        let price = if is_free { uncrowded(draft, higher).unwrap_or(higher) } else { price };
        (price, Some(Remark::WrongWidth(ratio)))
    } else if !is_free {
        (price, None)
    } else if let Some(higher) = uncrowded(draft, price) {
        (higher, Some(Remark::Clustered))
    } else {
        (raised(draft, price), None)
    }
}

/// A kernel's errors grow with the spike, so a strong one draws a cluster of both signs, of which
/// more come at every lower price. If that is so, the least price that leaves none.
fn uncrowded(draft: &mut Draft, mut price: f64) -> Option<f64> {
    crowding::is_clustered(draft).then_some(())?;
    let mut dearer = draft.clone();
    dearer.place(STAGE * STAGE * price);
    let is_real = dearer.spikes() as f64 >= LASTING * draft.spikes() as f64
        || noise::is_one_signed(draft, price);
    (!is_real).then_some(())?;
    draft.fit(price);
    while crowding::is_clustered(draft) && !draft.watch.is_over() {
        price *= RAISE;
        draft.fit(price);
    }
    Some(price)
}

/// When every spike stands far above the noise, a wide range of prices selects the same ones, and
/// the suffix search is far quicker near its top. Returns such a price, or else `price`.
fn raised(draft: &Draft, price: f64) -> f64 {
    let mut higher = draft.energies().reduce(f64::min).unwrap_or(0.0) / 8.0;
    while higher > LEAST_RAISE * price
        && matches!(*draft.placer, Placer::Local(..))
        && !draft.watch.is_over()
    {
        let mut trial = draft.clone();
        trial.place(2.0 * higher);
        if trial.x.iter().zip(&draft.x).all(|(a, b)| (*a == 0.0) == (*b == 0.0)) {
            return higher;
        }
        higher /= STAGE;
    }
    price
}
