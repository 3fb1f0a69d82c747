//! Best subsets of a table.

use l0_core::{Error, Problem};
pub use l0_regress::{
    Criterion, Estimate, Family, Method, Model, Note, Observation, Regression, Selected, Stability,
    Subsets, Term, Tradeoff, TradeoffPoint,
};

use crate::solver::Solver;

impl Solver {
    /// Finds the best models of each size and recommends one.
    ///
    /// The time and node limits cover the whole call, cross-validation included. Progress reports
    /// are on the objective of the largest size being searched.
    ///
    /// ```
    /// use l0solve::{Matrix, Regression, Solver, Status};
    ///
    /// let table = Matrix::from_rows(&[[1.0, 3.0], [2.0, 1.0], [3.0, 4.0], [4.0, 1.0], [5.0, 5.0]]);
    /// let regression = Regression::new(table, [12.1, 13.9, 15.9, 18.1, 20.1])?;
    /// let subsets = Solver::new().regress(&regression)?;
    /// assert_eq!(subsets.status, Status::Optimal);
    /// assert_eq!(subsets.selected_model().variables, [0]);
    /// # Ok::<(), l0solve::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the size is less than the number of included terms, an option does not apply to the
    /// family, or a setting of the solver is invalid.
    pub fn regress(&self, regression: &Regression) -> Result<Subsets, Error> {
        l0_regress::regress(&self.settings, regression)
    }

    /// Solves the cardinality form at every size up to the problem's own. The time and node limits
    /// cover the whole curve.
    ///
    /// ```
    /// use l0solve::{Matrix, Problem, Solver, Sparsity};
    ///
    /// let matrix = Matrix::from_rows(&[[1.0, 0.0], [0.0, 1.0], [0.0, 0.0]]);
    /// let problem = Problem::new(matrix, [4.0, 2.0, 1.0], Sparsity::MaxNonzeros(2))?;
    /// let curve = Solver::new().all_sizes(&problem)?;
    /// // The first column lowers the error by 8, and the second by 2.
    /// let penalties = curve.points[1].penalties.clone().unwrap();
    /// assert_eq!((penalties.start().round(), penalties.end().round()), (2.0, 8.0));
    /// # Ok::<(), l0solve::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the problem is not in the cardinality form, or as for [`Solver::solve`].
    pub fn all_sizes(&self, problem: &Problem) -> Result<Tradeoff, Error> {
        l0_regress::all_sizes(&self.settings, problem)
    }
}
