//! The depth-first search that fills one entry of the tables.

use super::leaf;
use super::rows::Rows;
use super::suffix::Suffix;
use super::tables::{Rest, Route, Tables};
use super::triangle::{MOST_ACTIVE, Triangle};
use super::walk::{Leaf, Position, Walk};
use crate::problem::budget::Work;
use crate::problem::watch::Watch;

/// The deepest nesting of nodes and searches, which the stack of any thread holds.
const DEEPEST: usize = 250;
/// Steps between looks at the clock: about a millisecond.
const STINT: u64 = 1 << 15;
/// A row costs one more step for so many taps, which its candidates take.
const TAPS_PER_STEP: usize = 128;

/// The search ran out of its allowance, or of room or time. The tables are still true.
pub(crate) struct GaveUp;

/// The best completion so far.
struct Best {
    value: f64,
    /// `None` while `value` is only the cutoff.
    route: Option<Route>,
    /// Where the suffix and its spikes begin.
    row: usize,
    path: usize,
}

pub(crate) struct Search<'a> {
    pub rows: &'a Rows<'a>,
    pub tables: &'a mut Tables,
    pub done: Work,
    /// The search gives up when `done` gets here.
    pub limit: Work,
    is_stopped: bool,
    watch: &'a Watch<'a>,
    next_look: u64,
    walk: Walk,
    /// The spikes of the nodes on the way down.
    path: Vec<usize>,
    depth: usize,
}

impl<'a> Search<'a> {
    pub fn new(rows: &'a Rows, tables: &'a mut Tables, limit: Work, watch: &'a Watch) -> Self {
        let ((done, is_stopped, next_look, path, depth), walk) =
            (Default::default(), Walk::new(rows));
        Self { rows, tables, done, limit, is_stopped, watch, next_look, walk, path, depth }
    }

    /// The bound for the suffix that begins with this head, or `cutoff` if that is less.
    pub fn bound(&mut self, suffix: &Suffix, row: usize, cutoff: f64) -> Result<f64, GaveUp> {
        (self.depth, self.path) = (0, Vec::new());
        self.walk.children.clear();
        let mut best = Best { value: cutoff, route: None, row, path: 0 };
        let at = Position { row, place: row, spikes: 0, floor: f64::NEG_INFINITY };
        self.expand(suffix, &Triangle::EMPTY, at, &mut best)?;
        Ok(best.value)
    }

    /// The least cost of the suffix from `row` with no spike active, or a bound of at least
    /// `cutoff`. It is worked out only as far as it is asked for, and remembered.
    pub fn rest(&mut self, row: usize, cutoff: f64) -> Result<f64, GaveUp> {
        (self.depth, self.path) = (0, Vec::new());
        self.walk.children.clear();
        self.nested_rest(row, cutoff)
    }

    fn nested_rest(&mut self, first: usize, cutoff: f64) -> Result<f64, GaveUp> {
        // Go right with no spike until enough is known, then come back and try one at each row.
        let (mut row, mut cutoffs) = (first, vec![]);
        let mut cutoff = cutoff;
        let mut value = loop {
            let known = self.tables.rest(row);
            if row == self.tables.horizon {
                break self.tables.bound(row);
            } else if known.is_attained || known.bound >= cutoff {
                break known.bound;
            }
            cutoffs.push(cutoff);
            (row, cutoff) = (row + 1, cutoff - self.misfit_alone(row));
        };
        self.tables.reach = self.tables.reach.max(self.rows.on_grid(row));
        for (row, cutoff) in (first..row).zip(cutoffs).rev() {
            let quiet = value + self.misfit_alone(row);
            let mut best =
                Best { value: quiet.min(cutoff), route: None, row, path: self.path.len() };
            let floor = self.rows.net_price + self.tables.bound(row + 1);
            if floor < best.value && !self.rows.ridge[row].is_nan() {
                let suffix = &Suffix::at_rest(self.rows);
                self.descend(suffix, &Triangle::EMPTY, (row, floor), 0, &mut best)?;
            }
            let next = self.tables.rest(row + 1).is_attained || row + 1 == self.tables.horizon;
            let is_attained = best.route.is_some() || (next && quiet <= cutoff);
            value = best.value.max(self.tables.rest(row).bound);
            self.tables.set_rest(row, Rest { bound: value, is_attained });
            self.tables.routes.extend(best.route.map(|route| (row, route)));
        }
        Ok(value)
    }

    fn misfit_alone(&self, row: usize) -> f64 {
        let sample = self.rows.signal[row];
        if sample.is_nan() { 0.0 } else { 0.5 * sample * sample }
    }

    /// Searches the completions of `parent` and its so many `spikes` with one more at `place`.
    fn descend(
        &mut self,
        suffix: &Suffix,
        parent: &Triangle,
        (place, floor): (usize, f64),
        spikes: usize,
        best: &mut Best,
    ) -> Result<(), GaveUp> {
        if self.depth == DEEPEST || parent.len == MOST_ACTIVE {
            return Err(GaveUp);
        }
        self.path.push(place);
        self.depth += 1;
        let at = Position { row: place, place: place + 1, spikes: spikes + 1, floor };
        self.expand(suffix, parent, at, best)?;
        self.depth -= 1;
        self.path.pop();
        Ok(())
    }

    /// Searches the node at `at`, whose last spike, if it has one, is not yet in `parent`.
    fn expand(
        &mut self,
        suffix: &Suffix,
        parent: &Triangle,
        at: Position,
        best: &mut Best,
    ) -> Result<(), GaveUp> {
        if self.is_spent(self.limit) {
            return Err(GaveUp);
        }
        self.done.nodes += 1;
        let older = self.walk.children.len();
        let fit = |state: &mut Triangle| {
            state.copy_from(parent);
            if at.spikes > 0 {
                state.push(suffix.rows, at.row);
            }
        };
        fit(&mut self.walk.state);
        let (leaf, reach) = self.walk.run(suffix, self.tables, at, best.value);
        self.tables.reach = self.tables.reach.max(reach);
        self.done.steps += ((reach - at.row) * (1 + self.rows.band / TAPS_PER_STEP)) as u64;
        if let Some(leaf) = leaf {
            self.close(suffix, &leaf, best)?;
        }
        if self.walk.children.len() == older {
            return Ok(());
        }
        let state = &mut Triangle::EMPTY.clone();
        fit(state);
        self.walk.children[older..].sort_unstable_by_key(|child| child.0);
        let mut row = at.row;
        for child in older..self.walk.children.len() {
            let (place, floor) = self.walk.children[child];
            if floor < best.value {
                suffix.advance(state, row..place, &mut self.walk.rotations[0]);
                row = place;
                self.descend(suffix, state, (place, floor), at.spikes, best)?;
            }
        }
        self.walk.children.truncate(older);
        Ok(())
    }

    fn close(&mut self, suffix: &Suffix, leaf: &Leaf, best: &mut Best) -> Result<(), GaveUp> {
        let mut value = leaf.floor;
        if leaf.row < self.tables.horizon {
            let rest = self.nested_rest(leaf.row, best.value - leaf.cost)?;
            if rest >= best.value - leaf.cost {
                return Ok(());
            }
            value = value.max(leaf.cost + rest);
            if !suffix.has_past() && value < best.value {
                let spikes = &self.path[best.path..];
                let (span, is_late) = (best.row..leaf.row, || self.watch.is_proof_over());
                let (floor, fits) = leaf::cost(self.rows, span.clone(), spikes, &is_late);
                self.done.steps += ((fits - 1) * span.len() * spikes.len()) as u64;
                value = value.max(floor.plus(rest).value());
            }
        }
        if value < best.value {
            let route = Route { spikes: self.path[best.path..].to_vec(), end: leaf.row };
            (best.value, best.route) = (value, Some(route));
        }
        Ok(())
    }

    /// Whether the time is up, or the work has reached a `limit`.
    pub fn is_spent(&mut self, limit: Work) -> bool {
        if self.done.steps >= self.next_look && !self.is_stopped {
            self.next_look = self.done.steps + STINT;
            self.is_stopped = self.watch.is_proof_over();
        }
        self.is_stopped || self.done.nodes >= limit.nodes || self.done.steps >= limit.steps
    }
}
