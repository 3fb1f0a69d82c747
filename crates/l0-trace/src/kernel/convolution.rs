//! The convolution matrix A, which a long trace never forms.

use std::ops::Range;

use l0_core::{Matrix, kernels};

use super::mode::Mode;

/// Column j holds the taps from row j + `shift` on, cut off at the ends of the signal.
pub struct Convolution {
    /// The kernel without its leading and trailing zeros.
    taps: Vec<f64>,
    shift: isize,
    /// The length of the signal.
    pub rows: usize,
    /// The length of x.
    pub cols: usize,
}

impl Convolution {
    /// `kernel` is not zero, and has at most `rows` samples.
    pub fn new(kernel: &[f64], rows: usize, mode: Mode) -> Self {
        let first = kernel.iter().position(|&tap| tap != 0.0).unwrap_or(0);
        let last = kernel.iter().rposition(|&tap| tap != 0.0).unwrap_or(0);
        Self {
            taps: kernel[first..=last].to_vec(),
            shift: first as isize - mode.skipped(kernel.len()) as isize,
            rows,
            cols: mode.variables(rows, kernel.len()),
        }
    }

    /// The rows that a column reaches, and its entries there.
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
            if rows.contains(&row) { entries[row - rows.start] } else { 0.0 }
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

    /// The columns that reach any of `rows`, which may extend past the signal.
    pub fn columns_reaching(&self, rows: Range<isize>) -> Range<usize> {
        let clip = |top: isize| (top - self.shift).clamp(0, self.cols as isize) as usize;
        clip(rows.start + 1 - self.taps.len() as isize)..clip(rows.end)
    }

    /// The row of a column's first tap, which may lie before the signal.
    pub fn top(&self, col: usize) -> isize {
        col as isize + self.shift
    }

    /// The columns that hold every tap.
    pub fn whole_columns(&self) -> Range<usize> {
        let clip = |top: isize| (top - self.shift).clamp(0, self.cols as isize) as usize;
        clip(0)..clip((self.rows + 1 - self.taps.len()) as isize)
    }

    /// The product of two columns.
    pub fn product(&self, first: usize, second: usize) -> f64 {
        let (upper_rows, upper) = self.column(first.min(second));
        let (lower_rows, lower) = self.column(first.max(second));
        let shared = upper.get(lower_rows.start - upper_rows.start..).unwrap_or_default();
        kernels::dot(shared, lower)
    }

    /// The product of a column with a vector over all the rows.
    pub fn correlate(&self, col: usize, values: &[f64]) -> f64 {
        let (rows, entries) = self.column(col);
        kernels::dot(entries, &values[rows])
    }

    /// The product of a column with a vector that covers `rows` only.
    pub fn correlate_within(&self, col: usize, rows: Range<usize>, values: &[f64]) -> f64 {
        let (own, entries) = self.column(col);
        let (start, end) = (own.start.max(rows.start), own.end.min(rows.end));
        if start >= end {
            return 0.0;
        }
        kernels::dot(&entries[start - own.start..end - own.start], &values[start - rows.start..])
    }

    /// `signal` − Ax, for the x with these positions and amplitudes.
    pub fn residual(&self, signal: &[f64], spikes: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut residual = signal.to_vec();
        for (col, amplitude) in spikes {
            let (rows, entries) = self.column(col);
            kernels::axpy(-amplitude, entries, &mut residual[rows]);
        }
        residual
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected values are those of `numpy.convolve`.
    #[test]
    fn the_modes_are_numpys() {
        let x = [1.0, 0.0, -2.0, 0.0, 0.0, 3.0];
        let cases: [(&[f64], Mode, &[f64]); 4] = [
            (&[0.0, 1.0, 2.0, 4.0], Mode::Full, &[0.0, 1.0, 2.0, 2.0, -4.0, -8.0, 3.0, 6.0, 12.0]),
            (&[0.0, 1.0, 2.0, 4.0], Mode::Same, &[1.0, 2.0, 2.0, -4.0, -8.0, 3.0]),
            (&[1.0, 2.0, 4.0], Mode::Same, &[2.0, 2.0, -4.0, -8.0, 3.0, 6.0]),
            (&[1.0, 2.0, 4.0], Mode::Valid, &[2.0, -4.0, -8.0, 3.0]),
        ];
        for (kernel, mode, signal) in cases {
            let matrix = Convolution::new(kernel, signal.len(), mode);
            assert_eq!(matrix.cols, x.len());
            let residual = matrix.residual(signal, x.into_iter().enumerate());
            assert_eq!(residual, vec![0.0; signal.len()], "{mode}");
        }
    }
}
