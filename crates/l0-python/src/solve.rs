//! Matrix problems.

use std::ops::ControlFlow;
use std::path::PathBuf;

use l0solve::{Checkpoint, Error, Matrix, Problem, Solution, split};
use pyo3::prelude::*;

use crate::bad_input;
use crate::cluster::PythonCluster;
use crate::constraints::Constraints;
use crate::input::{self, Table, Vector};
use crate::interrupt::Interruptible;
use crate::options::{self, Options, Terms};
use crate::output::Solved;
use crate::page::Page;

/// The problem that `options` state. A cluster's workers build theirs here too. With a shared
/// support, `response` holds each response in turn.
pub fn problem(table: &Table<'_>, response: Vec<f64>, options: &Options<'_>) -> PyResult<Problem> {
    let terms: Terms<'_> = options.extract()?;
    let missing = || bad_input("give one of max_nonzeros, penalty and max_error");
    let (sparsity, bounds) = (terms.sparsity()?.ok_or_else(missing)?, terms.bounds()?);
    let constraints: Constraints<'_> = options.extract()?;
    let is_shared = constraints.shared_support;
    input::matrix(table)
        .and_then(|matrix| {
            let zeros = vec![0.0; matrix.rows()];
            Problem::new(matrix, zeros, sparsity)
        })
        .and_then(|problem| problem.with_bounds(bounds)?.with_ridge(terms.ridge))
        .and_then(|problem| constraints.apply(problem))
        .and_then(|problem| match problem.matrix().rows() {
            rows if is_shared => problem.with_shared_support(&Matrix::from_column_major(
                rows,
                response.len() / rows,
                response,
            )?),
            _ => problem.with_partial_response(response),
        })
        .map_err(bad_input)
}

fn solved<'py>(py: Python<'py>, problem: Problem, solution: &Solution) -> Solved<'py> {
    let kept = solution.clone();
    Solved::new(py, solution, Page::new(move |report| report.solution(&problem, &kept)))
}

/// Where the search is saved.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Saving {
    checkpoint: Option<PathBuf>,
    checkpoint_interval: Option<f64>,
}

impl Saving {
    fn checkpoint(self) -> Option<Checkpoint> {
        let interval = self.checkpoint_interval.map(input::duration);
        Some(interval.into_iter().fold(Checkpoint::new(self.checkpoint?), Checkpoint::interval))
    }
}

/// Solves for one response. Beside the solution is why its checkpoint was not saved, if it was not.
#[pyfunction]
pub fn solve<'py>(
    py: Python<'py>,
    matrix: Table<'py>,
    response: Vector<'py>,
    options: Options<'py>,
    cluster: Option<Py<PyAny>>,
) -> PyResult<Interruptible<(Solved<'py>, Option<String>)>> {
    let problem = problem(&matrix, input::vector(&response), &options)?;
    let mut checkpoint = options.extract::<Saving>()?.checkpoint();
    let mut cluster = cluster.map(PythonCluster::new);
    let outcome = options::run(&options, |solver| match (&mut cluster, checkpoint.as_mut()) {
        (Some(cluster), checkpoint) => split::solve(solver, &problem, checkpoint, cluster),
        (None, Some(checkpoint)) => solver.solve_with_checkpoint(&problem, checkpoint),
        (None, None) => solver.solve(&problem),
    });
    if let Some(raised) = cluster.and_then(PythonCluster::into_exception) {
        return Err(raised);
    }
    let (solution, raised) = outcome?;
    let unsaved = checkpoint.as_ref().and_then(Checkpoint::save_error).map(Error::to_string);
    Ok(((solved(py, problem, &solution), unsaved), raised))
}

/// Solves for each column of `responses`. `check` is called now and then, and may raise to stop.
#[pyfunction]
pub fn solve_many<'py>(
    py: Python<'py>,
    matrix: Table<'py>,
    responses: Table<'py>,
    options: Options<'py>,
    check: Option<Py<PyAny>>,
) -> PyResult<Interruptible<Vec<Solved<'py>>>> {
    let responses = input::matrix(&responses).map_err(bad_input)?;
    let problem = problem(&matrix, vec![0.0; responses.rows()], &options)?;
    let (solutions, raised) = options::run_checking(&options, check, |solver| {
        let mut solutions = Vec::new();
        solver.solve_many_with_gaps(&problem, &responses, |_, solution| {
            let flow =
                if solution.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
            solutions.push(solution);
            flow
        });
        solutions.into_iter().collect::<Result<Vec<_>, _>>()
    })?;
    let each = solutions.iter().enumerate().map(|(column, solution)| {
        // A response with gaps needs a matrix of its own, so that waits until a page is asked for.
        let (problem, response) = (problem.clone(), responses.column(column).to_vec());
        let kept = solution.clone();
        let page = Page::new(move |report| {
            let problem = problem.clone().with_partial_response(&response[..]);
            report.solution(&problem.expect("this response was solved"), &kept)
        });
        Solved::new(py, solution, page)
    });
    Ok((each.collect(), raised))
}
