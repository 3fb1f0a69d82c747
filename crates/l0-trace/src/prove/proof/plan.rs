//! Which windows to search next: the same ones harder, merged ones, or ones cut elsewhere.

use std::collections::BTreeSet;

use super::{Proof, WIDEST};
use crate::prove::ledger::Span;

/// A window that this much effort does not settle is also tried in halves.
const SPLITTING_EFFORT: u64 = 1024;
/// The most cuts tried inside one window before it is only searched harder.
const MOST_RECUTS: usize = 4;

impl Proof<'_, '_> {
    /// The searches worth making at the present effort, the most promising first.
    pub(super) fn plan(&mut self) -> Vec<Span> {
        let is_short =
            |&index: &usize| self.chain[index].shortfall > self.allowance(self.chain[index].span);
        let mut short: Vec<usize> = (0..self.chain.len()).filter(is_short).collect();
        short.sort_by(|&a, &b| self.chain[b].shortfall.total_cmp(&self.chain[a].shortfall));
        let mut planned = BTreeSet::new();
        let mut jobs = Vec::new();
        for index in short {
            if self.watch.is_over() {
                return Vec::new();
            }
            let remedies = self.remedies(index);
            jobs.extend(
                remedies.into_iter().filter(|&span| self.is_due(span) && planned.insert(span)),
            );
        }
        jobs
    }

    /// Whether a search at the present effort could tell more about a window.
    fn is_due(&self, span: Span) -> bool {
        self.ledger.piece(span).columns().len() <= WIDEST
            && self
                .ledger
                .entry(span)
                .is_none_or(|entry| !entry.finding.is_complete && entry.effort < self.effort)
    }

    /// Windows that might make up the shortfall of one link.
    fn remedies(&mut self, index: usize) -> Vec<Span> {
        let span @ (left, right) = self.chain[index].span;
        let before = index.checked_sub(1).map(|index| self.chain[index].span.0);
        let after = self.chain.get(index + 1).map(|link| link.span.1);

        let fresh = (self.cut_at(left.row), self.cut_at(right.row));
        if fresh != span {
            let joins =
                [before.map(|far| (far, fresh.0)), Some(fresh), after.map(|far| (fresh.1, far))];
            let joins: Vec<Span> = joins.into_iter().flatten().collect();
            if joins.iter().any(|&span| self.is_due(span)) {
                return joins;
            }
        }
        if self.is_due(span) {
            return vec![span];
        }
        let Some(entry) = self.ledger.entry(span) else { return Vec::new() };
        let (is_complete, blamed) =
            (entry.finding.is_complete, self.blame(span, entry.finding.rival.as_deref()));
        let mut remedies = Vec::new();
        if !is_complete && self.effort >= SPLITTING_EFFORT {
            remedies.extend(self.recut(span, 1));
        }
        let merges = [before.map(|far| (far, right)), after.map(|far| (left, far))];
        for merged in merges
            .into_iter()
            .zip(blamed)
            .filter_map(|(merged, blamed)| merged.filter(|_| blamed && is_complete))
        {
            if self.is_due(merged) {
                remedies.push(merged);
            } else {
                remedies.extend(self.recut(merged, MOST_RECUTS));
            }
        }
        remedies
    }

    /// Which of a window's two cuts let its rival gain: those at which it moves a spike.
    fn blame(&self, span: Span, rival: Option<&[(usize, f64)]>) -> [bool; 2] {
        let Some(rival) = rival else { return [true; 2] };
        let in_rival = |col: usize| rival.binary_search_by_key(&col, |spike| spike.0).is_ok();
        let moved = self
            .ledger
            .piece(span)
            .columns()
            .filter(|&col| in_rival(col) != (self.train.x()[col] != 0.0));
        let middle = span.0.row.midpoint(span.1.row) as f64;
        let mut blamed = [false; 2];
        moved.for_each(|col| blamed[usize::from(self.placement.row_of(col) > middle)] = true);
        if blamed == [false; 2] { [true; 2] } else { blamed }
    }

    /// The halves of a window at each row tried so far; if none is due, at one more, up to `most`.
    fn recut(&mut self, span @ (left, right): Span, most: usize) -> Vec<Span> {
        let tried = self.ledger.rows_cut_within(span);
        let halves = |proof: &mut Self, row| {
            let middle = proof.cut_at(row);
            [(left, middle), (middle, right)]
        };
        let known: Vec<Span> = tried.iter().flat_map(|&row| halves(self, row)).collect();
        if tried.len() >= most || known.iter().any(|&span| self.is_due(span)) {
            return known;
        }
        let row = self.placement.best_cut(left.row..right.row, &tried);
        row.into_iter().flat_map(|row| halves(self, row)).collect()
    }
}
