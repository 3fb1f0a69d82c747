//! One node of the tree that serves all sizes.
//!
//! A node forces some variables in and some out, and holds the sizes at which it may still have a
//! wanted model. The search's own incumbent is unused: each size has its cutoff on the leaderboard.

use std::ops::{ControlFlow, Range};

use bnb::{Decision, Evaluation, Relaxation, Visit};
use l0_search::fit::Basis;
use pulp::{Arch, Simd, WithSimd};

use super::completions::{Completions, forced};
use super::inverse::{Factored, Rounding, factor};
use super::last_slots::{LastSlots, SLOTS};
use super::removal::Removal;
use super::stack::Stack;
use super::system::System;
use crate::search::ranking::leaderboard::Leaderboard;
use crate::search::strong::{Advice, Strong};

/// What is known at one depth of the current path.
#[derive(Clone)]
struct OpenSizes {
    forced: usize,
    /// The sizes still open.
    sizes: Range<usize>,
}

pub struct SubsetRelaxation<'a> {
    system: &'a System,
    leaderboard: &'a Leaderboard<'a>,
    strong: Option<Strong<'a>>,
    levels: Vec<OpenSizes>,
    grams: Stack,
    rounding: Rounding,
    removal: Removal,
    last_slots: LastSlots,
    basis: Basis,
}

impl Relaxation for SubsetRelaxation<'_> {
    type Solution = ();

    fn evaluate(&mut self, visit: &mut Visit<'_, ()>) -> Evaluation {
        struct Evaluate<'a, 'b, 'c>(&'a mut SubsetRelaxation<'b>, &'a Visit<'c, ()>);
        impl WithSimd for Evaluate<'_, '_, '_> {
            type Output = Evaluation;
            #[inline(always)]
            fn with_simd<S: Simd>(self, simd: S) -> Evaluation {
                self.0.evaluate_with(simd, self.1).break_value().unwrap_or(Evaluation::Closed)
            }
        }
        Arch::new().dispatch(Evaluate(self, visit))
    }
}

impl<'a> SubsetRelaxation<'a> {
    pub fn new(
        system: &'a System,
        leaderboard: &'a Leaderboard,
        strong: Option<Strong<'a>>,
        sizes: Range<usize>,
    ) -> Self {
        let variables = system.variables();
        Self {
            system,
            leaderboard,
            strong,
            levels: vec![OpenSizes { forced: 0, sizes: sizes.clone() }],
            grams: Stack::new(system.lowered_gram(sizes.end)),
            rounding: Rounding::default(),
            removal: Removal::default(),
            last_slots: LastSlots::new(variables),
            basis: Basis::default(),
        }
    }

    /// Each step narrows the open sizes, and breaks with the verdict once it has one.
    #[inline(always)]
    fn evaluate_with<S: Simd>(&mut self, simd: S, visit: &Visit<()>) -> ControlFlow<Evaluation> {
        let decisions = visit.decisions();
        let mut level = self.descend(decisions, visit.unchanged());
        if self.removal.is_empty() {
            // Factoring costs more than filling the last slots.
            self.fill_last_slots(simd, visit, &level)?;
        }
        // Where there is no inverse, or rounding has spoilt it, nothing is pruned on it.
        while self.removal.measure(simd, decisions).is_none() {
            self.factor(visit, &mut level)?;
        }
        self.narrow(simd, decisions, &mut level);
        closed_if(level.sizes.is_empty())?;
        let (mut variable, mut rss_without) = self.removal.branch(simd);
        if !self.branching_is_cheaper(&level, decisions.len(), rss_without) {
            self.fill_last_slots(simd, visit, &level)?;
        }
        let mut score = f64::NEG_INFINITY;
        if self.strong.is_some() && self.is_wanted(&level, rss_without) {
            let advice = self.bound_strongly(visit, &mut level);
            closed_if(level.sizes.is_empty())?;
            if let Some(advice) = advice {
                self.fill_last_slots(simd, visit, &level)?;
                (variable, score) = (advice.block, advice.score);
                rss_without = self.removal.rss_without(variable);
            }
        }
        let bound = |rss| {
            self.leaderboard.node_bound(self.rounding.lower(rss), level.sizes.start).max(score)
        };
        let first_bound = bound(self.removal.rss());
        let second_bound =
            if self.is_wanted(&level, rss_without) { bound(rss_without) } else { f64::INFINITY };
        self.levels[decisions.len()] = level;
        let first = Decision::new(variable, true);
        ControlFlow::Break(Evaluation::Split { first, first_bound, second_bound })
    }

    #[inline(always)]
    fn is_wanted(&self, level: &OpenSizes, rss: f64) -> bool {
        level.sizes.clone().any(|size| rss < self.needed(size))
    }

    #[inline(never)]
    fn bound_strongly(&mut self, visit: &Visit<()>, level: &mut OpenSizes) -> Option<Advice> {
        let decisions = visit.decisions();
        let count = self.system.variables() - decisions.len();
        self.strong.as_ref().filter(|strong| strong.pays(level.forced, count, &level.sizes))?;
        let (forced, free) = (Vec::from_iter(forced(decisions)), self.free(decisions));
        let node = (decisions.len(), &forced[..], &free[..]);
        self.strong.as_mut()?.narrow(node, &mut level.sizes, &|| visit.should_stop())
    }

    /// Moves to the node and returns what it inherits.
    #[inline(always)]
    fn descend(&mut self, decisions: &[Decision], unchanged: usize) -> OpenSizes {
        self.grams.rewind(unchanged);
        self.removal.rewind(unchanged);
        self.strong.iter_mut().for_each(|strong| strong.rewind(unchanged));
        self.levels.truncate(unchanged + 1);
        let mut level = self.levels[unchanged].clone();
        for (depth, decision) in decisions.iter().enumerate().skip(unchanged) {
            level.forced += usize::from(decision.is_included());
            let most = level.forced + self.system.variables() - (depth + 1);
            level.sizes = level.sizes.start.max(level.forced)..level.sizes.end.min(most + 1);
            self.levels.push(level.clone());
        }
        level
    }

    /// The computed rss at and above which no model of this size is wanted.
    #[inline(always)]
    fn needed(&self, size: usize) -> f64 {
        let cutoff = self.leaderboard.cutoff(size);
        if cutoff > 0.0 { self.rounding.raise(cutoff) } else { 0.0 }
    }

    #[inline(always)]
    fn is_open<S: Simd>(&self, simd: S, forced: usize, size: usize) -> bool {
        self.removal.may_reach(simd, size - forced, self.needed(size))
    }

    /// Closes sizes at both ends of the range by the costs of removal.
    #[inline(always)]
    fn narrow<S: Simd>(&mut self, simd: S, decisions: &[Decision], level: &mut OpenSizes) {
        let OpenSizes { forced, sizes } = level;
        let whole = *forced + self.system.variables() - decisions.len();
        if sizes.contains(&whole) {
            if self.is_open(simd, *forced, whole) {
                self.offer_whole(decisions);
            }
            sizes.end = whole;
        }
        while sizes.start < sizes.end && !self.is_open(simd, *forced, sizes.end - 1) {
            sizes.end -= 1;
        }
        while sizes.start + 1 < sizes.end && !self.is_open(simd, *forced, sizes.start) {
            sizes.start += 1;
        }
    }

    /// With three slots to fill from f variables, trying all sets costs about as much as f / 12
    /// branchings. Fewer will do if that many exclusions like the next reach the cutoff.
    #[inline(always)]
    fn branching_is_cheaper(&self, level: &OpenSizes, depth: usize, rss_without: f64) -> bool {
        let (largest, rss) = (level.sizes.end - 1, self.removal.rss());
        let branchings = (self.system.variables() - depth) as f64 / 12.0;
        largest > level.forced + SLOTS
            || largest == level.forced + SLOTS
                && rss + branchings * (rss_without - rss) >= self.leaderboard.cutoff(largest)
    }

    /// Settles the node if few enough slots are left and its Gram matrix can be trusted.
    #[inline(always)]
    fn fill_last_slots<S: Simd>(
        &mut self,
        simd: S,
        visit: &Visit<()>,
        level: &OpenSizes,
    ) -> ControlFlow<Evaluation> {
        let Self { system, leaderboard, basis, .. } = self;
        let (decisions, free) = (visit.decisions(), system.variables() - visit.decisions().len());
        closed_if(level.sizes.is_empty())?;
        if level.sizes.end > level.forced + SLOTS + 1 {
            return ControlFlow::Continue(());
        }
        let Some(gram) = self.grams.advance(simd, decisions) else {
            return ControlFlow::Continue(());
        };
        // Every set with a column that depends on the forced ones would have to be fitted.
        let is_sound = gram.diagonal[..free].iter().fold(true, |all, &entry| all & (entry > 0.0));
        if !is_sound && level.sizes.end > level.forced + 2 {
            return ControlFlow::Continue(());
        }
        for size in level.sizes.clone().filter(|&size| leaderboard.cutoff(size) > 0.0) {
            let variables = &gram.variables;
            let mut sink =
                Completions { system, leaderboard, visit, variables, size, basis, is_late: false };
            let filled = self.last_slots.fill(simd, gram, free, size - level.forced, &mut sink);
            if filled.is_break() || sink.is_late {
                return ControlFlow::Break(Evaluation::Interrupted);
            }
        }
        ControlFlow::Break(Evaluation::Closed)
    }

    /// Computes the inverse from scratch or, if it would be unstable, branches on the cause.
    #[cold]
    fn factor(&mut self, visit: &Visit<()>, level: &mut OpenSizes) -> ControlFlow<Evaluation> {
        let decisions = visit.decisions();
        let (forced, free) = (Vec::from_iter(forced(decisions)), self.free(decisions));
        self.removal.clear();
        match factor(self.system, &forced, &free, &mut self.basis, || visit.should_stop()) {
            Factored::Inverse(inverse, rounding) => {
                self.removal = Removal::new(&inverse, &free, decisions.len());
                self.rounding = rounding;
                ControlFlow::Continue(())
            }
            Factored::Unstable { bound, culprit } => {
                let is_open = |&size: &usize| !bound.prunes(self.leaderboard.cutoff(size));
                level.sizes.end = level.sizes.clone().rfind(is_open).map_or(0, |size| size + 1);
                closed_if(level.sizes.is_empty())?;
                self.levels[decisions.len()] = level.clone();
                let (first, bound) = (
                    Decision::new(culprit, true),
                    self.leaderboard.node_bound(bound, level.sizes.start),
                );
                ControlFlow::Break(Evaluation::Split {
                    first,
                    first_bound: bound,
                    second_bound: bound,
                })
            }
            Factored::Empty => ControlFlow::Break(Evaluation::Closed),
            Factored::Interrupted => ControlFlow::Break(Evaluation::Interrupted),
        }
    }

    /// Offers the model of all variables that are not excluded.
    #[cold]
    fn offer_whole(&mut self, decisions: &[Decision]) {
        let variables = forced(decisions).chain(self.free(decisions)).collect();
        if let Some(fit) = self.system.fit(variables, &mut self.basis) {
            self.leaderboard.offer(fit);
        }
    }

    fn free(&self, decisions: &[Decision]) -> Vec<usize> {
        let mut is_free = vec![true; self.system.variables()];
        decisions.iter().for_each(|decision| is_free[decision.variable()] = false);
        (0..is_free.len()).filter(|&variable| is_free[variable]).collect()
    }
}

#[inline(always)]
fn closed_if(closed: bool) -> ControlFlow<Evaluation> {
    if closed { ControlFlow::Break(Evaluation::Closed) } else { ControlFlow::Continue(()) }
}
