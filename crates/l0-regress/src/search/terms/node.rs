//! What is known at one node of the tree over terms.

use std::ops::Range;
use std::rc::Rc;

use bnb::Decision;
use l0_core::proof::Floor;

use super::quadratic::Quadratic;
use crate::prepare::blocks::Blocks;

pub(super) struct TermNode<A> {
    /// The number of decisions that it follows.
    pub depth: usize,
    /// The sizes still open.
    pub sizes: Range<usize>,
    /// Ascending.
    pub forced: Vec<usize>,
    pub free: Vec<usize>,
    is_free: Vec<bool>,
    /// A bound on every model of the node, and by block, on every model without that block.
    pub bound: Floor,
    pub floors: Vec<Floor>,
    /// The quadratic of the node or of an ancestor.
    pub quadratic: Option<(Rc<A>, Rc<Quadratic>)>,
    /// Excluded blocks that the quadratic, or the last survey, still holds.
    pub pending: Vec<usize>,
    /// By block, the quadratic's minimum without it, and whether that has been certified.
    pub estimates: Vec<(f64, bool)>,
    pub is_bound_certified: bool,
    /// Whether the last survey was of exactly these blocks.
    pub is_fresh: bool,
    /// Blocks to branch on first.
    pub urgent: Vec<usize>,
}

// A derived `Clone` would ask for it of the anchor too.
impl<A> Clone for TermNode<A> {
    fn clone(&self) -> Self {
        Self {
            sizes: self.sizes.clone(),
            forced: self.forced.clone(),
            free: self.free.clone(),
            is_free: self.is_free.clone(),
            floors: self.floors.clone(),
            quadratic: self.quadratic.clone(),
            pending: self.pending.clone(),
            estimates: self.estimates.clone(),
            urgent: self.urgent.clone(),
            ..*self
        }
    }
}

impl<A> TermNode<A> {
    /// The node of the included blocks.
    pub fn root(blocks: &Blocks, order: &[usize], sizes: Range<usize>) -> Self {
        let count = blocks.list.len();
        Self {
            depth: blocks.included,
            sizes,
            forced: (0..blocks.included).collect(),
            free: order.to_vec(),
            is_free: (0..count).map(|block| block >= blocks.included).collect(),
            bound: Floor::ZERO,
            floors: vec![Floor::ZERO; count],
            quadratic: None,
            pending: Vec::new(),
            estimates: vec![(0.0, true); count],
            is_bound_certified: true,
            is_fresh: false,
            urgent: Vec::new(),
        }
    }

    /// Moves to a child. Only a block whose parents are forced is ever included.
    pub fn decide(&mut self, blocks: &Blocks, decision: Decision) {
        let block = decision.variable();
        self.depth += 1;
        if !decision.is_included() {
            self.exclude(|_, other| other == block || blocks.list[other].parents.contains(&block));
        } else if std::mem::replace(&mut self.is_free[block], false) {
            self.free.retain(|&other| other != block);
            self.forced.insert(self.forced.partition_point(|&other| other < block), block);
            self.is_fresh &= self.quadratic.is_some() || !self.urgent.contains(&block);
        } else {
            // Another thread branched on a block that this one has shown not to fit.
            self.sizes = 0..0;
        }
    }

    /// Excludes the blocks that have no room for their parents, and drops impossible sizes.
    pub fn tighten(&mut self, blocks: &Blocks) {
        let slots = self.slots();
        if (1..3).contains(&slots) {
            self.exclude(|node, block| node.free_parents(blocks, block).count() >= slots);
        }
        self.sizes = self.sizes.start.max(self.forced.len())..self.sizes.end.min(self.whole() + 1);
    }

    fn exclude(&mut self, is_out: impl Fn(&Self, usize) -> bool) {
        let out = Vec::from_iter(self.free.iter().copied().filter(|&block| is_out(self, block)));
        for block in out {
            self.is_free[block] = false;
            self.bound = self.bound.max(self.floors[block]);
            self.pending.push(block);
            self.is_fresh = false;
        }
        self.free.retain(|&block| self.is_free[block]);
    }

    /// The size of the model of all blocks that are not excluded.
    pub fn whole(&self) -> usize {
        self.forced.len() + self.free.len()
    }

    /// How many free blocks the largest open size has room for.
    pub fn slots(&self) -> usize {
        self.sizes.end.saturating_sub(self.forced.len() + 1)
    }

    fn free_parents(&self, blocks: &Blocks, block: usize) -> impl Iterator<Item = usize> {
        blocks.list[block].parents.iter().copied().filter(|&parent| self.is_free[parent])
    }

    /// How many slots the free blocks that are `needed` take, with their parents.
    pub fn room_for(&self, blocks: &Blocks, needed: impl Fn(usize) -> bool) -> usize {
        let (mut count, mut parents) = (0, Vec::new());
        for &block in self.free.iter().filter(|&&block| needed(block)) {
            count += 1;
            parents.extend(self.free_parents(blocks, block).filter(|&parent| !needed(parent)));
        }
        parents.sort_unstable();
        parents.dedup();
        count + parents.len()
    }

    /// The free block to branch on: the `advised` one, or that whose exclusion, with its products, costs most.
    pub fn branch(&self, blocks: &Blocks, advised: Option<usize>) -> usize {
        let urgent = self.urgent.iter().copied().find(|&block| self.is_free[block]);
        let costliest = self.quadratic.as_ref().and_then(|(_, quadratic)| {
            let mut costs = vec![0.0; self.floors.len()];
            for &block in &self.free {
                let cost =
                    self.estimates[block].0.max(self.floors[block].value()) - quadratic.value;
                self.free_parents(blocks, block).chain([block]).for_each(|b| costs[b] += cost);
            }
            self.free.iter().copied().reduce(|a, b| if costs[b] > costs[a] { b } else { a })
        });
        let block = advised.or(urgent).or(costliest).unwrap_or(self.free[0]);
        self.free_parents(blocks, block).next().unwrap_or(block)
    }
}
