//! The result of a search.

use crate::{Node, Stop};

/// The end of a search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome<S> {
    /// The limit that left nodes open, or `None` if the whole tree was searched.
    pub stop: Option<Stop>,
    /// The best objective and solution found.
    pub best: Option<(f64, S)>,
    /// No solution has a lower objective. It allows for the gap, and for open and unresolved nodes.
    pub lower_bound: f64,
    /// The least bound of a node that could be neither pruned nor branched on, if there is one.
    pub unresolved: Option<f64>,
    /// The number of nodes evaluated.
    pub nodes: u64,
    /// What is left to search; see [`Search::resume`](crate::Search::resume).
    pub open: Vec<Node>,
}
