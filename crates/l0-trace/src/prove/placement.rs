//! Where to cut: as far from the spikes as possible.

use std::ops::Range;

use crate::place::train::Train;
use crate::problem::watch::Watch;

/// The lengths of [`Placement`], in spreads of the kernel. They took the fewest nodes on
/// simulated traces; a shorter taper leaves many more windows short.
const HALF_TAPER: f64 = 3.2;
const CLEAR: f64 = 2.6;
const NARROWEST: f64 = 3.0;
const USUAL: f64 = 10.0;
/// A first window with more spikes than this is cut even where there is no clear place.
const MOST_SPIKES: usize = 5;

/// Lengths in rows, in proportion to the kernel's spread.
pub(crate) struct Placement {
    pub half_taper: usize,
    /// The distance from every spike at which a cut usually costs nothing.
    clear: f64,
    /// No window is narrower.
    narrowest: usize,
    /// The width of a window with no spike in it.
    usual: usize,
    /// The row at the centre of column 0's energy.
    centre: f64,
    /// The centres of the spikes, ascending.
    spikes: Vec<f64>,
}

impl Placement {
    pub fn new(train: &Train) -> Self {
        let (centre, spread) = train.model.centre_and_spread();
        let rows = |spreads: f64| (spreads * spread).round() as usize;
        let mut placement = Self {
            half_taper: rows(HALF_TAPER),
            clear: CLEAR * spread,
            narrowest: rows(NARROWEST).max(2),
            usual: rows(USUAL).max(12),
            centre: centre + train.model.matrix.top(0) as f64,
            spikes: Vec::new(),
        };
        placement.follow(train);
        placement
    }

    /// Takes note of where the spikes are now.
    pub fn follow(&mut self, train: &Train) {
        self.spikes = train.support().into_iter().map(|col| self.row_of(col)).collect();
    }

    /// The row at the centre of a column's energy.
    pub fn row_of(&self, col: usize) -> f64 {
        col as f64 + self.centre
    }

    /// The rows of a first chain of cuts, both ends of the trace included.
    pub fn first_cuts(&self, rows: usize, watch: &Watch) -> Vec<usize> {
        let mut clear_cuts = vec![0];
        for pair in self.spikes.windows(2).filter(|pair| pair[1] - pair[0] >= 2.0 * self.clear) {
            let row = pair[0].midpoint(pair[1]).ceil() as usize;
            if row >= clear_cuts[clear_cuts.len() - 1] + self.narrowest
                && row + self.narrowest <= rows
            {
                clear_cuts.push(row);
            }
        }
        clear_cuts.push(rows);
        let mut cuts = vec![0];
        clear_cuts.windows(2).for_each(|pair| self.subdivide(pair[0]..pair[1], &mut cuts, watch));
        cuts
    }

    /// Appends the cuts that make `window` small enough, and its end.
    fn subdivide(&self, window: Range<usize>, cuts: &mut Vec<usize>, watch: &Watch) {
        if watch.is_over() {
            return cuts.push(window.end);
        }
        let is_crowded = self.spikes_in(&window) > MOST_SPIKES;
        let is_worthwhile = |row: &usize| {
            is_crowded || window.len() > 2 * self.usual && self.clearance(*row) >= self.clear
        };
        match self.best_cut(window.clone(), &[]).filter(is_worthwhile) {
            Some(row) => {
                self.subdivide(window.start..row, cuts, watch);
                self.subdivide(row..window.end, cuts, watch);
            }
            None => cuts.push(window.end),
        }
    }

    /// The best row at which to cut `window` in two, away from the rows already `tried`.
    pub fn best_cut(&self, window: Range<usize>, tried: &[usize]) -> Option<usize> {
        let merit = |row: usize| {
            let balance = (row - window.start).min(window.end - row) as f64;
            (self.clearance(row).min(2.0 * self.clear) + 0.5).powi(3) * balance
        };
        (window.start + self.narrowest..(window.end + 1).saturating_sub(self.narrowest))
            .filter(|row| tried.iter().all(|other| row.abs_diff(*other) >= self.narrowest))
            .map(|row| (merit(row), row))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, row)| row)
    }

    fn spikes_in(&self, window: &Range<usize>) -> usize {
        self.spikes_before(window.end) - self.spikes_before(window.start)
    }

    /// A cut at `row` lies between that row and the one before.
    fn spikes_before(&self, row: usize) -> usize {
        self.spikes.partition_point(|&centre| centre < row as f64 - 0.5)
    }

    /// The distance from a cut at `row` to the nearest spike.
    fn clearance(&self, row: usize) -> f64 {
        let next = self.spikes_before(row);
        let neighbours = &self.spikes[next.saturating_sub(1)..self.spikes.len().min(next + 1)];
        neighbours
            .iter()
            .map(|centre| (centre + 0.5 - row as f64).abs())
            .fold(f64::INFINITY, f64::min)
    }
}
