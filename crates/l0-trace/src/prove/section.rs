//! One stretch of the rows, whose tables are filled on their own, and joined to the next afterwards.

use super::head::Head;
use super::rows::Rows;
use super::search::{GaveUp, Search};
use super::suffix::Suffix;
use super::tables::{Rest, Tables};
use super::triangle::{MOST_ACTIVE, Rotations, Triangle};
use crate::problem::budget::{PRODUCTS_PER_STEP, Work};
use crate::problem::watch::Watch;

/// A section starts with the effort of so many entries in hand.
pub(crate) const ADVANCE: u64 = 512;

/// The incumbent, which tells each search what to aim for.
pub(crate) struct Guide {
    /// Its spikes, ascending.
    pub spikes: Vec<usize>,
    /// Its cost on each row, less a share of the tolerance. A spike's price is on its first row.
    pub costs: Vec<f64>,
    band: usize,
}

impl Guide {
    pub fn new(rows: &Rows, x: &[f64], discount: f64) -> Self {
        let spikes: Vec<usize> = (0..x.len()).filter(|&place| x[place] != 0.0).collect();
        let (mut costs, taps) = (rows.signal.clone(), rows.model.matrix.taps());
        for &place in &spikes {
            l0_core::kernels::axpy(-x[place], taps, &mut costs[place..][..taps.len()]);
        }
        costs.iter_mut().for_each(|it| *it = if it.is_nan() { 0.0 } else { 0.5 * *it * *it });
        for &place in &spikes {
            costs[place] += rows.price + 0.5 * rows.model.ridge * x[place] * x[place];
        }
        costs.iter_mut().for_each(|cost| *cost *= 1.0 - discount);
        Self { spikes, costs, band: rows.band }
    }

    /// Its spikes from `row` on.
    pub fn from(&self, row: usize) -> &[usize] {
        &self.spikes[self.spikes.partition_point(|&place| place < row)..]
    }

    /// Whether none of its spikes is active at `row`.
    pub fn rests_at(&self, row: usize) -> bool {
        self.from((row + 1).saturating_sub(self.band)).first().is_none_or(|&place| place >= row)
    }
}

#[derive(Clone)]
pub(crate) struct Section {
    pub tables: Tables,
    /// Where the next section starts.
    pub handover: usize,
    /// The tables go on to here, as if the signal then ended.
    pub end: usize,
    /// The entries from this row on are complete: no search for them gave up.
    pub sound_from: usize,
    /// The rows at which a search gave up, and so earlier ones end.
    pub cuts: usize,
    pub is_filled: bool,
}

impl Section {
    pub fn new(rows: &Rows, start: usize, handover: usize, end: usize) -> Self {
        let tables = Tables::new(start, end, rows.stride);
        Self { tables, handover, end, sound_from: end, cuts: 0, is_filled: false }
    }

    pub fn is_sound(&self) -> bool {
        self.sound_from == self.tables.start && self.is_filled
    }

    /// Whether the best route from `row` is known to have no spike there.
    pub fn is_quiet_at(&self, row: usize) -> bool {
        self.tables.rest(row).is_attained && !self.tables.routes.contains_key(&row)
    }

    /// Takes over the rows of the section before, from its `start`, and keeps what it has.
    pub fn extended_to(mut self, start: usize) -> Self {
        self.tables.extend_to(start);
        Self { is_filled: false, ..self }
    }

    /// Fills the entries that are not yet sound, with so many steps of `effort` for each, and an
    /// `allowance` for them all. If it is all or nothing, the first search that gives up ends it.
    pub fn fill(
        &mut self,
        rows: &Rows,
        guide: &Guide,
        (effort, is_all_or_nothing): (u64, bool),
        allowance: Work,
        watch: &Watch,
    ) -> Work {
        let (start, mut row) = (self.tables.start, self.sound_from);
        self.tables.forget_before(row);
        (self.tables.horizon, self.cuts) = (self.end, 0);
        let mut search = Search::new(rows, &mut self.tables, allowance, watch);
        let mut head = Head::new(rows);
        // What easy entries leave unspent is saved up for the hard ones.
        let mut credit = effort.saturating_mul(if watch.is_forced() { 1 } else { ADVANCE });
        // Setting a block up takes time too, even if it needs no node.
        while row > start && !search.is_spent(Work::UNLIMITED) {
            let first = row - rows.stride;
            credit = credit.max(search.done.steps).saturating_add(effort);
            if row == self.handover {
                search.tables.reach = row;
            }
            search.limit.steps = allowance.steps.min(credit);
            if fill_block(&mut search, &mut head, guide, first).is_ok() {
                row = first;
                self.sound_from = if self.cuts == 0 { row } else { self.sound_from };
            } else if is_all_or_nothing || search.is_spent(allowance) {
                break;
            } else {
                // A cut costs the slack of the bound there, and nothing of the rest of the proof.
                self.cuts += 1;
                if search.tables.horizon == row {
                    row = first;
                }
                search.tables.horizon = row;
                search.tables.forget_before(row);
            }
        }
        search.tables.forget_before(row);
        self.is_filled = row == start;
        search.done
    }

    /// What can be added to every entry of this section, in the units of the `next`.
    ///
    /// The entries before the handover follow from those between it and the furthest row that their
    /// searches read. If the next section's entries there are all higher by δ, so are the rest.
    pub fn offset(
        &self,
        next: &mut Self,
        rows: &Rows,
        allowance: Work,
        watch: &Watch,
    ) -> (f64, Work) {
        let (ours, reach) = (&self.tables, self.tables.reach.max(self.handover));
        let mut search = Search::new(rows, &mut next.tables, allowance, watch);
        let grid = (self.handover..=reach).step_by(rows.stride);
        let mut offset = grid
            .map(|row| search.tables.bound(row) - ours.bound(row))
            .fold(f64::INFINITY, f64::min);
        for row in (self.handover..=reach).rev() {
            let own = ours.rest(row).bound;
            if next.is_filled && row < search.tables.horizon {
                // If this gives up, what is already known is used.
                let _ = search.rest(row, own + offset);
            }
            offset = offset.min(search.tables.rest(row).bound - own);
        }
        (offset.max(search.tables.bound(self.end)), search.done)
    }
}

/// Fills the entries of one stride of rows: the rests that the incumbent passes, then the bound.
fn fill_block(
    search: &mut Search,
    head: &mut Head,
    guide: &Guide,
    first: usize,
) -> Result<(), GaveUp> {
    let rows = search.rows;
    let mut bound = search.tables.bound(first + rows.stride);
    search.tables.set_bound(first, bound);
    if head.move_to(rows, first) {
        search.done.steps += (rows.band as u64).pow(3) / PRODUCTS_PER_STEP;
    }
    search.done.steps += (rows.band as u64).pow(2) / PRODUCTS_PER_STEP;
    let suffix = &Suffix::with_head(rows, head);

    for row in (first..first + rows.stride).rev().filter(|&row| guide.rests_at(row)) {
        let end = (row + 1..search.tables.horizon)
            .find(|&it| search.tables.rest(it).is_attained && guide.rests_at(it));
        let end = end.unwrap_or(search.tables.horizon);
        let beyond = if end == search.tables.horizon {
            search.tables.bound(end)
        } else {
            search.tables.rest(end).bound
        };
        let target = guide.costs[row..end].iter().sum::<f64>() + beyond;
        let bound = search.rest(row, target)?;
        search.tables.set_rest(row, Rest { bound, is_attained: true });
    }

    // The past can stand in for the incumbent's first few spikes.
    let spikes = guide.from(first);
    let early = spikes.iter().take_while(|&&place| place < head.end()).count();
    let values = (0..=early).map(|dropped| follow(search, suffix, first, &spikes[dropped..]));
    let target = values.fold(f64::INFINITY, f64::min);
    let former = bound;
    while bound < target {
        // The steps grow, or a price that is tiny beside the misfit would take millions of them.
        let step = (0.5 * rows.price).max((bound - former) / 8.0);
        let cutoff = if target < bound + 1.5 * step || step == 0.0 { target } else { bound + step };
        bound = search.bound(suffix, first, cutoff)?.max(bound);
        if bound < cutoff {
            break;
        }
    }
    search.tables.set_bound(first, bound);
    Ok(())
}

/// The value of one completion, whose `spikes` are followed until an attained rest. It is only a
/// target, and no proof depends on it.
fn follow(search: &mut Search, suffix: &Suffix, mut row: usize, spikes: &[usize]) -> f64 {
    let (rows, tables) = (search.rows, &search.tables);
    let (mut state, mut scratch) = (Triangle::EMPTY, Rotations::default());
    let mut spikes = spikes.iter().copied().filter(|&place| !rows.ridge[place].is_nan()).peekable();
    let mut excess = 0.0f64;
    while row < tables.horizon {
        if row >= suffix.rest_row(&state) && tables.rest(row).is_attained {
            return state.cost + excess + tables.rest(row).bound;
        }
        if spikes.next_if_eq(&row).is_some() {
            if state.len == MOST_ACTIVE {
                return f64::INFINITY;
            }
            state.push(rows, row);
        }
        suffix.advance(&mut state, row..row + 1, &mut scratch);
        if state.len > 0 && state.places[0] + rows.band == row + 2 {
            excess = excess.max(state.excess::<MOST_ACTIVE>(state.len, rows));
        }
        search.done.steps += 1;
        row += 1;
    }
    state.cost + tables.bound(row) - state.refunds(state.len, rows, row)
}
