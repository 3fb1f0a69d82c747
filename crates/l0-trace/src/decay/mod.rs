//! The exact method for a kernel that is one exponential.
//!
//! The fit is then a *level* that falls by a factor γ at each row, and that a spike sets afresh.

mod envelope;
mod levels;
mod segments;

use std::ops::Range;

use l0_core::proof::Floor;
use l0_core::{kernels, tolerance};

use crate::kernel::convolution::Convolution;
use crate::kernel::shape::Shape;
use crate::problem::samples::normal_variance;
use crate::problem::scaled::unit_of;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;
use levels::Levels;
pub(crate) use segments::Segments;

/// A kernel whose deviation is below this differs from an exponential only by rounding.
const ROUNDED: f64 = 1e-11;
/// One with a larger deviation than this is better taken for what it is.
const NEAR: f64 = 0.02;
/// From this decay time on, a kernel that is near an exponential is left to the exact method.
const LONG: f64 = 64.0;

/// About so many steps give a rough variance.
const PROBES: usize = 8192;

/// A trace whose kernel is an exponential, or nearly one. Of the limits on its amplitudes only a
/// common sign is kept, so this is a relaxation. Methods take and give the user's units.
pub(crate) struct Decay {
    /// Scaled, and turned over if that makes the spikes positive. NaN where missing.
    signal: Vec<f64>,
    /// γ.
    factor: f64,
    /// Whether a spike can only raise the level.
    is_rising: bool,
    /// The rows at which the spikes begin.
    onsets: Range<usize>,
    signal_unit: f64,
    /// The x that raises the level by one.
    amplitude_unit: f64,
    /// η = ‖kernel ∗ (1, −γ) − (1, 0)‖₁ for a first tap of one. The kernel's fit is within η·‖c‖
    /// of the exponential's levels c.
    deviation: f64,
}

impl Decay {
    pub fn of(trace: &Trace) -> Option<Self> {
        let (signal, bounds) = (trace.signal(), trace.bounds());
        let matrix = Convolution::new(trace.kernel(), signal.len(), trace.mode());
        let first = usize::try_from(matrix.top(0)).ok().filter(|&first| first < signal.len())?;
        let onsets = first..signal.len().min(first + matrix.cols);
        let (factor, deviation) = match trace.shape().and_then(Shape::decay_time) {
            Some(tau) => ((-1.0 / tau).exp(), 0.0),
            None => nearest_exponential(matrix.taps(), signal.len() - first)?,
        };
        // A spike on a missing row is moved to the next one, where there must be room for it.
        let has_gaps = signal.iter().any(|value| value.is_nan());
        (!has_gaps || onsets.end == signal.len()).then_some(())?;

        let is_walled = |side: &dyn Fn(usize) -> Option<f64>| {
            (0..matrix.cols).all(|col| side(col) == Some(0.0))
        };
        let (is_positive, is_negative) =
            (is_walled(&|col| bounds.lower(col)), is_walled(&|col| bounds.upper(col)));
        let height = matrix.taps()[0];
        let signal_unit =
            unit_of(signal) * if is_negative { -height.signum() } else { height.signum() };
        Some(Self {
            signal: signal.iter().map(|value| value / signal_unit).collect(),
            factor,
            is_rising: is_positive || is_negative,
            onsets,
            signal_unit,
            amplitude_unit: signal_unit / height,
            // On a missing row nothing limits the level, and so the deviation's effect.
            deviation: if has_gaps && deviation > ROUNDED { f64::INFINITY } else { deviation },
        })
    }

    /// About the noise's variance, from the median size of the level's steps. Spikes raise it little.
    pub fn rough_variance(&self) -> Option<f64> {
        let steps = self.signal.windows(2).step_by(self.signal.len().div_ceil(PROBES));
        let squares =
            steps.map(|pair| (pair[1] - self.factor * pair[0]).powi(2)).filter(|it| !it.is_nan());
        Some(
            normal_variance(squares.collect())? / (1.0 + self.factor.powi(2))
                * self.signal_unit.powi(2),
        )
    }

    /// τ.
    pub fn time(&self) -> f64 {
        -self.factor.ln().recip()
    }

    /// Whether the kernel is an exponential to within rounding.
    pub fn is_exact(&self) -> bool {
        self.deviation <= ROUNDED
    }

    /// Whether it is near one that decays so slowly that local search would crawl.
    pub fn is_long(&self) -> bool {
        self.deviation <= NEAR && self.time().abs() >= LONG
    }

    /// The best fit at this `price`, and a bound on its cost. `None` if the time runs out.
    pub fn best(&self, price: f64, watch: &Watch) -> Option<(Segments<'_>, f64)> {
        let unit = self.signal_unit * self.signal_unit;
        if price == 0.0 {
            // The problem is convex, and pooling solves it.
            let fit = Segments::at(self, self.onsets.clone());
            let cost = fit.misfit();
            return Some((fit, cost));
        }
        // No spike is worth more than the signal's energy, which is at most one.
        let levels =
            Levels { signal: &self.signal, factor: self.factor, is_rising: self.is_rising };
        let (starts, cost) =
            levels.best(self.onsets.clone(), (price / unit).min(4.0), &|| watch.is_over())?;
        Some((Segments::at(self, starts), cost * unit))
    }

    /// What the exponential's `bound` on some cost is worth for the kernel itself, given that an x
    /// with a misfit above `ceiling` is of no interest.
    #[expect(clippy::disallowed_methods, reason = "the two fits differ by at most the shift")]
    pub fn bound_for_kernel(&self, bound: f64, ceiling: f64) -> Floor {
        let (size, residual) = (1.5 * self.signal_unit.abs(), (2.0 * ceiling).sqrt());
        let shift = self.deviation / (1.0 - self.deviation.min(0.5)) * (size + residual);
        let rounding =
            tolerance::ROUNDING * (size * residual + self.signal.len() as f64 / 8.0 * bound);
        Floor::audited(bound - (residual + shift) * shift - rounding).max(Floor::ZERO)
    }
}

/// γ and η, if the `taps` are near an exponential over so many `rows`.
fn nearest_exponential(taps: &[f64], rows: usize) -> Option<(f64, f64)> {
    let (earlier, later) = (&taps[..taps.len() - 1], &taps[1..]);
    let factor = kernels::dot(later, earlier) / kernels::dot(earlier, earlier);
    let steps = later.iter().chain([&0.0]).zip(taps).take(rows - 1);
    let deviation =
        steps.map(|(tap, former)| (tap - factor * former).abs()).sum::<f64>() / taps[0].abs();
    (factor > 0.0 && factor <= 1.0 && deviation <= NEAR).then_some((factor, deviation))
}
