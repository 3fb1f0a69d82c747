//! Matrix problems.

use l0_request::solve::{Resumption, answer, each, posed_for, x};
use l0_request::{Record, Value, read, record};
use l0solve::{Checkpoint, Misfit, Solution};

use crate::call::{Call, Failure, argument};

/// Solves for each column of `y`, or for all of them at once if they share a support.
pub fn solve(call: &Call) -> Result<Record, Failure> {
    let [matrix, responses] = ["A", "y"].map(|name| call.given().require(name, read::matrix));
    let (responses, mut checkpoint) = (responses?, Resumption::read(call)?.checkpoint()?);
    let problem = posed_for(call, matrix?, &responses)?;
    let solutions = call.run(|solver| match &mut checkpoint {
        Some(checkpoint) => Ok(vec![solver.solve_with_checkpoint(&problem, checkpoint)?]),
        None if responses.cols() == 1 || problem.shares_support() => {
            Ok(vec![solver.solve(&problem)?])
        }
        None => each(solver, &problem, &responses),
    })?;
    let unsaved = Value::texts(checkpoint.as_ref().and_then(Checkpoint::save_error));
    let mut misfit = Misfit::default();
    for (col, solution) in solutions.iter().enumerate().filter(|_| !problem.shares_support()) {
        misfit.add(&problem, responses.column(col), solution);
    }
    let notes = Value::texts(misfit.notice(&problem, false).map(|it| it.spelled(argument)));
    let solutions =
        solutions.iter().map(|it| with_x(answer(it), it).and(record! { notes: notes.clone() }));
    Ok(record! { solutions: Value::list(solutions), warnings: record! { unsaved: unsaved } })
}

/// R has `x` in place of the coefficients, and more nodes than its integers hold.
pub fn with_x(answer: Record, solution: &Solution) -> Record {
    answer
        .without(&["coefficients", "imaginary"])
        .and(record! { x: x(solution), nodes: solution.nodes as f64 })
}
