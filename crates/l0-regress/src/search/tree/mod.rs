//! One branch and bound for all sizes, with no box.
//!
//! A node's bound is the rss of all its variables plus a cost of removal (`removal`), the costliest
//! variable is branched on, and the last three slots are filled directly (`last_slots`). Both work
//! on fast updates that only ever prove that a subset is *not* wanted. Any subset that might be is
//! fitted by QR (`system`) before it is ranked (`leaderboard`).

mod inverse;
mod last_slots;
mod leaderboard;
mod relaxation;
mod removal;
mod stack;
mod stepwise;
mod system;
mod tableau;

use std::ops::Range;

use bnb::{Decision, Node, Progress, Search};
use l0_core::{Status, tolerance};

use self::last_slots::SLOTS;
use self::leaderboard::Leaderboard;
use self::relaxation::SubsetRelaxation;
use self::system::System;
use crate::prepare::basis::Basis;
use crate::prepare::design::{Design, Found};
use crate::search::budget::{Budget, PROOF_SHARE};
use l0_search::run::stopped;

/// The share of its objective by which rounding may leave a model in doubt and still optimal.
const DOUBT: f64 = 8.0 * tolerance::RELATIVE_GAP;

/// The `best` best subsets of each of `sizes`, by size and rank, and the limit, if any, that left
/// some unlisted.
///
/// If the smallest of `sizes` is not reached in time, a smaller subset stands in for it.
pub(crate) fn search(
    design: &Design,
    sizes: Range<usize>,
    best: usize,
    budget: &Budget,
) -> (Vec<Found>, Option<Status>) {
    let system = System::new(design);
    let gap = budget.settings.gap.max(tolerance::RELATIVE_GAP);
    let mut tree = Tree {
        system: &system,
        leaderboard: Leaderboard::new(sizes.end - 1, best, gap),
        root: (0..design.included).map(|variable| Decision::new(variable, true)).collect(),
        gap,
        open: vec![Some((0.0, Status::TimeLimit)); sizes.end],
    };
    let mut basis = Basis::default();
    let offer = |variables| {
        system.fit(variables, &mut basis).into_iter().for_each(|fit| tree.leaderboard.offer(fit));
    };
    let opening = budget.part(PROOF_SHARE);
    stepwise::suggest(&system, design.included, sizes.clone(), || opening.should_abandon(), offer);

    // The smallest sizes take one node, and are proven whatever stops the rest.
    let split = (design.included + SLOTS + 1).clamp(sizes.start, sizes.end);
    tree.run(sizes.start..split, budget);
    // If the search for all sizes cannot finish, the rest of the time proves them one by one.
    let share = if sizes.end - split > 1 { PROOF_SHARE } else { 1.0 };
    tree.run(split..sizes.end, &budget.part(share));
    for size in split..sizes.end {
        if matches!(tree.open[size], Some((_, Status::TimeLimit)))
            && budget.interruption().is_none()
        {
            tree.run(size..size + 1, budget);
        }
    }
    let found: Vec<Found> = sizes.clone().flat_map(|size| tree.found(size)).collect();
    let unfilled = sizes.clone().filter(|&size| tree.leaderboard.ranking(size).fits.len() < best);
    let stop = unfilled.filter_map(|size| tree.open[size]).map(|open| open.1).next();
    if !found.is_empty() {
        return (found, stop);
    }
    tree.open.fill(Some((0.0, stop.unwrap_or(Status::PrecisionLimit))));
    ((0..sizes.start).rev().flat_map(|size| tree.found(size)).take(1).collect(), stop)
}

struct Tree<'a> {
    system: &'a System,
    leaderboard: Leaderboard,
    root: Vec<Decision>,
    gap: f64,
    /// For each size that is not settled, a bound on what is left to search and why it was left.
    open: Vec<Option<(f64, Status)>>,
}

impl Tree<'_> {
    fn run(&mut self, sizes: Range<usize>, budget: &Budget) {
        let Some(largest) = sizes.clone().next_back() else { return };
        let (system, leaderboard, unit) = (self.system, &self.leaderboard, self.unit());
        let report = |progress: &Progress| {
            let best = leaderboard.ranking(largest).fits.first().map_or(f64::INFINITY, |f| f.rss);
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
        let outcome = search.run(|| SubsetRelaxation::new(system, leaderboard, sizes.clone()));
        budget.spend(outcome.nodes);

        let status = outcome.stop.map_or(Status::TimeLimit, stopped);
        let reach = |node: &Node| {
            let forced = node.decisions().iter().filter(|decision| decision.is_included()).count();
            (forced..=forced + system.variables() - node.decisions().len(), node.bound())
        };
        let left: Vec<_> = outcome.open.iter().map(reach).collect();
        for size in sizes {
            let bounds = left.iter().filter(|(sizes, _)| sizes.contains(&size)).map(|open| open.1);
            let earlier = self.open[size].map_or(0.0, |open| open.0);
            let bound = bounds.fold(f64::INFINITY, f64::min).max(earlier);
            self.open[size] = (bound < leaderboard.cutoff(size)).then_some((bound, status));
        }
    }

    /// An rss of 1 in the system, in the table's units.
    fn unit(&self) -> f64 {
        self.system.norms[self.system.variables()].powi(2)
    }

    /// The models of one size, each with what is proven about its rank.
    fn found(&self, size: usize) -> Vec<Found> {
        let (ranking, norms) = (self.leaderboard.ranking(size), &self.system.norms);
        let unsearched = self.open[size].map_or(f64::INFINITY, |open| open.0);
        let searched = self.leaderboard.cutoff(size).min(ranking.least_rejected);
        let mut least: Vec<f64> = ranking.fits.iter().map(|fit| fit.least_rss).collect();
        least.sort_by(f64::total_cmp);
        let ranked = ranking.fits.iter().zip(least).zip(1..).map(|((fit, least), rank)| {
            let lower_bound = least.min(searched).min(unsearched);
            let within = |gap: f64| {
                fit.rss - lower_bound <= (gap + DOUBT) * fit.rss + 2.0 * tolerance::ABSOLUTE_GAP
            };
            let status = match self.open[size] {
                _ if within(tolerance::RELATIVE_GAP) => Status::Optimal,
                _ if within(self.gap) => Status::GapLimit,
                Some((_, stop)) => stop,
                None => Status::PrecisionLimit,
            };
            let scaled = fit.variables.iter().zip(&fit.coefficients);
            Found {
                variables: fit.variables.clone(),
                coefficients: scaled.map(|(&v, x)| x * norms[norms.len() - 1] / norms[v]).collect(),
                rank,
                status,
                lower_bound: lower_bound * self.unit(),
                bound: None,
            }
        });
        ranked.collect()
    }
}
