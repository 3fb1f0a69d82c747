//! A finite box that provably holds every solution worth finding. Relaxations need one, and the
//! smaller it is the stronger they are.

use super::ellipsoid::Ellipsoid;
use crate::model::{Model, Terms};

/// In a wider box than this, the rounding that the dual bound must allow for swamps the gap
/// tolerance, and the box is as good as none.
pub(crate) const WIDEST: f64 = 1e4;

/// The model's terms in the chosen box, narrowed by what is proven at no cost if `tighten` is set.
/// No wanted error is above `ceiling`.
pub(crate) fn cheap_terms(model: &Model, sides: [f64; 2], ceiling: f64, tighten: bool) -> Terms {
    let mut terms = model.boxed_terms(sides);
    if tighten && model.response.is_some() {
        limit_by_ridge(&mut terms, model.size(), ceiling);
        limit_by_signs(&mut terms, model);
    }
    terms
}

/// The size of the box that is proven at no cost.
pub(crate) fn cheap_radius(model: &Model, ceiling: f64) -> f64 {
    cheap_terms(model, Model::NO_BOX, ceiling, true).radius()
}

/// `terms`, if their box is narrow enough for a relaxation.
pub(crate) fn for_relaxation(model: &Model, mut terms: Terms) -> Option<Terms> {
    // The root forces these in even if they are best left at zero.
    for &variable in &model.forced {
        terms.lower[variable] = terms.lower[variable].min(model.terms.lower[variable].max(-1e-30));
        terms.upper[variable] = terms.upper[variable].max(model.terms.upper[variable].min(1e-30));
    }
    // The weights of the norm are reciprocals of the limits, and must stay finite.
    for limit in terms.lower.iter_mut().chain(terms.upper.iter_mut()).filter(|limit| **limit != 0.0)
    {
        *limit = limit.abs().max(1e-30).copysign(*limit);
    }
    (terms.radius() <= WIDEST).then_some(terms)
}

fn narrow(terms: &mut Terms, variable: usize, lower: f64, upper: f64) {
    terms.lower[variable] = terms.lower[variable].max(lower.min(0.0));
    terms.upper[variable] = terms.upper[variable].min(upper.max(0.0));
}

/// ½ρx_i² is part of the error, so it is under the ceiling too.
fn limit_by_ridge(terms: &mut Terms, size: usize, ceiling: f64) {
    if terms.has_ridge {
        for variable in 0..size {
            let limit = (2.0 * ceiling / terms.ridge[variable]).sqrt();
            narrow(terms, variable, -limit, limit);
        }
    }
}

/// With G − λI positive definite, √λ·‖x‖ ≤ ‖Ax‖ ≤ ‖y‖ + ‖y − Ax‖.
pub(crate) fn limit_by_shift(terms: &mut Terms, model: &Model, lambda: f64, ceiling: f64) {
    let limit = 1.001 * (model.constant.sqrt() + ceiling.max(0.0).sqrt()) * (2.0 / lambda).sqrt();
    (0..model.size()).for_each(|variable| narrow(terms, variable, -limit, limit));
}

/// With A ≥ 0 and x ≥ 0, the best x on any support has c_i ≥ 0 wherever x_i > 0, and so
/// x_i ≤ (Gx)_i ≤ q_i.
fn limit_by_signs(terms: &mut Terms, model: &Model) {
    if terms.lower.iter().all(|&lower| lower == 0.0) && model.gram.is_nonnegative() {
        for variable in 0..model.size() {
            narrow(terms, variable, 0.0, model.linear[variable] + 64.0 * model.rounding);
        }
    }
}

/// The errors under the ceiling fill an ellipsoid, in which
/// |x_i − x̂_i|² ≤ 2(ceiling − f(x̂))·(G⁻¹)_ii.
pub(crate) fn limit_by_ellipsoid(terms: &mut Terms, ellipsoid: &Ellipsoid, ceiling: f64) {
    let spread = 2.0 * (ceiling - ellipsoid.least).max(0.0);
    for (at, &variable) in ellipsoid.variables.iter().enumerate() {
        let (centre, reach) = (ellipsoid.centre[at], spread.sqrt() * ellipsoid.norms[at]);
        let reach = reach + 1e-6 * (reach + centre.abs());
        narrow(terms, variable, centre - reach, centre + reach);
    }
}
