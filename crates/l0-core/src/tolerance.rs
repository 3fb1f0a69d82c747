//! The tolerances that define a result or that several crates share, each with its reason.
//!
//! The solver scales columns and response to unit norm, so these are relative to the problem.

use std::ops::RangeInclusive;

/// Norms whose squares, products and quotients all stay far from overflow and underflow.
pub const NORM_RANGE: RangeInclusive<f64> = 1e-100..=1e100;

/// A solution is optimal when nothing is better by more than this share of its objective.
pub const RELATIVE_GAP: f64 = 1e-9;

/// The floor under [`RELATIVE_GAP`], as a share of ½‖y‖². An exact fit has objective 0, and a
/// misfit formed from the Gram matrix is only good to some hundred roundings of ‖y‖².
pub const ABSOLUTE_GAP: f64 = 1e-13;

/// The error allowed for in a Gram entry, and per unit of ‖x‖₁ in a correlation. Both are sums
/// of terms of size at most 1 that are formed in several lanes, and so round little.
pub const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// A column whose squared distance from the span of others is below this is not added to their
/// Gram factor: fewer than six digits of that distance would be right.
pub const GRAM_PIVOT: f64 = 1e-10;

/// A column whose distance from the span of others is below this, per unit of the coefficients
/// that express it, differs from a dependent column only by the rounding of the data.
pub const DEPENDENT: f64 = 16.0 * f64::EPSILON;

/// An inverse kept by rank-one updates is rebuilt when its solves are off by this share.
pub const DRIFT: f64 = 1e-9;

/// A coefficient within this share of a chosen box touches it.
pub const TOUCH: f64 = 1e-9;

/// On a path, a rate below this share of the rates that it is computed from is rounding. Acting
/// on it would let a variable enter and leave for ever at one point.
pub const STANDSTILL: f64 = 1e-11;

/// A Cholesky pivot is used if it is this many times the rounding that it may hold.
pub const PIVOT_MARGIN: f64 = 1e3;

/// A fit from the Gram matrix is accepted if its error is known to this share. Otherwise the fit
/// is made again from A.
pub const FIT_PRECISION: f64 = RELATIVE_GAP / 10.0;

/// The highest error that counts as within `max_error`, for ‖y‖ = 1, when `share` of the tolerance
/// is granted. The floor lets an exact fit meet a maximum of 0.
pub fn feasible_error(max_error: f64, share: f64) -> f64 {
    max_error + share * (2.5 * FIT_PRECISION * max_error + 1e-22)
}

/// An equality holds when it is missed by less than this share of the sizes of its terms.
pub const EQUALITY: f64 = 1e-12;

/// A difference below this share of its terms is their rounding, and stands for zero.
pub const CANCELLED: f64 = 1e-13;

/// An inequality binds when it has less room than this share of the sizes of its terms.
pub const BINDING: f64 = 1e-9;

/// The terms of a quadratic form can be far larger than its value. If their rounding may hide more
/// than this share of the objective's scale, no solution is called optimal.
pub const LOOSEST_GAP: f64 = 1e-5;
