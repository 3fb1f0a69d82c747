//! What the search of one formulation, in one box, hands back.

use std::ops::Range;

use crate::place::train::Train;
use crate::problem::region::Region;

/// In the model's units.
#[derive(Default)]
pub(crate) struct Answer {
    /// The best x, or in the error form the nearest to feasible.
    pub x: Vec<f64>,
    /// In the error form, a number of spikes, and ∞ if no x is feasible.
    pub lower_bound: f64,
    /// Whether only rounding keeps the bound from the objective.
    pub is_at_precision: bool,
    /// The box that the bound holds in. `None` for the stated limits.
    pub chosen: Option<Region>,
    /// The work that the bound took.
    pub steps: u64,
    pub windows: usize,
    pub shortfalls: Vec<(Range<usize>, f64)>,
}

impl Answer {
    /// An x with nothing proven.
    pub fn of(train: &Train) -> Self {
        Self { x: train.x().to_vec(), ..Self::default() }
    }
}
