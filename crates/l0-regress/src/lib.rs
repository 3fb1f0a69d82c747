//! l0solve's best subsets of a table, and the trade-off curve of a matrix problem.
//!
//! This crate has no supported interface of its own: use `l0solve`.

mod infer;
mod prepare;
mod problem;
mod regress;
mod search;
mod select;
mod tradeoff;

pub use problem::criterion::Criterion;
pub use problem::family::Family;
pub use problem::inference::{Estimate, Stability};
pub use problem::method::Method;
pub use problem::note::Note;
pub use problem::regression::Regression;
#[doc(hidden)]
pub use problem::response::Observation;
pub use problem::subsets::{Model, Selected, Subsets};
pub use problem::term::Term;
pub use regress::regress;
pub use tradeoff::{Tradeoff, TradeoffPoint, all_sizes};
