//! Products and factorisations of whole matrices, by faer. Its generic code is compiled here once.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Accum, Mat, MatMut, MatRef, Par};

/// faer adds the terms of an inner product one after another. Summing so many rows at a time keeps
/// the rounding within [`ROUNDING`](crate::tolerance::ROUNDING).
const SLAB: usize = 64;
/// The rows or columns of a large matrix that are worked on between looks at the clock.
const PANEL: usize = 384;

/// `product` = `left`·`right`.
pub fn multiply(product: MatMut<f64>, left: MatRef<f64>, right: MatRef<f64>) {
    matmul(product, Accum::Replace, left, right, 1.0, Par::Seq);
}

/// AᵀA, for the column-major A with so many `rows`.
pub fn gram(rows: usize, entries: &[f64]) -> Vec<f64> {
    let cols = entries.len() / rows.max(1);
    let (matrix, mut gram) =
        (MatRef::from_column_major_slice(entries, rows, cols), vec![0.0; cols * cols]);
    for top in (0..rows).step_by(SLAB) {
        let slab = matrix.subrows(top, SLAB.min(rows - top));
        let sum = MatMut::from_column_major_slice_mut(&mut gram, cols, cols);
        matmul(sum, Accum::Add, slab.transpose(), slab, 1.0, Par::Seq);
    }
    gram
}

/// The lower triangular L with LLᵀ = S, where `entry(row, col)` gives S from its diagonal down.
/// `None` unless every pivot is above `least_pivot`.
pub fn cholesky(
    size: usize,
    entry: &dyn Fn(usize, usize) -> f64,
    least_pivot: f64,
) -> Option<Mat<f64>> {
    let lower = Mat::from_fn(size, size, |row, col| if row < col { 0.0 } else { entry(row, col) });
    let mut factor = factor(lower, &|| false)?;
    (1..size).for_each(|col| factor.col_as_slice_mut(col)[..col].fill(0.0));
    (0..size).all(|at| factor[(at, at)].powi(2) > least_pivot).then_some(factor)
}

/// Replaces the lower triangle of a positive definite matrix by L, and leaves anything in the rest.
pub fn factor(mut matrix: Mat<f64>, should_stop: &dyn Fn() -> bool) -> Option<Mat<f64>> {
    let (size, width) = (matrix.nrows(), PANEL.min(matrix.nrows()));
    let mut memory =
        MemBuffer::new(cholesky_in_place_scratch::<f64>(width, Par::Seq, Default::default()));
    for first in (0..size).step_by(PANEL) {
        (!should_stop()).then_some(())?;
        let (rest, width) = (matrix.get_mut(first.., first..), PANEL.min(size - first));
        let (mut head, _, mut below, rest) = rest.split_at_mut(width, width);
        let stack = MemStack::new(&mut memory);
        cholesky_in_place(head.as_mut(), Default::default(), Par::Seq, stack, Default::default())
            .ok()?;
        solve_lower_triangular_in_place(head.as_ref(), below.as_mut().transpose_mut(), Par::Seq);
        add_to_lower(rest, -1.0, below.as_ref());
    }
    Some(matrix)
}

/// The lower triangle of AᵀA. An entry may be off by a rounding for each row.
pub fn lower_gram(matrix: MatRef<f64>, should_stop: &dyn Fn() -> bool) -> Option<Mat<f64>> {
    let (rows, mut gram) = (matrix.nrows(), Mat::zeros(matrix.ncols(), matrix.ncols()));
    for top in (0..rows).step_by(PANEL) {
        let slab = matrix.subrows(top, PANEL.min(rows - top));
        (!should_stop()).then(|| add_to_lower(gram.as_mut(), 1.0, slab.transpose()))?;
    }
    Some(gram)
}

/// Adds `sign`·BBᵀ to the lower triangle of `sum`.
fn add_to_lower(sum: MatMut<f64>, sign: f64, b: MatRef<f64>) {
    let (lower, whole) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
    triangular::matmul(sum, lower, Accum::Add, b, whole, b.transpose(), whole, sign, Par::Seq);
}

/// Replaces `vector` by L⁻ᵀ·`vector`.
pub fn solve_upper(factor: &Mat<f64>, vector: &mut [f64]) {
    let column = MatMut::from_column_major_slice_mut(vector, factor.nrows(), 1);
    solve_upper_triangular_in_place(factor.transpose(), column, Par::Seq);
}

/// Replaces `vector` by L⁻¹·`vector`.
pub fn solve_lower(factor: &Mat<f64>, vector: &mut [f64]) {
    let column = MatMut::from_column_major_slice_mut(vector, factor.nrows(), 1);
    solve_lower_triangular_in_place(factor.as_ref(), column, Par::Seq);
}

/// The inverse of a lower triangular matrix.
pub fn invert_lower(factor: &Mat<f64>) -> Mat<f64> {
    let mut inverse = Mat::zeros(factor.nrows(), factor.ncols());
    invert_lower_triangular(inverse.as_mut(), factor.as_ref(), Par::Seq);
    inverse
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Matrix;

    #[test]
    fn the_inverse_factor_of_a_gram_matrix_makes_the_columns_orthonormal() {
        let (rows, cols) = (2 * SLAB + 5, 7);
        let matrix = Matrix::from_fn(rows, cols, |row, col| ((row * row * (col + 1)) as f64).sin());
        let products = gram(rows, matrix.as_column_major());
        let entry = |row: usize, col: usize| products[col * cols + row];
        let inverse = invert_lower(&cholesky(cols, &entry, 0.0).unwrap());
        let mut basis = Mat::zeros(rows, cols);
        multiply(basis.as_mut(), (&matrix).into(), inverse.transpose());
        for (at, product) in gram(rows, Matrix::from(basis).as_column_major()).iter().enumerate() {
            assert!((product - f64::from(at % (cols + 1) == 0)).abs() < 1e-13);
        }
        assert!(cholesky(cols, &entry, entry(0, 0) + 1.0).is_none());
        assert!(cholesky(2, &|row, col| if row == col { 1.0 } else { 2.0 }, 0.0).is_none());
    }
}
