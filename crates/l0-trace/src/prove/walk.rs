//! The work at one node: follow its spikes to the right, and try each place for one more.
//!
//! With the rows before a row p of the grid fitted, any completion costs at least
//! (cost so far) + (the table's bound at p) − (the refunds of the active spikes).
//! A deferred ridge takes the place of the refunds: it is not yet in the cost so far.
//! Most candidates for the next spike are pruned in their lanes. One becomes a child only if it may
//! be followed by another, or outlives its rows.

use pulp::Simd;

use super::candidates::{Candidates, Test};
use super::rows::{LONGEST_STRIDE, Rows};
use super::suffix::Suffix;
use super::tables::Tables;
use super::triangle::{MOST_ACTIVE, Rotations, Triangle};

/// Where a node stands.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    /// The next row to take in.
    pub row: usize,
    /// The first place for a further spike.
    pub place: usize,
    /// The number of spikes so far.
    pub spikes: usize,
    /// A lower bound on every completion that is under the cutoff.
    pub floor: f64,
}

/// The node's own spikes have ended, or have met the horizon, without being pruned.
pub(crate) struct Leaf {
    pub row: usize,
    pub cost: f64,
    pub floor: f64,
}

/// Scratch memory.
pub(crate) struct Walk {
    /// The node's fit, which the walk uses up.
    pub state: Triangle,
    /// The place and floor of each child, for all the nodes on the way down.
    pub children: Vec<(usize, f64)>,
    pub rotations: [Rotations; 2 * LONGEST_STRIDE],
    candidates: Candidates,
}

/// One walk's progress.
struct Course<'a> {
    suffix: &'a Suffix<'a>,
    tables: &'a Tables,
    cutoff: f64,
    at: Position,
    rest_row: usize,
    /// A lower bound on the node's cost once its amplitudes are admissible.
    held: f64,
    is_alive: bool,
    leaf: Option<Leaf>,
}

impl Walk {
    pub fn new(rows: &Rows) -> Self {
        let (children, rotations) = Default::default();
        Self { state: Triangle::EMPTY, children, rotations, candidates: Candidates::new(rows) }
    }

    /// Appends the node's children, and returns its leaf and the last row that it read.
    #[inline(always)]
    pub fn run(
        &mut self,
        suffix: &Suffix,
        tables: &Tables,
        at: Position,
        cutoff: f64,
    ) -> (Option<Leaf>, usize) {
        l0_core::vectorized!(|simd| {
            let (rows, rest_row) = (suffix.rows, suffix.rest_row(&self.state));
            let mut course = Course {
                suffix,
                tables,
                cutoff,
                at,
                rest_row,
                held: 0.0,
                is_alive: true,
                leaf: None,
            };
            loop {
                let next = rows.on_grid(course.at.row + 1);
                // A constant length unrolls the rotations, and keeps a lane's column in registers.
                macro_rules! by_length {
                    ($($len:literal)*) => {
                        match self.state.len {
                            $($len => self.block::<_, $len>(simd, $len, &mut course, next),)*
                            len => self.block::<_, MOST_ACTIVE>(simd, len, &mut course, next),
                        }
                    };
                }
                by_length!(1 2 3 4 5 6);
                if next == tables.horizon || (!course.is_alive && self.candidates.is_empty()) {
                    return (course.leaf, next);
                }
                let ended = self.state.retire(rows, next);
                if ended > 0 {
                    self.candidates.retire(ended, self.state.len);
                }
                course.at.row = next;
            }
        })
    }

    /// Goes on to `next`, the next row of the grid. `len` is the number of active spikes.
    #[inline(always)]
    fn block<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        len: usize,
        course: &mut Course,
        next: usize,
    ) {
        let (suffix, cutoff, state) = (course.suffix, course.cutoff, &mut self.state);
        let (rows, net_price) = (suffix.rows, suffix.rows.net_price);
        let ahead = course.ahead(state, len, next);
        let (mut count, mut ended) = (0, if rows.deferred > 0.0 { 0 } else { len });
        for row in course.at.row..next {
            if course.is_alive && row >= course.at.place {
                let least = course.spent(state, ahead) + ahead.base + net_price;
                if row == course.rest_row {
                    course.leaf = Some(Leaf { row, cost: state.cost, floor: course.at.floor });
                    course.is_alive = false;
                } else if least < cutoff && !rows.ridge[row].is_nan() {
                    let floor = higher(least, course.at.floor);
                    if row + 1 < next && least + net_price < cutoff {
                        self.children.push((row, floor));
                    } else {
                        self.candidates.open(len, rows, row, floor);
                    }
                }
            }
            let (sample, offset) = suffix.row(row);
            if !sample.is_nan() {
                state.absorb(len, sample, (suffix.entries, offset), &mut self.rotations[count]);
                count += 1;
            }
            if ended < len && state.places[ended] + rows.band == row + 1 {
                let offset = rows.ridge_row(state.places[ended]);
                state.absorb(len, 0.0, (suffix.entries, offset), &mut self.rotations[count]);
                (count, ended) = (count + 1, ended + 1);
            }
        }

        let is_last = next == course.tables.horizon;
        if course.is_alive {
            if ahead.counts && state.cost + ahead.base < cutoff {
                course.held = higher(state.cost + state.excess::<N>(len, rows), course.held);
            }
            course.at.floor = higher(course.spent(state, ahead) + ahead.base, course.at.floor);
            course.is_alive = course.at.floor < cutoff;
            if course.is_alive && is_last {
                course.leaf = Some(Leaf { row: next, cost: state.cost, floor: course.at.floor });
            }
        }

        if !self.candidates.is_empty() {
            let after = next + rows.stride;
            let followed = if is_last {
                Test { base: f64::NEG_INFINITY, ..ahead }
            } else {
                course.ahead(state, len, after)
            };
            let with_lane = |test: Test, more: f64| {
                let spent = if test.counts { state.cost } else { course.prices() };
                Test { base: spent + rows.price + more + test.base, ..test }
            };
            let (tests, taken) =
                ([with_lane(ahead, 0.0), with_lane(followed, net_price)], &self.rotations[..count]);
            self.candidates.follow::<S, N>(
                simd,
                len,
                suffix,
                taken,
                tests,
                (cutoff, after),
                &mut self.children,
            );
        }
    }
}

impl Course<'_> {
    /// What the table says of the rows from `row` on, less the refunds of the node's spikes.
    ///
    /// Early in a head the misfit so far cannot be added to that. It can be added to the bound at
    /// the first row that allows it, and the better of the two is taken.
    #[inline(always)]
    fn ahead(&self, state: &Triangle, len: usize, row: usize) -> Test {
        let rows = self.suffix.rows;
        let from = |row: usize, counts: bool| Test {
            base: self.tables.bound(row) - state.refunds(len, rows, row),
            counts,
            row,
        };
        let (near, later) = (from(row, row >= self.suffix.fitted_from), self.suffix.fitted_from);
        if near.counts || later > self.tables.horizon {
            return near;
        }
        let far = from(later, true);
        if state.cost + far.base > self.prices() + near.base { far } else { near }
    }

    #[inline(always)]
    fn prices(&self) -> f64 {
        self.suffix.rows.price * self.at.spikes as f64
    }

    /// What the node has cost so far, as far as that can be added to `test`.
    #[inline(always)]
    fn spent(&self, state: &Triangle, test: Test) -> f64 {
        if test.counts { higher(state.cost, self.held) } else { self.prices() }
    }
}

/// The larger of two numbers, or `known` if `new` is NaN. It is one instruction, unlike `max`.
#[inline(always)]
fn higher(new: f64, known: f64) -> f64 {
    if new > known { new } else { known }
}
