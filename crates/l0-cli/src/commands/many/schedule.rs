//! Shares one time limit among all the responses. The solver's own limit is for each.
//!
//! Each first gets a short turn, which is enough for a solution and often for its proof. Those that
//! are left unproven then share the rest of the time.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use l0solve::{Cancel, Error, Matrix, Problem, Solution, Solver, Status};

use crate::interrupt;

/// A first turn is this part of an even share of the time, but no shorter than `LEAST_TURN`.
const FIRST_SHARE: f64 = 0.25;
const LEAST_TURN: Duration = Duration::from_millis(5);
/// How long past the deadline the responses not yet reached may take for a first answer each.
const GRACE: Duration = Duration::from_millis(70);
/// The most numbers that are copied to give them that answer.
const GRACE_VALUES: usize = 1 << 20;
/// How often the clock and Ctrl-C are looked at.
const POLL: Duration = Duration::from_millis(10);

type Outcome = Result<Solution, Error>;

/// Calls `add` with each response's result, in order, until all are done or the work must stop.
pub fn run(
    solver: &Solver,
    problem: &Problem,
    responses: &Matrix,
    deadline: Option<Instant>,
    mut add: impl FnMut(usize, Outcome) -> Result<()>,
) -> Result<()> {
    let (interrupt, threads) = (interrupt::arm(), solver.as_ref().thread_count());
    let left = || deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
    let share = |count: usize| left().map(|it| it.div_f64(count.div_ceil(threads).max(1) as f64));
    let columns = |indices: &[usize]| {
        Matrix::from_fn(responses.rows(), indices.len(), |row, at| {
            responses.column(indices[at])[row]
        })
    };
    // The results from the first one that may yet improve, and the index of that one.
    let (mut held, mut first) = (VecDeque::new(), 0);
    let mut turn = share(responses.cols()).map(|it| it.mul_f64(FIRST_SHARE).max(LEAST_TURN));
    round((solver, problem, responses), turn, deadline, |_, outcome| {
        held.push_back(outcome);
        while let Some(outcome) = held.pop_front_if(|outcome| !is_open(outcome)) {
            add(first, outcome)?;
            first += 1;
        }
        Ok(())
    })?;
    let unreached =
        (first + held.len()..responses.cols()).take(GRACE_VALUES.div_ceil(responses.rows()));
    let late = columns(&Vec::from_iter(unreached));
    let grace = deadline.map(|deadline| deadline + GRACE);
    round((solver, problem, &late), Some(Duration::ZERO), grace, |_, outcome| {
        held.push_back(outcome);
        Ok(())
    })?;
    while left().is_some_and(|left| !left.is_zero()) && !interrupt.is_cancelled() {
        let open =
            Vec::from_iter((first..first + held.len()).filter(|at| is_open(&held[at - first])));
        if open.is_empty() {
            break;
        }
        // A turn starts afresh, so it gains only if it is longer than the last.
        turn = share(open.len()).max(turn.map(|turn| turn.saturating_mul(2)));
        round((solver, problem, &columns(&open)), turn, deadline, |at, outcome| {
            if let (Ok(earlier), Ok(later)) = (&mut held[open[at] - first], outcome) {
                merge(earlier, later);
            }
            Ok(())
        })?;
    }
    (first..).zip(held).try_for_each(|(index, outcome)| add(index, outcome))
}

fn is_open(outcome: &Outcome) -> bool {
    outcome.as_ref().is_ok_and(|solution| solution.status == Status::TimeLimit)
}

/// Keeps a proof, or else the better x and, if both hold in the same box, the better bound.
fn merge(kept: &mut Solution, later: Solution) {
    let (nodes, elapsed) = (kept.nodes + later.nodes, kept.elapsed + later.elapsed);
    let lower_bound = (kept.bound == later.bound).then(|| kept.lower_bound.max(later.lower_bound));
    let is_cut_short = matches!(later.status, Status::TimeLimit | Status::Interrupted);
    if !is_cut_short || later.objective <= kept.objective {
        *kept = later;
    }
    kept.lower_bound = lower_bound.unwrap_or(kept.lower_bound).min(kept.objective);
    (kept.nodes, kept.elapsed) = (nodes, elapsed);
}

/// Gives each response one `turn`, until the `deadline` or Ctrl-C.
fn round(
    (solver, problem, responses): (&Solver, &Problem, &Matrix),
    turn: Option<Duration>,
    deadline: Option<Instant>,
    mut add: impl FnMut(usize, Outcome) -> Result<()>,
) -> Result<()> {
    let (interrupt, stop, mut failure) = (interrupt::arm(), Cancel::new(), Ok(()));
    if responses.cols() == 0 || interrupt.is_cancelled() {
        return Ok(());
    }
    let is_late = || deadline.is_some_and(|deadline| Instant::now() >= deadline);
    let solver = solver.clone().cancel(stop.clone());
    let solver = turn.into_iter().fold(solver, Solver::time_limit);
    thread::scope(|scope| {
        let watcher = scope.spawn(|| {
            while !(stop.is_cancelled() || interrupt.is_cancelled() || is_late()) {
                thread::park_timeout(POLL);
            }
            stop.cancel();
        });
        solver.solve_many_with_gaps(problem, responses, |index, mut outcome| {
            if let Ok(solution @ Solution { status: Status::Interrupted, .. }) = &mut outcome
                && !interrupt.is_cancelled()
            {
                solution.status = Status::TimeLimit;
            }
            failure = add(index, outcome);
            if failure.is_ok() {
                return ControlFlow::Continue(());
            }
            stop.cancel();
            ControlFlow::Break(())
        });
        stop.cancel();
        watcher.thread().unpark();
    });
    failure
}
