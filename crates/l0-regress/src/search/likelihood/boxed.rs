//! The best model of one size among coefficients inside a box, where the fit of all columns bounds
//! nothing.
//!
//! The means p of a dual point for the forced blocks bound the deviance of any larger model by that
//! point's value plus 2·Σ x_j·a_jᵀw(p − y) over its other columns. In the box each of those terms has
//! a least value, so one pass over the table bounds a whole node.

use std::ops::Range;

use bnb::{Decision, Evaluation, Outcome, Relaxation, Search, Visit};
use l0_core::proof::Floor;

use super::Likelihoods;
use crate::search::ranking::leaderboard::Leaderboard;
use crate::search::ranking::proof::Tree;
use crate::search::terms::fitter::{Fitter, Stop};

/// The box is this many times the largest coefficient of the best models so far.
const WIDENING: f64 = 1.5;

/// Its blocks have no parents.
pub(crate) struct BoxedTree<'a> {
    fitter: &'a Likelihoods<'a>,
    /// The M of ‖a_j‖·|x_j| ≤ M.
    pub side: f64,
}

impl<'a> BoxedTree<'a> {
    /// The box around the best models of up to this `size`.
    pub fn around(fitter: &'a Likelihoods, board: &Leaderboard, size: usize) -> Self {
        // One standard deviation of a column may always move the linear predictor by a half.
        let mut largest = 0.5 * fitter.design.weight.sqrt() / WIDENING;
        for size in 0..=size {
            for fit in &board.ranking(size).fits {
                for (&variable, x) in fit.variables.iter().zip(&fit.coefficients) {
                    largest = largest.max(fitter.design.columns[variable].norm * x.abs());
                }
            }
        }
        Self { fitter, side: WIDENING * largest }
    }
}

impl Tree for BoxedTree<'_> {
    fn slots(&self) -> usize {
        1
    }

    fn run(&self, search: Search<'_, ()>, board: &Leaderboard, sizes: Range<usize>) -> Outcome<()> {
        let (side, size) = (self.side, sizes.start);
        search.run(|| Boxed {
            fitter: self.fitter.clone(),
            board,
            side,
            size,
            tangents: Vec::new(),
        })
    }
}

/// The bound of some forced blocks, and what each other block may take off it, largest first.
struct Tangent {
    depth: usize,
    forced: usize,
    base: Floor,
    gains: Vec<(f64, usize)>,
}

struct Boxed<'a> {
    fitter: Likelihoods<'a>,
    board: &'a Leaderboard<'a>,
    side: f64,
    size: usize,
    /// Those of the current path.
    tangents: Vec<Tangent>,
}

impl Relaxation for Boxed<'_> {
    type Solution = ();

    fn evaluate(&mut self, visit: &mut Visit<'_, ()>) -> Evaluation {
        self.tangents.retain(|tangent| tangent.depth <= visit.unchanged());
        let verdict = self.settle(visit.decisions(), &|| visit.should_stop());
        if visit.should_stop() { Evaluation::Interrupted } else { verdict }
    }
}

impl Boxed<'_> {
    fn settle(&mut self, decisions: &[Decision], stop: Stop) -> Evaluation {
        let included = decisions.iter().filter(|decision| decision.is_included());
        let forced = Vec::from_iter(included.map(|decision| decision.variable()));
        let mut is_free = vec![true; self.fitter.design.blocks.list.len()];
        decisions.iter().for_each(|decision| is_free[decision.variable()] = false);
        if self.tangents.last().is_none_or(|tangent| tangent.forced != forced.len()) {
            let free = Vec::from_iter((0..is_free.len()).filter(|&block| is_free[block]));
            let (base, gains) = self.fitter.tangent((&forced, &free), self.side, stop);
            let mut gains = Vec::from_iter(gains.into_iter().zip(free));
            gains.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            self.tangents.push(Tangent {
                depth: decisions.len(),
                forced: forced.len(),
                base,
                gains,
            });
        }
        let Tangent { base, gains, .. } = &self.tangents[self.tangents.len() - 1];
        let (slots, cutoff) = (self.size - forced.len(), self.board.cutoff(self.size));
        let free = gains.iter().filter(|gain| is_free[gain.1]);
        let best = Vec::from_iter(free.clone().take(slots));
        if best.len() < slots || base.plus(-best.iter().map(|it| it.0).sum::<f64>()).prunes(cutoff)
        {
            return Evaluation::Closed;
        } else if slots > 1 {
            let first = Decision::new(best[0].1, true);
            return Evaluation::Split { first, first_bound: 0.0, second_bound: 0.0 };
        }
        let hopeful = free.take_while(|it| !base.plus(-it.0).prunes(cutoff));
        let hopeful = Vec::from_iter(hopeful.map(|it| it.1));
        let additions = self.fitter.additions(&forced, &hopeful, cutoff, stop);
        for (addition, block) in additions.into_iter().zip(hopeful) {
            let (mut blocks, cutoff) =
                ([&forced[..], &[block]].concat(), self.board.cutoff(self.size));
            blocks.sort_unstable();
            if !addition.bound.prunes(cutoff)
                && let Some(fit) = self.fitter.fit(&blocks, cutoff, stop)
            {
                self.board.offer(fit);
            }
        }
        Evaluation::Closed
    }
}
