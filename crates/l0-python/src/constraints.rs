//! Groups, sums, weights and fixed columns, as `_constraints.py` defines them.

use l0solve::{Error, Matrix, Problem};
use pyo3::prelude::*;

use crate::input::{self, Table, Vector};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Constraints<'py> {
    groups: Option<Vec<usize>>,
    max_per_group: Option<usize>,
    sum_to: Option<f64>,
    /// The rows [C, d].
    equalities: Option<Table<'py>>,
    min_magnitude: Option<f64>,
    weights: Option<Vector<'py>>,
    include: Option<Vec<usize>>,
    exclude: Option<Vec<usize>>,
    pub shared_support: bool,
}

impl Constraints<'_> {
    /// Adds all but the shared support to `problem`, which is on every row of the matrix.
    pub fn apply(self, mut problem: Problem) -> Result<Problem, Error> {
        if let Some(rows) = &self.equalities {
            let rows = input::matrix(rows)?;
            let matrix =
                Matrix::from_fn(rows.rows(), rows.cols() - 1, |row, col| rows.column(col)[row]);
            problem = problem.with_equalities(&matrix, rows.column(matrix.cols()))?;
        }
        if let Some(weights) = &self.weights {
            problem = problem.with_weights(&input::vector(weights))?;
        }
        problem = self.groups.into_iter().try_fold(problem, Problem::with_groups)?;
        problem = self.max_per_group.into_iter().try_fold(problem, Problem::with_max_per_group)?;
        problem = self.sum_to.into_iter().try_fold(problem, Problem::with_sum)?;
        problem = self.min_magnitude.into_iter().try_fold(problem, Problem::with_min_magnitude)?;
        problem = self.include.into_iter().try_fold(problem, Problem::with_included)?;
        self.exclude.into_iter().try_fold(problem, Problem::with_excluded)
    }
}
