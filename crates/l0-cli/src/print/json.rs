//! The JSON that scripts are written against. A number that is not finite is `null`.

use anyhow::Result;
use l0_request::{Record, Value, record, solve};
use l0solve::{Solution, Status};

use crate::deadline::OutOfTime;

/// An object on a line of its own.
pub fn line(object: &Record) -> Result<String> {
    Ok(serde_json::to_string(object)? + "\n")
}

pub fn solved(solution: &Solution, names: Option<&[String]>) -> Record {
    let variables = names.map(|names| Value::picked(names, &solution.support));
    let own = record! { variables: variables, message: super::solution::failure(solution) };
    solve::answer(solution).and(own).optional(&["variables", "least_error", "message"])
}

/// One of several responses, which lacked so many rows that others had.
pub fn partly_solved(solution: &Solution, names: Option<&[String]>, dropped: usize) -> Record {
    let own = record! { dropped_rows: Some(dropped).filter(|&rows| rows > 0) };
    solved(solution, names).and(own).optional(&["dropped_rows"])
}

/// The result of any command whose time ran out before its search.
pub fn unstarted(cause: &OutOfTime) -> Record {
    let (status, message) = (Status::TimeLimit.as_str(), cause.to_string());
    record! { status: status, objective: Value::None, lower_bound: 0.0, gap: 1.0, message: message }
}
