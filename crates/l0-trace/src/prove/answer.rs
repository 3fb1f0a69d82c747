//! What one method found and proved.

use l0_core::proof::Floor;

use crate::place::train::Train;
use crate::problem::outcome::Stretch;

/// In the method's own units, but for the size of the floor's box.
#[derive(Default)]
pub(crate) struct Answer {
    /// The best x, or in the error form the nearest to feasible.
    pub x: Vec<f64>,
    /// In the error form, a number of spikes, and ∞ if no x is feasible.
    pub floor: Floor,
    /// Whether only rounding keeps the bound from the objective.
    pub is_at_precision: bool,
    /// The work that the bound took.
    pub steps: u64,
    pub windows: usize,
    pub in_doubt: Vec<Stretch>,
}

impl Answer {
    /// An x with nothing proven.
    pub fn of(train: &Train) -> Self {
        Self { x: train.x().to_vec(), floor: Floor::ZERO, ..Self::default() }
    }
}
