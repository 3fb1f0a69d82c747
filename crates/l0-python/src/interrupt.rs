//! Running a search without the GIL, so that Ctrl-C still ends it.
//!
//! Python runs signal handlers only on its main thread. So the search gets a thread of its own,
//! and the caller's thread wakes now and then to run them.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use l0solve::{Cancel, Error, Solver};
use pyo3::prelude::*;

use crate::bad_input;

const POLL: Duration = Duration::from_millis(50);

/// A result, and the exception that cut its search short. Python raises that, with the result
/// attached.
pub type Interruptible<T> = (T, Option<PyErr>);

/// Runs `search`, and cancels it when `check` fails.
pub fn run_until<T: Send>(
    py: Python<'_>,
    solver: Solver,
    check: impl Fn(Python<'_>) -> PyResult<()> + Send,
    search: impl FnOnce(&Solver) -> Result<T, Error> + Send,
) -> PyResult<Interruptible<T>> {
    let cancel = Cancel::new();
    let solver = solver.cancel(cancel.clone());
    py.detach(move || {
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            thread::Builder::new()
                .spawn_scoped(scope, move || sender.send(search(&solver)).ok())?;
            let mut raised = None;
            loop {
                match receiver.recv_timeout(POLL) {
                    Ok(Ok(result)) => return Ok((result, raised)),
                    Ok(Err(error)) => return Err(raised.unwrap_or_else(|| bad_input(error))),
                    Err(RecvTimeoutError::Timeout) if raised.is_none() => {
                        raised = Python::attach(&check).err().inspect(|_| cancel.cancel());
                    }
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => panic!("the search panicked"),
                }
            }
        })
    })
}
