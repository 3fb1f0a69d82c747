//! The best subsets of a design: in one tree for all sizes, or size by size with the engine.

pub(crate) mod budget;
mod by_size;
pub(crate) mod choice;
mod likelihood;
mod ranking;
mod shortlist;
mod squares;
mod terms;
mod tree;
