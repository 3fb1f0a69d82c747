//! Proven best sparse least-squares fits.
//!
//! Given a matrix A and a response y, [`solve`] finds the best x with at most K non-zeros, or with
//! a price per non-zero, or the sparsest x within an error, and proves that nothing is better.
//!
//! ```
//! use l0solve::{Matrix, Problem, Sparsity};
//!
//! let matrix = Matrix::from_rows(&[[1.0, 0.0, 0.7], [0.0, 1.0, 0.7], [0.0, 0.0, 0.1]]);
//! let problem = Problem::new(matrix, [1.0, 1.0, 0.0], Sparsity::MaxNonzeros(2))?;
//! let solution = l0solve::solve(&problem)?;
//! assert_eq!(solution.support, [0, 1]);
//! # Ok::<(), l0solve::Error>(())
//! ```
//!
//! A [`Solver`] adds limits, threads and progress. It also selects regression variables from a
//! table, and deconvolves long traces.

mod deconvolve;
mod regress;
mod route;
mod solve;
mod solver;

pub use bnb::{
    BestBound, BestBoundWithDives, Branching, Cancel, Candidate, Decision, DepthFirst, Descent,
    LargestMagnitude, MostFractional, Node, Progress, Selection,
};
pub use deconvolve::*;
#[doc(hidden)]
pub use l0_core::{detail, misfit::Misfit, notice, warning};
pub use l0_search::settings::{Acceleration, Algorithm};
#[doc(hidden)]
pub use l0_search::split;
pub use regress::*;
pub use solve::*;
pub use solver::Solver;
