//! Matrix problems.

use std::ops::ControlFlow;

pub use l0_core::{Bounds, Error, Matrix, Problem, Solution, Sparsity, Status, faer};
pub use l0_search::checkpoint::Checkpoint;
use l0_search::settings::Clock;
use l0_search::{checkpoint, run};

use crate::route::search;
use crate::solver::Solver;

/// Solves a problem with the default [`Solver`]: on all cores, with no limits.
///
/// # Errors
/// See [`Solver::solve`].
pub fn solve(problem: &Problem) -> Result<Solution, Error> {
    Solver::new().solve(problem)
}

impl Solver {
    /// Finds the best x and proves it, or stops at a limit with the best so far and a lower bound.
    ///
    /// # Errors
    /// If a setting is invalid or does not suit the problem.
    pub fn solve(&self, problem: &Problem) -> Result<Solution, Error> {
        run::solve(&self.settings, problem, Clock::start(&self.settings), search)
    }

    /// Solves `problem` with each column of `responses` in place of its own response.
    ///
    /// The columns share one Gram matrix and run in parallel. `on_result` is called on this thread
    /// with each column's index and result, in order, as soon as those before it are done; if it
    /// breaks, no more columns are started. A bad column gives an error and the others go on.
    ///
    /// The time and node limits apply to each column. After a cancellation the columns in hand
    /// are reported as interrupted, and the rest are not started.
    pub fn solve_many(
        &self,
        problem: &Problem,
        responses: &Matrix,
        on_result: impl FnMut(usize, Result<Solution, Error>) -> ControlFlow<()>,
    ) {
        run::solve_many(&self.settings, problem, responses, run::Gaps::Refuse, search, on_result);
    }

    /// As [`solve_many`](Self::solve_many), but NaN is a missing value: its row is left out for
    /// that response. A response with no value at all gives an error.
    pub fn solve_many_with_gaps(
        &self,
        problem: &Problem,
        responses: &Matrix,
        on_result: impl FnMut(usize, Result<Solution, Error>) -> ControlFlow<()>,
    ) {
        run::solve_many(&self.settings, problem, responses, run::Gaps::LeaveOut, search, on_result);
    }

    /// As [`solve`](Self::solve), resuming from the checkpoint if its file exists, and saving to it
    /// at the start, at intervals and at the end, whatever ends the search.
    ///
    /// The time and node limits apply to this call, and [`Solution::nodes`] counts all calls. With
    /// a smaller gap than the saved search had, only its best solution is kept.
    ///
    /// ```
    /// # use l0solve::{Checkpoint, Matrix, Problem, Solver, Sparsity, Status, faer};
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("search.checkpoint");
    /// # let matrix = Matrix::from_rows(&[[1.0, 0.0, 0.7], [0.0, 1.0, 0.7], [0.0, 0.0, 0.1]]);
    /// # let problem = Problem::new(matrix, [1.0, 0.9, 0.5], Sparsity::MaxNonzeros(2))?;
    /// let mut checkpoint = Checkpoint::new(path);
    /// let first = Solver::new().node_limit(0).solve_with_checkpoint(&problem, &mut checkpoint)?;
    /// assert_eq!(first.status, Status::NodeLimit);
    ///
    /// let second = Solver::new().solve_with_checkpoint(&problem, &mut checkpoint)?;
    /// assert!(second.status.is_optimal() && checkpoint.resumed_nodes().is_some());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As `solve`. Also if the file cannot be written at the start, or is damaged, or belongs to
    /// another problem or algorithm; it is then left untouched. A later failure to save does not
    /// end the search: see [`Checkpoint::save_error`].
    pub fn solve_with_checkpoint(
        &self,
        problem: &Problem,
        checkpoint: &mut Checkpoint,
    ) -> Result<Solution, Error> {
        checkpoint::solve(&self.settings, problem, checkpoint)
    }

    /// For fuzzing: resumes from any bytes, with their checksum and fingerprint made right first
    /// if `reseal` is set.
    #[doc(hidden)]
    pub fn resume_bytes(
        &self,
        problem: &Problem,
        bytes: &[u8],
        reseal: bool,
    ) -> Result<Solution, Error> {
        checkpoint::resume_bytes(&self.settings, problem, bytes, reseal)
    }
}
