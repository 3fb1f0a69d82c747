//! Matrix problems.

use l0_request::record;
use l0_request::solve::{self, Resumption};
use l0solve::{Checkpoint, Error, Misfit, Problem, Solution, split};
use pyo3::prelude::*;

use crate::call::{Call, Interruptible, keyword};
use crate::cluster::PythonCluster;
use crate::input::{self, Table};
use crate::output::Fields;
use crate::page::Page;

/// The problem of one response, or of those that share a support. A cluster's workers build theirs
/// here too.
pub fn problem(
    matrix: &Table<'_>,
    responses: &Table<'_>,
    call: &Call<'_>,
) -> Result<Problem, Error> {
    solve::posed_for(call, input::matrix(matrix), &input::matrix(responses))
}

/// The fields of `Result`. Its problem is posed only if its page is asked for.
fn solved(solution: Solution, problem: impl Fn() -> Problem + Send + Sync + 'static) -> Fields {
    let fields = solve::answer(&solution).and(record! { x: solve::x(&solution) });
    Fields(
        fields,
        Some(Page::new(Vec::new(), move |report| report.solution(&problem(), &solution))),
    )
}

/// Solves one problem. Beside the solution are why it fits poorly, and why its checkpoint was not saved.
#[pyfunction(name = "solve")]
pub fn solve_one(
    matrix: Table<'_>,
    responses: Table<'_>,
    options: Call<'_>,
    cluster: Option<Py<PyAny>>,
) -> Interruptible<(Fields, Option<String>, Option<String>)> {
    let problem = problem(&matrix, &responses, &options)?;
    let mut checkpoint = Resumption::read(&options)?.checkpoint()?;
    let mut cluster = cluster.map(PythonCluster::new);
    let outcome = options.run(|solver| match (&mut cluster, checkpoint.as_mut()) {
        (Some(cluster), checkpoint) => split::solve(solver, &problem, checkpoint, cluster),
        (None, Some(checkpoint)) => solver.solve_with_checkpoint(&problem, checkpoint),
        (None, None) => solver.solve(&problem),
    });
    if let Some(raised) = cluster.and_then(PythonCluster::into_exception) {
        return Err(raised.into());
    }
    let (solution, raised) = outcome?;
    let unsaved = checkpoint.as_ref().and_then(Checkpoint::save_error).map(Error::to_string);
    let poor =
        Misfit::of(&problem, &solution).notice(&problem, false).map(|it| it.spelled(keyword));
    Ok(((solved(solution, move || problem.clone()), poor, unsaved), raised))
}

/// Solves for each column of `responses`.
#[pyfunction]
pub fn solve_many(
    matrix: Table<'_>,
    responses: Table<'_>,
    options: Call<'_>,
) -> Interruptible<Vec<Fields>> {
    Resumption::read(&options)?.checkpoint()?;
    let problem = solve::posed(&options, input::matrix(&matrix))?;
    let responses = input::matrix(&responses);
    let (solutions, raised) = options.run(|solver| solve::each(solver, &problem, &responses))?;
    let each = solutions.into_iter().enumerate().map(|(column, solution)| {
        let (problem, response) = (problem.clone(), responses.column(column).to_vec());
        let posed = move || problem.clone().with_partial_response(&response[..]);
        solved(solution, move || posed().expect("this response was solved"))
    });
    Ok((each.collect(), raised))
}
