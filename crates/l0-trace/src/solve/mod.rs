//! Each formulation, from the local search and the bounds.

mod banded;
pub(crate) mod choice;
pub(crate) mod conclusion;
mod constrained;
mod dense;
mod exact;
pub(crate) mod in_matrix;
mod penalty;
