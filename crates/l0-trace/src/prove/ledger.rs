//! Every window searched so far, and the chain of them with the highest bound.
//!
//! A window's bound depends only on its two cuts, so it stays true when the incumbent changes, and
//! the best chain can only improve.

use std::collections::BTreeMap;

use super::cut::Cut;
use super::piece::{Finding, Piece};

/// A cut's row, and which of the cuts made there it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CutId {
    pub row: usize,
    pub version: usize,
}

/// A window, named by its left and right cuts.
pub(crate) type Span = (CutId, CutId);

pub(crate) struct Entry {
    pub finding: Finding,
    /// The node limit of its last search; 0 if it has had none.
    pub effort: u64,
}

#[derive(Default)]
pub(crate) struct Ledger {
    cuts: BTreeMap<usize, Vec<Cut>>,
    entries: BTreeMap<Span, Entry>,
}

impl Ledger {
    /// Files a cut, unless the latest at its row is within `distance` of it.
    pub fn add_cut(&mut self, cut: Cut, distance: f64) -> CutId {
        let row = cut.row;
        let versions = self.cuts.entry(row).or_default();
        if versions.last().is_none_or(|latest| latest.distance(&cut) > distance) {
            versions.push(cut);
        }
        CutId { row, version: versions.len() - 1 }
    }

    /// The rows strictly between a window's cuts at which a cut has been made.
    pub fn rows_cut_within(&self, (left, right): Span) -> Vec<usize> {
        self.cuts.range(left.row + 1..right.row).map(|(&row, _)| row).collect()
    }

    pub fn cut(&self, id: CutId) -> &Cut {
        &self.cuts[&id.row][id.version]
    }

    pub fn piece(&self, (left, right): Span) -> Piece<'_> {
        Piece { left: self.cut(left), right: self.cut(right) }
    }

    pub fn entry(&self, span: Span) -> Option<&Entry> {
        self.entries.get(&span)
    }

    /// Files a search's result. The window keeps the best bound that it has had.
    pub fn record(&mut self, span: Span, mut finding: Finding, effort: u64) {
        if let Some(former) = self.entries.remove(&span) {
            finding.bound = finding.bound.max(former.finding.bound);
        }
        self.entries.insert(span, Entry { finding, effort });
    }

    /// The windows from row 0 to the last row whose bounds have the highest sum, as a longest path.
    pub fn best_chain(&self) -> Vec<(Span, &Entry)> {
        let mut reached: BTreeMap<CutId, (f64, CutId)> = BTreeMap::new();
        // In this order, every window that ends at a cut comes before those that start there.
        for (&(left, right), entry) in &self.entries {
            let before =
                if left.row == 0 { Some(0.0) } else { reached.get(&left).map(|way| way.0) };
            let Some(before) = before else { continue };
            let sum = before + entry.finding.bound;
            if reached.get(&right).is_none_or(|way| sum > way.0) {
                reached.insert(right, (sum, left));
            }
        }
        let mut chain = Vec::new();
        let mut end = reached.keys().next_back().copied();
        while let Some((right, &(_, left))) =
            end.and_then(|right| Some((right, reached.get(&right)?)))
        {
            chain.push(((left, right), &self.entries[&(left, right)]));
            end = Some(left);
        }
        chain.reverse();
        chain
    }
}
