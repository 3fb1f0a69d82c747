//! What is known of the suffixes that begin in one section of the rows.
//!
//! Each entry is a claim about every x whose amplitudes are admissible, as an optimum's are. A
//! suffix costs its rows' misfit, plus the price and ridge of the spikes that begin in it.

use std::collections::HashMap;

/// A lower bound on a suffix in which no earlier spike is active.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rest {
    pub bound: f64,
    /// Whether some x attains it, so that no search could raise it.
    pub is_attained: bool,
}

/// The spikes of the best suffix from one row, up to the next row at which none is active.
#[derive(Clone, Default)]
pub(crate) struct Route {
    pub spikes: Vec<usize>,
    pub end: usize,
}

#[derive(Clone)]
pub(crate) struct Tables {
    /// The first row, which is on the grid.
    pub start: usize,
    /// Searches end at this row of the grid, and take its bound for all that follows.
    pub horizon: usize,
    /// The last row that a search has read since this was reset.
    pub reach: usize,
    stride: usize,
    /// For each row of the grid: the suffix plus the refunds, or the deferred ridge, of the active
    /// spikes is at least this.
    bounds: Vec<f64>,
    rests: Vec<Rest>,
    /// For the attained rests whose best suffix has a spike on its first row.
    pub routes: HashMap<usize, Route>,
}

impl Tables {
    /// Zero bounds, for the rows from `start` to `end`, both on the grid.
    pub fn new(start: usize, end: usize, stride: usize) -> Self {
        let bounds = vec![0.0; (end - start) / stride + 1];
        let rests = vec![Rest::default(); end - start + 1];
        Self { start, horizon: end, reach: start, stride, bounds, rests, routes: HashMap::new() }
    }

    /// The bound at the first row of the grid from `row` on. It holds at `row` too.
    #[inline(always)]
    pub fn bound(&self, row: usize) -> f64 {
        self.bounds[(row - self.start + self.stride - 1) >> self.stride.trailing_zeros()]
    }

    pub fn set_bound(&mut self, row: usize, bound: f64) {
        self.bounds[(row - self.start) / self.stride] = bound;
    }

    pub fn rest(&self, row: usize) -> Rest {
        let rest = self.rests[row - self.start];
        Rest { bound: rest.bound.max(self.bound(row)), ..rest }
    }

    pub fn set_rest(&mut self, row: usize, rest: Rest) {
        self.rests[row - self.start] = rest;
    }

    /// Moves the start back, and gives the new entries the bound of the first.
    pub fn extend_to(&mut self, start: usize) {
        let rows = self.start - start;
        self.bounds.splice(..0, vec![self.bounds[0]; rows / self.stride]);
        self.rests.splice(..0, vec![Rest::default(); rows]);
        self.start = start;
    }

    /// Forgets the entries before `row`, which is on the grid, and gives them its bound.
    pub fn forget_before(&mut self, row: usize) {
        let bound = self.bound(row);
        self.bounds[..(row - self.start) / self.stride].fill(bound);
        self.rests[..row - self.start].fill(Rest::default());
        self.routes.retain(|&first, _| first >= row);
    }
}
