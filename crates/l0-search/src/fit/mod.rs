//! Least squares on one support, within the box, with an error bar.
//!
//! [`ActiveSet`] is the one bounded fit of all the crates, over any [`Factor`]. Here a Cholesky
//! factor of the Gram matrix settles nearly every support. Where its error bar is too wide, the
//! columns of A themselves are orthogonalised, which keeps twice the digits.

mod active_set;
mod basis;
mod cholesky;
mod estimate;
mod fitter;
mod from_columns;
mod from_gram;
mod leaves;

pub use active_set::{ActiveSet, Factor};
pub use basis::Basis;
pub(crate) use cholesky::Cholesky;
pub use estimate::{Estimate, tangent_fall};
pub use fitter::{Fitter, refit};
pub(crate) use leaves::{Doubt, Leaves};
