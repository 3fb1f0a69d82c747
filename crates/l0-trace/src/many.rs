//! Many signals that are posed alike.

use std::ops::ControlFlow;

use l0_core::{Error, Matrix, kernels};
use l0_search::run::in_order;
use l0_search::settings::{Clock, Settings};

use crate::estimate::{guess, spectrum};
use crate::problem::outcome::Deconvolution;
use crate::problem::preset::Preset;
use crate::problem::remark::Remark;
use crate::problem::samples;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;
use crate::stages;

/// A result is as large as its signal, so few may queue.
const BACKLOG: usize = 4;
/// A shared kernel comes from at most so many signals, evenly spread.
const SAMPLED: usize = 32;

/// Deconvolves each column of `signals` in place of the trace's own, and reports them in order.
pub(crate) fn each(
    settings: &Settings,
    trace: &Trace,
    signals: &Matrix,
    clock: &Clock,
    on_result: impl FnMut(usize, Result<Deconvolution, Error>) -> ControlFlow<()>,
) {
    let count = signals.cols();
    let (trace, threads) = (trace.clone().clipped_like(signals), settings.thread_count());
    let job = |settings: &Settings, index: usize| {
        // One answer at least, as a single trace would give.
        (index == 0 || !clock.is_up()).then_some(())?;
        Some(trace.with_signal(signals.column(index)).and_then(|trace| {
            let mut watch = Watch::start(settings, &trace);
            watch.share(clock, (count - index).div_ceil(threads));
            stages::run(&trace, &watch)
        }))
    };
    in_order(settings, (count, BACKLOG), job, on_result);
}

/// `trace`, with the kernel that it leaves open settled once for all of `signals`: a shape has the
/// median of their parameters, and taps have their mean. A seismic line shares its noise too.
pub fn share_kernel(settings: &Settings, trace: &Trace, signals: &Matrix) -> Result<Trace, Error> {
    let clock = Clock::start(settings);
    match trace.preset() {
        Some(Preset::Seismic) => Ok(as_one_line(settings, trace, signals, &clock)),
        _ => with_one_kernel(settings, trace, signals, &clock),
    }
}

/// `trace`, with one kernel and one level of noise for all of `signals`, as far as it leaves those
/// open. Neighbours with noises of their own would get unlike numbers of spikes, and draw false bands.
pub(crate) fn as_one_line(
    settings: &Settings,
    trace: &Trace,
    signals: &Matrix,
    clock: &Clock,
) -> Trace {
    let is_sound = |signal: &&[f64]| samples::check("signal", signal, true).is_ok();
    let columns =
        Vec::from_iter((0..signals.cols()).map(|col| signals.column(col)).filter(is_sound));
    let shared = with_one_kernel(settings, trace, signals, clock).ok();
    let (kernel, shape) = match (&shared, trace.shape().zip(columns.get(columns.len() / 2))) {
        (Some(shared), _) => (shared.kernel().to_vec(), shared.shape()),
        (None, Some((shape, signal))) if trace.kernel().is_empty() => {
            let shape = guess::shape(shape, signal);
            (shape.kernel(signal.len()), Some(shape))
        }
        _ if trace.kernel().is_empty() => return trace.clone(),
        _ => (trace.kernel().to_vec(), trace.shape()),
    };
    let settled = trace.clone().with_kernel(kernel, shape);
    let is_open = trace.noise().is_none() && trace.sparsity().is_none();
    let variance = is_open.then(|| spectrum::white_floor(&columns, settled.kernel())).flatten();
    variance.and_then(|it| settled.clone().with_noise(it.sqrt()).ok()).unwrap_or(settled)
}

fn with_one_kernel(
    settings: &Settings,
    trace: &Trace,
    signals: &Matrix,
    clock: &Clock,
) -> Result<Trace, Error> {
    if !trace.estimates_kernel() {
        return Ok(trace.clone());
    }
    let count = signals.cols().min(SAMPLED);
    let sample = |row, col| signals.column((2 * col + 1) * signals.cols() / (2 * count))[row];
    let (mut estimates, mut failure) = (Vec::new(), None);
    let (unproven, sampled) =
        (settings.with_node_limit(0), Matrix::from_fn(signals.rows(), count, sample));
    each(
        &unproven,
        &trace.clone().without_preset().clipped_like(signals),
        &sampled,
        clock,
        |_, found| {
            match found {
                Ok(found)
                    if found.solution.support.is_empty()
                        || found.remarks.contains(&Remark::Faint) => {}
                Ok(found) => estimates.push((found.kernel, found.shape)),
                Err(error) => failure = Some(error),
            }
            ControlFlow::Continue(())
        },
    );
    let Some((first, shape)) = estimates.first() else {
        let reason = "no trace that was tried has clear spikes to estimate it from";
        return Err(failure.unwrap_or_else(|| Error::invalid("shared kernel", reason)));
    };
    let Some(shape) = shape else {
        let mut sum = vec![0.0; first.len()];
        estimates.iter().for_each(|(kernel, _)| kernels::axpy(1.0, kernel, &mut sum));
        let scale = (kernels::dot(first, first) / kernels::dot(&sum, &sum)).sqrt();
        return Ok(trace.clone().with_kernel(sum.iter().map(|tap| scale * tap).collect(), None));
    };
    let median = |which: usize| {
        let mut values =
            Vec::from_iter(estimates.iter().filter_map(|it| Some(it.1?.parameters()[which])));
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    let shape =
        shape.with(&Vec::from_iter((0..shape.parameters().len()).map(median))).unwrap_or(*shape);
    Ok(trace.clone().with_kernel(shape.kernel(signals.rows()), Some(shape)))
}
