//! What may be stated about a trace, and the checks on it.

use l0_core::{Bounds, Error, Sparsity, tolerance};

use super::axis::SampleAxis;
use super::baseline::Baseline;
use super::event::Vary;
use super::preset::Preset;
use super::trace::Trace;

impl Trace {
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
