//! The options that state a problem, and reading the files that they name.

mod bounds;
mod problem;

pub use bounds::BoundArgs;
pub use problem::{Posed, ProblemArgs, SparsityArgs, with_names};
