//! Traces.

use std::ops::ControlFlow;

use l0solve::{Bounds, Deconvolution, Error, Matrix, Remark, Solver, Trace};
use savvy::{Result, Sexp};

use crate::arguments::{Arguments, FromR};
use crate::session::Session;
use crate::value::{Value, record};
use crate::{options, solve};

enum Clipping {
    Kept,
    /// At these limits, or at those that the signal shows.
    Masked(Option<(f64, f64)>),
}

impl FromR for Clipping {
    const EXPECTED: &str = "TRUE, FALSE or c(low, high)";

    fn from_r(value: Sexp) -> Option<Self> {
        if value.is_numeric() {
            let limits = <[f64; 2]>::try_from(Vec::from_r(value)?).ok()?;
            return Some(Self::Masked(Some(limits.into())));
        }
        Some(if bool::from_r(value)? { Self::Masked(None) } else { Self::Kept })
    }
}

/// The model that the arguments state, on a silent signal.
fn posed(arguments: &Arguments, samples: usize) -> Result<Trace> {
    let text = |name| arguments.get::<String>(name);
    let shape = text("shape")?.map(|it| it.parse()).transpose()?;
    let mode = text("mode")?.map(|it| it.parse()).transpose()?;
    let (kernel, preset) = (arguments.get("kernel")?, text("preset")?);
    let trace = Trace::silent(samples, kernel, shape, mode, preset.as_deref())?
        .with_bounds(options::bounds(arguments, Bounds::auto())?)?;
    let trace = options::sparsity(arguments)?.into_iter().try_fold(trace, Trace::with_sparsity)?;
    let mask = |trace: Trace, clipping| match clipping {
        Clipping::Kept => Ok(trace),
        Clipping::Masked(limits) => trace.with_clipped_masked(limits),
    };
    let chain = arguments
        .on(trace)
        .try_set("noise", Trace::with_noise)?
        .try_set("ridge", Trace::with_ridge)?
        .try_set("baseline", |trace, name: String| Ok(trace.with_baseline(name.parse()?)))?
        .set("refine.kernel", |it, is_set| if is_set { it.with_refined_kernel() } else { it })?
        .try_set("mask.clipped", mask)?
        .try_set("sample.rate", Trace::with_sample_rate)?
        .try_set("min.magnitude", Trace::with_min_magnitude)?;
    Ok(chain.finish())
}

/// For each column of the signal that is reached, its result or why it was refused.
pub fn deconvolve(arguments: &Arguments, session: Session) -> Result<Value> {
    let signals: Matrix = arguments.require("signal")?;
    let trace = posed(arguments, signals.rows())?;
    let is_shared = arguments.require("share.kernel")?;
    let traces = session.run(|solver| {
        if signals.cols() == 1 {
            let trace = trace.with_signal(signals.column(0))?;
            return Ok(vec![result(&trace, &solver.deconvolve(&trace)?)]);
        }
        let trace = if is_shared { solver.share_kernel(&trace, &signals)? } else { trace };
        Ok(several(solver, &trace, &signals))
    })?;
    Ok(record! { "traces": traces })
}

fn several(solver: &Solver, trace: &Trace, signals: &Matrix) -> Vec<Value> {
    let mut results = Vec::new();
    solver.deconvolve_many(trace, signals, |index, found| {
        let value =
            |found| Ok::<_, Error>(result(&trace.with_signal(signals.column(index))?, &found));
        results.push(found.and_then(value).unwrap_or_else(|error| Value::texts([error])));
        ControlFlow::Continue(())
    });
    results
}

fn result(trace: &Trace, found: &Deconvolution) -> Value {
    let remarks = |wanted: fn(&&Remark) -> bool| Value::texts(found.remarks.iter().filter(wanted));
    let doubts = &found.in_doubt;
    record! {
        "solution": solve::solution(&found.solution),
        "fitted.values": found.fitted(trace),
        "noise": found.noise,
        "penalty": found.penalty,
        "kernel": found.kernel.as_slice(),
        "shape": Value::texts(found.shape),
        "baseline": found.baseline.as_slice(),
        "in.doubt": record! {
            "first": Value::positions(doubts.iter().map(|it| it.samples.start)),
            "last": Value::positions(doubts.iter().map(|it| it.samples.end - 1)),
            "gap": Value::Numbers(doubts.iter().map(|it| it.gap).collect()),
        },
        "notes": remarks(|_| true),
        "left.out": record! {
            "missing": remarks(|it| matches!(it, Remark::Missing(_))),
            "clipped": remarks(|it| matches!(it, Remark::Clipped(_))),
        },
    }
}
