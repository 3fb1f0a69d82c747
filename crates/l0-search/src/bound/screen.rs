//! Correlations for the dual bound, exact only where they matter.
//!
//! Few variables count in the bound, and nearly all of those are non-zero in x. The others come
//! from the rough matrix, moved away from zero by its whole error. That can only raise their gains,
//! so the bound and the fixing that rests on it still hold.

use l0_core::kernels::{axpy_with, dot_with};

use crate::model::{Model, Sparse};

/// Sets `correlation`, exactly for x and `forced`. `None` if the exact product is about as cheap.
pub(super) fn screened_correlations(
    model: &Model,
    (x, forced): (&Sparse, &[usize]),
    correlation: &mut [f64],
    residual: &mut Vec<f64>,
) -> Option<()> {
    let (gram, response) = (&model.gram, model.response.as_ref()?);
    let (rough, matrix, scales) = (gram.rough_for(&x.support)?, gram.matrix()?, gram.scales());
    let correlation = &mut correlation[..model.size()];
    tracing::trace!(target: "reached", what = "16-bit screening");
    residual.clone_from(response);
    l0_core::vectorized!(|simd| {
        for (variable, value) in x.iter() {
            axpy_with(simd, -value * scales[variable], matrix.column(variable), residual);
        }
        let error = rough.correlations(residual, correlation);
        for (variable, value) in correlation.iter_mut().enumerate() {
            // If even its sign is in doubt, neither way is safe to move it.
            *value = match value.abs() > error {
                true => *value + error.copysign(*value),
                false => scales[variable] * dot_with(simd, matrix.column(variable), residual),
            };
        }
        for &variable in x.support.iter().chain(forced) {
            correlation[variable] =
                scales[variable] * dot_with(simd, matrix.column(variable), residual);
        }
    });
    Some(())
}
