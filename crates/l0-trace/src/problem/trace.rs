//! A validated deconvolution problem.

use l0_core::{Bounds, Error, Matrix, Sparsity, tolerance};

use super::axis::SampleAxis;
use super::baseline::Baseline;
use super::event::Vary;
use super::preset::Preset;
use super::samples;
use crate::kernel::mode::Mode;
use crate::kernel::shape::Shape;

/// The longest kernel, unless it is an exponential. Setting up costs its length times the signal's.
pub(crate) const LONGEST_KERNEL: usize = 20_000;

/// A signal that is a sparse x convolved with a kernel, plus noise and perhaps a baseline.
///
/// Unless a [`Sparsity`] is given, the solver chooses a penalty from the noise level.
#[derive(Clone, Debug)]
pub struct Trace {
    signal: Vec<f64>,
    kernel: Vec<f64>,
    shape: Option<Shape>,
    mode: Mode,
    sparsity: Option<Sparsity>,
    noise: Option<f64>,
    bounds: Bounds,
    ridge: Option<f64>,
    min_magnitude: f64,
    baseline: Baseline,
    is_refined: bool,
    sample_rate: Option<f64>,
    /// The limits at which samples are masked. One that is `None` is found from the signal.
    clipping: [Option<f64>; 2],
    /// How many of the missing samples were masked as clipped.
    pub(crate) clipped: usize,
    /// Ascending, and each between two samples.
    breaks: Vec<usize>,
    pub(super) preset: Option<Preset>,
    pub(super) events: Option<Vary>,
    pub(super) axis: Option<SampleAxis>,
    pub(super) start_time: f64,
}

impl Trace {
    /// A trace with the default penalty, its ridge, [`Bounds::auto`] and no baseline. The kernel's
    /// scale is kept as given. A sample that is NaN is missing, and is left out of the misfit.
    ///
    /// # Errors
    /// If either vector is empty or has an infinite entry, or if the kernel has a gap, is all
    /// zeros, is longer than 20,000 samples, or is longer than the signal and not causal.
    pub fn new(
        signal: impl Into<Vec<f64>>,
        kernel: impl Into<Vec<f64>>,
        mode: Mode,
    ) -> Result<Self, Error> {
        let (signal, mut kernel) = (signal.into(), kernel.into());
        samples::check("signal", &signal, true)?;
        samples::check("kernel", &kernel, false)?;
        if mode == Mode::Causal {
            kernel.truncate(signal.len());
        } else if kernel.len() > signal.len() {
            let (samples, taps) = (signal.len(), kernel.len());
            let reason = format!(
                "it is longer than the signal ({taps} samples against {samples}); are the two swapped?"
            );
            return Err(Error::invalid("kernel", reason));
        }
        Self::unchecked(signal, kernel, None, mode).check_kernel()
    }

    /// As [`new`](Self::new), with the kernel and the mode of a `shape`.
    ///
    /// # Errors
    /// As `new`. Also if a parameter is not a positive number, or a rise is not shorter than its
    /// decay.
    pub fn of_shape(signal: impl Into<Vec<f64>>, shape: Shape) -> Result<Self, Error> {
        let signal = signal.into();
        samples::check("signal", &signal, true)?;
        let kernel = shape.validate()?.kernel(signal.len());
        Self::unchecked(signal, kernel, Some(shape), shape.mode()).check_kernel()
    }

    /// The preset for calcium imaging: an estimated decay, non-negative spikes and a drifting
    /// baseline.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn calcium(signal: impl Into<Vec<f64>>) -> Result<Self, Error> {
        Self::of_shape(signal, Shape::Decay(None))?.with_preset(Preset::Calcium)
    }

    fn unchecked(signal: Vec<f64>, kernel: Vec<f64>, shape: Option<Shape>, mode: Mode) -> Self {
        Self {
            signal,
            kernel,
            shape,
            mode,
            sparsity: None,
            noise: None,
            bounds: Bounds::auto(),
            ridge: None,
            min_magnitude: 0.0,
            baseline: Baseline::None,
            is_refined: false,
            sample_rate: None,
            clipping: [f64::NEG_INFINITY, f64::INFINITY].map(Some),
            clipped: 0,
            breaks: Vec::new(),
            preset: None,
            events: None,
            axis: None,
            start_time: 0.0,
        }
    }

    /// States the formulation, in place of the default penalty.
    ///
    /// # Errors
    /// If the penalty or error is negative or not finite, or a noise level was given.
    pub fn with_sparsity(self, sparsity: Sparsity) -> Result<Self, Error> {
        match sparsity {
            Sparsity::Penalty(price) => check_nonnegative("penalty", price)?,
            Sparsity::MaxError(error) => check_nonnegative("maximum error", error)?,
            _ => {}
        }
        Self { sparsity: Some(sparsity), ..self }.check_one_choice()
    }

    /// States the noise's standard deviation, from which the default penalty is chosen. By
    /// default it is estimated.
    ///
    /// # Errors
    /// If `noise` is not between 1e-100 and 1e100, or a sparsity was given.
    pub fn with_noise(self, noise: f64) -> Result<Self, Error> {
        check_positive("noise", noise)?;
        Self { noise: Some(noise), ..self }.check_one_choice()
    }

    /// Replaces the bounds. Where the proof needs a box, the solver chooses any side that is left
    /// to it, and the status says so. [`Bounds::none`] insists on a proof with no box.
    ///
    /// # Errors
    /// See [`Bounds::validate`]; x has [`variables`](Self::variables) entries.
    pub fn with_bounds(self, bounds: Bounds) -> Result<Self, Error> {
        bounds.validate(self.variables()).map_err(|error| match error {
            Error::Length { what, found, .. } => self.wrong_length(what, found),
            other => other,
        })?;
        Ok(Self { bounds, ..self })
    }

    /// Adds ½·`ridge`·‖x‖² to the misfit. With no ridge and no sparsity stated, the ridge is the one
    /// that the default penalty's prior implies; 0 turns that off.
    ///
    /// # Errors
    /// If `ridge` is negative or not finite.
    pub fn with_ridge(self, ridge: f64) -> Result<Self, Error> {
        check_nonnegative("ridge", ridge)?;
        Ok(Self { ridge: Some(ridge), ..self })
    }

    /// Requires |x_i| ≥ `least` of every spike.
    ///
    /// # Errors
    /// If `least` is negative or not finite.
    pub fn with_min_magnitude(self, least: f64) -> Result<Self, Error> {
        check_nonnegative("minimum magnitude", least)?;
        Ok(Self { min_magnitude: least, ..self })
    }

    /// Fits a baseline with the spikes.
    #[must_use]
    pub fn with_baseline(self, baseline: Baseline) -> Self {
        Self { baseline, ..self }
    }

    /// Lets the baseline jump just before each of these samples, counted from 0, as it does where
    /// recordings were joined. With no other baseline, each part gets a constant.
    ///
    /// # Errors
    /// If one is not a sample of the signal.
    pub fn with_breaks(self, samples: impl Into<Vec<usize>>) -> Result<Self, Error> {
        let (mut breaks, length) = (samples.into(), self.signal.len());
        if let Some(beyond) = breaks.iter().find(|&&sample| sample >= length) {
            let reason = format!(
                "the signal's {length} samples end before sample {beyond}, counting from 0"
            );
            return Err(Error::invalid("breaks", reason));
        }
        breaks.retain(|&sample| sample > 0);
        breaks.sort_unstable();
        breaks.dedup();
        Ok(Self { breaks, ..self })
    }

    /// Takes the kernel for a first guess, and refits it in turn with the spikes. Given taps keep
    /// their number and their norm, and a shape keeps its formula.
    #[must_use]
    pub fn with_refined_kernel(self) -> Self {
        Self { is_refined: true, ..self }
    }

    /// States the samples a second. It gives the spikes their times in a report.
    ///
    /// # Errors
    /// If `hertz` is not a positive number.
    pub fn with_sample_rate(self, hertz: f64) -> Result<Self, Error> {
        check_positive("sample rate", hertz)?;
        Ok(Self { sample_rate: Some(hertz), ..self })
    }

    /// Masks the samples that are at or beyond the `limits`, a lower and an upper one. With `None`,
    /// the limits are the signal's extremes, each only if it is repeated and is not 0.
    ///
    /// # Errors
    /// If the limits are out of order.
    pub fn with_clipped_masked(self, limits: Option<(f64, f64)>) -> Result<Self, Error> {
        if let Some((low, high)) = limits.filter(|(low, high)| !(low.lt(high))) {
            return Err(Error::invalid("clipping", format!("{low} must be below {high}")));
        }
        Ok(Self { clipping: limits.unzip().into(), ..self }.masked())
    }

    /// Sets what a `preset` sets, but for the kernel. Later calls override its parts.
    ///
    /// # Errors
    /// None at present.
    pub fn with_preset(self, preset: Preset) -> Result<Self, Error> {
        let trace = Self { preset: Some(preset), events: preset.events(), ..self };
        let trace = trace.with_baseline(preset.baseline()).with_bounds(preset.bounds())?;
        if preset == Preset::Ultrasound { trace.with_clipped_masked(None) } else { Ok(trace) }
    }

    /// Also lists [`Event`](crate::Event)s, whose positions lie between samples.
    #[must_use]
    pub fn with_events(self, vary: Vary) -> Self {
        Self { events: Some(vary), ..self }
    }

    /// What each event has of its own, if events are to be listed.
    pub fn events(&self) -> Option<Vary> {
        self.events
    }

    /// The preset, if one was set.
    pub fn preset(&self) -> Option<Preset> {
        self.preset
    }

    /// Gives the positions their units, in place of a sample rate.
    ///
    /// # Errors
    /// Unless it has a value for each sample.
    pub fn with_axis(self, axis: SampleAxis) -> Result<Self, Error> {
        let (found, expected) = (axis.values().len(), self.signal.len());
        if found != expected {
            return Err(Error::invalid(
                "axis",
                format!("it has {found} values for {expected} samples"),
            ));
        }
        Ok(Self { axis: Some(axis), ..self })
    }

    /// States the time of the first sample, in seconds, to go with a sample rate.
    ///
    /// # Errors
    /// If it is not finite.
    pub fn with_start_time(self, seconds: f64) -> Result<Self, Error> {
        if !seconds.is_finite() {
            return Err(Error::invalid("start time", format!("must be finite; got {seconds}")));
        }
        Ok(Self { start_time: seconds, ..self })
    }

    /// What [`time`](Self::time) counts: the axis's name, or "seconds".
    pub fn time_name(&self) -> Option<&str> {
        self.axis.as_ref().map(SampleAxis::name).or(self.sample_rate.map(|_| "seconds"))
    }

    /// A `position` in the units of the axis, or else in seconds. `None` if it has neither.
    pub fn time(&self, position: f64) -> Option<f64> {
        let seconds = self.sample_rate.map(|rate| self.start_time + position / rate);
        self.axis.as_ref().map(|axis| axis.at(position)).or(seconds)
    }

    /// The same model for another signal of the same length.
    ///
    /// # Errors
    /// If the length differs, an entry is infinite, or every sample is missing or masked.
    pub fn with_signal(&self, signal: impl Into<Vec<f64>>) -> Result<Self, Error> {
        let (signal, expected) = (signal.into(), self.signal.len());
        if signal.len() != expected {
            return Err(Error::invalid(
                "signal",
                format!("it has {} samples in place of {expected}", signal.len()),
            ));
        }
        samples::check("signal", &signal, true)?;
        let trace = Self { signal, clipped: 0, ..self.clone() }.masked();
        samples::check("signal", &trace.signal, true).map(|()| trace)
    }

    fn masked(mut self) -> Self {
        let [low, high] = [0, 1].map(|side| {
            self.clipping[side].or_else(|| samples::repeated_extreme(&self.signal, side))
        });
        let is_clipped = |sample: f64| {
            low.is_some_and(|low| sample <= low) || high.is_some_and(|high| sample >= high)
        };
        for sample in self.signal.iter_mut().filter(|sample| is_clipped(**sample)) {
            (*sample, self.clipped) = (f64::NAN, self.clipped + 1);
        }
        self
    }

    /// Takes the limits that are still to be found from all of `signals`, which one instrument made.
    pub(crate) fn clipped_like(self, signals: &Matrix) -> Self {
        let found = |side: usize| {
            samples::repeated_extreme(signals.as_column_major(), side)
                .or(Some([f64::NEG_INFINITY, f64::INFINITY][side]))
        };
        Self { clipping: [0, 1].map(|side| self.clipping[side].or_else(|| found(side))), ..self }
    }

    /// The least magnitude of a spike; 0 for none.
    pub fn min_magnitude(&self) -> f64 {
        self.min_magnitude
    }

    /// The signal, with NaN for each sample that is missing or masked.
    pub fn signal(&self) -> &[f64] {
        &self.signal
    }

    /// The kernel's shape, if it has one.
    pub fn shape(&self) -> Option<Shape> {
        self.shape
    }

    /// Whether the kernel is to be estimated or refined.
    pub fn estimates_kernel(&self) -> bool {
        self.is_refined || self.kernel.is_empty()
    }

    /// The baseline to fit.
    pub fn baseline(&self) -> Baseline {
        match self.baseline {
            Baseline::None if !self.breaks.is_empty() => Baseline::Constant,
            stated => stated,
        }
    }

    /// The samples a second, if they were stated.
    pub fn sample_rate(&self) -> Option<f64> {
        self.sample_rate
    }

    /// The kernel. It is empty for a shape whose parameters are to be estimated.
    pub fn kernel(&self) -> &[f64] {
        &self.kernel
    }

    /// The mode.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// The formulation, if one was stated.
    pub fn sparsity(&self) -> Option<Sparsity> {
        self.sparsity
    }

    /// The noise's standard deviation, if it was stated.
    pub fn noise(&self) -> Option<f64> {
        self.noise
    }

    /// The box.
    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// The stated ridge ρ; 0 for none. [`Deconvolution::ridge`](crate::Deconvolution::ridge) is the
    /// one that was used.
    pub fn ridge(&self) -> f64 {
        self.ridge.unwrap_or(0.0)
    }

    /// The samples at which the baseline may jump, ascending.
    pub fn breaks(&self) -> &[usize] {
        &self.breaks
    }

    /// The length of x, which depends on the mode.
    pub fn variables(&self) -> usize {
        self.mode.variables(self.signal.len(), self.kernel.len())
    }

    /// The same with a kernel that is no longer to be estimated.
    pub(crate) fn with_kernel(self, kernel: Vec<f64>, shape: Option<Shape>) -> Self {
        Self { kernel, shape, is_refined: false, ..self }
    }

    /// The same with no events, and nothing of a preset but its baseline, bounds and masks.
    pub(crate) fn without_preset(self) -> Self {
        Self { preset: None, events: None, ..self }
    }

    /// Whether its preset is for events, so that the spikes are only a means.
    pub(crate) fn forgoes_proof(&self) -> bool {
        self.preset.and_then(Preset::events).is_some()
    }

    /// The same for another signal, which is as long unless the bounds are alike everywhere.
    pub(crate) fn on(self, signal: Vec<f64>) -> Self {
        Self { signal, ..self }
    }

    /// The same in the penalty form with this `ridge`, as far as it leaves those open.
    pub(crate) fn or_priced(self, price: f64, ridge: f64) -> Self {
        let ridge = self.ridge.or(self.sparsity.is_none().then_some(ridge));
        Self { sparsity: self.sparsity.or(Some(Sparsity::Penalty(price))), ridge, ..self }
    }

    /// The price of a spike, if one was stated.
    pub(crate) fn penalty(&self) -> Option<f64> {
        if let Some(Sparsity::Penalty(price)) = self.sparsity { Some(price) } else { None }
    }

    /// The error for a vector that should have one value per variable.
    pub(crate) fn wrong_length(&self, what: &'static str, found: usize) -> Error {
        let (expected, mode) = (self.variables(), self.mode);
        Error::invalid(what, format!("it has {found} values, but x has {expected} in mode {mode}"))
    }

    fn check_kernel(self) -> Result<Self, Error> {
        let taps = self.kernel.len();
        let reason = if taps > 0 && self.kernel.iter().all(|&tap| tap == 0.0) {
            "it is zero everywhere that it meets the signal, so it explains nothing".into()
        } else if taps > LONGEST_KERNEL && self.shape.and_then(Shape::decay_time).is_none() {
            format!("it has {taps} samples, and the limit is {LONGEST_KERNEL}")
        } else {
            return Ok(self);
        };
        Err(Error::invalid("kernel", reason))
    }

    fn check_one_choice(self) -> Result<Self, Error> {
        if self.noise.is_some() && self.sparsity.is_some() {
            let reason = "it only serves to choose a penalty, so give either it or a sparsity";
            return Err(Error::invalid("noise", reason));
        }
        Ok(self)
    }
}

fn check_positive(what: &'static str, value: f64) -> Result<(), Error> {
    if tolerance::NORM_RANGE.contains(&value) {
        return Ok(());
    }
    Err(Error::invalid(
        what,
        format!("must be a positive number, from 1e-100 to 1e100; got {value}"),
    ))
}

fn check_nonnegative(what: &'static str, value: f64) -> Result<(), Error> {
    if value.is_finite() && value >= 0.0 {
        return Ok(());
    }
    Err(Error::invalid(what, format!("must be a finite number, at least 0; got {value}")))
}
