//! A validated deconvolution problem.

use l0_core::{Bounds, Error, Sparsity, kernels, tolerance};

use crate::kernel::convolution::Convolution;
use crate::kernel::mode::Mode;

/// The longest kernel. Setting up costs its length times the signal's.
const LONGEST_KERNEL: usize = 20_000;

/// A signal that is a sparse x convolved with a known kernel, plus noise.
///
/// Unless a [`Sparsity`] is given, the solver chooses a penalty from the noise level.
#[derive(Clone, Debug)]
pub struct Trace {
    signal: Vec<f64>,
    kernel: Vec<f64>,
    mode: Mode,
    sparsity: Option<Sparsity>,
    noise: Option<f64>,
    bounds: Bounds,
    ridge: f64,
}

impl Trace {
    /// A trace with the default penalty, [`Bounds::auto`] and no ridge. The kernel's scale is
    /// kept as given.
    ///
    /// # Errors
    /// If either vector is empty or has an entry that is not finite, or if the kernel is all
    /// zeros, longer than the signal, or longer than 20,000 samples.
    pub fn new(
        signal: impl Into<Vec<f64>>,
        kernel: impl Into<Vec<f64>>,
        mode: Mode,
    ) -> Result<Self, Error> {
        let (signal, kernel) = (signal.into(), kernel.into());
        check_samples("signal", &signal)?;
        check_samples("kernel", &kernel)?;
        let (samples, taps) = (signal.len(), kernel.len());
        let refuse = |reason: String| Err(Error::invalid("kernel", reason));
        if kernel.iter().all(|&tap| tap == 0.0) {
            return refuse("it is zero everywhere, so it explains no signal".into());
        }
        if taps > samples {
            return refuse(format!(
                "it is longer than the signal ({taps} samples against {samples}); are the two swapped?"
            ));
        }
        if taps > LONGEST_KERNEL {
            return refuse(format!("it has {taps} samples, and the limit is {LONGEST_KERNEL}"));
        }
        let bounds = Bounds::auto();
        Ok(Self { signal, kernel, mode, sparsity: None, noise: None, bounds, ridge: 0.0 })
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
        if !tolerance::NORM_RANGE.contains(&noise) {
            let reason = format!("must be a positive number, from 1e-100 to 1e100; got {noise}");
            return Err(Error::invalid("noise", reason));
        }
        Self { noise: Some(noise), ..self }.check_one_choice()
    }

    /// Replaces the bounds. On a long trace the proof needs a box, so the solver chooses any
    /// side that is left open, and the status says so.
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

    /// The signal.
    pub fn signal(&self) -> &[f64] {
        &self.signal
    }

    /// The kernel.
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

    /// The signal less the convolution of the x with these `coefficients` on `support`.
    pub fn residual(&self, support: &[usize], coefficients: &[f64]) -> Vec<f64> {
        let spikes = support.iter().copied().zip(coefficients.iter().copied());
        Convolution::new(&self.kernel, self.signal.len(), self.mode).residual(&self.signal, spikes)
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

    fn check_one_choice(self) -> Result<Self, Error> {
        if self.noise.is_some() && self.sparsity.is_some() {
            let reason = "it only serves to choose a penalty, so give either it or a sparsity";
            return Err(Error::invalid("noise", reason));
        }
        Ok(self)
    }
}

fn check_samples(what: &'static str, values: &[f64]) -> Result<(), Error> {
    if values.is_empty() {
        return Err(Error::invalid(what, "it is empty"));
    }
    if let Some(index) = values.iter().position(|value| !value.is_finite()) {
        let (place, value) = (index + 1, values[index]);
        let reason = format!(
            "it has a gap: sample {place} (counting from 1) is {value}; fill it in, or cut the {what} there"
        );
        return Err(Error::invalid(what, reason));
    }
    let norm = kernels::dot(values, values).sqrt();
    if tolerance::NORM_RANGE.contains(&norm) || values.iter().all(|&value| value == 0.0) {
        return Ok(());
    }
    Err(Error::invalid(what, "its norm is outside 1e-100 to 1e100; rescale the data"))
}

fn check_nonnegative(what: &'static str, value: f64) -> Result<(), Error> {
    if value.is_finite() && value >= 0.0 {
        return Ok(());
    }
    Err(Error::invalid(what, format!("must be a finite number, at least 0; got {value}")))
}
