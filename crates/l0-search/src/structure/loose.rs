//! One response of a structured problem, with its equalities relaxed to heavy rows.

use std::sync::Arc;

use l0_core::gram::Gram;
use l0_core::kernels::dot;
use l0_core::structure::Equality;
use l0_core::{Bounds, Error, Matrix, Problem, Sparsity};

use crate::model::Model;

/// An equality's typical entry, as a multiple of its column's norm. A heavier row gives a closer
/// bound, but makes the columns more nearly parallel, and so costs the Gram matrix digits.
const TYPICAL_WEIGHT: f64 = 5.0;
const LARGEST_WEIGHT: f64 = 1e3;

pub(crate) struct Part {
    /// The response, on the rows that it has.
    pub problem: Problem,
    /// The norm of each column, its ridge included. Never zero.
    pub norms: Vec<f64>,
    pub loose: Model,
    /// The whole problem's error per unit of the loose model's.
    pub weight: f64,
}

impl Part {
    /// `whole` is the model of all responses, and `limits` holds each column.
    pub fn new(problem: Problem, limits: &[[f64; 2]], whole: &Model) -> Result<Self, Error> {
        let (matrix, equalities) = (problem.matrix(), &problem.structure().equalities);
        let (rows, cols) = (matrix.rows(), matrix.cols());
        let norm = |col| (dot(matrix.column(col), matrix.column(col)) + problem.ridge()).sqrt();
        let mut norms: Vec<f64> = (0..cols).map(norm).collect();
        let least = norms.iter().copied().filter(|&norm| norm > 0.0).reduce(f64::min);
        norms.iter_mut().filter(|norm| **norm == 0.0).for_each(|norm| *norm = least.unwrap_or(1.0));

        let heavy: Vec<(f64, &Equality)> =
            equalities.iter().map(|row| (row_weight(row, &norms), row)).collect();
        let mut response = problem.response().to_vec();
        response.extend(heavy.iter().map(|(weight, row)| weight * row.value));
        let matrix = match heavy.len() {
            0 => matrix.clone(),
            more => Arc::new(Matrix::from_fn(rows + more, cols, |row, col| {
                let extra = row.checked_sub(rows).map(|at| heavy[at].0 * heavy[at].1.weights[col]);
                extra.unwrap_or_else(|| matrix.column(col)[row])
            })),
        };
        let side = |at: usize| limits.iter().map(|limit| limit[at]).collect();
        let plain = Problem::new(matrix.clone(), response, Sparsity::MaxNonzeros(cols))?
            .with_bounds(Bounds::none().with_lower_each(side(0)).with_upper_each(side(1)))?
            .with_ridge(problem.ridge())?;
        let gram = match whole.gram.matrix() {
            Some(same) if std::ptr::eq(same, &*matrix) => whole.gram.clone(),
            _ => Arc::new(Gram::normalized(matrix)),
        };
        let loose = Model::new(&plain, gram);
        Ok(Self { weight: (loose.unit / whole.unit).powi(2), problem, norms, loose })
    }
}

fn row_weight(row: &Equality, norms: &[f64]) -> f64 {
    let entries = row.weights.iter().zip(norms).map(|(weight, norm)| weight.abs() / norm);
    let entries: Vec<f64> = entries.filter(|&entry| entry > 0.0).collect();
    let Some(largest) = entries.iter().copied().reduce(f64::max) else { return 0.0 };
    let typical = (entries.iter().map(|it| it.ln()).sum::<f64>() / entries.len() as f64).exp();
    (TYPICAL_WEIGHT / typical).min(LARGEST_WEIGHT / largest)
}
