//! What is asked of a regression, and what it returns.

pub(crate) mod criterion;
pub(crate) mod family;
pub(crate) mod inference;
mod limits;
pub(crate) mod method;
pub(crate) mod note;
mod outcome;
pub(crate) mod regression;
mod resample;
pub(crate) mod response;
mod structure;
pub(crate) mod subsets;
pub(crate) mod term;
mod wanted;
