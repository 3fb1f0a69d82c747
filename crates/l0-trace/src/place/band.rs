//! A Cholesky factor that keeps to the band of H, for the one bounded fit.

use l0_core::{kernels, tolerance};
use l0_search::fit::Factor;

use crate::problem::scaled::Scaled;
use crate::problem::watch::Watch;

/// The most multiplications, and so entries, that go into proving an eigenvalue.
const LARGEST_PROOF: usize = 1 << 27;
/// Rows between looks at the clock.
const STINT: usize = 256;

/// The factor of H on some columns. Each row starts at the first column that overlaps its own, so
/// the rows are short while the columns ascend.
pub(crate) struct BandFactor<'a> {
    model: &'a Scaled,
    /// In the order of the rows.
    pub columns: Vec<usize>,
    /// So many of the first columns ascend.
    ascending: usize,
    /// For each row: its first column, and where its entries begin.
    rows: Vec<(usize, usize)>,
    /// Each row up to the diagonal, for which stands its reciprocal.
    entries: Vec<f64>,
}

impl<'a> BandFactor<'a> {
    /// The factor on those of `columns` that do not depend on earlier ones.
    pub fn new(model: &'a Scaled, columns: &[usize]) -> Self {
        let mut factor =
            Self { model, columns: vec![], ascending: 0, rows: vec![], entries: vec![] };
        columns.iter().for_each(|&col| _ = factor.push(col, 0.0));
        factor
    }

    /// Whether every eigenvalue of H on these ascending `columns` is proven to be above `least`.
    pub fn exceeds(model: &'a Scaled, columns: &[usize], least: f64, watch: &Watch) -> bool {
        let (mut factor, products) = (Self::new(model, &[]), model.matrix.band().pow(2));
        // A factor that is completed is exact for a matrix that is off by less than this.
        let shift = least + tolerance::ROUNDING * products as f64 * model.kernel_norm().powi(2);
        columns.len() * products <= LARGEST_PROOF
            && columns.chunks(STINT).all(|columns| {
                !watch.is_over() && columns.iter().all(|&col| factor.push(col, shift))
            })
    }

    /// Adds a row of H − `shift`·I, unless its pivot has too few digits.
    fn push(&mut self, col: usize, shift: f64) -> bool {
        let (model, band, count) = (self.model, self.model.matrix.band(), self.columns.len());
        let near = self.columns[..self.ascending].partition_point(|&other| other + band <= col);
        let apart = self.columns[near..].iter().take_while(|&&other| other.abs_diff(col) >= band);
        let (first, start) = (near + apart.count(), self.entries.len());
        for earlier in first..count {
            let ((from, entries, scale), own) = (self.row(earlier), &self.entries[start..]);
            let shared = from.max(first);
            let known = kernels::dot(&own[shared - first..], &entries[shared - from..]);
            self.entries.push((model.hessian(col, self.columns[earlier]) - known) * scale);
        }
        let (diagonal, row) = (model.hessian(col, col), &self.entries[start..]);
        let pivot = diagonal - shift - kernels::dot(row, row);
        if pivot > tolerance::GRAM_PIVOT * diagonal {
            let ascends = self.ascending == count && self.columns.last() < Some(&col);
            self.ascending += usize::from(ascends);
            self.entries.push(pivot.sqrt().recip());
            self.columns.push(col);
            self.rows.push((first, start));
        } else {
            self.entries.truncate(start);
        }
        self.columns.len() > count
    }

    fn truncate(&mut self, count: usize) {
        self.entries.truncate(self.rows.get(count).map_or(usize::MAX, |row| row.1));
        self.rows.truncate(count);
        self.columns.truncate(count);
        self.ascending = self.ascending.min(count);
    }

    /// A row's first column, its entries before the diagonal, and one over the diagonal.
    #[inline]
    fn row(&self, at: usize) -> (usize, &[f64], f64) {
        let (first, start) = self.rows[at];
        (first, &self.entries[start..][..at - first], self.entries[start + at - first])
    }

    /// Replaces `values` by H⁻¹·`values`.
    pub fn solve(&self, values: &mut [f64]) {
        for at in 0..values.len() {
            let (first, row, scale) = self.row(at);
            values[at] = (values[at] - kernels::dot(row, &values[first..])) * scale;
        }
        for at in (0..values.len()).rev() {
            let (first, row, scale) = self.row(at);
            values[at] *= scale;
            kernels::axpy(-values[at], row, &mut values[first..at]);
        }
    }
}

/// Least squares on some ascending columns, from amplitudes at which their correlations are known.
pub(crate) struct BandFit<'a> {
    factor: BandFactor<'a>,
    columns: &'a [usize],
    /// The amplitude and the correlation of each column.
    origin: Vec<[f64; 2]>,
    members: Vec<usize>,
    /// Scratch: how far each amplitude is from its origin.
    moves: Vec<f64>,
}

impl<'a> BandFit<'a> {
    pub fn new(model: &'a Scaled, columns: &'a [usize], at: impl Fn(usize) -> [f64; 2]) -> Self {
        let (factor, origin) = (BandFactor::new(model, &[]), columns.iter().map(|&col| at(col)));
        Self { factor, columns, origin: origin.collect(), members: vec![], moves: vec![] }
    }

    fn move_to(&mut self, x: &[f64]) {
        self.moves.clear();
        self.moves.extend(x.iter().zip(&self.origin).map(|(x, origin)| x - origin[0]));
    }

    /// The correlation of a variable after the `moves`.
    fn pull(&self, at: usize) -> f64 {
        let (model, col) = (self.factor.model, self.columns[at]);
        let overlaps = |other: &usize| self.columns[*other].abs_diff(col) < model.matrix.band();
        let before = (0..at).rev().take_while(overlaps);
        let moved = before.chain((at..self.columns.len()).take_while(overlaps));
        let moved = moved.filter(|&other| self.moves[other] != 0.0);
        self.origin[at][1]
            - moved.map(|it| model.hessian(col, self.columns[it]) * self.moves[it]).sum::<f64>()
    }
}

impl Factor for BandFit<'_> {
    fn factor(&mut self, members: &[usize]) -> usize {
        let kept = self.members.iter().zip(members).take_while(|(a, b)| a == b).count();
        self.members.truncate(kept);
        self.factor.truncate(kept);
        let fresh =
            members[kept..].iter().take_while(|&&at| self.factor.push(self.columns[at], 0.0));
        self.members.extend(fresh);
        self.members.len()
    }

    fn minimize(&mut self, held: &[f64], values: &mut Vec<f64>) {
        // Solving for the step from the origin refines a fit that is nearly right.
        self.move_to(held);
        self.members.iter().for_each(|&at| self.moves[at] = 0.0);
        values.clear();
        values.extend(self.members.iter().map(|&at| self.pull(at)));
        self.factor.solve(values);
        values.iter_mut().zip(&self.members).for_each(|(value, &at)| *value += self.origin[at][0]);
    }

    fn correlate(&mut self, x: &[f64]) -> f64 {
        self.move_to(x);
        0.0
    }

    fn correlation(&self, _: &[f64], variable: usize) -> f64 {
        self.pull(variable)
    }

    fn rounding(&self) -> f64 {
        tolerance::ROUNDING
    }
}
