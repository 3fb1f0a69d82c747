//! Least squares on one support, within the box, with an error bar.
//!
//! A Cholesky factor of the Gram matrix settles nearly every support. Where its error bar is too
//! wide, the columns of A themselves are orthogonalised, which keeps twice the digits.

mod active_set;
mod cholesky;
mod estimate;
mod fitter;
mod leaves;
mod orthogonal;
mod triangle;

pub use estimate::Estimate;
pub use fitter::{Fitter, refit};
pub(crate) use leaves::{Doubt, Leaves};
