//! What is proven of the best models by the criterion.
//!
//! Two arguments bound the scores, and the better counts: the search for the selection itself, and
//! the floors of all the sizes. Each floor is first raised by the tolerance of an optimal model.

use l0_core::proof::{self, Allowance, Floor};
use l0_core::{Status, tolerance};

use super::proof::{Proof, Tree};
use crate::prepare::design::Found;
use crate::search::budget::Budget;
use crate::search::scorer::Shape;

impl Proof<'_> {
    /// Goes on with the search for the selection. What it rules out bounds every size too.
    #[expect(clippy::disallowed_methods, reason = "a lower deviance would have had a lower score")]
    pub fn select(&mut self, tree: &dyn Tree, budget: &Budget) {
        let (board, nodes) = (self.board, std::mem::take(&mut self.selecting));
        board.aim(true);
        self.selecting = self.search(tree, nodes, board.allowed.clone(), budget);
        board.aim(false);
        let open = self.least_open_score();
        for size in board.allowed.clone() {
            let shape = board.widest(size);
            let floor = board.scorer.threshold(open, shape) / board.unit;
            let known = &mut self.unsearched[size].floor;
            *known = known.max(Floor::audited(floor.min(board.cutoff_by_score(shape))));
        }
    }

    fn least_open_score(&self) -> f64 {
        self.selecting.iter().map(bnb::Node::bound).fold(f64::INFINITY, f64::min)
    }

    /// Whether more search could change the selection or its status.
    pub fn is_selecting(&self) -> bool {
        let is_open = |found: &(Found, f64)| found.0.status == Status::TimeLimit;
        let selected = self.selected(Status::TimeLimit);
        let is_short = self.board.standings.bar().is_infinite();
        !self.selecting.is_empty() && (is_short || selected.iter().any(is_open))
    }

    /// A floor under the scores of a size whose deviances have this `floor`.
    #[expect(
        clippy::disallowed_methods,
        reason = "a score rises with the deviance and the variables"
    )]
    fn scored(&self, floor: Floor, size: usize) -> Floor {
        let (board, value) = (self.board, floor.value().max(0.0));
        let raised = value + board.allowance(value, tolerance::RELATIVE_GAP);
        Floor::audited(board.score(raised, board.leanest(size))).within(floor.chosen_box())
    }

    /// The floor under all scores that the sizes give. A ridge's are not on the deviance.
    fn floor_by_sizes(&self) -> Floor {
        let of_size = |size: usize| {
            let unlisted = self.unlisted(size);
            let listed =
                self.board.ranking(size).fits.iter().map(|fit| fit.least).reduce(Floor::min);
            self.scored(unlisted.min(listed.unwrap_or(Floor::EMPTY)), size)
        };
        match self.board.design.ridge > 0.0 {
            true => Floor::NONE,
            false => self.board.allowed.clone().map(of_size).fold(Floor::EMPTY, Floor::min),
        }
    }

    /// The best models by the criterion, ranked by it, each with a lower bound on the score of the
    /// model that truly holds its rank.
    #[expect(clippy::disallowed_methods, reason = "a model is fitted, cut off, or in an open node")]
    pub fn selected(&self, stop: Status) -> Vec<(Found, f64)> {
        let (board, by_sizes) = (self.board, self.floor_by_sizes());
        let cut_off =
            |size| self.scored(Floor::audited(board.cutoff_by_score(board.leanest(size))), size);
        let cut_off = board.allowed.clone().map(cut_off).fold(Floor::EMPTY, Floor::min);
        let table = board.standings.table();
        let unlisted = cut_off.at_most(table.least_rejected).at_most(self.least_open_score());
        let mut least = Vec::from_iter(table.rows.iter().map(|row| row.least));
        least.sort_by(f64::total_cmp);
        let stop = (!self.selecting.is_empty()).then_some(stop);
        let ranked = table.rows.iter().zip(least).zip(1..).map(|((row, least), rank)| {
            // A floor that needs a box counts only if it settles the model, and no other does.
            let mut floor = unlisted.at_most(least).at_most(row.score);
            if by_sizes.chosen_box().is_none() || by_sizes.prunes(row.score) {
                floor = floor.max(by_sizes.at_most(row.score));
            }
            let (optimal, shape) = (1e-13 * row.score.abs(), Shape::of(&row.fit));
            let gap = optimal + row.score - row.bar.min(board.standings.bar());
            let status = proof::status(row.score, floor, Allowance { optimal, gap }, stop);
            let deviance = board.scorer.threshold(floor.value(), shape) / board.unit;
            let deviance = deviance - board.allowance(deviance, tolerance::RELATIVE_GAP);
            let lower_bound = board.score(deviance.max(0.0), shape).min(floor.value());
            let shrinkage = row.fit.objective * board.unit - board.design.deviance(&row.fit);
            let objective = deviance * board.unit + shrinkage;
            (Found::new(row.fit.clone(), rank, status, objective, floor.chosen_box()), lower_bound)
        });
        ranked.collect()
    }
}
