//! Traces.

use std::ops::ControlFlow;

use l0solve::{Deconvolution, Error, Remark, Trace};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::bad_input;
use crate::input::{self, Table, Vector};
use crate::interrupt::Interruptible;
use crate::options::{self, Options, Terms};
use crate::output::{Solved, Values};
use crate::page::Page;

/// What `DeconvolveOptions` adds to the shared options, and the kernel.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Recording<'py> {
    kernel: Option<Vector<'py>>,
    shape: Option<String>,
    preset: Option<String>,
    mode: Option<String>,
    refine_kernel: bool,
    baseline: Option<String>,
    /// Empty to find the limits from the signal.
    mask_clipped: Option<Vec<f64>>,
    sample_rate: Option<f64>,
    noise: Option<f64>,
    min_magnitude: f64,
}

/// The model that `options` state, on a silent signal.
fn posed(samples: usize, options: &Options<'_>) -> PyResult<Trace> {
    let (terms, own): (Terms<'_>, Recording<'_>) = (options.extract()?, options.extract()?);
    let (sparsity, bounds) = (terms.sparsity()?, terms.bounds()?);
    let bounds =
        if own.preset.is_some() && terms.lower.is_none() { bounds.nonnegative() } else { bounds };
    let trace = || {
        let (shape, mode) = (
            own.shape.map(|it| it.parse()).transpose()?,
            own.mode.map(|it| it.parse()).transpose()?,
        );
        let mut trace = Trace::silent(
            samples,
            own.kernel.as_ref().map(input::vector),
            shape,
            mode,
            own.preset.as_deref(),
        )?;
        trace = sparsity.into_iter().try_fold(trace, Trace::with_sparsity)?;
        trace = own.noise.into_iter().try_fold(trace, Trace::with_noise)?;
        trace = own
            .baseline
            .map(|it| it.parse())
            .transpose()?
            .into_iter()
            .fold(trace, Trace::with_baseline);
        trace = own.sample_rate.into_iter().try_fold(trace, Trace::with_sample_rate)?;
        let limits =
            own.mask_clipped.map(|limits| <[f64; 2]>::try_from(limits).ok().map(Into::into));
        trace = limits.into_iter().try_fold(trace, Trace::with_clipped_masked)?;
        trace = if own.refine_kernel { trace.with_refined_kernel() } else { trace };
        trace.with_bounds(bounds)?.with_ridge(terms.ridge)?.with_min_magnitude(own.min_magnitude)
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
    kernel: Values<'py>,
    shape: Option<String>,
    baseline: Option<Values<'py>>,
    fitted: Values<'py>,
    /// Each with whether it tells of samples that were left out.
    remarks: Vec<(String, bool)>,
}

impl<'py> Deconvolved<'py> {
    fn new(py: Python<'py>, trace: Trace, found: Deconvolution) -> Self {
        let (fitted, kept) = (found.fitted(&trace), found.clone());
        let page = Page::new(move |report| report.deconvolution(&trace, &kept));
        let told =
            |it: &Remark| (it.to_string(), matches!(it, Remark::Missing(_) | Remark::Clipped(_)));
        Self {
            solved: Solved::new(py, &found.solution, page),
            noise: found.noise,
            penalty: found.penalty,
            windows: found.windows,
            in_doubt: found
                .in_doubt
                .iter()
                .map(|it| (it.samples.start, it.samples.end, it.gap))
                .collect(),
            kernel: PyArray1::from_vec(py, found.kernel),
            shape: found.shape.map(|shape| shape.to_string()),
            baseline: (!found.baseline.is_empty()).then(|| PyArray1::from_vec(py, found.baseline)),
            fitted: PyArray1::from_vec(py, fitted),
            remarks: found.remarks.iter().map(told).collect(),
        }
    }
}

/// Finds the spikes of a trace.
#[pyfunction]
pub fn deconvolve<'py>(
    signal: Vector<'py>,
    options: Options<'py>,
) -> PyResult<Interruptible<Deconvolved<'py>>> {
    let signal = input::vector(&signal);
    let trace = posed(signal.len(), &options)?.with_signal(signal).map_err(bad_input)?;
    let (found, raised) = options::run(&options, |solver| solver.deconvolve(&trace))?;
    Ok((Deconvolved::new(options.py(), trace, found), raised))
}

/// A trace's result, or why it was refused.
#[derive(IntoPyObject)]
#[allow(clippy::large_enum_variant, reason = "nearly every one is the large variant")]
pub enum Ending<'py> {
    Found(Deconvolved<'py>),
    Refused(String),
}

/// Finds the spikes of each column. `check` is called now and then, and may raise to stop.
#[pyfunction]
pub fn deconvolve_many<'py>(
    signals: Table<'py>,
    options: Options<'py>,
    check: Option<Py<PyAny>>,
) -> PyResult<Interruptible<Vec<Ending<'py>>>> {
    let signals = input::matrix(&signals).map_err(bad_input)?;
    let posed = posed(signals.rows(), &options)?;
    let (results, raised) = options::run_checking(&options, check, |solver| {
        let mut results = Vec::new();
        solver.deconvolve_many(&posed, &signals, |index, found| {
            results.push(
                found.and_then(|found| Ok((posed.with_signal(signals.column(index))?, found))),
            );
            ControlFlow::Continue(())
        });
        Ok(results)
    })?;
    let ending = |result: Result<_, Error>| match result {
        Ok((trace, found)) => Ending::Found(Deconvolved::new(options.py(), trace, found)),
        Err(error) => Ending::Refused(error.to_string()),
    };
    Ok((results.into_iter().map(ending).collect(), raised))
}

/// One kernel for all the columns, with its shape if it has one, and its mode.
#[pyfunction]
pub fn share_kernel<'py>(
    signals: Table<'py>,
    options: Options<'py>,
) -> PyResult<Interruptible<(Values<'py>, Option<String>, &'static str)>> {
    let signals = input::matrix(&signals).map_err(bad_input)?;
    let posed = posed(signals.rows(), &options)?;
    let (shared, raised) = options::run(&options, |solver| solver.share_kernel(&posed, &signals))?;
    let (kernel, shape) = (PyArray1::from_slice(options.py(), shared.kernel()), shared.shape());
    Ok(((kernel, shape.map(|shape| shape.to_string()), shared.mode().as_str()), raised))
}
