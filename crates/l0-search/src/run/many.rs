//! Many responses with one matrix.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};
use std::thread;

use l0_core::gram::Gram;
use l0_core::{Error, Matrix, Problem, Solution};

use super::gaps::{Gaps, Parts};
use super::solve::{Search, solve_with_gram};
use crate::settings::{Clock, Settings};

/// Solves `problem` with each column of `responses`, in parallel, and reports them in order.
pub fn solve_many(
    settings: &Settings,
    problem: &Problem,
    responses: &Matrix,
    gaps: Gaps,
    search: Search,
    mut on_result: impl FnMut(usize, Result<Solution, Error>) -> ControlFlow<()>,
) {
    let (count, threads) = (responses.cols(), settings.thread_count());
    let workers = threads.min(count);
    let settings =
        Settings { threads: (threads / workers.max(1)).max(1), progress: None, ..settings.clone() };
    let gram = Arc::new(Gram::normalized(problem.matrix().clone()));
    let (next, parts) = (AtomicUsize::new(0), Parts::default());
    let solve_next = || {
        let clock = Clock::start(&settings);
        if clock.cancel.as_ref().is_some_and(|cancel| cancel.is_cancelled()) {
            return None;
        }
        let index = Some(next.fetch_add(1, Relaxed)).filter(|&index| index < count)?;
        let response = responses.column(index);
        let posed = if gaps == Gaps::LeaveOut && response.iter().any(|value| value.is_nan()) {
            parts.of(problem, response)
        } else {
            problem.clone().with_response(response).map(|problem| (problem, gram.clone()))
        };
        let solve = |(problem, gram)| solve_with_gram(&settings, &problem, gram, clock, search);
        Some((index, posed.and_then(solve)))
    };
    if workers <= 1 {
        let _ =
            std::iter::from_fn(solve_next).try_for_each(|(index, result)| on_result(index, result));
        return;
    }
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(1024);
        for sender in std::iter::repeat_n(sender, workers) {
            scope.spawn(move || {
                std::iter::from_fn(solve_next).try_for_each(|done| sender.send(done).ok())
            });
        }
        let (mut waiting, mut due) = (BTreeMap::new(), 0);
        for (index, result) in receiver {
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(&due) {
                if on_result(due, result).is_break() {
                    return;
                }
                due += 1;
            }
        }
    });
}
