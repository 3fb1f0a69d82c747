//! The options that several functions share, as `_options.py` defines them.
//!
//! Python passes all of a call's options as one dictionary. Each struct takes the items that its
//! fields name, so an option needs only a field here or in its function's own struct.

use std::sync::{Arc, Mutex};

use l0solve::{Algorithm, Bounds, Error, Progress, Solver, Sparsity};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::bad_input;
use crate::input::{Vector, duration, vector};
use crate::interrupt::{self, Interruptible};

/// All the options of a call, checked.
pub type Options<'py> = Bound<'py, PyDict>;

/// One side of the box.
#[derive(FromPyObject)]
pub enum Side<'py> {
    Each(Vector<'py>),
    All(f64),
}

/// What is minimised, and over which box.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Terms<'py> {
    max_nonzeros: Option<usize>,
    penalty: Option<f64>,
    max_error: Option<f64>,
    bound: Option<f64>,
    pub lower: Option<Side<'py>>,
    upper: Option<Side<'py>>,
    nonnegative: bool,
    pub ridge: f64,
}

impl Terms<'_> {
    pub fn sparsity(&self) -> PyResult<Option<Sparsity>> {
        match (self.max_nonzeros, self.penalty, self.max_error) {
            (None, None, None) => Ok(None),
            (Some(most), None, None) => Ok(Some(Sparsity::MaxNonzeros(most))),
            (None, Some(price), None) => Ok(Some(Sparsity::Penalty(price))),
            (None, None, Some(error)) => Ok(Some(Sparsity::MaxError(error))),
            _ => Err(bad_input("give only one of max_nonzeros, penalty and max_error")),
        }
    }

    pub fn bounds(&self) -> PyResult<Bounds> {
        let both = |radius: f64| Bounds::auto().with_lower(-radius).with_upper(radius);
        let sides = (self.lower.as_ref(), self.upper.as_ref());
        with_sides(self.bound.map_or(Bounds::auto(), both), sides, self.nonnegative)
    }
}

/// `bounds`, with the sides that are stated.
pub fn with_sides(
    bounds: Bounds,
    (lower, upper): (Option<&Side<'_>>, Option<&Side<'_>>),
    nonnegative: bool,
) -> PyResult<Bounds> {
    let bounds = match (lower, nonnegative) {
        (Some(_), true) => return Err(bad_input("give either nonnegative or lower, not both")),
        (Some(Side::Each(each)), _) => bounds.with_lower_each(vector(each)),
        (Some(Side::All(all)), _) => bounds.with_lower(*all),
        (None, true) => bounds.with_lower(0.0),
        (None, false) => bounds,
    };
    Ok(match upper {
        Some(Side::Each(each)) => bounds.with_upper_each(vector(each)),
        Some(Side::All(all)) => bounds.with_upper(*all),
        None => bounds,
    })
}

/// How to search, and when to stop.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Search<'py> {
    time_limit: Option<f64>,
    node_limit: Option<u64>,
    gap: Option<f64>,
    threads: Option<usize>,
    algorithm: String,
    /// A `Watcher`.
    progress: Option<Py<PyAny>>,
    #[pyo3(default)]
    start: Option<Vector<'py>>,
}

impl Search<'_> {
    fn solver(&self) -> Solver {
        let algorithm = if self.algorithm == "paper" { Algorithm::Paper } else { Algorithm::Tuned };
        let mut solver = Solver::new().algorithm(algorithm);
        solver = self.time_limit.map(duration).into_iter().fold(solver, Solver::time_limit);
        solver = self.node_limit.into_iter().fold(solver, Solver::node_limit);
        solver = self.gap.into_iter().fold(solver, Solver::gap);
        solver = self.threads.into_iter().fold(solver, Solver::threads);
        self.start.iter().map(vector).fold(solver, Solver::start)
    }
}

/// Runs `search` with the solver that `options` describe, until it ends or Ctrl-C is pressed.
pub fn run<T: Send>(
    options: &Options<'_>,
    search: impl FnOnce(&Solver) -> Result<T, Error> + Send,
) -> PyResult<Interruptible<T>> {
    run_checking(options, None, search)
}

/// As [`run`]. `check` is called now and then, and may raise to stop the search.
pub fn run_checking<T: Send>(
    options: &Options<'_>,
    check: Option<Py<PyAny>>,
    search: impl FnOnce(&Solver) -> Result<T, Error> + Send,
) -> PyResult<Interruptible<T>> {
    let (py, settings) = (options.py(), options.extract::<Search<'_>>()?);
    let (mut solver, watcher) = (settings.solver(), &settings.progress);
    // The search's threads leave their reports here, for the caller's thread to pass on.
    let latest: Arc<Mutex<Option<Progress>>> = Arc::default();
    if watcher.is_some() {
        let latest = latest.clone();
        solver = solver.on_progress(move |progress| {
            latest.lock().into_iter().for_each(|mut slot| *slot = Some(*progress));
        });
    }
    let check = |py: Python<'_>| {
        py.check_signals()?;
        let progress = latest.lock().ok().and_then(|mut slot| slot.take());
        if let Some((watcher, it)) = watcher.as_ref().zip(progress) {
            let state =
                (it.elapsed.as_secs_f64(), it.nodes, it.incumbent, it.lower_bound, it.gap());
            watcher.call_method1(py, "show", state)?;
        }
        check.iter().try_for_each(|check| check.call0(py).map(drop))
    };
    let outcome = interrupt::run_until(py, solver, check, search);
    watcher.iter().try_for_each(|watcher| watcher.call_method0(py, "close").map(drop))?;
    outcome
}
