//! Cholesky factors and inverses of matrices that fit in a cache, in place.
//!
//! faer does the same, and is used for large ones. At the sizes of a node it is the slower: compare
//! `small_inverse` and `small_inverse_by_faer` in `cargo bench`.

use std::ops::Range;

use l0_core::kernels::{axpy_with, dot_with, vectors, vectors_mut};
use l0_core::lanes::{LINE, Lanes, padded};
use pulp::Simd;

/// The columns that are worked on together.
const PANEL: usize = 4;

/// The lower triangle of a symmetric matrix, or its factor L. It is padded as the identity is.
#[derive(Default)]
pub struct Square {
    size: usize,
    stride: usize,
    entries: Lanes,
    /// Of the diagonal of L.
    reciprocals: Vec<f64>,
}

/// The first row of the vector that holds a column's diagonal entry. Rows above it are never read.
#[inline(always)]
pub(super) fn top(col: usize) -> usize {
    col - col % LINE
}

impl Square {
    /// Calls `fill(col, column)` to set each column, from the vector that holds its diagonal entry.
    #[inline(always)]
    pub fn set(&mut self, size: usize, mut fill: impl FnMut(usize, &mut [f64])) {
        (self.size, self.stride) = (size, padded(size));
        self.entries.grow(self.stride * self.stride);
        for col in 0..size.next_multiple_of(PANEL) {
            let column = self.column_mut(col);
            let last = column.len() - LINE;
            column[last..].fill(0.0);
            if col < size { fill(col, &mut column[top(col)..size]) } else { column[col] = 1.0 }
        }
    }

    /// A whole column, padded.
    #[inline(always)]
    pub fn column(&self, col: usize) -> &[f64] {
        &self.entries[col * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn column_mut(&mut self, col: usize) -> &mut [f64] {
        &mut self.entries[col * self.stride..][..self.stride]
    }

    /// An entry of the symmetric matrix.
    #[inline(always)]
    pub fn get(&self, row: usize, col: usize) -> f64 {
        self.entries[row.min(col) * self.stride + row.max(col)]
    }

    /// Replaces the matrix by L. Returns false unless every pivot is positive.
    pub fn factor(&mut self) -> bool {
        self.eliminate(self.size.next_multiple_of(PANEL))
    }

    /// Factors `count` columns, in whole panels, and leaves their Schur complement in the rest.
    pub(super) fn eliminate(&mut self, count: usize) -> bool {
        l0_core::vectorized!(|simd| self.eliminate_with(simd, count))
    }

    #[inline(always)]
    fn eliminate_with<S: Simd>(&mut self, simd: S, count: usize) -> bool {
        let stride = self.stride;
        self.reciprocals.resize(stride, 1.0);
        for first in (0..self.size).step_by(PANEL) {
            let (done, rest) = self.entries.split_at_mut(first * stride);
            let (panel, rows) = (&mut rest[..PANEL * stride], top(first)..stride);
            let product = Product { left: done, right: done, first, end: first.min(count) };
            product.add_to(simd, panel, rows.clone(), -1.0, false);
            if first >= count {
                continue;
            }
            let mut block = [[0.0; PANEL]; PANEL];
            for col in 0..PANEL {
                for row in col..PANEL {
                    let known: f64 = (0..col).map(|k| block[row][k] * block[col][k]).sum();
                    let entry = panel[col * stride + first + row] - known;
                    if row == col && (entry.is_nan() || entry <= 0.0) {
                        return false;
                    }
                    block[row][col] =
                        if row == col { entry.sqrt().recip() } else { entry * block[col][col] };
                }
                self.reciprocals[first + col] = block[col][col];
            }
            divide(simd, panel, rows, &block);
            for col in 0..PANEL {
                let head = &mut panel[col * stride + top(first)..][..LINE];
                for (row, entry) in head.iter_mut().enumerate() {
                    *entry = if row < first % LINE + col { 0.0 } else { *entry };
                }
            }
        }
        true
    }

    /// Sets `inverse` to that of the matrix whose factor this is. `upper` gets L⁻ᵀ.
    pub fn invert(&self, upper: &mut Lanes, inverse: &mut Self) {
        l0_core::vectorized!(|simd| self.invert_with(simd, upper, inverse));
    }

    #[inline(always)]
    fn invert_with<S: Simd>(&self, simd: S, upper: &mut Lanes, inverse: &mut Self) {
        let (stride, end) = (self.stride, self.size.next_multiple_of(PANEL));
        upper.grow(stride * stride);
        upper[..end * stride].fill(0.0);
        for first in (0..end).step_by(PANEL) {
            let (done, rest) = upper.split_at_mut(first * stride);
            let (panel, rows) = (&mut rest[..PANEL * stride], 0..top(first) + LINE);
            let mut block = [[0.0; PANEL]; PANEL];
            for col in 0..PANEL {
                (col..PANEL).for_each(|row| block[row][col] = self.get(first + row, first + col));
                block[col][col] = self.reciprocals[first + col];
                panel[col * stride + first + col] = 1.0;
            }
            let product = Product { left: done, right: &self.entries, first, end: first };
            product.add_to(simd, panel, rows.clone(), -1.0, true);
            divide(simd, panel, rows, &block);
        }
        (inverse.size, inverse.stride) = (self.size, stride);
        inverse.entries.grow(stride * stride);
        inverse.entries[..end * stride].fill(0.0);
        for first in (0..end).step_by(PANEL) {
            let panel = &mut inverse.entries[first * stride..][..PANEL * stride];
            let product = Product { left: upper, right: upper, first, end };
            product.add_to(simd, panel, top(first)..stride, 1.0, true);
        }
    }

    /// Replaces a padded `vector` by L⁻¹·`vector`.
    pub fn solve_lower(&self, vector: &mut [f64]) {
        let vector = &mut vector[..self.stride];
        l0_core::vectorized!(|simd| for col in 0..self.size {
            let value = vector[col] * self.reciprocals[col];
            axpy_with(simd, -value, &self.column(col)[top(col)..], &mut vector[top(col)..]);
            vector[col] = value;
        });
    }

    /// Replaces a padded `vector` by L⁻ᵀ·`vector`.
    pub fn solve_upper(&self, vector: &mut [f64]) {
        let vector = &mut vector[..self.stride];
        l0_core::vectorized!(|simd| for first in (0..self.size).step_by(LINE).rev() {
            let (head, tail) = vector[first..].split_at_mut(LINE);
            let count = LINE.min(self.size - first);
            for (at, value) in head[..count].iter_mut().enumerate() {
                *value -= dot_with(simd, tail, &self.column(first + at)[first + LINE..]);
            }
            for at in (0..count).rev() {
                let value = head[at] * self.reciprocals[first + at];
                head[at] = value;
                (0..at).for_each(|k| head[k] -= value * self.column(first + k)[first + at]);
            }
        });
    }
}

/// The columns up to `end` of `left`, times the transpose of their [`PANEL`] rows from `first` in `right`.
struct Product<'a> {
    left: &'a [f64],
    right: &'a [f64],
    first: usize,
    end: usize,
}

impl Product<'_> {
    /// `panel` += `sign`·product, on `rows`. If `is_upper`, `left` is upper triangular.
    #[inline(always)]
    fn add_to<S: Simd>(
        &self,
        simd: S,
        panel: &mut [f64],
        rows: Range<usize>,
        sign: f64,
        is_upper: bool,
    ) {
        let mut row = rows.start;
        while row < rows.end {
            let start = if is_upper { row.min(self.end) } else { 0 };
            row += match (rows.end - row) / S::F64_LANES {
                1 => self.tile::<S, 1>(simd, panel, (row, start), sign),
                2 | 4 => self.tile::<S, 2>(simd, panel, (row, start), sign),
                _ => self.tile::<S, 3>(simd, panel, (row, start), sign),
            };
        }
    }

    /// `N` vectors of rows, whose sums stay in registers. Returns how many rows that is.
    #[inline(always)]
    fn tile<S: Simd, const N: usize>(
        &self,
        simd: S,
        panel: &mut [f64],
        (row, start): (usize, usize),
        sign: f64,
    ) -> usize {
        let (stride, height) = (panel.len() / PANEL, N * S::F64_LANES);
        let mut sums = [[simd.splat_f64s(0.0); N]; PANEL];
        for at in (start..self.end).map(|col| col * stride) {
            let left = vectors::<S>(&self.left[at + row..at + row + height]);
            let right = &self.right[at + self.first..at + self.first + PANEL];
            for (sums, &weight) in sums.iter_mut().zip(right) {
                for (sum, &left) in sums.iter_mut().zip(left) {
                    *sum = simd.mul_add_e_f64s(left, simd.splat_f64s(weight), *sum);
                }
            }
        }
        for (col, sums) in sums.iter().enumerate() {
            let entries = vectors_mut::<S>(&mut panel[col * stride + row..][..height]);
            for (entry, &sum) in entries.iter_mut().zip(sums) {
                *entry = simd.mul_add_e_f64s(simd.splat_f64s(sign), sum, *entry);
            }
        }
        height
    }
}

/// `panel` times B⁻ᵀ, on `rows`, for a lower triangular `block` that holds its diagonal inverted.
#[inline(always)]
fn divide<S: Simd>(simd: S, panel: &mut [f64], rows: Range<usize>, block: &[[f64; PANEL]; PANEL]) {
    let stride = panel.len() / PANEL;
    for row in rows.step_by(S::F64_LANES) {
        let mut solved = [simd.splat_f64s(0.0); PANEL];
        for col in 0..PANEL {
            let entry = &mut vectors_mut::<S>(&mut panel[col * stride + row..][..S::F64_LANES])[0];
            let mut rest = *entry;
            for k in 0..col {
                rest = simd.negate_mul_add_e_f64s(simd.splat_f64s(block[col][k]), solved[k], rest);
            }
            solved[col] = simd.mul_f64s(rest, simd.splat_f64s(block[col][col]));
            *entry = solved[col];
        }
    }
}
