//! The criteria, as functions of a model's deviance and shape.

use l0_core::tolerance;

use super::likelihood::risk;
use crate::prepare::design::{Design, Fit};
use crate::problem::criterion::Criterion;
use crate::problem::family::Family;
use crate::problem::regression::Regression;

/// What a criterion charges for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shape {
    pub blocks: usize,
    /// The fitted coefficients, without the intercept.
    pub variables: usize,
}

impl Shape {
    pub fn of(fit: &Fit) -> Self {
        Self { blocks: fit.blocks.len(), variables: fit.variables.len() }
    }
}

/// A *score* is a criterion's value, negated for adjusted R² so that lower is always better. It
/// rises with the deviance and with the variables. Deviances are in the table's units.
#[derive(Clone)]
pub(crate) struct Scorer {
    /// The one that scores; never cross-validation.
    pub criterion: Criterion,
    /// The n of the criteria.
    pub observations: f64,
    /// The σ² of Cp.
    pub variance: Option<f64>,
    /// Sums of squares below this are not told apart. `None` outside least squares.
    pub noise_floor: Option<f64>,
    /// −2 times the log-likelihood at a deviance of 0.
    pub saturated: f64,
    /// What is added to a deviance when it is reported. Weights under 1 can make it negative.
    pub offset: f64,
    total_squares: f64,
    intercept: f64,
    /// 1 if a variance or a dispersion is estimated.
    scales: f64,
    included: usize,
    candidates: f64,
}

impl Scorer {
    pub fn new(regression: &Regression, design: &Design, criterion: Criterion) -> Self {
        let (is_squares, total_squares) =
            (regression.family().is_least_squares(), design.total_squares());
        let mut new = Self {
            criterion,
            observations: design.observations,
            variance: None,
            noise_floor: is_squares.then(|| (tolerance::ABSOLUTE_GAP * total_squares).max(1e-280)),
            saturated: match regression.family() {
                Family::Cox => risk::saturated(regression),
                _ => regression.saturated(),
            },
            offset: 0.0,
            total_squares,
            intercept: f64::from(u8::from(design.has_intercept)),
            scales: f64::from(u8::from(is_squares || regression.estimates_dispersion)),
            included: design.blocks.included,
            candidates: design.blocks.candidates() as f64,
        };
        // The search measures a partial likelihood from its limit, so that it is never negative.
        if regression.family() == Family::Cox {
            new.offset = new.saturated;
        }
        new.variance = design.full_rss.and_then(|rss| new.variance_of(rss, design.rank));
        new
    }

    /// The variance that a least-squares fit of so many `variables` leaves, if it leaves any.
    pub fn variance_of(&self, rss: f64, variables: usize) -> Option<f64> {
        let freedom = self.observations - self.intercept - variables as f64;
        Some(rss.max(self.noise_floor?) / freedom).filter(|_| freedom > 0.0)
    }

    /// The slope and the level of a score, over the [misfit](Self::misfit).
    fn line(&self, criterion: Criterion, shape: Shape) -> Option<[f64; 2]> {
        let (n, fitted) = (self.observations, self.intercept + shape.variables as f64);
        Some(match criterion {
            Criterion::Aic => [1.0, 2.0 * fitted],
            Criterion::Aicc => {
                let all = Some(fitted + self.scales).filter(|all| n - all > 1.0)?;
                [1.0, 2.0 * fitted + 2.0 * all * (all + 1.0) / (n - all - 1.0)]
            }
            Criterion::Bic => [1.0, n.ln() * fitted],
            Criterion::Ebic => {
                let chosen = shape.blocks.saturating_sub(self.included) as f64;
                [1.0, n.ln() * fitted + 2.0 * log_choose(self.candidates, chosen)]
            }
            Criterion::Cp => [self.variance?.recip(), 2.0 * fitted - n],
            Criterion::AdjustedR2 if fitted < n => {
                [(self.variance_of(self.total_squares, 0)? * (n - fitted)).recip(), -1.0]
            }
            Criterion::AdjustedR2 | Criterion::CrossValidation { .. } => return None,
        })
    }

    fn misfit(&self, criterion: Criterion, deviance: f64) -> f64 {
        let n = self.observations;
        match (self.noise_floor, criterion) {
            (None, _) => deviance + self.saturated,
            (Some(floor), Criterion::Cp | Criterion::AdjustedR2) => deviance.max(floor),
            (Some(floor), _) => n * (deviance.max(floor) / n).ln(),
        }
    }

    /// The score by any criterion, if there is one.
    pub fn score_by(&self, criterion: Criterion, deviance: f64, shape: Shape) -> Option<f64> {
        let [slope, level] = self.line(criterion, shape)?;
        Some(slope * self.misfit(criterion, deviance) + level)
    }

    /// A model with no degree of freedom left fits any response, so it never competes.
    fn competes(&self, shape: Shape) -> bool {
        self.intercept + (shape.variables as f64) < self.observations
    }

    /// ∞ for a model that does not compete.
    pub fn score(&self, deviance: f64, shape: Shape) -> f64 {
        let score = self.score_by(self.criterion, deviance, shape);
        score.filter(|_| self.competes(shape)).unwrap_or(f64::INFINITY)
    }

    /// Only below this deviance does a model of this shape have a lower score than `score`.
    pub fn threshold(&self, score: f64, shape: Shape) -> f64 {
        let line = self.line(self.criterion, shape).filter(|_| self.competes(shape));
        let Some([slope, level]) = line else { return 0.0 };
        let (misfit, n) = ((score - level) / slope, self.observations);
        let deviance = match (self.noise_floor, self.criterion) {
            (None, _) => misfit - self.saturated,
            (_, Criterion::Cp | Criterion::AdjustedR2) => misfit,
            _ => n * (misfit / n).exp(),
        };
        if deviance > self.noise_floor.unwrap_or(0.0) { deviance } else { 0.0 }
    }
}

/// The logarithm of the number of ways to choose `k` of `n`.
pub(crate) fn log_choose(n: f64, k: f64) -> f64 {
    libm::lgamma(n + 1.0) - libm::lgamma(k + 1.0) - libm::lgamma(n - k + 1.0)
}
