//! Running a search beside R.
//!
//! Only R's own thread may call R. So the search gets a thread of its own, and R's thread wakes
//! now and then to run an R function, in which R notices an interrupt.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use l0solve::{Cancel, Error, Progress, Solver};
use savvy::{FunctionArgs, FunctionSexp, Result, savvy_err};

const POLL: Duration = Duration::from_millis(100);

pub struct Session {
    solver: Solver,
    poll: FunctionSexp,
}

impl Session {
    pub fn new(solver: Solver, poll: FunctionSexp) -> Self {
        Self { solver, poll }
    }

    /// Runs `search`. If R jumps out of the poll, the search is cancelled before the jump goes on.
    pub fn run<T: Send>(
        self,
        search: impl FnOnce(&Solver) -> std::result::Result<T, Error> + Send,
    ) -> Result<T> {
        let (cancel, latest) = (Cancel::new(), Arc::new(Mutex::new(None)));
        let written = latest.clone();
        let solver = self.solver.cancel(cancel.clone()).on_progress(move |progress| {
            written.lock().into_iter().for_each(|mut slot| *slot = Some(*progress));
        });
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            thread::Builder::new()
                .spawn_scoped(scope, move || sender.send(search(&solver)).ok())?;
            loop {
                match receiver.recv_timeout(POLL) {
                    Ok(result) => return Ok(result?),
                    Err(RecvTimeoutError::Timeout) => {
                        let progress = latest.lock().ok().and_then(|mut slot| slot.take());
                        poll(&self.poll, progress).inspect_err(|_| cancel.cancel())?;
                    }
                    Err(RecvTimeoutError::Disconnected) => {
                        return Err(savvy_err!("the search panicked"));
                    }
                }
            }
        })
    }
}

fn poll(function: &FunctionSexp, progress: Option<Progress>) -> Result<()> {
    let mut arguments = FunctionArgs::new();
    if let Some(it) = progress {
        arguments
            .add("", vec![it.elapsed.as_secs_f64(), it.nodes as f64, it.incumbent, it.gap()])?;
    }
    function.call(arguments).map(drop)
}
