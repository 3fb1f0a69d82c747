//! One branch and bound for all sizes, over terms of any width, under any loss.
//!
//! A `fitter` stands for the loss. It describes a node by a `quadratic`, which estimates what
//! leaving out each term would cost. The estimates choose the branch and say where a bound would
//! prune, and the fitter is asked to certify only those.

pub(crate) mod fitter;
mod node;
pub(crate) mod quadratic;
mod relaxation;

use std::ops::Range;
use std::sync::OnceLock;

use bnb::{Outcome, Search};

use self::fitter::{Fitter, MOST_SURVEYED};
use self::relaxation::TermRelaxation;
use crate::prepare::design::Design;
use crate::search::ranking::leaderboard::Leaderboard;
use crate::search::ranking::proof::Tree;
use crate::search::strong::Strong;
use crate::search::tree::system::System;

pub(crate) struct TermTree<'a, F> {
    design: &'a Design,
    fitter: F,
    /// What fits the models that are offered, if `fitter` only bounds them.
    judge: Option<F>,
    /// The candidates, the most promising first.
    order: Vec<usize>,
    /// In least squares: all the variables, and whether the strong bound is tried at every node.
    strong: Option<(OnceLock<System>, bool)>,
}

impl<'a, F> TermTree<'a, F> {
    /// The `promising` candidates are branched on first, where nothing else tells them apart.
    pub fn new(design: &'a Design, fitter: F, promising: &[usize]) -> Self {
        let mut is_new = vec![true; design.blocks.list.len()];
        let all = promising.iter().copied().chain(design.blocks.included..is_new.len());
        let order = all.filter(|&block| std::mem::take(&mut is_new[block])).collect();
        Self { design, fitter, judge: None, order, strong: None }
    }

    pub fn fitting_by(self, judge: F) -> Self {
        Self { judge: Some(judge), ..self }
    }

    pub fn with_strong_bound(self, is_forced: bool) -> Self {
        let fits = self.design.columns.len() <= MOST_SURVEYED;
        Self { strong: fits.then(|| (OnceLock::new(), is_forced)), ..self }
    }
}

impl<F: Fitter> Tree for TermTree<'_, F> {
    fn slots(&self) -> usize {
        1
    }

    fn run(&self, search: Search<'_, ()>, board: &Leaderboard, sizes: Range<usize>) -> Outcome<()> {
        search.run(|| {
            let strong =
                self.strong.as_ref().filter(|_| board.is_selecting()).map(|(system, is_forced)| {
                    Strong::new(
                        self.design,
                        system.get_or_init(|| System::whole(self.design)),
                        board,
                        *is_forced,
                    )
                });
            let fitters = (self.fitter.clone(), self.judge.clone());
            TermRelaxation::new(fitters, board, strong, &self.order, sizes.clone())
        })
    }
}
