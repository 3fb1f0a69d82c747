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
    /// Logistic regression of a response that is 0 or 1, or a count out of
    /// [trials](crate::Regression::with_trials): the chance is 1 / (1 + exp(−η)).
    Binomial,
    /// Regression of counts: the mean is exp(η).
    Poisson,
    /// Regression of counts that vary more than Poisson's: the mean is exp(η), and the variance
    /// mean + mean²/θ for a [dispersion](crate::Regression::with_dispersion) θ.
    NegativeBinomial,
    /// Cox's proportional hazards, for the time to an [event](crate::Regression::with_events), with
    /// Efron's ties. In place of a mean it gives exp(η), the hazard relative to the average row's.
    Cox,
}

/// A mean is capped at the exponential of this, so that sums of its squares stay finite.
pub(crate) const LARGEST_EXPONENT: f64 = 300.0;

impl Family {
    /// The name used on the command line: `gaussian`, `binomial`, `poisson`,
    /// `negative-binomial` or `cox`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Gaussian => "gaussian",
            Self::Binomial => "binomial",
            Self::Poisson => "poisson",
            Self::NegativeBinomial => "negative-binomial",
            Self::Cox => "cox",
        }
    }

    /// What the exponential of a coefficient is called, if it has a meaning.
    pub fn ratio(self) -> Option<&'static str> {
        match self {
            Self::Gaussian => None,
            Self::Binomial => Some("odds ratio"),
            Self::Poisson | Self::NegativeBinomial => Some("rate ratio"),
            Self::Cox => Some("hazard ratio"),
        }
    }

    /// What its regression is called.
    #[doc(hidden)]
    pub fn adjective(self) -> &'static str {
        match self {
            Self::Gaussian => "linear",
            Self::Binomial => "logistic",
            Self::Poisson => "Poisson",
            Self::NegativeBinomial => "negative binomial",
            Self::Cox => "Cox",
        }
    }

    /// The mean of the response where the linear predictor is `eta`.
    pub fn mean(self, eta: f64) -> f64 {
        match self {
            Self::Gaussian => eta,
            Self::Binomial => (1.0 + (-eta).exp()).recip(),
            Self::Poisson | Self::NegativeBinomial | Self::Cox => {
                eta.clamp(f64::NEG_INFINITY, LARGEST_EXPONENT).exp()
            }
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

    /// The deviance of one observation `y` where the linear predictor is `eta`. NaN in the negative
    /// binomial and Cox's families, where it depends on more.
    pub fn deviance(self, y: f64, eta: f64) -> f64 {
        match self {
            Self::Gaussian => (y - eta).powi(2),
            Self::Binomial => {
                let against = (1.0 - y) * eta.max(0.0) - y * eta.min(0.0);
                2.0 * (against + (-eta.abs()).exp().ln_1p() - entropy(y)).max(0.0)
            }
            Self::Poisson if y > 0.0 => 2.0 * (y * (y.ln() - eta - 1.0) + self.mean(eta)).max(0.0),
            Self::Poisson => 2.0 * self.mean(eta),
            Self::NegativeBinomial | Self::Cox => f64::NAN,
        }
    }

    /// Whether a fit is least squares, and not a maximum of a likelihood found row by row.
    pub(crate) fn is_least_squares(self) -> bool {
        match self {
            Self::Gaussian => true,
            Self::Binomial | Self::Poisson | Self::NegativeBinomial | Self::Cox => false,
        }
    }

    /// What the response must be, if `y` is not.
    pub(crate) fn refuses(self, y: f64) -> Option<&'static str> {
        match self {
            Self::Gaussian | Self::Cox => None,
            Self::Binomial => (y != 0.0 && y != 1.0).then_some("0 or 1"),
            Self::Poisson | Self::NegativeBinomial => (y < 0.0).then_some("a count of 0 or more"),
        }
    }
}

/// That of a chance `y`: the least half deviance that a logistic model can give it.
pub(crate) fn entropy(y: f64) -> f64 {
    if 0.0 < y && y < 1.0 { -y * y.ln() - (1.0 - y) * (-y).ln_1p() } else { 0.0 }
}

impl fmt::Display for Family {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.as_str())
    }
}
