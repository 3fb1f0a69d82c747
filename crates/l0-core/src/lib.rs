//! Problem and solution types for sparse least squares.
//!
//! A [`Problem`] that exists is valid: its entries are finite, its shapes agree and its box
//! contains zero. The `l0solve` crate solves it.
//!
//! ```
//! use l0_core::{Bounds, Matrix, Problem, Sparsity};
//!
//! let matrix = Matrix::from_rows(&[[1.0, 0.0], [1.0, 2.0]]);
//! let problem = Problem::new(matrix, [1.0, 3.0], Sparsity::MaxNonzeros(1))?
//!     .with_bounds(Bounds::symmetric(5.0).nonnegative())?;
//! assert_eq!(problem.residual(&[1], &[1.5]), [1.0, 0.0]);
//! # Ok::<(), l0_core::Error>(())
//! ```

mod bounds;
mod complex;
mod constraints;
mod error;
mod matrix;
mod median;
mod problem;
mod quadratic;
mod responses;
mod restate;
mod semidefinite;
mod solution;

// Shared between the crates of this workspace, and outside the supported interface.
#[doc(hidden)]
pub mod dense;
#[doc(hidden)]
pub mod gram;
#[doc(hidden)]
pub mod kernels;
#[doc(hidden)]
pub mod lanes;
#[doc(hidden)]
pub mod misfit;
#[doc(hidden)]
pub mod notice;
#[doc(hidden)]
pub mod proof;
#[doc(hidden)]
pub mod replacement;
#[doc(hidden)]
pub mod rough;
#[doc(hidden)]
pub mod streaming_qr;
#[doc(hidden)]
pub mod structure;
#[doc(hidden)]
pub mod tiles;
#[doc(hidden)]
pub mod tolerance;
#[doc(hidden)]
pub mod work;

pub use bounds::Bounds;
pub use error::Error;
/// The version of faer that [`Matrix`] converts from and to.
pub use faer;
pub use matrix::Matrix;
#[doc(hidden)]
pub use median::median;
pub use problem::{Problem, Sparsity};
pub use solution::{Solution, Status};
