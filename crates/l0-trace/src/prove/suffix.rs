//! The rows of the suffix that one search is for.

use std::ops::Range;

use super::head::Head;
use super::rows::Rows;
use super::triangle::{Rotations, Triangle};

#[derive(Clone, Copy)]
pub(crate) struct Suffix<'a> {
    pub rows: &'a Rows<'a>,
    /// The entries of A, whitened or not, at the offsets that [`row`](Self::row) gives.
    pub entries: &'a [f64],
    /// The whitened rows of y, which begin at `start`. None if no spike is active there.
    head: &'a [f64],
    start: usize,
    /// Before this row what the past pays is needed for its refund, so the misfit so far and the table's bound
    /// cannot be added.
    pub fitted_from: usize,
}

impl<'a> Suffix<'a> {
    /// The suffix that begins with no spike active.
    pub fn at_rest(rows: &'a Rows) -> Self {
        Self { rows, entries: &rows.entries, head: &[], start: 0, fitted_from: 0 }
    }

    pub fn with_head(rows: &'a Rows, head: &'a Head) -> Self {
        let (start, fitted_from) = (head.start, head.start + rows.lag);
        Self { rows, entries: &head.entries, head: &head.signal, start, fitted_from }
    }

    pub fn has_past(&self) -> bool {
        self.fitted_from > 0
    }

    /// A row's sample, NaN if it is masked, and what to add to a place to find its entry.
    #[inline(always)]
    pub fn row(&self, row: usize) -> (f64, usize) {
        match self.head.get(row - self.start) {
            Some(&sample) => {
                (sample, Head::offset(self.rows, row - self.start).wrapping_sub(self.start))
            }
            None => (self.rows.signal[row], self.rows.taps.offset(row)),
        }
    }

    /// The first row at which neither the past nor a spike of `state` is active.
    #[inline(always)]
    pub fn rest_row(&self, state: &Triangle) -> usize {
        let newest = state.places[..state.len].last().map_or(0, |place| place + self.rows.band);
        newest.max(self.start + self.head.len())
    }

    /// Takes some rows into `state`, with no new spike.
    #[inline(always)]
    pub fn advance(&self, state: &mut Triangle, rows: Range<usize>, scratch: &mut Rotations) {
        for row in rows {
            let (sample, offset) = self.row(row);
            if !sample.is_nan() {
                state.absorb(state.len, sample, (self.entries, offset), scratch);
            }
            if self.rows.deferred > 0.0
                && state.len > 0
                && state.places[0] + self.rows.band == row + 1
            {
                let offset = self.rows.ridge_row(state.places[0]);
                state.absorb(state.len, 0.0, (self.entries, offset), scratch);
            }
            state.retire(self.rows, row + 1);
        }
    }
}
