//! Runs a tree over all sizes, and says what it proved about each.

use std::ops::Range;

use bnb::{Decision, Node, Progress, Relaxation, Search};
use l0_core::proof::{self, Allowance, Floor};
use l0_core::{Status, tolerance};
use l0_search::run::stopped;

use super::leaderboard::Leaderboard;
use crate::prepare::design::Found;
use crate::search::budget::{Budget, PROOF_SHARE};

/// The share of its objective by which rounding may leave a model in doubt and still optimal.
const DOUBT: f64 = 8.0 * tolerance::RELATIVE_GAP;

/// A branch and bound whose decisions are the blocks of a design, and that serves many sizes.
pub(crate) trait Tree: Sync {
    /// How many free blocks a node can add with no branching.
    const SLOTS: usize;

    /// An objective of 1 in the tree, in the table's units.
    fn unit(&self) -> f64;

    /// Objectives that differ by less than this are not told apart.
    fn resolution(&self) -> f64;

    /// Offers first models of `sizes`, and at least one of those or a smaller size.
    fn suggest(&self, leaderboard: &Leaderboard, sizes: Range<usize>, budget: &Budget);

    /// Must offer every model of `sizes` that is below its size's cutoff.
    fn relaxation<'a>(
        &'a self,
        leaderboard: &'a Leaderboard,
        sizes: Range<usize>,
    ) -> impl Relaxation<Solution = ()>;
}

/// The `best` best subsets of each of `sizes`, by size and rank, and the limit, if any, that left
/// some unlisted. The first `included` of the `blocks` are in all of them.
///
/// If the smallest of `sizes` is not reached in time, a smaller subset stands in for it.
pub(crate) fn prove<T: Tree>(
    tree: &T,
    (included, blocks): (usize, usize),
    sizes: Range<usize>,
    best: usize,
    budget: &Budget,
) -> (Vec<Found>, Option<Status>) {
    let gap = budget.settings.gap.max(tolerance::RELATIVE_GAP);
    let mut proof = Proof {
        tree,
        blocks,
        leaderboard: Leaderboard::new(sizes.end - 1, best, gap, tree.resolution()),
        root: (0..included).map(|block| Decision::new(block, true)).collect(),
        gap,
        open: vec![Some((Floor::ZERO, Status::TimeLimit)); sizes.end],
    };
    tree.suggest(&proof.leaderboard, sizes.clone(), &budget.part(PROOF_SHARE));

    // The smallest sizes take one node, and are proven whatever stops the rest.
    let split = (included + T::SLOTS + 1).clamp(sizes.start, sizes.end);
    proof.run(sizes.start..split, budget);
    // If the search for all sizes cannot finish, the rest of the time proves them one by one.
    let share = if sizes.end - split > 1 { PROOF_SHARE } else { 1.0 };
    proof.run(split..sizes.end, &budget.part(share));
    for size in split..sizes.end {
        if matches!(proof.open[size], Some((_, Status::TimeLimit)))
            && budget.interruption().is_none()
        {
            proof.run(size..size + 1, budget);
        }
    }
    let found: Vec<Found> = sizes.clone().flat_map(|size| proof.found(size)).collect();
    let unfilled = sizes.clone().filter(|&size| proof.leaderboard.ranking(size).fits.len() < best);
    let stop = unfilled.filter_map(|size| proof.open[size]).map(|open| open.1).next();
    if !found.is_empty() {
        return (found, stop);
    }
    proof.open.fill(Some((Floor::ZERO, stop.unwrap_or(Status::PrecisionLimit))));
    ((0..sizes.start).rev().flat_map(|size| proof.found(size)).take(1).collect(), stop)
}

struct Proof<'a, T> {
    tree: &'a T,
    blocks: usize,
    leaderboard: Leaderboard,
    root: Vec<Decision>,
    gap: f64,
    /// For each size that is not settled, a bound on what is left to search and why it was left.
    open: Vec<Option<(Floor, Status)>>,
}

impl<T: Tree> Proof<'_, T> {
    #[expect(clippy::disallowed_methods, reason = "a node keeps the floor that its tree gave it")]
    fn run(&mut self, sizes: Range<usize>, budget: &Budget) {
        let Some(largest) = sizes.clone().next_back() else { return };
        let (tree, leaderboard, unit) = (self.tree, &self.leaderboard, self.tree.unit());
        let report = |progress: &Progress| {
            let best = leaderboard.ranking(largest).fits.first().map(|fit| fit.objective);
            let best = best.unwrap_or(f64::INFINITY);
            budget.report(unit * best, unit * progress.lower_bound, progress.nodes);
        };
        let root = vec![Node::new(self.root.clone(), 0.0)];
        let mut search = Search::new().resume(root).threads(budget.settings.thread_count());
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
        let outcome = search.run(|| tree.relaxation(leaderboard, sizes.clone()));
        budget.spend(outcome.nodes);

        let status = outcome.stop.map_or(Status::TimeLimit, stopped);
        let reach = |node: &Node| {
            let forced = node.decisions().iter().filter(|decision| decision.is_included()).count();
            (forced..=forced + self.blocks - node.decisions().len(), Floor::audited(node.bound()))
        };
        let left: Vec<_> = outcome.open.iter().map(reach).collect();
        for size in sizes {
            let bounds = left.iter().filter(|(sizes, _)| sizes.contains(&size)).map(|open| open.1);
            let earlier = self.open[size].map_or(Floor::ZERO, |open| open.0);
            let bound = bounds.fold(Floor::EMPTY, Floor::min).max(earlier);
            self.open[size] = (!bound.prunes(leaderboard.cutoff(size))).then_some((bound, status));
        }
    }

    /// The models of one size, each with what is proven about its rank.
    #[expect(clippy::disallowed_methods, reason = "a closed node has no unlisted model below it")]
    fn found(&self, size: usize) -> Vec<Found> {
        let ranking = self.leaderboard.ranking(size);
        let (unsearched, stop) = self.open[size].unzip();
        let searched = Floor::audited(self.leaderboard.cutoff(size)).min(ranking.least_rejected);
        let mut least: Vec<Floor> = ranking.fits.iter().map(|fit| fit.least).collect();
        least.sort_by(|a, b| a.value().total_cmp(&b.value()));
        let ranked = ranking.fits.iter().zip(least).zip(1..).map(|((fit, least), rank)| {
            let floor = least.min(searched).min(unsearched.unwrap_or(Floor::EMPTY));
            let [optimal, gap] = [tolerance::RELATIVE_GAP, self.gap]
                .map(|gap| (gap + DOUBT) * fit.objective + 2.0 * self.tree.resolution());
            let is_separated = fit.likelihood.as_ref().is_some_and(|it| !it.separating.is_empty());
            let status = match proof::status(fit.objective, floor, Allowance { optimal, gap }, stop)
            {
                Status::Optimal if is_separated => Status::Separated,
                status => status,
            };
            let lower_bound = floor.value() * self.tree.unit();
            Found { fit: fit.clone(), rank, status, lower_bound, bound: None }
        });
        ranked.collect()
    }
}
