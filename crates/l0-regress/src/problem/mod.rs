//! What is asked of a regression, and what it returns.

pub(crate) mod criterion;
pub(crate) mod family;
mod limits;
pub(crate) mod note;
mod outcome;
pub(crate) mod regression;
mod structure;
pub(crate) mod subsets;
pub(crate) mod term;
