//! What is asked of a regression, and what it returns.

pub(crate) mod criterion;
pub(crate) mod note;
pub(crate) mod regression;
pub(crate) mod subsets;
