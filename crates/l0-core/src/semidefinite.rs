//! The factor of a matrix that must be symmetric and positive semidefinite.
//!
//! faer's pivoted Cholesky would do, but its sums depend on the processor, and a checkpoint's
//! fingerprint is taken of this factor.

use crate::problem::check_entries;
use crate::{Error, Matrix};

const WHAT: &str = "quadratic form";
/// With a unit diagonal, mirrored entries may differ by this. Only their mean counts in xᵀQx.
const ASYMMETRY: f64 = 1e-6;
/// What the factor leaves of a matrix with a unit diagonal is rounding if no entry is above this.
const REMAINDER: f64 = 1e-8;
/// A vector is in the range if it is missed by no more than this share of its terms.
const IN_RANGE: f64 = 1e-10;

/// The rows of an A with AᵀA = Q. Each has its pivot's column, which is zero in the later rows.
#[derive(Clone, Debug)]
pub(crate) struct Factor(pub Vec<(usize, Vec<f64>)>);

impl Factor {
    /// Factors `form` + `ridge`·I.
    pub fn of(form: &Matrix, ridge: f64) -> Result<Self, Error> {
        let size = form.cols();
        let diagonal = |at: usize| form.column(at)[at] + ridge;
        let largest = (0..size).map(diagonal).fold(0.0, f64::max);
        let least = if largest > 0.0 { 1e-4 * largest.sqrt() } else { 1e-100 };
        let scale = |at| if diagonal(at) > 0.0 { diagonal(at).sqrt() } else { least };
        let scales = Vec::from_iter((0..size).map(scale));
        let mut rows: Vec<(usize, Vec<f64>)> = Vec::new();
        // A column of the matrix with a unit diagonal, less what these rows explain.
        let rest = |col: usize, rows: &[(usize, Vec<f64>)]| {
            let mean = |row: usize| (form.column(col)[row] + form.column(row)[col]) / 2.0;
            let entry = |row| if row == col { diagonal(col) } else { mean(row) };
            let mut rest =
                Vec::from_iter((0..size).map(|row| entry(row) / scales[row] / scales[col]));
            for (_, row) in rows {
                rest.iter_mut().zip(row).for_each(|(rest, it)| *rest -= row[col] * it);
            }
            rest
        };
        let mut left = Vec::from_iter((0..size).map(|at| diagonal(at) / scales[at] / scales[at]));
        let mut free = Vec::from_iter(0..size);
        while let Some(best) =
            (0..free.len()).max_by(|&a, &b| left[free[a]].total_cmp(&left[free[b]]))
        {
            // A negative entry shows how large the rounding has grown.
            let noise = free.iter().map(|&at| -left[at]).fold(size as f64 * f64::EPSILON, f64::max);
            if left[free[best]] <= 4.0 * noise {
                break;
            }
            let pivot = free.remove(best);
            let (mut row, root) = (rest(pivot, &rows), left[pivot].sqrt());
            rows.iter().for_each(|&(earlier, _)| row[earlier] = 0.0);
            row.iter_mut().for_each(|entry| *entry /= root);
            left.iter_mut().zip(&row).for_each(|(left, entry)| *left -= entry * entry);
            rows.push((pivot, row));
        }
        for &col in &free {
            let rest = rest(col, &rows);
            if !free.iter().all(|&row| rest[row].abs() <= REMAINDER) {
                let reason = format!(
                    "it is not positive semidefinite: some x that uses column {} has xᵀQx < 0; if \
                     that comes from rounding, save more digits or add to the diagonal",
                    col + 1
                );
                return Err(Error::invalid(WHAT, reason));
            }
        }
        for (_, row) in &mut rows {
            row.iter_mut().zip(&scales).for_each(|(entry, scale)| *entry *= scale);
        }
        Ok(Self(rows))
    }

    /// The y with Aᵀy = `vector`, if there is one.
    pub fn preimage(&self, vector: &[f64]) -> Option<Vec<f64>> {
        let (mut rest, mut squares, mut y) = (vector.to_vec(), vec![0.0; vector.len()], Vec::new());
        for (pivot, row) in &self.0 {
            let value = rest[*pivot] / row[*pivot];
            rest.iter_mut().zip(row).for_each(|(rest, entry)| *rest -= value * entry);
            squares.iter_mut().zip(row).for_each(|(square, entry)| *square += entry * entry);
            y.push(value);
        }
        let norm = y.iter().map(|value| value * value).sum::<f64>().sqrt();
        let is_met = |(rest, square): (&f64, &f64)| rest.abs() <= IN_RANGE * norm * square.sqrt();
        (norm < 1e100 && rest.iter().zip(&squares).all(is_met)).then_some(y)
    }
}

/// Refuses a matrix that is not square, finite and symmetric.
pub(crate) fn check_symmetric(form: &Matrix) -> Result<(), Error> {
    let (rows, cols) = (form.rows(), form.cols());
    if rows != cols || cols == 0 {
        return Err(Error::invalid(WHAT, format!("it must be square, but is {rows} × {cols}")));
    }
    (0..cols).try_for_each(|col| check_entries(WHAT, form.column(col), Some(col)))?;
    for (row, col) in (0..cols).flat_map(|col| (0..col).map(move |row| (row, col))) {
        let (above, below) = (form.column(col)[row], form.column(row)[col]);
        let size = (form.column(row)[row] * form.column(col)[col]).abs().sqrt().max(above.abs());
        if (above - below).abs() > ASYMMETRY * size {
            let (row, col) = (row + 1, col + 1);
            let reason = format!(
                "it is not symmetric: row {row}, column {col} is {above}, but row {col}, column \
                 {row} is {below}"
            );
            return Err(Error::invalid(WHAT, reason));
        }
    }
    Ok(())
}
