//! How the response scatters about its mean.

use std::fmt;

use l0_core::{Error, Matrix};

/// The distribution of the response, and the link from its mean to the linear predictor η.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Least squares: the mean is η.
    #[default]
    Gaussian,
    /// Logistic regression of a response that is 0 or 1: the mean is 1 / (1 + exp(−η)).
    Binomial,
    /// Regression of counts: the mean is exp(η).
    Poisson,
}

/// A Poisson mean is capped at the exponential of this, so that sums of its squares stay finite.
pub(crate) const LARGEST_EXPONENT: f64 = 300.0;

impl Family {
    /// The name used on the command line: `gaussian`, `binomial` or `poisson`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Gaussian => "gaussian",
            Self::Binomial => "binomial",
            Self::Poisson => "poisson",
        }
    }

    /// The mean of the response where the linear predictor is `eta`.
    pub fn mean(self, eta: f64) -> f64 {
        match self {
            Self::Gaussian => eta,
            Self::Binomial => (1.0 + (-eta).exp()).recip(),
            Self::Poisson => eta.clamp(f64::NEG_INFINITY, LARGEST_EXPONENT).exp(),
        }
    }

    /// The mean of each of `rows`. A term is a coefficient, and the columns whose product it has.
    #[doc(hidden)]
    pub fn predict(
        self,
        intercept: f64,
        terms: impl Iterator<Item = (f64, Vec<usize>)>,
        rows: &Matrix,
        offset: Option<&[f64]>,
    ) -> Result<Vec<f64>, Error> {
        let mut linear = offset.map_or(vec![0.0; rows.rows()], <[f64]>::to_vec);
        if linear.len() != rows.rows() {
            let (found, expected) = (linear.len(), rows.rows());
            return Err(Error::Length { what: "offset", found, expected, dimension: "rows" });
        }
        for (coefficient, sources) in terms {
            for (row, sum) in linear.iter_mut().enumerate() {
                *sum += coefficient * sources.iter().map(|&c| rows.column(c)[row]).product::<f64>();
            }
        }
        Ok(linear.into_iter().map(|sum| self.mean(intercept + sum)).collect())
    }

    /// The deviance of one observation `y` where the linear predictor is `eta`.
    pub fn deviance(self, y: f64, eta: f64) -> f64 {
        match self {
            Self::Gaussian => (y - eta).powi(2),
            Self::Binomial => 2.0 * (eta.max(0.0) - y * eta + (-eta.abs()).exp().ln_1p()),
            Self::Poisson if y > 0.0 => 2.0 * (y * (y.ln() - eta - 1.0) + self.mean(eta)).max(0.0),
            Self::Poisson => 2.0 * self.mean(eta),
        }
    }

    /// Whether a fit is least squares, and not a maximum of a likelihood found row by row.
    pub(crate) fn is_least_squares(self) -> bool {
        match self {
            Self::Gaussian => true,
            Self::Binomial | Self::Poisson => false,
        }
    }

    /// What the response must be, if `y` is not.
    pub(crate) fn refuses(self, y: f64) -> Option<&'static str> {
        match self {
            Self::Gaussian => None,
            Self::Binomial => (y != 0.0 && y != 1.0).then_some("0 or 1"),
            Self::Poisson => (y < 0.0).then_some("a count of 0 or more"),
        }
    }

    /// −2 times the log-likelihood of `y` at a deviance of 0, outside least squares.
    pub(crate) fn saturated(self, y: f64) -> f64 {
        match self {
            Self::Poisson if y > 0.0 => 2.0 * (libm::lgamma(y + 1.0) + y - y * y.ln()),
            Self::Gaussian | Self::Binomial | Self::Poisson => 0.0,
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.as_str())
    }
}
