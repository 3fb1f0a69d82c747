//! Which program runs each method.

use anyhow::Result;
use l0_core::Problem;
use l0solve::Algorithm;

use crate::conic;
use crate::method::Method;
use crate::peers::Peers;
use crate::run::{Run, solver};

/// Solves on one thread.
pub fn solve(method: Method, problem: &Problem, time_limit: f64, peers: &mut Peers) -> Result<Run> {
    match method {
        Method::Tuned => Run::of(&solver(time_limit), problem),
        Method::Paper => Run::of(&solver(time_limit).algorithm(Algorithm::Paper), problem),
        Method::Clarabel => conic::solve(problem, time_limit),
        _ => peers.solve(method, problem, time_limit),
    }
}
