//! Echoes and peaks whose positions lie between samples.

use std::fmt;
use std::str::FromStr;

use l0_core::Error;

/// What each event has of its own, beside a position and an amplitude. By default nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Vary {
    /// The kernel is mixed with its Hilbert transform.
    pub phase: bool,
    /// It is stretched.
    pub width: bool,
    /// It is convolved with one exponential.
    pub tail: bool,
}

impl Vary {
    /// The same, and the phase.
    #[must_use]
    pub fn with_phase(self) -> Self {
        Self { phase: true, ..self }
    }

    /// The same, and the width.
    #[must_use]
    pub fn with_width(self) -> Self {
        Self { width: true, ..self }
    }

    /// The same, and a tail.
    #[must_use]
    pub fn with_tail(self) -> Self {
        Self { tail: true, ..self }
    }
}

impl fmt::Display for Vary {
    /// As [`str::parse`] reads it, such as `width,tail` or `none`.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = [(self.phase, "phase"), (self.width, "width"), (self.tail, "tail")];
        let names = Vec::from_iter(all.into_iter().filter(|it| it.0).map(|it| it.1)).join(",");
        formatter.pad(if names.is_empty() { "none" } else { &names })
    }
}

impl FromStr for Vary {
    type Err = Error;

    fn from_str(names: &str) -> Result<Self, Error> {
        names.split(',').try_fold(Self::default(), |vary, name| match name.trim() {
            "phase" => Ok(vary.with_phase()),
            "width" => Ok(vary.with_width()),
            "tail" => Ok(vary.with_tail()),
            "none" => Ok(vary),
            _ => Err(Error::invalid(
                "vary",
                format!("must be some of phase, width and tail, or none; got {name:?}"),
            )),
        })
    }
}

/// A number that was fitted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measured {
    /// The best value.
    pub value: f64,
    /// Its standard error, if the events are the right ones. NaN if the data do not settle it.
    pub error: f64,
}

/// One echo or peak. Lengths are in samples.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// Counted as a spike's is. A tail moves it along with the highest point.
    pub position: Measured,
    /// Its height over the kernel's, as a spike's is. With a phase it is positive.
    pub amplitude: Measured,
    /// Its highest point, or its envelope's if it has a phase, in the signal's units.
    pub height: Measured,
    /// The sum of its samples.
    pub area: Measured,
    /// Its full width at half that height.
    pub width: Measured,
    /// In radians from −π to π, if that varies: the kernel cos(ωt) becomes cos(ωt + phase).
    pub phase: Option<Measured>,
    /// How many times as wide as the kernel it is before any tail, if that varies.
    pub stretch: Option<Measured>,
    /// The mean delay of its tail, if that varies. It is negative for a peak that fronts.
    pub tail: Option<Measured>,
    /// The sample at which `wave` begins.
    pub first_sample: usize,
    /// What it adds to the signal.
    pub wave: Vec<f64>,
}

/// The events of a trace.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Events {
    /// By position.
    pub list: Vec<Event>,
    /// The baseline under them, which is refitted with them. Empty if there is none.
    pub baseline: Vec<f64>,
    /// Their sum and that baseline, at each sample.
    pub fitted: Vec<f64>,
}
