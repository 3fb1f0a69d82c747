//! The best subsets of a design: in one tree for all sizes, or size by size with the engine.

pub(crate) mod budget;
mod by_size;
pub(crate) mod choice;
pub(crate) mod likelihood;
mod local;
pub(crate) mod plan;
mod ranking;
mod schedule;
pub(crate) mod scorer;
mod shortlist;
mod squares;
mod strong;
mod terms;
mod tree;
