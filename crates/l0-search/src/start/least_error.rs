//! The least error that any x reaches, which decides whether the error form is feasible.

use l0_core::kernels::{axpy, dot};
use l0_core::proof::Floor;
use l0_core::tolerance::RELATIVE_GAP;

use crate::fit::{Estimate, Fitter};
use crate::model::{Model, Sparse};
use crate::settings::Clock;

/// With a ridge every variable is non-zero, and a factor of more than this many is too dear.
const MOST_FACTORED: usize = 500;
const MOST_PASSES: usize = 2000;

/// The fit on all variables. If the clock cuts it short, its floor is still valid.
pub(crate) fn least_error(model: &Model, clock: &Clock) -> (Estimate, Sparse) {
    if model.terms.has_ridge
        && model.size() > MOST_FACTORED
        && let Some(found) = by_coordinate_descent(model, clock)
    {
        return found;
    }
    let mut fitter = Fitter::new(model, clock);
    let everything: Vec<usize> = (0..model.size()).collect();
    let unknown = Estimate { error: model.constant, floor: model.error_floor() };
    (fitter.fit_precisely(&everything).unwrap_or(unknown), fitter.solution)
}

/// Minimises one variable at a time, until the duality gap closes. `None` if it does not.
#[expect(clippy::disallowed_methods, reason = "weak duality, at the residual")]
fn by_coordinate_descent(model: &Model, clock: &Clock) -> Option<(Estimate, Sparse)> {
    let (matrix, response, terms) = (model.gram.matrix()?, model.response.as_ref()?, &model.terms);
    let (mut residual, mut x) = (response.clone(), vec![0.0; model.size()]);
    let within = |i: usize, value: f64| value.clamp(terms.lower[i], terms.upper[i]);
    for _ in 0..MOST_PASSES {
        for (i, (value, scale)) in x.iter_mut().zip(model.gram.scales()).enumerate() {
            let pull = scale * dot(matrix.column(i), &residual) + *value;
            let moved = within(i, pull / (1.0 + terms.ridge[i]));
            axpy((*value - moved) * scale, matrix.column(i), &mut residual);
            *value = moved;
        }
        let misfit = dot(&residual, &residual) / 2.0;
        let (mut error, mut floor) = (misfit, dot(response, &residual) - misfit);
        for (i, (value, correlation)) in
            x.iter().zip(model.gram.correlations(&residual).iter()).enumerate()
        {
            let best = within(i, correlation / terms.ridge[i]);
            error += terms.ridge[i] * value * value / 2.0;
            floor -= best * (correlation - terms.ridge[i] * best / 2.0);
        }
        if error - floor <= RELATIVE_GAP * error || clock.is_up() {
            let floor = Floor::audited(floor.min(error) * (1.0 - 1e-12));
            return Some((Estimate { error, floor }, x.into_iter().enumerate().collect()));
        }
    }
    None
}
