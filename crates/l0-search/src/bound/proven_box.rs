//! A finite box that provably holds every solution worth finding. Relaxations need one, and the
//! smaller it is the stronger they are.

use l0_core::dense;
use l0_core::kernels::dot;

use crate::model::{Model, Terms};
use crate::settings::Clock;

/// In a wider box than this, the rounding that the dual bound must allow for swamps the gap
/// tolerance, and the box is as good as none.
const WIDEST: f64 = 1e4;
/// The usual box is about this wide, and the ellipsoid is not worth computing to narrow it.
const NARROW: f64 = 4.0;
/// The ellipsoid costs a cube of the number of columns.
const MOST_COLUMNS: usize = 1500;

/// The model's terms with a finite box, if one can be found. No wanted error is above `ceiling`.
pub(crate) fn relaxation_terms(
    model: &Model,
    ceiling: f64,
    tighten: bool,
    clock: &Clock,
) -> Option<Terms> {
    let mut terms = model.terms.clone();
    if tighten && model.response.is_some() {
        limit_by_ridge(&mut terms, model.size(), ceiling);
        limit_by_signs(&mut terms, model);
        if terms.radius() > NARROW {
            limit_by_ellipsoid(&mut terms, model, ceiling, clock);
        }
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

/// With A ≥ 0 and x ≥ 0, the best x on any support has c_i ≥ 0 wherever x_i > 0, and so
/// x_i ≤ (Gx)_i ≤ q_i.
fn limit_by_signs(terms: &mut Terms, model: &Model) {
    if terms.lower.iter().all(|&lower| lower == 0.0) && model.gram.is_nonnegative() {
        for variable in 0..model.size() {
            narrow(terms, variable, 0.0, model.linear[variable] + 64.0 * model.rounding);
        }
    }
}

/// With G positive definite, the errors under the ceiling fill an ellipsoid around the
/// least-squares fit x̂, in which |x_i − x̂_i|² ≤ 2(ceiling − f(x̂))·(G⁻¹)_ii.
///
/// The diagonal is first lowered by more than all rounding, which only enlarges the ellipsoid.
fn limit_by_ellipsoid(terms: &mut Terms, model: &Model, ceiling: f64, clock: &Clock) -> Option<()> {
    let variables: Vec<usize> = (0..model.size()).filter(|&i| terms.can_move(i)).collect();
    let size = variables.len();
    if size > MOST_COLUMNS || (size > model.gram.matrix()?.rows() && !terms.has_ridge) {
        return None;
    }
    let margin = 4.0 * model.rounding * (size + 1) as f64;
    for batch in variables.chunks(32) {
        (!clock.is_up()).then(|| model.gram.prefetch(batch.iter().copied()))?;
    }
    let entry = |row: usize, col: usize| {
        let (row, col) = (variables[row], variables[col]);
        match row == col {
            true => model.gram.diagonal()[col] + model.terms.ridge[col] - margin,
            false => model.gram.entry(row, col),
        }
    };
    let factor = dense::cholesky(size, &entry, margin)?;
    let inverse = (!clock.is_up()).then(|| dense::invert_lower(&factor))?;
    let mut components: Vec<f64> = variables.iter().map(|&i| model.linear[i]).collect();
    dense::solve_lower(&factor, &mut components);
    let least = model.constant - margin - dot(&components, &components) / 2.0;
    let spread = 2.0 * (ceiling - least).max(0.0);
    for (at, &variable) in variables.iter().enumerate() {
        let column = inverse.col_as_slice(at);
        let (centre, reach) = (dot(column, &components), (spread * dot(column, column)).sqrt());
        let reach = reach + 1e-6 * (reach + centre.abs());
        narrow(terms, variable, centre - reach, centre + reach);
    }
    Some(())
}
