//! The model of a trace, and its spikes.

use std::ops::ControlFlow;

use l0solve::{Baseline, Deconvolution, Error, Matrix, Mode, Shape, Solver, Trace};

use crate::read::{self, Read, Refusal};
use crate::{Goal, Limits, Record, Stated, Value, apply, ensure, record, request, solve};

request! {
    #[group(skip)]
    Request {
        /// The kernel, whose scale is kept as given
        #[arg(value_name = "FILE", required_unless_present_any = ["shape", "preset"])]
        kernel: Option<Stated<Vec<f64>>> = |it| Stated::read(it, read::numbers),
        /// In place of --kernel: decay:TAU, rise-decay:RISE,TAU, ricker:PERIOD or gaussian:SIGMA, in
        /// samples; the name alone estimates them
        #[arg(value_name = "NAME[:P,…]")]
        shape: Option<Shape> = read::parsed::<Shape>,
        /// calcium is --shape decay --nonnegative --baseline drift, which other options override
        #[arg(value_name = "NAME")]
        preset: Option<Preset> = |it| read::choice(it, "a preset", &[("calcium", Preset::Calcium)]),
        /// Which part of the convolution the signal is [default: same, or that of the shape]
        #[arg(value_name = "same|full|valid|causal")]
        mode: Option<Mode> = read::parsed::<Mode>,
        /// Take the kernel for a first guess, and refit it in turn with the spikes
        refine_kernel: bool = read::flag,
        /// Estimate one kernel for all the traces
        share_kernel: bool = read::flag,
        /// What to fit under the spikes [default: none]
        #[arg(value_name = "none|constant|drift")]
        baseline: Option<Baseline> = read::parsed::<Baseline>,
        /// Leave out samples at the signal's extremes, or at and beyond these limits
        #[arg(value_name = "LOW,HIGH", num_args = 0..=1, require_equals = true)]
        #[arg(default_missing_value = "true")]
        mask_clipped: Option<Clipping> = clipping,
        /// Samples a second, which adds times to the output [default: that of a SEG-Y or WAV file]
        #[arg(value_name = "HZ")]
        sample_rate: Option<f64> = read::number,
        /// The noise's standard deviation, from which the penalty is chosen [default: estimated]
        #[arg(value_name = "SIGMA", conflicts_with = "Goal")]
        noise: Option<f64> = read::number,
        #[command(flatten)]
        goal: Goal,
        #[command(flatten)]
        limits: Limits,
        /// A spike has |x_i| ≥ T
        #[arg(value_name = "T", help_heading = "Coefficients")]
        min_magnitude: Option<f64> = read::amount,
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Preset {
    Calcium,
}

#[derive(Clone, Copy, Debug)]
pub enum Clipping {
    Kept,
    /// At these limits, or at those that the signal shows.
    Masked(Option<(f64, f64)>),
}

fn clipping(mut value: Value) -> Read<Clipping> {
    if let Ok(is_masked) = read::flag(value.clone()) {
        return Ok(if is_masked { Clipping::Masked(None) } else { Clipping::Kept });
    } else if let Value::Typed(pair) = &value {
        value = Value::list(pair.to_string_lossy().split(',').map(|it| Value::Typed(it.into())));
    }
    let expected = "a pair of numbers, such as -128,127; a side that is not clipped is infinite";
    match read::numbers(value).as_deref() {
        Ok(&[low, high]) => Ok(Clipping::Masked(Some((low, high)))),
        _ => Err(Refusal::Expected(expected)),
    }
}

impl Request {
    /// The kernel and what the preset adds to it, on so many zeros.
    pub fn convolution(&self, samples: usize) -> Result<Trace, Error> {
        let silence = || vec![0.0; samples];
        let preset = self.preset.map(|preset| match preset {
            Preset::Calcium => Trace::calcium(silence()),
        });
        let preset = preset.transpose()?;
        let is_one = self.kernel.is_none() || self.shape.is_none();
        ensure(is_one, "give either `kernel` or `shape`, not both")?;
        let trace = match (&self.kernel, self.shape.or(preset.as_ref().and_then(Trace::shape))) {
            (Some(kernel), _) => {
                let mode = self.mode.or(preset.as_ref().map(Trace::mode)).unwrap_or_default();
                Trace::new(silence(), &kernel.values()[..], mode)?
            }
            (None, Some(shape)) => Trace::of_shape(silence(), shape)?,
            (None, None) => {
                return Err(Error::invalid("kernel", "give one, or a shape or a preset"));
            }
        };
        if let Some((shape, mode)) = trace.shape().zip(self.mode).filter(|it| it.1 != trace.mode())
        {
            let reason = format!("the shape {} needs {}; got {mode}", shape.name(), trace.mode());
            return Err(Error::invalid("mode", reason));
        }
        let Some(preset) = preset else { return Ok(trace) };
        trace.with_baseline(preset.baseline()).with_bounds(preset.bounds().clone())
    }

    /// The whole model, on so many zeros.
    pub fn pose(&self, samples: usize) -> Result<Trace, Error> {
        let (mut trace, mut limits) = (self.convolution(samples)?, self.limits.clone());
        if limits.lower.is_none() && trace.bounds().lower(0) == Some(0.0) {
            limits.nonnegative.get_or_insert(true);
        }
        trace = trace.with_bounds(limits.bounds()?)?;
        trace = apply(limits.ridge, trace, Trace::with_ridge)?;
        trace = apply(self.min_magnitude, trace, Trace::with_min_magnitude)?;
        trace = apply(self.goal.stated()?, trace, Trace::with_sparsity)?;
        trace = apply(self.noise, trace, Trace::with_noise)?;
        trace = apply(self.sample_rate, trace, Trace::with_sample_rate)?;
        trace = self.baseline.into_iter().fold(trace, Trace::with_baseline);
        if let Some(Clipping::Masked(limits)) = self.mask_clipped {
            trace = trace.with_clipped_masked(limits)?;
        }
        Ok(if self.refine_kernel { trace.with_refined_kernel() } else { trace })
    }
}

/// A trace and its spikes, or why it was refused.
pub type Ending = Result<(Trace, Deconvolution), Error>;

/// The ending of each column of `signals` that is reached.
pub fn each(solver: &Solver, posed: &Trace, signals: &Matrix) -> Vec<Ending> {
    let mut endings = Vec::new();
    solver.deconvolve_many(posed, signals, |index, found| {
        endings
            .push(found.and_then(|found| Ok((posed.with_signal(signals.column(index))?, found))));
        ControlFlow::Continue(())
    });
    endings
}

/// What every front end says of the spikes that were found for `trace`.
pub fn answer(trace: &Trace, found: &Deconvolution) -> Record {
    let times = |rate| Vec::from_iter(found.solution.support.iter().map(|&at| at as f64 / rate));
    let doubts = found.in_doubt.iter();
    let doubts =
        doubts.map(|it| record! { start: it.samples.start, end: it.samples.end, gap: it.gap });
    solve::answer(&found.solution).and(record! {
        times: trace.sample_rate().map(times),
        noise: found.noise,
        penalty: found.penalty,
        windows: found.windows,
        in_doubt: Value::list(doubts),
        shape: found.shape.map(|shape| shape.to_string()),
        kernel: &found.kernel[..],
        baseline: (!found.baseline.is_empty()).then_some(&found.baseline[..]),
    })
}
