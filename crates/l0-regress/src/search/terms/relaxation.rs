//! One node of the tree over terms.

use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use bnb::{Decision, Evaluation, Relaxation, Visit};

use super::fitter::{Fitter, Stop};
use super::level::Level;
use crate::prepare::blocks::Blocks;
use crate::search::ranking::leaderboard::Leaderboard;

pub(super) struct TermRelaxation<'a, F: Fitter> {
    blocks: &'a Blocks,
    fitter: F,
    leaderboard: &'a Leaderboard,
    /// The root, and the nodes on the current path that the search will come back to.
    ancestors: Vec<Level<F::Anchor>>,
    level: Level<F::Anchor>,
    scratch: Vec<f64>,
}

impl<F: Fitter> Relaxation for TermRelaxation<'_, F> {
    type Solution = ();

    fn evaluate(&mut self, visit: &mut Visit<'_, ()>) -> Evaluation {
        self.descend(visit.decisions(), visit.unchanged());
        let verdict = self.settle(&|| visit.should_stop());
        // A fit that was cut short has not been offered.
        if visit.should_stop() {
            return Evaluation::Interrupted;
        } else if verdict.is_break() {
            return Evaluation::Closed;
        }
        let (level, block) = (&self.level, self.level.branch(self.blocks));
        let without = level.bound.max(level.floors[block]);
        let is_wanted = level.sizes.clone().any(|size| !without.prunes(self.leaderboard.cutoff(size)));
        Evaluation::Split {
            first: Decision::new(block, true),
            first_bound: level.bound.value(),
            second_bound: if is_wanted { without.value() } else { f64::INFINITY },
        }
    }
}

impl<'a, F: Fitter> TermRelaxation<'a, F> {
    pub fn new(
        blocks: &'a Blocks,
        fitter: F,
        leaderboard: &'a Leaderboard,
        order: &[usize],
        sizes: Range<usize>,
    ) -> Self {
        let level = Level::root(blocks, order, sizes);
        let ancestors = vec![level.clone()];
        Self { blocks, fitter, leaderboard, ancestors, level, scratch: Vec::new() }
    }

    /// Moves to the node. Exclusion is a node's last branch, so it takes the parent's place.
    fn descend(&mut self, decisions: &[Decision], unchanged: usize) {
        while self.level.depth > unchanged.max(self.blocks.included) {
            self.level = match &self.ancestors[..] {
                [root] => root.clone(),
                _ => self.ancestors.pop().expect("the root stays"),
            };
        }
        for &decision in &decisions[self.level.depth..] {
            if decision.is_included() {
                self.ancestors.push(self.level.clone());
            }
            self.level.decide(self.blocks, decision);
        }
    }

    /// Each step drops sizes, and breaks once none is left.
    fn settle(&mut self, stop: Stop) -> ControlFlow<()> {
        self.narrow(false, stop)?;
        // A survey costs more than filling the last slot.
        if self.level.slots() > 1 || self.level.quadratic.is_some() && self.level.pending.is_empty()
        {
            self.update(stop);
            self.narrow(true, stop)?;
        }
        let (whole, least) = (self.level.whole(), self.level.forced.len());
        if self.level.sizes.contains(&whole) {
            self.offer(&self.level.free.clone(), stop);
            self.level.sizes.end = whole;
            self.narrow(true, stop)?;
        }
        if self.level.sizes.contains(&least) {
            if self.is_open(least, true, stop) {
                self.offer(&[], stop);
            }
            self.level.sizes.start += 1;
        }
        match self.level.slots() {
            _ if self.level.sizes.is_empty() => {}
            1 => self.fill_last_slot(stop),
            _ => return ControlFlow::Continue(()),
        }
        ControlFlow::Break(())
    }

    /// Closes the largest sizes, as far as the bounds at hand allow or, if it `may_certify`, can be
    /// made to.
    fn narrow(&mut self, may_certify: bool, stop: Stop) -> ControlFlow<()> {
        loop {
            self.level.tighten(self.blocks);
            let Some(largest) = self.level.sizes.clone().next_back() else {
                return ControlFlow::Break(());
            };
            if self.is_open(largest, may_certify, stop) {
                return ControlFlow::Continue(());
            }
            self.level.sizes.end = largest;
        }
    }

    /// Whether the node may hold a wanted model of this size.
    ///
    /// Leaving out a set costs at least as much as leaving out any one member. So every block whose
    /// own floor reaches the cutoff must be kept, and they must all fit in the slots.
    fn is_open(&mut self, size: usize, may_certify: bool, stop: Stop) -> bool {
        let (cutoff, slots) = (self.leaderboard.cutoff(size), size - self.level.forced.len());
        loop {
            let Self { blocks, fitter, level, .. } = self;
            let is_needed = |block: usize| level.floors[block].prunes(cutoff);
            if level.bound.prunes(cutoff) || level.room_for(blocks, is_needed) > slots {
                return false;
            }
            let Some((anchor, quadratic)) = level.quadratic.as_ref().filter(|_| may_certify) else {
                return true;
            };
            let is_promising = |block: usize| {
                !is_needed(block) && matches!(level.estimates[block], (it, false) if it >= cutoff)
            };
            let certified = if quadratic.value >= cutoff && !level.is_bound_certified {
                level.is_bound_certified = true;
                level.bound = level.bound.max(fitter.certify(anchor, quadratic, None));
                level.bound
            } else if level.room_for(blocks, |b| is_needed(b) || is_promising(b)) > slots {
                let promising = level.free.iter().copied().filter(|&block| is_promising(block));
                let estimate = |block: &usize| level.estimates[*block].0;
                let best = promising.max_by(|a, b| estimate(a).total_cmp(&estimate(b)));
                let block = best.expect("the needed blocks alone fit");
                let floor = fitter.certify(anchor, quadratic, Some(block));
                (level.estimates[block].1, level.floors[block]) =
                    (true, floor.max(level.floors[block]));
                floor
            } else {
                return !fitter.rules_out(anchor, quadratic, (&level.free, slots), cutoff);
            };
            if stop() {
                return true;
            } else if !certified.prunes(cutoff)
                && !level.is_fresh
                && fitter.is_stale(anchor, quadratic, true)
            {
                self.survey(stop);
            }
        }
    }

    /// Brings the quadratic up to the node's blocks.
    fn update(&mut self, stop: Stop) {
        let level = &mut self.level;
        let Some((anchor, quadratic)) = &mut level.quadratic else {
            return if level.is_fresh {
            } else {
                self.survey(stop)
            };
        };
        if level.pending.is_empty() {
            return;
        }
        let quadratic = Rc::make_mut(quadratic);
        if !level.pending.drain(..).all(|block| quadratic.remove(block)) {
            level.quadratic = None;
            self.survey(stop);
        } else if self.fitter.is_stale(anchor, quadratic, false) {
            self.survey(stop);
        } else {
            self.estimate();
        }
    }

    fn survey(&mut self, stop: Stop) {
        let level = &mut self.level;
        let start = level.quadratic.as_ref().map(|(anchor, quadratic)| (&**anchor, &**quadratic));
        let survey = self.fitter.survey((&level.forced, &level.free), start, stop);
        level.bound = level.bound.max(survey.bound);
        level.quadratic = survey.quadratic.map(|(anchor, it)| (Rc::new(anchor), Rc::new(it)));
        level.urgent = survey.urgent.iter().filter_map(|&it| self.blocks.of(it)).collect();
        level.pending.clear();
        level.is_fresh = true;
        self.estimate();
    }

    fn estimate(&mut self) {
        let level = &mut self.level;
        let Some((_, quadratic)) = &level.quadratic else { return };
        level.is_bound_certified = level.is_fresh;
        for &block in &level.free {
            level.estimates[block] = (quadratic.value_without(block, &mut self.scratch), false);
        }
    }

    fn fill_last_slot(&mut self, stop: Stop) {
        self.level.tighten(self.blocks);
        let (level, size) = (&self.level, self.level.forced.len() + 1);
        let cutoff = self.leaderboard.cutoff(size);
        let needed = level.free.iter().find(|&&block| level.floors[block].prunes(cutoff));
        if let Some(&needed) = needed {
            return self.offer(&[needed], stop);
        }
        let additions = self.fitter.additions(&level.forced, &level.free, cutoff, stop);
        let candidates = additions.into_iter().zip(level.free.iter().copied());
        let mut wanted = Vec::from_iter(candidates.filter(|(it, _)| !it.bound.prunes(cutoff)));
        wanted.sort_by(|a, b| a.0.estimate.total_cmp(&b.0.estimate));
        for (addition, block) in wanted {
            if !addition.bound.prunes(self.leaderboard.cutoff(size)) && !stop() {
                self.offer(&[block], stop);
            }
        }
    }

    /// Offers the model of the forced blocks and these.
    fn offer(&mut self, added: &[usize], stop: Stop) {
        let mut blocks = [&self.level.forced, added].concat();
        blocks.sort_unstable();
        if !self.leaderboard.ranking(blocks.len()).lists(&blocks)
            && let Some(fit) = self.fitter.fit(&blocks, self.leaderboard.cutoff(blocks.len()), stop)
        {
            self.leaderboard.offer(fit);
        }
    }
}
