//! Matrix problems.

use std::ops::ControlFlow;

use l0solve::{Bounds, Checkpoint, Error, Matrix, Problem, Solution};
use savvy::{NotAvailableValue, Result, savvy_err};

use crate::arguments::Arguments;
use crate::options;
use crate::session::Session;
use crate::value::{Value, record};

/// From the rows [C, d].
fn with_equalities(problem: Problem, rows: Matrix) -> std::result::Result<Problem, Error> {
    let left = Matrix::from_fn(rows.rows(), rows.cols() - 1, |row, col| rows.column(col)[row]);
    problem.with_equalities(&left, rows.column(left.cols()))
}

fn problem(arguments: &Arguments, responses: &Matrix) -> Result<Problem> {
    let missing = || savvy_err!("give one of 'max.nonzeros', 'penalty' and 'max.error'");
    let sparsity = options::sparsity(arguments)?.ok_or_else(missing)?;
    let matrix: Matrix = arguments.require("A")?;
    let problem = Problem::new(matrix, vec![0.0; responses.rows()], sparsity)?
        .with_bounds(options::bounds(arguments, Bounds::auto())?)?;
    let respond = |problem: Problem, is_shared| match is_shared {
        true => problem.with_shared_support(responses),
        false => problem.with_response(responses.column(0)),
    };
    let chain = arguments
        .on(problem)
        .try_set("ridge", Problem::with_ridge)?
        .try_set("weights", |problem, weights: Vec<f64>| problem.with_weights(&weights))?
        .try_set::<Vec<usize>>("groups", Problem::with_groups)?
        .try_set("max.per.group", Problem::with_max_per_group)?
        .try_set("sum.to", Problem::with_sum)?
        .try_set("equalities", with_equalities)?
        .try_set("min.magnitude", Problem::with_min_magnitude)?
        .try_set::<Vec<usize>>("include", Problem::with_included)?
        .try_set::<Vec<usize>>("exclude", Problem::with_excluded)?;
    Ok(respond(chain.finish(), arguments.require("shared.support")?)?)
}

fn checkpoint(arguments: &Arguments) -> Result<Option<Checkpoint>> {
    let Some(path) = arguments.get::<String>("checkpoint")? else { return Ok(None) };
    let chain = arguments.on(Checkpoint::new(path));
    Ok(Some(chain.set("checkpoint.interval", Checkpoint::interval)?.finish()))
}

/// Solves for each column of `y`, or for all of them at once if they share a support.
pub fn solve(arguments: &Arguments, session: Session) -> Result<Value> {
    let responses: Matrix = arguments.require("y")?;
    let problem = problem(arguments, &responses)?;
    let mut checkpoint = checkpoint(arguments)?;
    let solutions = session.run(|solver| match &mut checkpoint {
        Some(checkpoint) => Ok(vec![solver.solve_with_checkpoint(&problem, checkpoint)?]),
        None if responses.cols() == 1 || problem.shares_support() => {
            Ok(vec![solver.solve(&problem)?])
        }
        None => {
            let mut solutions = Vec::new();
            solver.solve_many(&problem, &responses, |_, solution| {
                solutions.push(solution);
                ControlFlow::Continue(())
            });
            solutions.into_iter().collect()
        }
    })?;
    Ok(record! {
        "solutions": Value::List(solutions.iter().map(solution).collect()),
        "warnings": record! {
            "l0solve_unsaved": Value::texts(checkpoint.as_ref().and_then(Checkpoint::save_error)),
        },
    })
}

pub fn solution(solution: &Solution) -> Value {
    // Zeros would pass for a solution.
    let x = if solution.is_feasible() { solution.x() } else { vec![f64::na(); solution.variables] };
    record! {
        "status": solution.status.as_str(),
        "objective": solution.objective,
        "lower.bound": solution.lower_bound,
        "gap": solution.gap(),
        "error": solution.error,
        "support": Value::positions(solution.support.iter().copied()),
        "x": x,
        "bound": solution.bound,
        "least.error": solution.least_error,
        "nodes": solution.nodes,
        "seconds": solution.elapsed.as_secs_f64(),
    }
}
