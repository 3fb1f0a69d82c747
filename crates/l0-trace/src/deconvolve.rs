//! The two ways in: one signal, or many that are posed alike.

use std::ops::ControlFlow;

use l0_core::{Error, Matrix};
use l0_search::settings::{Clock, Settings};

use crate::problem::outcome::Deconvolution;
use crate::problem::preset::Preset;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;
use crate::{many, stages};

/// Finds the spikes in a trace, with a lower bound that holds for the whole of it.
pub fn deconvolve(settings: &Settings, trace: &Trace) -> Result<Deconvolution, Error> {
    let watch = Watch::start(settings, trace);
    if trace.preset() != Some(Preset::Seismic) {
        return stages::run(trace, &watch);
    }
    let signals = Matrix::from_fn(trace.signal().len(), 1, |row, _| trace.signal()[row]);
    stages::run(&many::as_one_line(settings, trace, &signals, &watch.clock), &watch)
}

/// Deconvolves each column of `signals` in place of the trace's own, and reports them in order.
pub fn deconvolve_many(
    settings: &Settings,
    trace: &Trace,
    signals: &Matrix,
    on_result: impl FnMut(usize, Result<Deconvolution, Error>) -> ControlFlow<()>,
) {
    let clock = Clock::start(settings);
    let is_line = trace.preset() == Some(Preset::Seismic);
    let line = is_line.then(|| many::as_one_line(settings, trace, signals, &clock));
    many::each(settings, line.as_ref().unwrap_or(trace), signals, &clock, on_result);
}
