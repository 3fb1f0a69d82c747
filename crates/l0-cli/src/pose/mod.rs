//! The options that state a problem, and reading the files that they name.

mod data;
mod posed;
mod problem;
pub mod table;

pub use posed::{Image, Posed, binding, take_rows, with_names};
pub use problem::ProblemArgs;
