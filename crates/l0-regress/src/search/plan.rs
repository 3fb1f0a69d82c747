//! What one search of a design is to find.

use std::ops::{Range, RangeInclusive};

use super::scorer::Scorer;
use crate::prepare::design::Design;
use crate::problem::method::Method;
use crate::problem::regression::Regression;

/// An open-ended list has at least so many candidates in its largest model.
const SHORTEST_LIST: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The best models of each size.
    Sizes,
    /// Those, and the best by the criterion.
    Both,
    /// The best by the criterion, and no others.
    Selection,
}

impl Goal {
    pub fn lists_sizes(self) -> bool {
        self != Self::Selection
    }

    pub fn selects(self) -> bool {
        self != Self::Sizes
    }
}

#[derive(Clone)]
pub(crate) struct Plan<'a> {
    pub method: Method,
    pub goal: Goal,
    /// The numbers of blocks that a model may have.
    pub sizes: Range<usize>,
    /// Whether the criterion, and not the end of `sizes`, says where the list ends.
    pub is_open_ended: bool,
    /// How many models are wanted, of each size or else by the criterion.
    pub best: usize,
    pub scorer: &'a Scorer,
}

impl<'a> Plan<'a> {
    /// The best model of each of these numbers of `terms`, or of the nearest that may have one.
    pub fn of_sizes(
        regression: &Regression,
        design: &Design,
        scorer: &'a Scorer,
        terms: RangeInclusive<usize>,
    ) -> Self {
        let blocks = &design.blocks;
        // Included columns that depend on each other under bounds use up slots but no rank.
        let most = match (regression.copies_count() || !design.is_flat, regression.has_bounds()) {
            (true, _) => blocks.list.len(),
            (false, true) => design.columns.len().min(design.rank + design.included),
            (false, false) => design.rank,
        };
        let inner =
            |size: usize| size.saturating_sub(blocks.idle.len()).clamp(blocks.included, most);
        let sizes = inner(*terms.start())..inner(*terms.end()) + 1;
        Self {
            method: regression.method,
            goal: Goal::Sizes,
            sizes,
            is_open_ended: false,
            best: 1,
            scorer,
        }
    }

    /// The sizes to list if the model of the best score has this one. A list that the scorer does
    /// not select from goes well past it.
    pub fn listed(&self, selected: usize) -> Range<usize> {
        let Range { start, end } = self.sizes;
        match self.goal {
            Goal::Selection => selected.clamp(start, end - 1)..selected.clamp(start, end - 1) + 1,
            _ if !self.is_open_ended => start..end,
            Goal::Both => start..end.min(1 + (selected + 3).max(start + SHORTEST_LIST)),
            Goal::Sizes => start..end.min(1 + (2 * selected).max(start + SHORTEST_LIST)),
        }
    }
}
