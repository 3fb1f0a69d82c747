//! The mathematics of each family outside least squares.

use pulp::Simd;

use super::series::{exp, ln_1p};
use crate::problem::family::{Family, entropy};

/// What Newton's method minimises.
#[derive(Clone, Copy)]
pub(crate) enum Loss {
    /// Also the negative binomial's: a count y is y successes out of y + θ, at odds of mean/θ.
    Logistic,
    Poisson,
    Cox,
}

impl Loss {
    /// `None` for least squares, which needs no pass over the rows.
    pub fn of(family: Family) -> Option<Self> {
        match family {
            Family::Gaussian => None,
            Family::Binomial | Family::NegativeBinomial => Some(Self::Logistic),
            Family::Poisson => Some(Self::Poisson),
            Family::Cox => Some(Self::Cox),
        }
    }

    /// The rate of the rarer outcome, or 1 if that is less, where the response has this `mean`.
    pub(super) fn rate(self, mean: f64) -> f64 {
        match self {
            Self::Logistic => mean.min(1.0 - mean),
            Self::Poisson => mean.min(1.0),
            Self::Cox => 1.0,
        }
    }

    /// Nearly the intercept that fits with no other column. `average` is over the rows.
    pub(super) fn intercept(
        self,
        (mean, least): (f64, f64),
        offsets: &[f64],
        average: impl Fn(&[f64]) -> f64,
    ) -> f64 {
        match self {
            Self::Logistic => (mean.max(least) / (1.0 - mean).max(least)).ln() - average(offsets),
            Self::Poisson => {
                let top = offsets.iter().copied().fold(f64::MIN, f64::max);
                let exposures = Vec::from_iter(offsets.iter().map(|it| (it - top).exp()));
                (mean.max(least) / average(&exposures)).ln() - top
            }
            Self::Cox => 0.0,
        }
    }

    /// What a [`Row`] needs to know of its response `y`.
    pub(super) fn constant(self, y: f64) -> f64 {
        match self {
            Self::Logistic => entropy(y),
            Self::Poisson if y > 0.0 => y.ln(),
            Self::Poisson | Self::Cox => 0.0,
        }
    }
}

/// A vector of rows of weight 1, each with mean μ and variance v.
pub(super) struct Row<S: Simd> {
    /// Half the deviance; and that or, if it cannot vanish, 1.
    pub loss: S::f64s,
    pub edge: S::f64s,
    /// μ − y.
    pub miss: S::f64s,
    pub variance: S::f64s,
    /// v over the distance from μ to the lower end of its range, and to the upper.
    pub fall: S::f64s,
    pub rise: S::f64s,
}

impl<S: Simd> Row<S> {
    /// `entropy` is that of the share `y` of successes.
    #[inline(always)]
    pub fn logistic(simd: S, eta: S::f64s, y: S::f64s, entropy: S::f64s) -> Self {
        let (zero, one) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0));
        let odds = exp(simd, simd.neg_f64s(simd.abs_f64s(eta)));
        let larger = simd.div_f64s(one, simd.add_f64s(one, odds));
        let (smaller, is_high) = (simd.mul_f64s(odds, larger), simd.greater_than_f64s(eta, zero));
        let rise = simd.select_f64s(is_high, larger, smaller);
        let fall = simd.select_f64s(is_high, smaller, larger);
        let failures = simd.sub_f64s(one, y);
        let against = simd.mul_f64s(eta, simd.select_f64s(is_high, failures, simd.neg_f64s(y)));
        let loss =
            simd.max_f64s(simd.add_f64s(simd.sub_f64s(against, entropy), ln_1p(simd, odds)), zero);
        let edge = simd.select_f64s(simd.greater_than_f64s(entropy, zero), one, loss);
        let miss = simd.sub_f64s(simd.mul_f64s(failures, rise), simd.mul_f64s(y, fall));
        Self { loss, edge, miss, variance: simd.mul_f64s(larger, smaller), fall, rise }
    }

    /// `logarithm` is that of the count `y`, or 0 if there is none.
    #[inline(always)]
    pub fn poisson(simd: S, eta: S::f64s, y: S::f64s, logarithm: S::f64s) -> Self {
        let (zero, one) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0));
        let (is_event, excess) = (simd.greater_than_f64s(y, zero), simd.sub_f64s(eta, logarithm));
        let ratio = exp(simd, excess);
        let scaled = simd.mul_f64s(y, simd.sub_f64s(simd.sub_f64s(ratio, one), excess));
        let variance = simd.select_f64s(is_event, simd.mul_f64s(y, ratio), ratio);
        // Past the cap on the exponent, `scaled` would fall again.
        let loss = simd.select_f64s(is_event, simd.abs_f64s(scaled), ratio);
        let (edge, miss) = (simd.select_f64s(is_event, one, ratio), simd.sub_f64s(variance, y));
        Self { loss, edge, miss, variance, fall: one, rise: zero }
    }
}
