//! Small random problems, and their optima by enumeration, for testing the solver.
//!
//! The enumeration shares no code with the solver and works in double-double arithmetic, so it
//! still has twenty digits at a condition number of 1e12.
//!
//! It serves the tests and `xtask`, and is outside the supported interface.
#![doc(hidden)]

mod enumerate;
mod forced;
mod forms;
mod generate;
pub mod regression;
mod solves;
mod structure;
mod trace;
mod verdict;

pub use enumerate::least_errors;
pub use forced::{check_forced, compare_bounds};
pub use forms::{check_complex, check_quadratic};
pub use generate::{Flaw, Generator, combine};
pub use solves::{
    STRUCTURED, check_all_sizes, check_many, check_resume, check_solve, differs_from_no_box,
};
pub use trace::{check_random_trace, convolution_matrix, smooth_kernel};
pub use verdict::{check, optimum};
