//! The lower bound of the penalty form: the suffix search.
//!
//! Going from the last row to the first, it tabulates the least cost of the rows from each one on.
//! A depth-first search fills each entry, and prunes on the entries after it.

pub(crate) mod answer;
mod candidates;
pub(crate) mod convex;
mod head;
mod layout;
mod leaf;
pub(crate) mod proof;
mod rivals;
mod rounding;
pub(crate) mod rows;
mod search;
mod section;
mod suffix;
mod tables;
mod triangle;
mod walk;
