//! The best subsets of a design: in one tree for all sizes, or size by size with the engine.

pub(crate) mod budget;
pub(crate) mod by_size;
pub(crate) mod choice;
pub(crate) mod shortlist;
pub(crate) mod tree;
