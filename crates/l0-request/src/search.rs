//! How to search, and when to stop.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use l0solve::{Algorithm, Cancel, Error, Progress, Solver};

use crate::read::{self, Read};
use crate::{Value, request};

const POLL: Duration = Duration::from_millis(50);

request! {
    #[command(next_help_heading = "Search")]
    Search {
        /// Stop this long after the start, with the best solution and a true lower bound
        #[arg(value_name = "SECONDS")]
        time_limit: Option<Duration> = read::seconds,
        /// Stop after this many nodes
        #[arg(value_name = "N")]
        node_limit: Option<u64> = read::whole,
        /// Stop once within this relative gap of the optimum, such as 0.01
        #[arg(value_name = "REL")]
        gap: Option<f64> = read::share,
        /// The number of threads [default: all cores]
        #[arg(value_name = "N")]
        threads: Option<usize> = read::positive_count,
        /// The method; paper is as published, with nothing added [default: tuned]
        algorithm: Option<Algorithm> = algorithm,
    }
}

fn algorithm(value: Value) -> Read<Algorithm> {
    read::choice(value, "a method", &[("tuned", Algorithm::Tuned), ("paper", Algorithm::Paper)])
}

impl Search {
    pub fn solver(&self) -> Solver {
        let mut solver = self.algorithm.into_iter().fold(Solver::new(), Solver::algorithm);
        solver = self.time_limit.into_iter().fold(solver, Solver::time_limit);
        solver = self.node_limit.into_iter().fold(solver, Solver::node_limit);
        solver = self.gap.into_iter().fold(solver, Solver::gap);
        self.threads.into_iter().fold(solver, Solver::threads)
    }
}

/// Runs `search` on a thread of its own, since only the caller's may call Python or R. That one
/// calls `poll` now and then with any new progress. Its first error cancels the search, and is
/// returned beside the result.
pub fn watched<T: Send, E>(
    solver: Solver,
    search: impl FnOnce(&Solver) -> Result<T, Error> + Send,
    mut poll: impl FnMut(Option<Progress>) -> Result<(), E>,
) -> (Result<T, Error>, Option<E>) {
    let (cancel, latest) = (Cancel::new(), Arc::new(Mutex::new(None)));
    let written = latest.clone();
    let solver = solver.cancel(cancel.clone()).on_progress(move |progress| {
        written.lock().into_iter().for_each(|mut slot| *slot = Some(*progress));
    });
    thread::scope(|scope| {
        let ((sender, receiver), mut raised) = (mpsc::channel(), None);
        let run = move || sender.send(search(&solver)).ok();
        if let Err(error) = thread::Builder::new().spawn_scoped(scope, run) {
            return (Err(Error::invalid("threads", format!("none can start: {error}"))), None);
        }
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(result) => return (result, raised),
                Err(RecvTimeoutError::Timeout) if raised.is_none() => {
                    let progress = latest.lock().ok().and_then(|mut slot| slot.take());
                    raised = poll(progress).err().inspect(|_| cancel.cancel());
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => panic!("the search panicked"),
            }
        }
    })
}
