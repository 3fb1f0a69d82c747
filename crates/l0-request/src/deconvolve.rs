//! The model of a trace, and its spikes.

use std::ops::ControlFlow;

use l0solve::{
    Baseline, Deconvolution, Error, Matrix, Mode, Preset, SampleAxis, Shape, Solver, Trace, Vary,
};

use crate::read::{self, Read, Refusal};
use crate::{Goal, Limits, Record, Stated, Value, apply, ensure, record, request, solve};

request! {
    #[group(skip)]
    Request {
        /// The kernel, whose scale is kept as given
        #[arg(value_name = "FILE", required_unless_present_any = ["shape", "preset"])]
        kernel: Option<Stated<Vec<f64>>> = |it| Stated::read(it, read::numbers),
        /// In place of --kernel: decay:TAU, rise-decay:RISE,TAU, ricker:PERIOD, gaussian:SIGMA or
        /// lorentzian:WIDTH, in samples, or step; the name alone estimates them
        #[arg(value_name = "NAME[:P,…]")]
        shape: Option<Shape> = read::parsed::<Shape>,
        /// The options that suit a kind of recording, which others override
        #[arg(value_name = "calcium|seismic|ultrasound|peaks")]
        preset: Option<Preset> = |it| read::choice(it, "a preset", &PRESETS.map(|it| (it.as_str(), it))),
        /// Also list events, whose positions lie between samples
        events: bool = read::flag,
        /// What else each event has of its own; implies --events
        #[arg(value_name = "phase,width,tail")]
        vary: Option<Vary> = |it| read::parsed::<Vary>(Value::Text(read::texts(it)?.join(","))),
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
        /// Samples, from 0, at which the baseline may jump
        #[arg(value_name = "A,B,…")]
        breaks: Option<Breaks> = |it| read::indices(with_commas(it)).map(Breaks),
        /// Leave out samples at the signal's extremes, or at and beyond these limits
        #[arg(value_name = "LOW,HIGH", num_args = 0..=1, require_equals = true)]
        #[arg(default_missing_value = "true")]
        mask_clipped: Option<Clipping> = clipping,
        /// Samples a second, which adds times to the output [default: that of a SEG-Y or WAV file]
        #[arg(value_name = "HZ")]
        sample_rate: Option<f64> = read::number,
        /// Each sample's time or wavelength [default: such a column of the signal's file]
        #[arg(value_name = "FILE", conflicts_with = "sample_rate")]
        axis: Option<Stated<Vec<f64>>> = |it| Stated::read(it, read::numbers),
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

const PRESETS: [Preset; 4] = [Preset::Calcium, Preset::Seismic, Preset::Ultrasound, Preset::Peaks];

#[derive(Clone, Debug)]
pub struct Breaks(Vec<usize>);

#[derive(Clone, Copy, Debug)]
pub enum Clipping {
    Kept,
    /// At these limits, or at those that the signal shows.
    Masked(Option<(f64, f64)>),
}

/// A word of the command line, as the list that its commas make.
fn with_commas(value: Value) -> Value {
    let Value::Typed(word) = &value else { return value };
    Value::list(word.to_string_lossy().split(',').map(|it| Value::Typed(it.into())))
}

fn clipping(value: Value) -> Read<Clipping> {
    if let Ok(is_masked) = read::flag(value.clone()) {
        return Ok(if is_masked { Clipping::Masked(None) } else { Clipping::Kept });
    }
    let expected = "a pair of numbers, such as -128,127; a side that is not clipped is infinite";
    match read::numbers(with_commas(value)).as_deref() {
        Ok(&[low, high]) => Ok(Clipping::Masked(Some((low, high)))),
        _ => Err(Refusal::Expected(expected)),
    }
}

impl Request {
    /// The kernel and what the preset adds to it, on so many zeros.
    pub fn convolution(&self, samples: usize) -> Result<Trace, Error> {
        let silence = || vec![0.0; samples];
        let usual = self.preset.and_then(Preset::shape);
        let is_one = self.kernel.is_none() || self.shape.is_none();
        ensure(is_one, "give either `kernel` or `shape`, not both")?;
        let trace = match (&self.kernel, self.shape.or(usual)) {
            (Some(kernel), _) => {
                let mode = self.mode.or(usual.map(Shape::mode)).unwrap_or_default();
                Trace::new(silence(), &kernel.values()[..], mode)?
            }
            (None, Some(shape)) => Trace::of_shape(silence(), shape)?,
            (None, None) if self.preset.is_some() => {
                let reason = "this preset needs one: cut the pulse from a clean echo";
                return Err(Error::invalid("kernel", reason));
            }
            (None, None) => {
                return Err(Error::invalid("kernel", "give one, or a shape or a preset"));
            }
        };
        if let Some((shape, mode)) = trace.shape().zip(self.mode).filter(|it| it.1 != trace.mode())
        {
            let reason = format!("the shape {} needs {}; got {mode}", shape.name(), trace.mode());
            return Err(Error::invalid("mode", reason));
        }
        apply(self.preset, trace, Trace::with_preset)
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
        trace = apply(self.breaks.clone().map(|it| it.0), trace, Trace::with_breaks)?;
        ensure(
            self.axis.is_none() || self.sample_rate.is_none(),
            "give either `axis` or `sample_rate`, not both",
        )?;
        let axis = self.axis.as_ref().map(|it| SampleAxis::new("time", it.values())).transpose()?;
        trace = apply(axis, trace, Trace::with_axis)?;
        let limits = self.mask_clipped.map(|clipping| match clipping {
            Clipping::Kept => Some((f64::NEG_INFINITY, f64::INFINITY)),
            Clipping::Masked(limits) => limits,
        });
        trace = apply(limits, trace, Trace::with_clipped_masked)?;
        let vary = self.vary.or(trace.events()).or(self.events.then(Vary::default));
        trace = vary.into_iter().fold(trace, Trace::with_events);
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

/// Some events as named columns, which hold their names even if there is no event.
pub fn event_columns(trace: &Trace, found: &Deconvolution) -> Option<Record> {
    let columns = trace.tabulate(&found.events.as_ref()?.list);
    Some(Record(columns.into_iter().map(|(name, values)| (name, values.into())).collect()))
}

/// What every front end says of the spikes that were found for `trace`.
pub fn answer(trace: &Trace, found: &Deconvolution) -> Record {
    let times = found.solution.support.iter().filter_map(|&at| trace.time(at as f64));
    let events = found.events.as_ref().map(|events| {
        let columns = trace.tabulate(&events.list);
        let row = |at: usize| Record(columns.iter().map(|it| (it.0, it.1[at].into())).collect());
        Value::list((0..events.list.len()).map(row))
    });
    let doubts = found.in_doubt.iter();
    let doubts =
        doubts.map(|it| record! { start: it.samples.start, end: it.samples.end, gap: it.gap });
    solve::answer(&found.solution).and(record! {
        events: events,
        times: trace.time_name().map(|_| Vec::from_iter(times)),
        noise: found.noise,
        penalty: found.penalty,
        ridge: found.ridge,
        windows: found.windows,
        in_doubt: Value::list(doubts),
        shape: found.shape.map(|shape| shape.to_string()),
        kernel: &found.kernel[..],
        baseline: (!found.baseline.is_empty()).then_some(&found.baseline[..]),
    })
}
