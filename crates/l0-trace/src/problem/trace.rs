//! A validated deconvolution problem.

use l0_core::{Bounds, Error, Matrix, Sparsity, tolerance};

use super::baseline::Baseline;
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
    ridge: f64,
    min_magnitude: f64,
    baseline: Baseline,
    is_refined: bool,
    sample_rate: Option<f64>,
    /// The limits at which samples are masked. One that is `None` is found from the signal.
    clipping: [Option<f64>; 2],
    /// How many of the missing samples were masked as clipped.
    pub(crate) clipped: usize,
}

impl Trace {
    /// A trace with the default penalty, [`Bounds::auto`], no ridge and no baseline. The kernel's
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
        let trace = Self::of_shape(signal, Shape::Decay(None))?.with_baseline(Baseline::Drift);
        trace.with_bounds(Bounds::auto().nonnegative())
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
            ridge: 0.0,
            min_magnitude: 0.0,
            baseline: Baseline::None,
            is_refined: false,
            sample_rate: None,
            clipping: [f64::NEG_INFINITY, f64::INFINITY].map(Some),
            clipped: 0,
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
    /// open, and the status says so.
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

    /// Adds ½·`ridge`·‖x‖² to the misfit.
    ///
    /// # Errors
    /// If `ridge` is negative or not finite.
    pub fn with_ridge(self, ridge: f64) -> Result<Self, Error> {
        check_nonnegative("ridge", ridge)?;
        Ok(Self { ridge, ..self })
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
        self.baseline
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

    /// The ridge ρ; 0 for none.
    pub fn ridge(&self) -> f64 {
        self.ridge
    }

    /// The length of x, which depends on the mode.
    pub fn variables(&self) -> usize {
        self.mode.variables(self.signal.len(), self.kernel.len())
    }

    /// The same with a kernel that is no longer to be estimated.
    pub(crate) fn with_kernel(self, kernel: Vec<f64>, shape: Option<Shape>) -> Self {
        Self { kernel, shape, is_refined: false, ..self }
    }

    /// The same for another signal, which is as long unless the bounds are alike everywhere.
    pub(crate) fn on(self, signal: Vec<f64>) -> Self {
        Self { signal, ..self }
    }

    /// The same in the penalty form, unless it states a sparsity.
    pub(crate) fn or_priced(self, price: f64) -> Self {
        Self { sparsity: self.sparsity.or(Some(Sparsity::Penalty(price))), ..self }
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
        } else if taps > LONGEST_KERNEL && !matches!(self.shape, Some(Shape::Decay(_))) {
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
