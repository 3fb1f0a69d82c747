//! The dense loops. An item is one floating-point operation, so Gitem/s reads as GFLOP/s.

use std::sync::Arc;

use divan::{Bencher, black_box};
use instances::Instance;
use l0_core::faer::{Mat, MatRef};
use l0_core::gram::Gram;
use l0_core::lanes::Lanes;
use l0_core::{Matrix, dense, kernels, streaming_qr, tiles, vectorized};
use l0_search::perspective::Square;
use pulp::Simd;

/// Independent sums that keep the multiply-add units full and still fit sixteen registers.
const CHAINS: usize = 12;
const ROUNDS: usize = 10_000;

#[inline(always)]
fn multiply_adds<S: Simd>(simd: S) -> (f64, usize) {
    let [factor, term] = black_box([0.5, 1.0]);
    let (factor, term) = (simd.splat_f64s(factor), simd.splat_f64s(term));
    let mut sums = black_box([term; CHAINS]);
    for _ in 0..ROUNDS {
        for sum in &mut sums {
            *sum = simd.mul_add_e_f64s(*sum, factor, term);
        }
    }
    (simd.reduce_sum_f64s(black_box(sums)[0]), 2 * S::F64_LANES * CHAINS * ROUNDS)
}

/// The core's peak: multiply-adds in registers.
#[divan::bench]
fn peak(bencher: Bencher) {
    let run = || vectorized!(|simd| multiply_adds(simd));
    bencher.counter(run().1).bench_local(run);
}

const BLOCK: usize = 36;

/// A matrix of so many rows and twice as many columns, and every third of its first columns.
fn scattered(rows: usize) -> (Arc<Matrix>, Vec<usize>) {
    let matrix = Instance::subset(rows, 2 * rows, 5, 0).unwrap().matrix().clone();
    (matrix, (0..BLOCK).map(|col| 3 * col).collect())
}

/// The Gram columns of those, on the rows that are not among them.
#[divan::bench(args = [60, 120, 500])]
fn gram_block(bencher: Bencher, rows: usize) {
    let (matrix, block) = scattered(rows);
    let others: Vec<usize> = (0..2 * rows).filter(|col| !block.contains(col)).collect();
    let mut product = vec![0.0; others.len() * BLOCK];
    bencher.counter(2 * rows * product.len()).bench_local(|| {
        let [left, right] = [&others, &block]
            .map(|cols| Vec::from_iter(cols.iter().map(|&col| matrix.column(col))));
        tiles::inner_products(&left, &right, |i, j, entry| product[j * left.len() + i] = entry);
    });
}

#[divan::bench(args = [60, 120, 500])]
fn gram_block_by_faer(bencher: Bencher, rows: usize) {
    let (matrix, block) = scattered(rows);
    let mut product = Mat::zeros(2 * rows, BLOCK);
    bencher.counter(2 * rows * (2 * rows - BLOCK) * BLOCK).bench_local(|| {
        let right = Mat::from_fn(rows, BLOCK, |row, col| matrix.column(block[col])[row]);
        dense::multiply(product.as_mut(), MatRef::from(&*matrix).transpose(), right.as_ref());
    });
}

/// With both factors copied together, as faer needs them when only some rows are wanted.
#[divan::bench(args = [60, 120, 500])]
fn gram_block_by_faer_gathered(bencher: Bencher, rows: usize) {
    let (matrix, block) = scattered(rows);
    let others: Vec<usize> = (0..2 * rows).filter(|col| !block.contains(col)).collect();
    let mut product = Mat::zeros(others.len(), BLOCK);
    bencher.counter(2 * rows * others.len() * BLOCK).bench_local(|| {
        let [left, right] = [&others, &block].map(|cols| {
            let mut copy = Mat::zeros(rows, cols.len());
            for (at, &col) in cols.iter().enumerate() {
                copy.col_as_slice_mut(at).copy_from_slice(matrix.column(col));
            }
            copy
        });
        dense::multiply(product.as_mut(), left.transpose(), right.as_ref());
    });
}

fn tall(cols: usize) -> Matrix {
    Matrix::from_fn(8192, cols, |row, col| ((row * row * (col + 1)) as f64).sin())
}

/// The triangular factor of a table of so many columns.
#[divan::bench(args = [12, 64, 256], sample_count = 10)]
fn tall_factor(bencher: Bencher, cols: usize) {
    let matrix = tall(cols);
    let fill = |col, rows, entries: &mut [f64]| entries.copy_from_slice(&matrix.column(col)[rows]);
    let run = || streaming_qr::triangular_factor(matrix.rows(), cols, &fill, &|| false);
    bencher.counter(2 * matrix.rows() * cols * cols).bench_local(run);
}

#[divan::bench(args = [12, 64, 256], sample_count = 10)]
fn tall_factor_by_faer(bencher: Bencher, cols: usize) {
    let matrix = tall(cols);
    bencher.counter(2 * matrix.rows() * cols * cols).bench_local(|| MatRef::from(&matrix).qr());
}

/// 24 Gram columns taken off the correlations: the step of the homotopy and of the dual bound.
#[divan::bench(args = [100, 1000])]
fn gram_product(bencher: Bencher, cols: usize) {
    let gram = Gram::normalized(Instance::subset(50, cols, 5, 0).unwrap().matrix().clone());
    let (active, mut sum): (Vec<usize>, _) = ((0..24).collect(), Lanes::zeros(cols));
    gram.prefetch(active.iter().copied());
    bencher.counter(2 * cols * active.len()).bench_local(|| {
        let weights = black_box(&[1e-3; 24]);
        vectorized!(|simd| gram.subtract_columns(simd, &active, weights, black_box(&mut sum)));
    });
}

/// Aᵀr, from a matrix of so many rows and twice as many columns.
#[divan::bench(args = [120, 500])]
fn correlations(bencher: Bencher, rows: usize) {
    let instance = Instance::subset(rows, 2 * rows, 5, 0).unwrap();
    let (scales, mut sum) = (vec![1.0; 2 * rows], vec![0.0; 2 * rows]);
    bencher.counter(4 * rows * rows).bench_local(|| {
        let (matrix, residual) = (instance.matrix(), instance.response());
        kernels::add_correlations(matrix, &scales, residual, black_box(&mut sum));
    });
}

/// y += a·x: a row of a rank-one update.
#[divan::bench(args = [104, 1000])]
fn axpy(bencher: Bencher, len: usize) {
    let (x, mut y) = (Lanes::from_slice(&vec![1.0; len]), Lanes::zeros(len));
    bencher.counter(2 * len).bench_local(|| kernels::axpy(1e-3, black_box(&x), black_box(&mut y)));
}

/// Entry (row, col) of a positive definite matrix.
fn definite(row: usize, col: usize) -> f64 {
    0.9f64.powi(row.abs_diff(col) as i32) + f64::from(row == col)
}

/// The factor and the inverse of a node's matrix, as each step of the perspective bound needs.
#[divan::bench(args = [50, 100, 200, 400])]
fn small_inverse(bencher: Bencher, size: usize) {
    let matrix = Mat::from_fn(size, size, definite);
    let (mut factor, mut inverse, mut upper) =
        (Square::default(), Square::default(), Lanes::default());
    bencher.counter(size * size * size).bench_local(|| {
        factor.set(size, |col, column| {
            column.copy_from_slice(&matrix.col_as_slice(col)[size - column.len()..])
        });
        assert!(factor.factor());
        factor.invert(&mut upper, &mut inverse);
    });
}

#[divan::bench(args = [50, 100, 200, 400])]
fn small_inverse_by_faer(bencher: Bencher, size: usize) {
    let matrix = Mat::from_fn(size, size, definite);
    bencher.counter(size * size * size).bench_local(|| {
        let factor = dense::factor(matrix.clone(), &|| false).expect("it is positive definite");
        dense::lower_gram(dense::invert_lower(&factor).as_ref(), &|| false)
    });
}
