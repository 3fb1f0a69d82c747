//! Unit-norm columns in 16-bit integers: a quarter of the memory traffic, and products that are
//! exact but for the rounding of the entries.

use pulp::bytemuck::{cast_slice, cast_slice_mut};

use crate::Matrix;
use crate::kernels::dot;
use crate::lanes::Lanes;

/// What stands for 1. By Cauchy–Schwarz, a product of two unit columns then fits in 32 bits.
const ONE: f64 = 32000.0;
/// The entries in one vector.
const LANES: usize = 16;
/// With more rows than this, the rounding is a notable share of a typical correlation.
pub const MOST_ROWS: usize = 2048;

/// A matrix with its columns scaled and rounded.
#[derive(Debug)]
pub struct Rough {
    stride: usize,
    entries: Lanes,
}

fn round_into(values: &[f64], scale: f64, rounded: &mut [i16]) {
    /// Adding this leaves the nearest integer in the low bits.
    const SHIFT: f64 = 1.5 * (1u64 << 52) as f64;
    crate::vectorized!(|_simd| for (rounded, value) in rounded.iter_mut().zip(values) {
        *rounded = (value * (scale * ONE) + SHIFT).to_bits() as i16;
    });
}

impl Rough {
    /// `scales` must take each column to a norm of 1 or 0.
    pub fn new(matrix: &Matrix, scales: &[f64]) -> Self {
        let stride = matrix.rows().next_multiple_of(LANES);
        let mut entries = Lanes::zeros(stride * matrix.cols() / 4);
        let columns = cast_slice_mut(&mut entries).chunks_exact_mut(stride);
        for (col, (column, &scale)) in columns.zip(scales).enumerate() {
            round_into(matrix.column(col), scale, column);
        }
        Self { stride, entries }
    }

    fn column(&self, col: usize) -> &[i16] {
        &cast_slice(&self.entries)[col * self.stride..][..self.stride]
    }

    /// Calls `store(i, j, entries)` with about the products of `cols[j]` and up to eight of `rows`,
    /// from `rows[i]` on.
    pub fn block(
        &self,
        rows: &[usize],
        cols: &[usize],
        mut store: impl FnMut(usize, usize, &[f32]),
    ) {
        crate::work::count(0.012 * (rows.len() * cols.len() * self.stride) as f64);
        for (index, rows) in rows.chunks(8).enumerate() {
            let eight = std::array::from_fn(|at| self.column(rows[at.min(rows.len() - 1)]));
            for (j, &col) in cols.iter().enumerate() {
                let entries = products(&eight, self.column(col))
                    .map(|it| it as f32 * (ONE * ONE).recip() as f32);
                store(8 * index, j, &entries[..rows.len()]);
            }
        }
    }

    /// Sets `correlations`, one for each column, to about its product with `vector`. Returns the
    /// most that one may be off.
    pub fn correlations(&self, vector: &[f64], correlations: &mut [f64]) -> f64 {
        let (norm, mut rounded) = (dot(vector, vector).sqrt().max(1e-100), vec![0; self.stride]);
        round_into(vector, norm.recip(), &mut rounded);
        crate::work::count_bytes(size_of_val(&*self.entries));
        let (last, unit) = (correlations.len() - 1, norm / (ONE * ONE));
        for (index, outputs) in correlations.chunks_mut(8).enumerate() {
            let eight = std::array::from_fn(|at| self.column((8 * index + at).min(last)));
            for (output, product) in outputs.iter_mut().zip(products(&eight, &rounded)) {
                *output = f64::from(product) * unit;
            }
        }
        // Each entry of each factor is off by at most ½.
        1.01 * norm * (vector.len() as f64).sqrt() / ONE
    }
}

#[inline]
fn products(columns: &[&[i16]; 8], vector: &[i16]) -> [i32; 8] {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V3::try_new() {
        return simd.vectorize(crate::kernels::once(
            #[inline(always)]
            || products_by_avx2(simd, columns, vector),
        ));
    }
    plain_products(columns, vector)
}

fn plain_products(columns: &[&[i16]; 8], vector: &[i16]) -> [i32; 8] {
    columns
        .map(|column| column.iter().zip(vector).map(|(&a, &b)| i32::from(a) * i32::from(b)).sum())
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn products_by_avx2(simd: pulp::x86::V3, columns: &[&[i16]; 8], vector: &[i16]) -> [i32; 8] {
    let (avx2, vector) = (simd.avx2, vector.as_chunks::<LANES>().0);
    let mut chunks: [&[[i16; LANES]]; 8] = [&[]; 8];
    for at in 0..8 {
        chunks[at] = &columns[at].as_chunks().0[..vector.len()];
    }
    let mut sums = [simd.avx._mm256_setzero_si256(); 8];
    for index in 0..vector.len() {
        for at in 0..8 {
            let pairs =
                avx2._mm256_madd_epi16(pulp::cast(chunks[at][index]), pulp::cast(vector[index]));
            sums[at] = avx2._mm256_add_epi32(sums[at], pairs);
        }
    }
    // Three rounds of pairwise sums leave each total in a lane of its own.
    let [a, b, c, d, e, f, g, h] = sums;
    let low = avx2._mm256_hadd_epi32(avx2._mm256_hadd_epi32(a, b), avx2._mm256_hadd_epi32(c, d));
    let high = avx2._mm256_hadd_epi32(avx2._mm256_hadd_epi32(e, f), avx2._mm256_hadd_epi32(g, h));
    pulp::cast(avx2._mm256_add_epi32(
        avx2._mm256_permute2x128_si256::<0x20>(low, high),
        avx2._mm256_permute2x128_si256::<0x31>(low, high),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_product_is_within_the_stated_error() {
        for (rows, cols) in [(1, 3), (37, 21), (MOST_ROWS, 9)] {
            let entry = |row: usize, col: usize| match col {
                0 => 3.0,
                1 => -f64::from(row == 0),
                _ => ((row * row * col + col) as f64).sin(),
            };
            let matrix = Matrix::from_fn(rows, cols, entry);
            let exact = |i: usize, j: usize| dot(matrix.column(i), matrix.column(j));
            let scales = Vec::from_iter((0..cols).map(|col| exact(col, col).sqrt().recip()));
            let (rough, all) = (Rough::new(&matrix, &scales), Vec::from_iter(0..cols));
            let mut found = vec![0.0; cols];
            for j in 0..cols {
                let error = rough.correlations(matrix.column(j), &mut found);
                assert!((0..cols).all(|i| (found[i] - exact(i, j) * scales[i]).abs() <= error));
                assert!(error * scales[j] < 2e-3);
            }
            rough.block(&all, &all, |first, j, entries| {
                for (i, &entry) in (first..).zip(entries) {
                    assert!((f64::from(entry) - exact(i, j) * scales[i] * scales[j]).abs() < 2e-3);
                }
            });
            let eight = std::array::from_fn(|at| rough.column(at % cols));
            assert_eq!(products(&eight, rough.column(2)), plain_products(&eight, rough.column(2)));
        }
    }
}
