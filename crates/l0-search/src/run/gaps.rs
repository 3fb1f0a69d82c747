//! Responses with missing values, each of which is fitted on the rows that it has.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use l0_core::gram::Gram;
use l0_core::{Error, Problem};

/// How many sets of rows are remembered. Each has its own copy of the matrix.
const REMEMBERED: usize = 4;

/// What NaN in a response means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gaps {
    /// It is an error.
    Refuse,
    /// Its row is left out.
    LeaveOut,
}

/// A problem on some rows, and its Gram matrix.
type Part = (Problem, Arc<Gram>);

/// The sets of rows that were last asked for. Neighbours often lack the same ones.
#[derive(Default)]
pub(super) struct Parts(Mutex<VecDeque<(Vec<usize>, Part)>>);

impl Parts {
    /// `problem` with this response, on the rows in which that is not NaN.
    pub fn of(&self, problem: &Problem, response: &[f64]) -> Result<Part, Error> {
        let rows: Vec<usize> = (0..response.len()).filter(|&row| !response[row].is_nan()).collect();
        let recent = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = recent().iter().find(|(known, _)| *known == rows).map(|(_, it)| it.clone());
        if let Some((part, gram)) = known.filter(|_| !response.iter().any(|it| it.is_infinite())) {
            let values: Vec<f64> = rows.iter().map(|&row| response[row]).collect();
            return Ok((part.with_response(values)?, gram));
        }
        let problem = problem.clone().with_partial_response(response)?;
        let part = (problem.clone(), Arc::new(Gram::normalized(problem.matrix().clone())));
        let mut recent = recent();
        recent.truncate(REMEMBERED - 1);
        recent.push_front((rows, part.clone()));
        Ok(part)
    }
}
