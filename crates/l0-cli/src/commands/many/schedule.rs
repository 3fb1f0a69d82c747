//! Holds all the responses together to one time limit. The solver's own limit is for each.

use std::ops::ControlFlow;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use l0solve::{Cancel, Error, Matrix, Problem, Solution, Solver, Status};

use crate::interrupt;

/// How long past the deadline the responses not yet reached may take for a first answer each.
const GRACE: Duration = Duration::from_millis(70);
/// The most numbers that are copied to give them that answer.
const GRACE_VALUES: usize = 1 << 20;
/// How often the clock and Ctrl-C are looked at.
const POLL: Duration = Duration::from_millis(10);

/// Calls `add` with each response's result, in order, until all are done or the work must stop.
pub fn run(
    solver: &Solver,
    problem: &Problem,
    responses: &Matrix,
    deadline: Option<Instant>,
    mut add: impl FnMut(usize, Result<Solution, Error>) -> Result<()>,
) -> Result<()> {
    let (interrupt, stop) = (interrupt::arm(), Cancel::new());
    let is_past = |grace| deadline.is_some_and(|deadline| Instant::now() >= deadline + grace);
    let mut done = 0;
    let mut pass = |solver: Solver, responses: &Matrix| {
        let mut failure = Ok(());
        solver.solve_many_with_gaps(problem, responses, |_, mut result| {
            if let Ok(solution @ Solution { status: Status::Interrupted, .. }) = &mut result
                && !interrupt.is_cancelled()
            {
                solution.status = Status::TimeLimit;
            }
            failure = add(done, result);
            done += 1;
            if failure.is_ok() && !is_past(GRACE) {
                return ControlFlow::Continue(());
            }
            stop.cancel();
            ControlFlow::Break(())
        });
        failure.map(|()| done)
    };

    let reached = thread::scope(|scope| {
        let watcher = scope.spawn(|| {
            while !(stop.is_cancelled() || interrupt.is_cancelled() || is_past(Duration::ZERO)) {
                thread::park_timeout(POLL);
            }
            stop.cancel();
        });
        let reached = pass(solver.clone().cancel(stop.clone()), responses);
        stop.cancel();
        watcher.thread().unpark();
        reached
    })?;
    let (rows, left) = (responses.rows(), responses.cols() - reached);
    if left > 0 && !interrupt.is_cancelled() {
        let count = left.min(GRACE_VALUES.div_ceil(rows));
        let rest = Matrix::from_fn(rows, count, |row, col| responses.column(reached + col)[row]);
        pass(solver.clone().time_limit(Duration::ZERO), &rest)?;
    }
    Ok(())
}
