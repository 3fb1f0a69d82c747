//! One branch and bound for all sizes, over terms of any width, under any loss.
//!
//! A `fitter` stands for the loss. It describes a node by a `quadratic`, which estimates what
//! leaving out each term would cost. The estimates choose the branch and say where a bound would
//! prune, and the fitter is asked to certify only those.

pub(crate) mod fitter;
mod node;
mod opening;
pub(crate) mod quadratic;
mod relaxation;

use std::ops::Range;
use std::sync::OnceLock;

use bnb::Relaxation;

use self::fitter::Fitter;
use self::relaxation::TermRelaxation;
use crate::prepare::blocks::Blocks;
use crate::prepare::design::Design;
use crate::search::budget::Budget;
use crate::search::ranking::leaderboard::Leaderboard;
use crate::search::ranking::proof::Tree;

pub(crate) struct TermTree<'a, F> {
    blocks: &'a Blocks,
    fitter: F,
    /// The candidates, the most promising first.
    order: OnceLock<Vec<usize>>,
}

impl<'a, F> TermTree<'a, F> {
    pub fn new(design: &'a Design, fitter: F) -> Self {
        Self { blocks: &design.blocks, fitter, order: OnceLock::new() }
    }
}

impl<F: Fitter> Tree for TermTree<'_, F> {
    const SLOTS: usize = 1;

    fn unit(&self) -> f64 {
        self.fitter.unit()
    }

    fn resolution(&self) -> f64 {
        self.fitter.resolution()
    }

    fn suggest(&self, leaderboard: &Leaderboard, sizes: Range<usize>, budget: &Budget) {
        let (fitter, stop) = (&mut self.fitter.clone(), &|| budget.should_abandon());
        self.order.get_or_init(|| opening::suggest(self.blocks, fitter, leaderboard, sizes, stop));
    }

    fn relaxation<'a>(
        &'a self,
        leaderboard: &'a Leaderboard,
        sizes: Range<usize>,
    ) -> impl Relaxation<Solution = ()> {
        let order = self.order.get().expect("the opening comes first");
        TermRelaxation::new(self.blocks, self.fitter.clone(), leaderboard, order, sizes)
    }
}
