//! The error bar of a fit.

use crate::model::Model;

/// The error of a fit.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// The error of the x that was found.
    pub error: f64,
    /// No x on the support has a lower error.
    pub floor: f64,
}

/// How far the error can fall by moving one variable from `value` anywhere in its box, given its
/// correlation (ridge included) to within `noise`. By convexity these add up to a bound.
pub(super) fn linear_gain(
    model: &Model,
    variable: usize,
    value: f64,
    correlation: f64,
    noise: f64,
) -> f64 {
    let gain = |pull: f64, room: f64| if pull > 0.0 && room > 0.0 { pull * room } else { 0.0 };
    let up = gain(correlation + noise, model.terms.upper[variable] - value);
    let down = gain(noise - correlation, value - model.terms.lower[variable]);
    match model.terms.ridge[variable] {
        0.0 => up.max(down),
        ridge => up.max(down).min((correlation.abs() + noise).powi(2) / (2.0 * ridge)),
    }
}
