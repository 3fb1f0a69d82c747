//! One timed run, and how it ended.

use std::fmt;
use std::time::{Duration, Instant};

use anyhow::Result;
use l0_core::{Problem, Solution, Status};
use l0solve::Solver;
use serde::{Deserialize, Serialize};

/// The default algorithm on one thread.
pub fn solver(time_limit: f64) -> Solver {
    Solver::new().threads(1).time_limit(Duration::from_secs_f64(time_limit))
}

/// Reads a time limit from the command line.
pub fn parse_seconds(text: &str) -> Result<f64, String> {
    let seconds = text.parse().ok().filter(|seconds| *seconds > 0.0 && *seconds <= 1e9);
    seconds.ok_or_else(|| "expected a number of seconds, above 0 and at most 1e9".to_owned())
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    Optimal,
    Infeasible,
    TimeLimit,
    /// A heuristic ended.
    Unproven,
    /// The method does not take this problem, or its licence does not. Never counted against it.
    NotRun,
    /// It gave up before the limit.
    Failed,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Run {
    pub status: Ending,
    pub seconds: f64,
    pub nodes: u64,
    /// That of the best solution found, proven or not.
    pub objective: Option<f64>,
    /// Why it was not run, or failed.
    pub note: String,
}

impl Run {
    /// Times the whole call, the Gram matrix included.
    pub fn of(solver: &Solver, problem: &Problem) -> Result<Self> {
        let start = Instant::now();
        let solution = solver.solve(problem)?;
        Ok(Self::from_solution(&solution, start.elapsed()))
    }

    pub fn from_solution(solution: &Solution, elapsed: Duration) -> Self {
        let status = match solution.status {
            status if status.is_optimal() => Ending::Optimal,
            Status::Infeasible => Ending::Infeasible,
            Status::TimeLimit => Ending::TimeLimit,
            _ => Ending::Failed,
        };
        Self {
            status,
            seconds: elapsed.as_secs_f64(),
            nodes: solution.nodes,
            objective: solution.is_feasible().then_some(solution.objective),
            note: solution.status.to_string(),
        }
    }

    pub fn is_solved(&self) -> bool {
        matches!(self.status, Ending::Optimal | Ending::Infeasible)
    }

    /// The ratio of node counts. Some solvers do not count the root.
    pub fn nodes_over(&self, other: &Self) -> f64 {
        self.nodes.max(1) as f64 / other.nodes.max(1) as f64
    }

    pub fn was_run(&self) -> bool {
        self.status != Ending::NotRun
    }
}

impl fmt::Display for Run {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ending = match self.status {
            Ending::NotRun => return write!(formatter, "not run: {}", self.note),
            Ending::Failed => return write!(formatter, "FAILED: {}", self.note),
            Ending::Optimal => "optimal",
            Ending::Infeasible => "infeasible",
            Ending::TimeLimit => "unsolved",
            Ending::Unproven => "unproven",
        };
        write!(formatter, "{ending} after {:.4} s and {} nodes", self.seconds, self.nodes)
    }
}

#[cfg(test)]
impl Run {
    pub fn example(status: Ending, seconds: f64, objective: Option<f64>) -> Self {
        Self { status, seconds, nodes: (1000.0 * seconds) as u64, objective, note: String::new() }
    }
}
