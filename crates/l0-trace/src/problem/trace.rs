//! A validated deconvolution problem.

use l0_core::{Bounds, Error, Matrix, Sparsity};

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
    pub(super) signal: Vec<f64>,
    pub(super) kernel: Vec<f64>,
    pub(super) shape: Option<Shape>,
    pub(super) mode: Mode,
    pub(super) sparsity: Option<Sparsity>,
    pub(super) noise: Option<f64>,
    pub(super) bounds: Bounds,
    pub(super) ridge: Option<f64>,
    pub(super) min_magnitude: f64,
    pub(super) baseline: Baseline,
    pub(super) is_refined: bool,
    pub(super) sample_rate: Option<f64>,
    /// The limits at which samples are masked. One that is `None` is found from the signal.
    pub(super) clipping: [Option<f64>; 2],
    /// How many of the missing samples were masked as clipped.
    pub(crate) clipped: usize,
    /// Ascending, and each between two samples.
    pub(super) breaks: Vec<usize>,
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

    pub(super) fn masked(mut self) -> Self {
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
}
