//! The convolution matrix A, which a long trace never forms.

use std::ops::Range;

use l0_core::{Matrix, kernels};

use super::mode::Mode;

/// Column j holds the taps from row j + `shift` on, cut off at the ends of the signal. The rows
/// of missing samples are zero.
pub struct Convolution {
    /// The kernel without its leading and trailing zeros.
    taps: Vec<f64>,
    shift: isize,
    /// The missing samples, ascending.
    missing: Vec<usize>,
    /// The length of the signal.
    pub rows: usize,
    /// The length of x.
    pub cols: usize,
}

impl Convolution {
    /// `kernel` is not zero, and in mode `full` has at most `rows` samples.
    pub fn new(kernel: &[f64], rows: usize, mode: Mode) -> Self {
        let first = kernel.iter().position(|&tap| tap != 0.0).unwrap_or(0);
        let last = kernel.iter().rposition(|&tap| tap != 0.0).unwrap_or(0);
        Self {
            taps: kernel[first..=last].to_vec(),
            shift: first as isize - mode.skipped(kernel.len()) as isize,
            missing: Vec::new(),
            rows,
            cols: mode.variables(rows, kernel.len()),
        }
    }

    /// The same for a signal in which NaN marks the missing samples.
    pub fn of_signal(kernel: &[f64], signal: &[f64], mode: Mode) -> Self {
        let missing = (0..signal.len()).filter(|&row| signal[row].is_nan()).collect();
        Self { missing, ..Self::new(kernel, signal.len(), mode) }
    }

    /// The missing samples among `rows`.
    pub fn missing_in(&self, rows: Range<usize>) -> &[usize] {
        let later = &self.missing[self.missing.partition_point(|&row| row < rows.start)..];
        &later[..later.partition_point(|&row| row < rows.end)]
    }

    /// Whether a sample is missing.
    pub fn is_missing(&self, row: usize) -> bool {
        self.missing.binary_search(&row).is_ok()
    }

    /// The rows that a column reaches, and its taps there, whether or not they are missing.
    #[inline]
    pub fn column(&self, col: usize) -> (Range<usize>, &[f64]) {
        let top = self.top(col);
        let clip = |row: isize| row.clamp(0, self.rows as isize) as usize;
        let rows = clip(top)..clip(top + self.taps.len() as isize);
        let hidden = ((-top).max(0) as usize).min(self.taps.len());
        (rows.clone(), &self.taps[hidden..][..rows.len()])
    }

    /// A, written out.
    pub fn matrix(&self) -> Matrix {
        Matrix::from_fn(self.rows, self.cols, |row, col| {
            let (rows, entries) = self.column(col);
            if rows.contains(&row) && !self.is_missing(row) {
                entries[row - rows.start]
            } else {
                0.0
            }
        })
    }

    /// The length of a whole column. Columns at least this far apart are orthogonal.
    pub fn band(&self) -> usize {
        self.taps.len()
    }

    /// The kernel without its leading and trailing zeros.
    pub fn taps(&self) -> &[f64] {
        &self.taps
    }

    /// The row of a column's first tap, which may lie before the signal.
    pub fn top(&self, col: usize) -> isize {
        col as isize + self.shift
    }

    /// Whether a column holds every tap.
    pub fn is_whole(&self, col: usize) -> bool {
        let (rows, entries) = self.column(col);
        entries.len() == self.taps.len() && self.missing_in(rows).is_empty()
    }

    /// The products of a column with each of some `others`.
    pub fn products(&self, col: usize, others: Range<usize>) -> Box<[f64]> {
        let (rows, entries) = self.column(col);
        let mut seen = entries.to_vec();
        self.missing_in(rows.clone()).iter().for_each(|&row| seen[row - rows.start] = 0.0);
        let product = |other: usize| {
            let (its_rows, its) = self.column(other);
            let (from, to) = (rows.start.max(its_rows.start), rows.end.min(its_rows.end));
            let shared = |first: usize| from - first..to - first;
            if from < to {
                kernels::dot(&seen[shared(rows.start)], &its[shared(its_rows.start)])
            } else {
                0.0
            }
        };
        others.map(product).collect()
    }

    /// The product of a column with a vector over all the rows, which is 0 on the missing ones.
    pub fn correlate(&self, col: usize, values: &[f64]) -> f64 {
        let (rows, entries) = self.column(col);
        kernels::dot(entries, &values[rows])
    }

    /// `signal` − Ax, for the x with these positions and amplitudes. It is 0 where missing.
    pub fn residual(&self, signal: &[f64], spikes: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut residual = signal.to_vec();
        for (col, amplitude) in spikes {
            let (rows, entries) = self.column(col);
            kernels::axpy(-amplitude, entries, &mut residual[rows]);
        }
        self.missing.iter().for_each(|&row| residual[row] = 0.0);
        residual
    }
}
