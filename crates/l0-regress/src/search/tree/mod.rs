//! Least squares on single columns: one branch and bound for all sizes, with no box.
//!
//! A node's bound is the rss of all its variables plus a cost of removal (`removal`), a costly
//! variable is branched on, and the last three slots are filled directly (`last_slots`). Both work
//! on fast updates that only ever prove that a subset is *not* wanted. Any subset that might be is
//! fitted by QR (`system`) before it is ranked.

mod completions;
pub(crate) mod inverse;
mod last_slots;
mod relaxation;
mod removal;
mod stack;
pub(crate) mod system;
mod tableau;

use std::ops::Range;

use bnb::{Outcome, Search};

use self::relaxation::SubsetRelaxation;
use self::system::System;
use crate::prepare::design::Design;
use crate::search::ranking::leaderboard::Leaderboard;
use crate::search::ranking::proof::Tree;
use crate::search::strong::Strong;

/// The tree of a design in which each block is one variable.
pub(crate) struct ColumnTree {
    system: System,
    /// Whether the strong bound is tried at every node of the search for the selection.
    is_forced: bool,
}

impl ColumnTree {
    pub fn new(design: &Design, is_forced: bool) -> Self {
        Self { system: System::whole(design), is_forced }
    }
}

impl Tree for ColumnTree {
    fn slots(&self) -> usize {
        last_slots::SLOTS
    }

    fn run(&self, search: Search<'_, ()>, board: &Leaderboard, sizes: Range<usize>) -> Outcome<()> {
        let strong = || Strong::new(board.design, &self.system, board, self.is_forced);
        search.run(|| {
            SubsetRelaxation::new(
                &self.system,
                board,
                board.is_selecting().then(strong),
                sizes.clone(),
            )
        })
    }
}
