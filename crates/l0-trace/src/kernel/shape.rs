//! Kernels that a formula gives.

use std::f64::consts::PI;
use std::fmt;
use std::str::FromStr;

use l0_core::Error;

use super::mode::Mode;

/// A shape ends where it has fallen to this share of its peak.
const FAINT: f64 = 1e-9;
/// One exponential is never cut off: it goes on until it changes no digit.
const GONE: f64 = 1e-17;

/// A Lorentzian falls so slowly that it ends at this share, or so many samples from its peak.
const FAINT_LORENTZIAN: f64 = 1e-4;
const FURTHEST: f64 = 9_999.0;

/// A kernel with a formula. Parameters are in samples, and `None` is estimated from the signal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// exp(−t/τ) for t = 0, 1, …, in [`Mode::Causal`].
    Decay(Option<f64>),
    /// exp(−t/τ) − exp(−t/rise) with a highest sample of 1, for `(rise, τ)`, in [`Mode::Causal`].
    RiseDecay(Option<(f64, f64)>),
    /// (1 − 2a)·exp(−a) with a = (πt/period)², in [`Mode::Same`].
    Ricker(Option<f64>),
    /// exp(−½(t/σ)²), in [`Mode::Same`].
    Gaussian(Option<f64>),
    /// 1/(1 + (t/width)²), in [`Mode::Same`].
    Lorentzian(Option<f64>),
    /// 1 for t = 0, 1, …: a level that never decays, in [`Mode::Causal`].
    Step,
}

impl Shape {
    /// The shape's name, without its parameters.
    pub fn name(self) -> &'static str {
        match self {
            Self::Decay(_) => "decay",
            Self::RiseDecay(_) => "rise-decay",
            Self::Ricker(_) => "ricker",
            Self::Gaussian(_) => "gaussian",
            Self::Lorentzian(_) => "lorentzian",
            Self::Step => "step",
        }
    }

    /// Its parameters, in the order that [`str::parse`] reads. None if they are to be estimated.
    pub fn parameters(self) -> Vec<f64> {
        match self {
            Self::Decay(width)
            | Self::Ricker(width)
            | Self::Gaussian(width)
            | Self::Lorentzian(width) => Vec::from_iter(width),
            Self::Step => Vec::new(),
            Self::RiseDecay(times) => times.map_or(vec![], |(rise, tau)| vec![rise, tau]),
        }
    }

    /// The mode that goes with the shape.
    pub fn mode(self) -> Mode {
        match self {
            Self::Decay(_) | Self::RiseDecay(_) | Self::Step => Mode::Causal,
            Self::Ricker(_) | Self::Gaussian(_) | Self::Lorentzian(_) => Mode::Same,
        }
    }

    /// τ, if it is one exponential. That of a step is ∞.
    pub(crate) fn decay_time(self) -> Option<f64> {
        match self {
            Self::Decay(tau) => tau,
            Self::Step => Some(f64::INFINITY),
            _ => None,
        }
    }

    /// The same shape with other parameters, if they are as many as it takes.
    pub(crate) fn with(self, parameters: &[f64]) -> Option<Self> {
        Some(match (self, parameters) {
            (Self::Decay(_), &[tau]) => Self::Decay(Some(tau)),
            (Self::RiseDecay(_), &[rise, tau]) => Self::RiseDecay(Some((rise, tau))),
            (Self::Ricker(_), &[period]) => Self::Ricker(Some(period)),
            (Self::Gaussian(_), &[sigma]) => Self::Gaussian(Some(sigma)),
            (Self::Lorentzian(_), &[width]) => Self::Lorentzian(Some(width)),
            _ => return None,
        })
    }

    pub(crate) fn validate(self) -> Result<Self, Error> {
        let parameters = self.parameters();
        let fault = if !parameters.iter().all(|value| (0.01..=1e15).contains(value)) {
            "a parameter is a number of samples, from 0.01 to 1e15"
        } else if !parameters.is_sorted_by(|rise, tau| rise * (1.0 + 1e-6) < *tau) {
            "the rise must be shorter than the decay"
        } else {
            return Ok(self);
        };
        Err(Error::invalid("shape", format!("{fault}; got {self}")))
    }

    /// The taps that can reach a signal of so many `samples`. None if a parameter is unknown.
    pub(crate) fn kernel(self, samples: usize) -> Vec<f64> {
        let onward = |length: f64, tap: &dyn Fn(f64) -> f64| {
            Vec::from_iter((0..samples.min(length.ceil() as usize)).map(|at| tap(at as f64)))
        };
        let centred = |half: Vec<f64>| half[1..].iter().rev().chain(&half).copied().collect();
        match self {
            Self::Decay(Some(tau)) => onward(1.0 - tau * GONE.ln(), &|t| (-t / tau).exp()),
            Self::RiseDecay(Some((rise, tau))) => {
                let rate = 1.0 / rise - 1.0 / tau;
                let height = |t: f64| -(-t / tau).exp() * (-rate * t).exp_m1();
                let top = (tau / rise).ln() / rate;
                let peak = height(top.floor()).max(height(top.ceil()));
                onward(2.0 - tau * (FAINT * peak).ln(), &|t| height(t) / peak)
            }
            // The factor before the exponential puts the end three units of a further out.
            Self::Ricker(Some(period)) => {
                centred(onward(period / PI * (4.0 - FAINT.ln()).sqrt(), &|t| {
                    let a = (PI * t / period).powi(2);
                    (1.0 - 2.0 * a) * (-a).exp()
                }))
            }
            Self::Gaussian(Some(sigma)) => {
                centred(onward(sigma * (-2.0 * FAINT.ln()).sqrt(), &|t| {
                    (-0.5 * (t / sigma).powi(2)).exp()
                }))
            }
            Self::Lorentzian(Some(width)) => {
                centred(onward((width / FAINT_LORENTZIAN.sqrt()).min(FURTHEST), &|t| {
                    (1.0 + (t / width).powi(2)).recip()
                }))
            }
            Self::Step => vec![1.0; samples],
            _ => Vec::new(),
        }
    }
}

impl fmt::Display for Shape {
    /// As [`str::parse`] reads it, such as `rise-decay:2,30`.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())?;
        let mut marked = [':', ','].into_iter().zip(self.parameters());
        marked.try_for_each(|(mark, value)| write!(formatter, "{mark}{value}"))
    }
}

impl FromStr for Shape {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, list) =
            text.split_once(':').map_or((text, None), |(name, list)| (name, Some(list)));
        let known = [
            Self::Decay(None),
            Self::RiseDecay(None),
            Self::Ricker(None),
            Self::Gaussian(None),
            Self::Lorentzian(None),
            Self::Step,
        ];
        let shape = known.into_iter().find(|shape| shape.name() == name);
        let shape = shape.and_then(|shape| {
            let Some(list) = list else { return Some(shape) };
            let numbers = list.split(',').map(|number| number.trim().parse().ok());
            shape.with(&numbers.collect::<Option<Vec<f64>>>()?)
        });
        let forms = "decay[:TAU], rise-decay[:RISE,TAU], ricker[:PERIOD], gaussian[:SIGMA], \
                     lorentzian[:WIDTH] or step";
        shape
            .ok_or_else(|| Error::invalid("shape", format!("must be {forms}; got {text:?}")))?
            .validate()
    }
}
