//! The JSON that scripts are written against. A number that is not finite is `null`.

use anyhow::Result;
use l0solve::{Solution, Status};
use serde::Serialize;

use crate::deadline::OutOfTime;

/// An object on a line of its own.
pub fn line(object: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string(object)? + "\n")
}

/// A result, and the notes that went to standard error.
#[derive(Serialize)]
pub struct Noted<'a, T> {
    #[serde(flatten)]
    pub result: T,
    pub notes: &'a [String],
}

#[derive(Serialize)]
pub struct Solved<'a> {
    status: &'static str,
    objective: f64,
    lower_bound: f64,
    gap: f64,
    error: f64,
    support: &'a [usize],
    coefficients: Values<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    responses: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    variables: Option<Vec<&'a str>>,
    bound: Option<f64>,
    nodes: u64,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    least_error: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Values<'a> {
    One(&'a [f64]),
    Each(Vec<Vec<f64>>),
}

impl<'a> Solved<'a> {
    /// With a list of coefficients for each of the responses that share the support.
    pub fn with_responses(self, each: Vec<Vec<f64>>, responses: Option<&'a [String]>) -> Self {
        Self { coefficients: Values::Each(each), responses, ..self }
    }

    pub fn new(solution: &'a Solution, names: Option<&'a [String]>) -> Self {
        Self {
            status: solution.status.as_str(),
            objective: solution.objective,
            lower_bound: solution.lower_bound,
            gap: solution.gap(),
            error: solution.error,
            support: &solution.support,
            coefficients: Values::One(&solution.coefficients),
            responses: None,
            variables: names.map(|names| pick(names, &solution.support)),
            bound: solution.bound,
            nodes: solution.nodes,
            seconds: solution.elapsed.as_secs_f64(),
            least_error: solution.least_error,
            message: super::solution::failure(solution),
        }
    }
}

/// How one of several responses ended.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Ending<'a> {
    Solved {
        #[serde(flatten)]
        solution: Solved<'a>,
        /// The rows that it lacked and others had.
        #[serde(skip_serializing_if = "Option::is_none")]
        dropped_rows: Option<usize>,
    },
    Refused {
        status: &'static str,
        message: &'a str,
    },
}

impl<'a> Ending<'a> {
    pub fn solved(solution: &'a Solution, names: Option<&'a [String]>, dropped: usize) -> Self {
        let dropped_rows = Some(dropped).filter(|&rows| rows > 0);
        Self::Solved { solution: Solved::new(solution, names), dropped_rows }
    }
}

/// The result of any command whose time ran out before its search.
#[derive(Serialize)]
pub struct Unstarted {
    status: &'static str,
    objective: Option<f64>,
    lower_bound: f64,
    gap: f64,
    message: String,
}

impl Unstarted {
    pub fn new(cause: &OutOfTime) -> Self {
        let (status, message) = (Status::TimeLimit.as_str(), cause.to_string());
        Self { status, objective: None, lower_bound: 0.0, gap: 1.0, message }
    }
}

pub fn pick<'a>(names: &'a [String], indices: &[usize]) -> Vec<&'a str> {
    indices.iter().map(|&index| &names[index][..]).collect()
}
