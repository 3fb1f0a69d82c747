//! The work at one node, in each of the two algorithms.

pub(crate) mod paper;
pub(crate) mod tuned;
