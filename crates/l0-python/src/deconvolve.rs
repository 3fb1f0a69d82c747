//! Traces.

use l0solve::{Deconvolution, Trace};
use pyo3::prelude::*;

use crate::bad_input;
use crate::input::{self, Vector};
use crate::interrupt::Interruptible;
use crate::options::{self, Options, Terms};
use crate::output::Solved;
use crate::page::Page;

/// What `DeconvolveOptions` adds to the shared options.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Recording {
    mode: String,
    noise: Option<f64>,
}

fn trace(signal: Vec<f64>, kernel: Vec<f64>, options: &Options<'_>) -> PyResult<Trace> {
    let (terms, own): (Terms<'_>, Recording) = (options.extract()?, options.extract()?);
    let (sparsity, bounds) = (terms.sparsity()?, terms.bounds()?);
    let trace = || {
        let mut trace = Trace::new(signal, kernel, own.mode.parse()?)?;
        trace = sparsity.into_iter().try_fold(trace, Trace::with_sparsity)?;
        trace = own.noise.into_iter().try_fold(trace, Trace::with_noise)?;
        trace.with_bounds(bounds)?.with_ridge(terms.ridge)
    };
    trace().map_err(bad_input)
}

/// The fields of `Deconvolution`, with those of `Result` under `solved`.
#[derive(IntoPyObject)]
pub struct Deconvolved<'py> {
    solved: Solved<'py>,
    noise: Option<f64>,
    penalty: Option<f64>,
    windows: usize,
    in_doubt: Vec<(usize, usize, f64)>,
}

impl<'py> Deconvolved<'py> {
    pub fn new(py: Python<'py>, trace: Trace, found: &Deconvolution) -> Self {
        let kept = found.clone();
        let page = Page::new(move |report| report.deconvolution(&trace, &kept));
        let stretches = found.in_doubt.iter();
        Self {
            solved: Solved::new(py, &found.solution, page),
            noise: found.noise,
            penalty: found.penalty,
            windows: found.windows,
            in_doubt: stretches.map(|it| (it.samples.start, it.samples.end, it.gap)).collect(),
        }
    }
}

/// Finds the spikes of a trace.
#[pyfunction]
pub fn deconvolve<'py>(
    signal: Vector<'py>,
    kernel: Vector<'py>,
    options: Options<'py>,
) -> PyResult<Interruptible<Deconvolved<'py>>> {
    let trace = trace(input::vector(&signal), input::vector(&kernel), &options)?;
    let (found, raised) = options::run(&options, |solver| solver.deconvolve(&trace))?;
    Ok((Deconvolved::new(options.py(), trace, &found), raised))
}
