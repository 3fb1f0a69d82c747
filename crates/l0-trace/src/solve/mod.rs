//! Each formulation, from the local search and the bound.

pub(crate) mod banded;
pub(crate) mod constrained;
pub(crate) mod dense;
pub(crate) mod in_matrix;
pub(crate) mod penalty;
