//! Many responses with one matrix.

use std::ops::ControlFlow;
use std::sync::Arc;

use l0_core::gram::Gram;
use l0_core::{Error, Matrix, Problem, Solution};

use super::gaps::{Gaps, Parts};
use super::in_order::in_order;
use super::solve::{Search, solve_with_gram};
use crate::settings::{Clock, Settings};

/// Solutions are small, and may come far faster than a moment's delay in taking them.
const BACKLOG: usize = 1024;

/// Solves `problem` with each column of `responses`, in parallel, and reports them in order.
pub fn solve_many(
    settings: &Settings,
    problem: &Problem,
    responses: &Matrix,
    gaps: Gaps,
    search: Search,
    on_result: impl FnMut(usize, Result<Solution, Error>) -> ControlFlow<()>,
) {
    let (gram, parts) = (Arc::new(Gram::normalized(problem.matrix().clone())), Parts::default());
    let job =
        |settings: &Settings, index: usize| {
            let clock = Clock::start(settings);
            let response = responses.column(index);
            let posed = if gaps == Gaps::LeaveOut && response.iter().any(|value| value.is_nan()) {
                parts.of(problem, response)
            } else {
                problem.clone().with_response(response).map(|problem| (problem, gram.clone()))
            };
            Some(posed.and_then(|(problem, gram)| {
                solve_with_gram(settings, &problem, gram, clock, search)
            }))
        };
    in_order(settings, (responses.cols(), BACKLOG), job, on_result);
}
