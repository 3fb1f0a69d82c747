//! The cheap form's certificate for all terms, from an x on a few of them.
//!
//! With G − λI positive semidefinite, the sum of squares is convex even after d = ridge + λ is
//! taken out of it. It is then above its tangent at any x, whose slopes serve as s.

use l0_core::kernels::{axpy, dot};
use l0_core::proof::Floor;

use super::frame::{Frame, Query};
use crate::model::Sparse;
use crate::perspective::Certificate;

/// Sets `certificate` for the free `terms`, with these `multipliers` on the equalities.
#[expect(clippy::disallowed_methods, reason = "the tangent, as above, less its rounding")]
pub(super) fn certify(
    (frame, query): (&Frame, &Query),
    terms: &[usize],
    (x, multipliers): (&Sparse, &[f64]),
    shift: f64,
    certificate: &mut Certificate,
) {
    let (model, mut multipliers) = (frame.model, multipliers.to_vec());
    let mut slopes = model.linear.clone();
    model.gram.subtract_product(&x.support, &x.values, &mut slopes, &mut Vec::new());
    x.iter().for_each(|(column, value)| slopes[column] += shift * value);
    let curved: f64 = x.iter().map(|(at, value)| value * (model.linear[at] - slopes[at])).sum();
    let size = 1.0 + x.values.iter().map(|value| value.abs()).sum::<f64>();
    // A slack has no ridge to hold it back, so its multiplier must.
    for ((weights, _), multiplier) in frame.rows.iter().zip(&mut multipliers) {
        if let Some(slack) = frame.view.slacks().find(|&slack| weights[slack] > 0.0) {
            let least = (slopes[slack] + 1e3 * model.rounding * size) / weights[slack];
            *multiplier = multiplier.max(least);
        }
    }
    let (mut base, mut pull) = (2.0 * model.constant - curved, 0.0);
    for ((weights, value), &multiplier) in frame.rows.iter().zip(&multipliers) {
        axpy(-multiplier, weights, &mut slopes[..weights.len()]);
        base -= 2.0 * multiplier * value;
        pull += multiplier.abs() * (1.0 + value.abs());
    }
    let noise = 2.0 * model.rounding * (size + dot(&multipliers, &multipliers).sqrt());
    let gain = |column: usize, is_forced: bool| {
        let domain = frame.domain(column, query, is_forced);
        let d = (model.terms.ridge[column] + shift).max(1e-100);
        let [low, high] =
            [-noise, noise].map(|off| domain.gain(slopes[column] + off, d, model.rounding));
        // Unlike `max`, this keeps a NaN.
        if low > high { low } else { high }
    };
    let free =
        terms.iter().map(|term| (frame.members(term).map(|it| gain(it, false)).sum(), false));
    let forced = frame.forced(query).into_iter().map(|column| (gain(column, true), true));
    let base = base - 2.0 * model.rounding * (size * size + pull);
    certificate.set(Floor::audited(base), free.chain(forced));
}
