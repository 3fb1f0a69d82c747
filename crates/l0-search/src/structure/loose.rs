//! One response of a structured problem, with its equalities relaxed to heavy rows.
//!
//! An inequality is an equality with a *slack*: one more column, zero in A, that is never negative.

use std::sync::Arc;

use l0_core::gram::Gram;
use l0_core::kernels::dot;
use l0_core::structure::{Equality, Structure};
use l0_core::{Bounds, Error, Matrix, Problem, Sparsity};

use crate::model::Model;

/// An equality's typical entry, as a multiple of its column's norm. A heavier row gives a closer
/// bound, but makes the columns more nearly parallel, and so costs the Gram matrix digits.
const TYPICAL_WEIGHT: f64 = 5.0;
const LARGEST_WEIGHT: f64 = 1e3;

pub(crate) struct Part {
    /// The response, on the rows that it has.
    pub problem: Problem,
    /// The equalities, and then the inequalities, over the columns and the slacks.
    pub equalities: Vec<Equality>,
    /// The norm of each column, its ridge included. Never zero.
    pub norms: Vec<f64>,
    pub loose: Model,
    /// The whole problem's error per unit of the loose model's.
    pub weight: f64,
}

impl Part {
    /// `whole` is the model of all responses, and `limits` holds each column.
    pub fn new(problem: Problem, limits: &[[f64; 2]], whole: &Model) -> Result<Self, Error> {
        let matrix = problem.matrix();
        let (rows, cols) = (matrix.rows(), matrix.cols());
        let norm = |col| (dot(matrix.column(col), matrix.column(col)) + problem.ridge()).sqrt();
        let mut norms: Vec<f64> = (0..cols).map(norm).collect();
        let least = norms.iter().copied().filter(|&norm| norm > 0.0).reduce(f64::min);
        norms.iter_mut().filter(|norm| **norm == 0.0).for_each(|norm| *norm = least.unwrap_or(1.0));
        norms.resize(limits.len(), 1.0);

        let equalities = with_slacks(problem.structure(), &norms);
        let heavy: Vec<(f64, &Equality)> =
            equalities.iter().map(|row| (row_weight(row, &norms), row)).collect();
        let mut response = problem.response().to_vec();
        response.extend(heavy.iter().map(|(weight, row)| weight * row.value));
        let matrix = match heavy.len() {
            0 => matrix.clone(),
            more => Arc::new(Matrix::from_fn(rows + more, limits.len(), |row, col| {
                let extra = row.checked_sub(rows).map(|at| heavy[at].0 * heavy[at].1.weights[col]);
                extra.unwrap_or_else(|| if col < cols { matrix.column(col)[row] } else { 0.0 })
            })),
        };
        let side = |at: usize| limits.iter().map(|limit| limit[at]).collect();
        let plain = Problem::new(matrix.clone(), response, Sparsity::MaxNonzeros(limits.len()))?
            .with_bounds(Bounds::none().with_lower_each(side(0)).with_upper_each(side(1)))?
            .with_ridge(problem.ridge())?;
        let gram = match whole.gram.matrix() {
            Some(same) if std::ptr::eq(same, &*matrix) => whole.gram.clone(),
            _ => Arc::new(Gram::normalized(matrix)),
        };
        let mut loose = Model::new(&plain, gram);
        loose.terms.ridge[cols..].iter_mut().for_each(|ridge| *ridge = ridge.min(1e-100));
        Ok(Self { weight: (loose.unit / whole.unit).powi(2), problem, equalities, norms, loose })
    }
}

/// A slack has the largest entry of its row, so that it is the variable that the row is solved for.
fn with_slacks(structure: &Structure, norms: &[f64]) -> Vec<Equality> {
    let mut rows = [&structure.equalities[..], &structure.inequalities].concat();
    rows.iter_mut().for_each(|row| row.weights.resize(norms.len(), 0.0));
    let slacks = norms.len() - structure.inequalities.len()..;
    for (row, slack) in rows[structure.equalities.len()..].iter_mut().zip(slacks) {
        let entries = row.weights.iter().zip(norms).map(|(weight, norm)| weight.abs() / norm);
        let largest = entries.fold(0.0, f64::max);
        row.weights[slack] = if largest > 0.0 { 2.0 * largest } else { 1.0 };
    }
    rows
}

fn row_weight(row: &Equality, norms: &[f64]) -> f64 {
    let entries = row.weights.iter().zip(norms).map(|(weight, norm)| weight.abs() / norm);
    let entries: Vec<f64> = entries.filter(|&entry| entry > 0.0).collect();
    let Some(largest) = entries.iter().copied().reduce(f64::max) else { return 0.0 };
    let typical = (entries.iter().map(|it| it.ln()).sum::<f64>() / entries.len() as f64).exp();
    (TYPICAL_WEIGHT / typical).min(LARGEST_WEIGHT / largest)
}
