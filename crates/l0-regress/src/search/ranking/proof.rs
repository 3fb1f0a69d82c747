//! Runs trees, and says what they proved about each size.

use std::ops::Range;

use bnb::{Decision, Node, Outcome, Progress, Search};
use l0_core::proof::{self, Allowance, Floor};
use l0_core::{Status, tolerance};

use super::leaderboard::Leaderboard;
use crate::prepare::design::Found;
use crate::search::budget::Budget;
use crate::search::scorer::Shape;

/// A branch and bound whose decisions are the blocks of a design, and that serves many sizes.
pub(crate) trait Tree: Sync {
    /// How many free blocks a node can add with no branching.
    fn slots(&self) -> usize;

    /// Must offer every model of `sizes` that is below its cutoff, or leave its node open with a
    /// [bound](Leaderboard::node_bound).
    fn run(&self, search: Search<'_, ()>, board: &Leaderboard, sizes: Range<usize>) -> Outcome<()>;
}

/// What is known of the models of one size that are neither listed nor ruled out by its cutoff.
#[derive(Clone, Copy)]
pub(crate) struct Unsearched {
    pub floor: Floor,
    /// Whether more time would change nothing.
    pub is_final: bool,
    /// Whether a smaller model is proven as good as any of them.
    pub is_useless: bool,
    /// The size of the stated box that was searched.
    pub bound: Option<f64>,
}

impl Unsearched {
    pub const ALL: Self =
        Self { floor: Floor::ZERO, is_final: false, is_useless: false, bound: None };
}

pub(crate) struct Proof<'a> {
    pub board: &'a Leaderboard<'a>,
    /// By size.
    pub unsearched: Vec<Unsearched>,
    /// The sizes and the open nodes of the last run by size.
    paused: (Range<usize>, Vec<Node>),
    /// The open nodes of the search for the selection, whose bounds are on the score.
    pub(super) selecting: Vec<Node>,
}

impl<'a> Proof<'a> {
    pub fn new(board: &'a Leaderboard) -> Self {
        let unsearched = vec![Unsearched::ALL; board.allowed.end];
        Self { board, unsearched, paused: (0..0, Vec::new()), selecting: root(board) }
    }

    pub fn is_open(&self, size: usize) -> bool {
        let (Unsearched { floor, is_final, .. }, board) = (self.unsearched[size], self.board);
        let cutoff = board.cutoff_by_rank(&board.ranking(size));
        !is_final && !floor.prunes(cutoff * (1.0 - tolerance::RELATIVE_GAP))
    }

    /// Takes in what another search has proven.
    pub fn learn(&mut self, size: usize, known: Unsearched) {
        if known.is_final || known.floor.prunes(self.unsearched[size].floor.value()) {
            self.unsearched[size] = known;
        }
    }

    /// The least range that holds those of `sizes` that are open.
    pub fn open(&self, sizes: Range<usize>) -> Range<usize> {
        let start = sizes.clone().find(|&size| self.is_open(size)).unwrap_or(sizes.end);
        start..(start..sizes.end).rfind(|&size| self.is_open(size)).map_or(start, |last| last + 1)
    }

    /// Searches the open ones of `sizes` together. A second run of the same goes on from the first.
    #[expect(clippy::disallowed_methods, reason = "a node keeps the floor that its tree gave it")]
    pub fn run(&mut self, tree: &dyn Tree, sizes: Range<usize>, budget: &Budget) {
        let open = self.open(sizes.clone());
        if open.is_empty() {
            return;
        }
        let (earlier, nodes) = std::mem::take(&mut self.paused);
        let start = if earlier == sizes { nodes } else { root(self.board) };
        let left = self.search(tree, start, open.clone(), budget);
        let blocks = self.board.design.blocks.list.len();
        let reach = |node: &Node| {
            let forced = node.decisions().iter().filter(|decision| decision.is_included()).count();
            (forced..=forced + blocks - node.decisions().len(), Floor::audited(node.bound()))
        };
        let reaches = Vec::from_iter(left.iter().map(reach));
        for size in open {
            let floors = reaches.iter().filter(|(sizes, _)| sizes.contains(&size)).map(|it| it.1);
            let known = &mut self.unsearched[size];
            known.floor = known.floor.max(floors.fold(Floor::EMPTY, Floor::min));
        }
        self.paused = (sizes, left);
    }

    /// Searches one size with a tree that sees only a box of this size. Returns whether it finished.
    pub fn run_in_box(
        &mut self,
        (tree, size): (&dyn Tree, usize),
        side: f64,
        budget: &Budget,
    ) -> bool {
        let has_finished = self.search(tree, root(self.board), size..size + 1, budget).is_empty();
        if has_finished {
            self.unsearched[size].floor = Floor::EMPTY.within(Some(side));
        }
        has_finished
    }

    /// Returns the nodes that are left open.
    pub(super) fn search(
        &self,
        tree: &dyn Tree,
        nodes: Vec<Node>,
        sizes: Range<usize>,
        budget: &Budget,
    ) -> Vec<Node> {
        let board = self.board;
        let report = |progress: &Progress| {
            let (best, floor) = match board.standings.leader().filter(|_| board.is_selecting()) {
                Some(fit) => {
                    let shape = Shape::of(&fit);
                    (Some(fit.objective), board.scorer.threshold(progress.lower_bound, shape))
                }
                None => {
                    let best = board.ranking(sizes.end - 1).fits.first().map(|fit| fit.objective);
                    (best, board.unit * progress.lower_bound.max(0.0))
                }
            };
            budget.report(board.unit * best.unwrap_or(f64::INFINITY), floor, progress.nodes);
        };
        let mut search = Search::new().resume(nodes).threads(budget.settings.thread_count());
        if let Some(deadline) = budget.clock.deadline {
            search = search.deadline(deadline);
        }
        if let Some(nodes) = budget.nodes_left() {
            search = search.node_limit(nodes);
        }
        if let Some(cancel) = &budget.clock.cancel {
            search = search.cancel(cancel.clone());
        }
        if budget.settings.progress.is_some() {
            search = search.on_progress(&report);
        }
        let outcome = tree.run(search, board, sizes.clone());
        budget.spend(outcome.nodes);
        outcome.open
    }

    /// A floor under every model of this size but for those that it lists.
    #[expect(clippy::disallowed_methods, reason = "a closed node has no unlisted model below it")]
    pub(super) fn unlisted(&self, size: usize) -> Floor {
        let ranking = self.board.ranking(size);
        let searched =
            Floor::audited(self.board.cutoff_by_rank(&ranking)).min(ranking.least_rejected);
        searched.min(self.unsearched[size].floor)
    }

    /// The models of `sizes` or else a smaller one, and whether `stop`, which ended the work, may
    /// have left some unlisted. A model that is unproven and beaten by a smaller one is left out.
    pub fn list(&self, sizes: Range<usize>, stop: Status) -> (Vec<Found>, bool) {
        let (mut found, mut is_cut_short, mut least) = (Vec::new(), false, f64::INFINITY);
        for size in sizes.clone().filter(|&size| !self.unsearched[size].is_useless) {
            let (mut models, is_open) = (self.found(size, stop), self.is_open(size));
            let best = models.first().map_or(least, |it| it.fit.objective);
            if is_open && self.board.below(best, tolerance::RELATIVE_GAP) > least {
                models.clear();
            }
            is_cut_short |= is_open && models.len() < self.board.places;
            least = least.min(best);
            found.extend(models);
        }
        if found.is_empty() {
            let stop = if is_cut_short { stop } else { Status::PrecisionLimit };
            let is_proven = |size: &usize| self.unsearched[*size].is_final;
            let smaller = (0..sizes.start).filter(is_proven).chain((0..sizes.start).rev());
            found.extend(smaller.flat_map(|size| self.found(size, stop)).take(1));
        }
        (found, is_cut_short)
    }

    /// The models of one size, each with what is proven about its rank.
    fn found(&self, size: usize, stop: Status) -> Vec<Found> {
        let (unlisted, stop) = (self.unlisted(size), self.is_open(size).then_some(stop));
        let (board, ranking) = (self.board, self.board.ranking(size));
        let mut least: Vec<Floor> = ranking.fits.iter().map(|fit| fit.least).collect();
        least.sort_by(|a, b| a.value().total_cmp(&b.value()));
        let ranked = ranking.fits.iter().zip(least).zip(1..).map(|((fit, least), rank)| {
            let floor = least.min(unlisted);
            let [optimal, gap] = [tolerance::RELATIVE_GAP, board.gap_at(fit.objective)]
                .map(|gap| board.allowance(fit.objective, gap));
            let status = proof::status(fit.objective, floor, Allowance { optimal, gap }, stop);
            let bound = floor.chosen_box().or(self.unsearched[size].bound);
            Found::new(fit.clone(), rank, status, floor.value() * board.unit, bound)
        });
        ranked.collect()
    }
}

fn root(board: &Leaderboard) -> Vec<Node> {
    let included = (0..board.design.blocks.included).map(|block| Decision::new(block, true));
    vec![Node::new(included.collect(), f64::NEG_INFINITY)]
}
