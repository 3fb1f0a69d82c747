//! Exit codes.

use l0solve::{Solution, Status};

/// How a command ends. Of several responses' endings, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Success = 0,
    NoSolution = 1,
    BadInput = 2,
    Interrupted = 130,
}

impl Exit {
    pub fn code(self) -> u8 {
        self as u8
    }

    /// The ending of a search that has some solution unless it is infeasible.
    pub fn of_status(status: Status) -> Self {
        match status {
            Status::Interrupted => Self::Interrupted,
            Status::Infeasible => Self::NoSolution,
            _ => Self::Success,
        }
    }

    pub fn of_solution(solution: &Solution) -> Self {
        let found = if solution.is_feasible() { Self::Success } else { Self::NoSolution };
        found.max(Self::of_status(solution.status))
    }
}
