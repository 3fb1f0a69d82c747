//! The times or wavelengths of a signal's samples.

use std::sync::Arc;

use l0_core::Error;

/// A value for each sample, such as its time or its wavelength. It gives the positions their units.
/// The model still takes the samples to be evenly spaced.
#[derive(Clone, Debug, PartialEq)]
pub struct SampleAxis {
    name: String,
    values: Arc<[f64]>,
}

impl SampleAxis {
    /// A value that is NaN is filled in from those around it.
    ///
    /// # Errors
    /// Unless there are two values at least, none is infinite, and they only rise or only fall.
    pub fn new(name: impl Into<String>, values: &[f64]) -> Result<Self, Error> {
        let known = Vec::from_iter((0..values.len()).filter(|&at| !values[at].is_nan()));
        let is_ordered = |sign: f64| known.is_sorted_by_key(|&at| sign * values[at]);
        let fault = if known.len() < 2 || values.iter().any(|value| value.is_infinite()) {
            "it needs two values at least, and none that is infinite"
        } else if !is_ordered(1.0) && !is_ordered(-1.0) {
            "its values must only rise, or only fall"
        } else {
            let filled = (0..values.len()).map(|at| {
                let next = known.partition_point(|&it| it < at).clamp(1, known.len() - 1);
                let (from, to) = (known[next - 1], known[next]);
                let share = (at as f64 - from as f64) / (to - from) as f64;
                let between = values[from] + share * (values[to] - values[from]);
                if values[at].is_nan() { between } else { values[at] }
            });
            return Ok(Self { name: name.into(), values: filled.collect() });
        };
        Err(Error::invalid("axis", fault))
    }

    /// What it measures, such as a column's heading.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its value at each sample.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Its value at a `position` between samples, or beyond its ends.
    pub fn at(&self, position: f64) -> f64 {
        let last = self.values.len() - 1;
        let nearest = (position.max(0.0) as usize).min(last);
        let before = nearest.min(last - 1);
        let step = self.values[before + 1] - self.values[before];
        self.values[nearest] + (position - nearest as f64) * step
    }
}
