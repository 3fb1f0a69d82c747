//! Replaces the table by a matrix with the same least-squares fits and no intercept or weights.

use std::ops::Range;

use l0_core::streaming_qr::triangular_factor;
use l0_core::{Matrix, kernels};

/// Columns that were centred and weighted, and then rotated into as few rows as they need.
pub(crate) struct Reduced {
    pub matrix: Matrix,
    /// The weighted mean of each column; 0 with no intercept.
    pub means: Vec<f64>,
    /// The number of rows of positive weight, and the sum of the weights.
    pub rows: usize,
    pub weight: f64,
}

/// Returns `None` as soon as `should_stop` says so.
pub(crate) fn reduce(
    columns: &[&[f64]],
    weights: Option<&[f64]>,
    intercept: bool,
    should_stop: &dyn Fn() -> bool,
) -> Option<Reduced> {
    let height = columns[0].len();
    let roots = weights.map_or(vec![1.0; height], |all| all.iter().map(|w| w.sqrt()).collect());
    let rows = roots.iter().filter(|&&root| root > 0.0).count();
    let weight = kernels::dot(&roots, &roots);
    let centre = |column: &&[f64]| if intercept { mean(column, &roots, weight) } else { 0.0 };
    let means = columns.iter().map(|column| (!should_stop()).then(|| centre(column)));
    let mut means: Vec<f64> = means.collect::<Option<_>>()?;

    // A mean is rounded at the scale of the column's offset, which may dwarf its spread. So what
    // is left of it is then projected out, at the scale of the spread.
    let matrix = if rows > columns.len() {
        let ones = usize::from(intercept);
        let fill = |col: usize, rows: Range<usize>, entries: &mut [f64]| {
            entries.copy_from_slice(&roots[rows.clone()]);
            if let Some(col) = col.checked_sub(ones) {
                let (values, mean) = (&columns[col][rows], means[col]);
                entries.iter_mut().zip(values).for_each(|(entry, value)| *entry *= value - mean);
            }
        };
        let factor = triangular_factor(height, ones + columns.len(), &fill, should_stop)?;
        for (col, mean) in means.iter_mut().enumerate().filter(|_| intercept) {
            *mean += factor.column(col + 1)[0] / factor.column(0)[0];
        }
        let order = columns.len();
        Matrix::from_fn(order, order, |row, col| factor.column(col + ones)[row + ones])
    } else {
        let kept: Vec<usize> = (0..height).filter(|&row| roots[row] > 0.0).collect();
        let roots: Vec<f64> = kept.iter().map(|&row| roots[row]).collect();
        let mut entries = vec![0.0; rows * columns.len()];
        for ((centred, column), mean) in entries.chunks_mut(rows).zip(columns).zip(&mut means) {
            if should_stop() {
                return None;
            }
            for ((entry, &row), root) in centred.iter_mut().zip(&kept).zip(&roots) {
                *entry = root * (column[row] - *mean);
            }
            if intercept {
                let rest = kernels::dot(&roots, centred) / weight;
                kernels::axpy(-rest, &roots, centred);
                *mean += rest;
            }
        }
        Matrix::from_column_major(rows, columns.len(), entries).expect("the shape is the entries'")
    };
    Some(Reduced { matrix, means, rows, weight })
}

/// The weighted mean, which is exact for a constant column.
fn mean(column: &[f64], roots: &[f64], weight: f64) -> f64 {
    const LANES: usize = 8;
    let first = column[roots.iter().position(|&root| root > 0.0).unwrap_or(0)];
    let mut sums = [0.0; LANES];
    for (values, roots) in column.chunks(LANES).zip(roots.chunks(LANES)) {
        for ((sum, value), root) in sums.iter_mut().zip(values).zip(roots) {
            *sum += root * root * (value - first);
        }
    }
    first + sums.iter().sum::<f64>() / weight
}
