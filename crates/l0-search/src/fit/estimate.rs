//! The error bar of a fit.

use l0_core::proof::Floor;

/// The error of a fit.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// The error of the x that was found.
    pub error: f64,
    /// No x on the support has a lower error.
    pub floor: Floor,
}

/// How far the error can fall by moving one variable from `value` anywhere within `limits`, given
/// its correlation (ridge included) to within `noise`. By convexity these add up to a bound at any
/// x. It is ∞ towards an open side unless there is a ridge, so a fit that failed proves nothing.
#[inline]
pub fn tangent_fall(
    [lower, upper]: [f64; 2],
    ridge: f64,
    value: f64,
    correlation: f64,
    noise: f64,
) -> f64 {
    let fall = |pull: f64, room: f64| if pull <= 0.0 || room <= 0.0 { 0.0 } else { pull * room };
    let most =
        fall(correlation + noise, upper - value).max(fall(noise - correlation, value - lower));
    if ridge > 0.0 { most.min((correlation.abs() + noise).powi(2) / (2.0 * ridge)) } else { most }
}
