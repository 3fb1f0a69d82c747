//! Least squares on single columns: one branch and bound for all sizes, with no box.
//!
//! A node's bound is the rss of all its variables plus a cost of removal (`removal`), a costly
//! variable is branched on, and the last three slots are filled directly (`last_slots`). Both work
//! on fast updates that only ever prove that a subset is *not* wanted. Any subset that might be is
//! fitted by QR (`system`) before it is ranked.

pub(crate) mod inverse;
mod last_slots;
mod relaxation;
mod removal;
mod stack;
mod stepwise;
pub(crate) mod system;
mod tableau;

use std::ops::Range;

use bnb::Relaxation;
use l0_core::tolerance;
use l0_search::fit::Basis;

use self::relaxation::SubsetRelaxation;
use self::system::System;
use crate::prepare::design::Design;
use crate::search::budget::Budget;
use crate::search::ranking::leaderboard::Leaderboard;
use crate::search::ranking::proof::Tree;

/// The tree of a design in which each block is one variable.
pub(crate) struct ColumnTree {
    system: System,
    included: usize,
}

impl ColumnTree {
    pub fn new(design: &Design) -> Self {
        let variables = Vec::from_iter(0..design.columns.len());
        Self { system: System::new(design, &variables), included: design.included }
    }
}

impl Tree for ColumnTree {
    const SLOTS: usize = last_slots::SLOTS;

    fn unit(&self) -> f64 {
        self.system.norms[self.system.variables()].powi(2)
    }

    fn resolution(&self) -> f64 {
        tolerance::ABSOLUTE_GAP
    }

    fn suggest(&self, leaderboard: &Leaderboard, sizes: Range<usize>, budget: &Budget) {
        let mut basis = Basis::default();
        let offer = |variables| {
            self.system.fit(variables, &mut basis).into_iter().for_each(|it| leaderboard.offer(it));
        };
        stepwise::suggest(&self.system, self.included, sizes, || budget.should_abandon(), offer);
    }

    fn relaxation<'a>(
        &'a self,
        leaderboard: &'a Leaderboard,
        sizes: Range<usize>,
    ) -> impl Relaxation<Solution = ()> {
        SubsetRelaxation::new(&self.system, leaderboard, sizes)
    }
}
