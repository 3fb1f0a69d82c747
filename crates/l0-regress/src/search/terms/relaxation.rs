//! One node of the tree over terms.

use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use bnb::{Decision, Evaluation, Relaxation, Visit};

use super::fitter::{Fitter, Stop};
use super::node::TermNode;
use crate::prepare::blocks::Blocks;
use crate::search::ranking::leaderboard::Leaderboard;
use crate::search::scorer::Shape;
use crate::search::strong::{Advice, Strong};

pub(super) struct TermRelaxation<'a, F: Fitter> {
    blocks: &'a Blocks,
    fitter: F,
    judge: Option<F>,
    leaderboard: &'a Leaderboard<'a>,
    strong: Option<Strong<'a>>,
    /// The root, and the nodes on the current path that the search will come back to.
    ancestors: Vec<TermNode<F::Anchor>>,
    node: TermNode<F::Anchor>,
    scratch: Vec<f64>,
}

impl<F: Fitter> Relaxation for TermRelaxation<'_, F> {
    type Solution = ();

    fn evaluate(&mut self, visit: &mut Visit<'_, ()>) -> Evaluation {
        self.descend(visit.decisions(), visit.unchanged());
        self.strong.iter_mut().for_each(|strong| strong.rewind(visit.unchanged()));
        let stop = &|| visit.should_stop();
        let is_open = self.settle(stop).is_continue();
        let advice = if is_open { self.bound_strongly(stop) } else { None };
        // A fit that was cut short has not been offered.
        if visit.should_stop() {
            return Evaluation::Interrupted;
        } else if !is_open || self.node.sizes.is_empty() {
            return Evaluation::Closed;
        }
        let node = &self.node;
        let block = node.branch(self.blocks, advice.as_ref().map(|advice| advice.block));
        let score = advice.map_or(f64::NEG_INFINITY, |advice| advice.score);
        let bound = |floor| self.leaderboard.node_bound(floor, node.sizes.start).max(score);
        let without = node.bound.max(node.floors[block]);
        let is_wanted = node.sizes.clone().any(|size| !without.prunes(self.cutoff(size)));
        Evaluation::Split {
            first: Decision::new(block, true),
            first_bound: bound(node.bound),
            second_bound: if is_wanted { bound(without) } else { f64::INFINITY },
        }
    }
}

impl<'a, F: Fitter> TermRelaxation<'a, F> {
    pub fn new(
        (fitter, judge): (F, Option<F>),
        leaderboard: &'a Leaderboard,
        strong: Option<Strong<'a>>,
        order: &[usize],
        sizes: Range<usize>,
    ) -> Self {
        let blocks = &leaderboard.design.blocks;
        let node = TermNode::root(blocks, order, sizes);
        let ancestors = vec![node.clone()];
        Self { blocks, fitter, judge, leaderboard, strong, ancestors, node, scratch: Vec::new() }
    }

    /// Models of the node that have this size are not wanted at or above this objective.
    fn cutoff(&self, size: usize) -> f64 {
        self.cutoff_among(&self.node.free, size)
    }

    /// The same for those that add only some of the `free` blocks. A score charges for their widths.
    fn cutoff_among(&self, free: &[usize], size: usize) -> f64 {
        let (board, forced) = (self.leaderboard, &self.node.forced);
        if !board.is_selecting() || board.design.is_flat {
            return board.cutoff(size);
        }
        let width = |&block: &usize| self.blocks.list[block].variables.len();
        let mut widths = Vec::from_iter(free.iter().map(width));
        widths.sort_unstable();
        let least =
            forced.iter().map(width).chain(widths.into_iter().take(size - forced.len())).sum();
        board.cutoff_by_score(Shape { blocks: size, variables: board.design.fewest_fitted(least) })
    }

    fn bound_strongly(&mut self, stop: Stop) -> Option<Advice> {
        let cutoff = self.cutoff(self.node.sizes.start);
        let TermNode { depth, forced, free, sizes, floors, quadratic, .. } = &mut self.node;
        let strong = self.strong.as_mut().filter(|it| it.pays(forced.len(), free.len(), sizes))?;
        // A block that is known to be needed is a branch that costs nothing.
        if quadratic.is_none() || free.iter().any(|&block| floors[block].prunes(cutoff)) {
            return None;
        }
        strong.narrow((*depth, forced, free), sizes, stop)
    }

    /// Moves to the node. Exclusion is a node's last branch, so it takes the parent's place.
    fn descend(&mut self, decisions: &[Decision], unchanged: usize) {
        while self.node.depth > unchanged.max(self.blocks.included) {
            self.node = match &self.ancestors[..] {
                [root] => root.clone(),
                _ => self.ancestors.pop().expect("the root stays"),
            };
        }
        for &decision in &decisions[self.node.depth..] {
            if decision.is_included() {
                self.ancestors.push(self.node.clone());
            }
            self.node.decide(self.blocks, decision);
        }
    }

    /// Each step drops sizes, and breaks once none is left.
    fn settle(&mut self, stop: Stop) -> ControlFlow<()> {
        self.narrow(false, stop)?;
        // A survey costs more than filling the last slot.
        if self.node.slots() > 1 || self.node.quadratic.is_some() && self.node.pending.is_empty() {
            self.update(stop);
            self.narrow(true, stop)?;
        }
        let (whole, least) = (self.node.whole(), self.node.forced.len());
        if self.node.sizes.contains(&whole) {
            self.offer(&self.node.free.clone(), stop);
            self.node.sizes.end = whole;
            self.narrow(true, stop)?;
        }
        if self.node.sizes.contains(&least) {
            if self.is_open(least, true, stop) {
                self.offer(&[], stop);
            }
            self.node.sizes.start += 1;
        }
        match self.node.slots() {
            _ if self.node.sizes.is_empty() => {}
            1 => self.fill_last_slot(stop),
            _ => return ControlFlow::Continue(()),
        }
        ControlFlow::Break(())
    }

    /// Closes the largest sizes, as far as the bounds at hand allow or, if it `may_certify`, can be
    /// made to.
    fn narrow(&mut self, may_certify: bool, stop: Stop) -> ControlFlow<()> {
        loop {
            self.node.tighten(self.blocks);
            let Some(largest) = self.node.sizes.clone().next_back() else {
                return ControlFlow::Break(());
            };
            if self.is_open(largest, may_certify, stop) {
                return ControlFlow::Continue(());
            }
            self.node.sizes.end = largest;
        }
    }

    /// Whether the node may hold a wanted model of this size.
    ///
    /// Leaving out a set costs at least as much as leaving out any one member. So every block whose
    /// own floor reaches the cutoff must be kept, and they must all fit in the slots.
    fn is_open(&mut self, size: usize, may_certify: bool, stop: Stop) -> bool {
        let (cutoff, slots) = (self.cutoff(size), size - self.node.forced.len());
        loop {
            let Self { blocks, fitter, node, .. } = self;
            let is_needed = |block: usize| node.floors[block].prunes(cutoff);
            if node.bound.prunes(cutoff) || node.room_for(blocks, is_needed) > slots {
                return false;
            }
            let Some((anchor, quadratic)) = node.quadratic.as_ref().filter(|_| may_certify) else {
                return true;
            };
            let is_promising = |block: usize| {
                !is_needed(block) && matches!(node.estimates[block], (it, false) if it >= cutoff)
            };
            let certified = if quadratic.value >= cutoff && !node.is_bound_certified {
                node.is_bound_certified = true;
                node.bound = node.bound.max(fitter.certify(anchor, quadratic, None));
                node.bound
            } else if node.room_for(blocks, |b| is_needed(b) || is_promising(b)) > slots {
                let promising = node.free.iter().copied().filter(|&block| is_promising(block));
                let estimate = |block: &usize| node.estimates[*block].0;
                let best = promising.max_by(|a, b| estimate(a).total_cmp(&estimate(b)));
                let block = best.expect("the needed blocks alone fit");
                let floor = fitter.certify(anchor, quadratic, Some(block));
                (node.estimates[block].1, node.floors[block]) =
                    (true, floor.max(node.floors[block]));
                floor
            } else {
                return !fitter
                    .joint_floor(anchor, quadratic, (&node.free, slots), cutoff)
                    .prunes(cutoff);
            };
            if stop() {
                return true;
            } else if !certified.prunes(cutoff)
                && !node.is_fresh
                && fitter.is_stale(anchor, quadratic, true)
            {
                self.survey(stop);
            }
        }
    }

    /// Brings the quadratic up to the node's blocks.
    fn update(&mut self, stop: Stop) {
        let node = &mut self.node;
        let Some((anchor, quadratic)) = &mut node.quadratic else {
            return if node.is_fresh {
            } else {
                self.survey(stop)
            };
        };
        if node.pending.is_empty() {
            return;
        }
        let quadratic = Rc::make_mut(quadratic);
        if !node.pending.drain(..).all(|block| quadratic.remove(block)) {
            node.quadratic = None;
            self.survey(stop);
        } else if self.fitter.is_stale(anchor, quadratic, false) {
            self.survey(stop);
        } else {
            self.estimate();
        }
    }

    fn survey(&mut self, stop: Stop) {
        let node = &mut self.node;
        let start = node.quadratic.as_ref().map(|(anchor, quadratic)| (&**anchor, &**quadratic));
        let survey = self.fitter.survey((&node.forced, &node.free), start, stop);
        node.bound = node.bound.max(survey.bound);
        node.quadratic = survey.quadratic.map(|(anchor, it)| (Rc::new(anchor), Rc::new(it)));
        node.urgent = survey.urgent.iter().filter_map(|&it| self.blocks.of(it)).collect();
        node.pending.clear();
        node.is_fresh = true;
        self.estimate();
    }

    fn estimate(&mut self) {
        let node = &mut self.node;
        let Some((_, quadratic)) = &node.quadratic else { return };
        node.is_bound_certified = node.is_fresh;
        for &block in &node.free {
            node.estimates[block] = (quadratic.value_without(block, &mut self.scratch), false);
        }
    }

    fn fill_last_slot(&mut self, stop: Stop) {
        self.node.tighten(self.blocks);
        let (node, size) = (&self.node, self.node.forced.len() + 1);
        let cutoff = self.cutoff(size);
        let needed = node.free.iter().find(|&&block| node.floors[block].prunes(cutoff));
        if let Some(&needed) = needed {
            return self.offer(&[needed], stop);
        }
        let additions = self.fitter.additions(&node.forced, &node.free, cutoff, stop);
        let candidates = additions.into_iter().zip(node.free.iter().copied());
        let mut wanted = Vec::from_iter(candidates.filter(|(it, _)| !it.bound.prunes(cutoff)));
        wanted.sort_by(|a, b| a.0.estimate.total_cmp(&b.0.estimate));
        for (addition, block) in wanted {
            if !addition.bound.prunes(self.cutoff_among(&[block], size)) && !stop() {
                self.offer(&[block], stop);
            }
        }
    }

    /// Offers the model of the forced blocks and these.
    fn offer(&mut self, added: &[usize], stop: Stop) {
        let mut blocks = [&self.node.forced, added].concat();
        blocks.sort_unstable();
        let cutoff = self.cutoff_among(added, blocks.len());
        let (fitter, cutoff) =
            self.judge.as_mut().map_or((&mut self.fitter, cutoff), |it| (it, f64::INFINITY));
        if !self.leaderboard.ranking(blocks.len()).lists(&blocks)
            && let Some(fit) = fitter.fit(&blocks, cutoff, stop)
        {
            self.leaderboard.offer(fit);
        }
    }
}
