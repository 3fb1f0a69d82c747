//! What some families need beside the response, and the response as each of them fits it.

use std::borrow::Cow;

use l0_core::Error;

use super::family::Family;
use super::regression::Regression;
use super::subsets::Model;

/// The dispersions that may be stated. The largest is a Poisson's in all but name.
pub(crate) const DISPERSIONS: std::ops::RangeInclusive<f64> = 1e-6..=1e8;

/// One row, as its family sees it at some linear predictor.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Observation {
    /// The response or, out of trials, the share of successes; and its mean.
    pub observed: f64,
    pub mean: f64,
    /// With the offset.
    pub linear: f64,
    /// The row's weight times its trials. The rest are for a weight of 1.
    pub weight: f64,
    pub variance: f64,
    pub deviance: f64,
}

impl Regression {
    /// Makes the response a count of successes out of these `trials`, in the binomial family.
    ///
    /// # Errors
    /// If there is not one per row, one is not positive, or a response is not from 0 to its trials.
    pub fn with_trials(self, trials: impl Into<Vec<f64>>) -> Result<Self, Error> {
        let trials = trials.into();
        self.check_each_row("list of trials", &trials)?;
        let mut rows = self.response().iter().zip(&trials).zip(1..);
        if let Some(((y, most), row)) =
            rows.find(|((y, most), _)| **most <= 0.0 || !(0.0..=**most).contains(*y))
        {
            let reason = format!(
                "row {row} has {y} successes out of {most}; it needs a trial, and no more successes than trials"
            );
            return Err(Error::invalid("trials", reason));
        }
        Ok(Self { trials: Some(trials), family: self.family.or(Some(Family::Binomial)), ..self })
    }

    /// Makes the response a time in Cox's family, which ended in the event where this is true and
    /// was censored elsewhere. Default: every time ended in the event.
    ///
    /// # Errors
    /// If there is not one per row, or none is true.
    pub fn with_events(self, events: impl Into<Vec<bool>>) -> Result<Self, Error> {
        let (what, events) = ("list of events", events.into());
        let (found, expected) = (events.len(), self.response().len());
        if found != expected {
            return Err(Error::Length { what, found, expected, dimension: "rows" });
        } else if !events.contains(&true) {
            return Err(Error::invalid(
                "events",
                "every time is censored, so there is nothing to fit",
            ));
        }
        Ok(Self { events: Some(events), family: self.family.or(Some(Family::Cox)), ..self })
    }

    /// The θ of the negative binomial family, whose variance is mean + mean²/θ. Default: the one
    /// that is likeliest under the selected model.
    ///
    /// # Errors
    /// If it is not from 1e-6 to 1e8.
    pub fn with_dispersion(self, dispersion: f64) -> Result<Self, Error> {
        if !DISPERSIONS.contains(&dispersion) {
            return Err(Error::invalid(
                "dispersion",
                format!("must be from 1e-6 to 1e8; got {dispersion}"),
            ));
        }
        Ok(Self { dispersion: Some(dispersion), ..self })
    }

    /// Whether each time ended in the event.
    pub fn events(&self) -> Cow<'_, [bool]> {
        self.events.as_deref().map_or_else(|| vec![true; self.response().len()].into(), Cow::from)
    }

    /// Refuses what belongs to another family.
    pub(crate) fn check_response(&self) -> Result<(), Error> {
        let parts = [
            ("trials", self.trials.is_some(), Family::Binomial),
            ("events", self.events.is_some(), Family::Cox),
            ("dispersion", self.dispersion.is_some(), Family::NegativeBinomial),
        ];
        match parts.into_iter().find(|&(_, is_given, family)| is_given && family != self.family()) {
            Some((what, _, family)) => Err(Error::invalid(
                what,
                format!("only for the {family} family, not for {}", self.family()),
            )),
            None => Ok(()),
        }
    }

    /// The linear predictor of `model` in each row of the table, with the offset.
    pub(crate) fn linear(&self, model: &Model) -> Vec<f64> {
        let mut linear = model.predict(self.predictors());
        linear
            .iter_mut()
            .zip(self.offset.iter().flatten())
            .for_each(|(sum, offset)| *sum += offset);
        linear
    }

    /// The rows of positive weight under `model`. Cox's family has no deviance or variance by row.
    #[doc(hidden)]
    pub fn observations(
        &self,
        model: &Model,
        dispersion: Option<f64>,
    ) -> Vec<(usize, Observation)> {
        let rows = self.linear(model).into_iter().enumerate();
        let all = rows.map(|(row, linear)| (row, self.observation(row, linear, dispersion)));
        all.filter(|(_, observation)| observation.weight > 0.0).collect()
    }

    pub(crate) fn observation(
        &self,
        row: usize,
        linear: f64,
        dispersion: Option<f64>,
    ) -> Observation {
        let (family, trials) = (self.family(), self.trials.as_ref().map_or(1.0, |all| all[row]));
        let (observed, mean) = (self.response()[row] / trials, family.mean(linear));
        let (mut deviance, theta) =
            (family.deviance(observed, linear), dispersion.unwrap_or(f64::INFINITY));
        let variance = match family {
            Family::Gaussian => 1.0,
            Family::Binomial => mean * family.mean(-linear),
            Family::Poisson => mean,
            Family::NegativeBinomial => {
                // It is that of y successes out of y + θ, at odds of mean/θ.
                let all = observed + theta;
                deviance = all * Family::Binomial.deviance(observed / all, linear - theta.ln());
                mean * (1.0 + mean / theta)
            }
            Family::Cox => f64::NAN,
        };
        let weight = trials * self.weights().map_or(1.0, |weights| weights[row]);
        Observation { observed, mean, linear, weight, variance, deviance }
    }

    /// −2 times the log-likelihood of a model of deviance 0, in the families that go by row.
    pub(crate) fn saturated(&self) -> f64 {
        let (gamma, entropy) = (libm::lgamma, |x: f64| if x > 0.0 { x * x.ln() } else { 0.0 });
        let of_row = |(row, &y): (usize, &f64)| {
            let half = match (self.family(), &self.trials, self.dispersion) {
                (Family::Binomial, Some(trials), _) => {
                    let (all, rest) = (trials[row], trials[row] - y);
                    gamma(y + 1.0) + gamma(rest + 1.0) - gamma(all + 1.0) + entropy(all)
                        - entropy(y)
                        - entropy(rest)
                }
                (Family::NegativeBinomial, _, Some(theta)) => {
                    let ways = gamma(y + theta) - gamma(theta) - gamma(y + 1.0);
                    theta * (y / theta).ln_1p() + y * (y + theta).ln() - entropy(y) - ways
                }
                (Family::Poisson, ..) => gamma(y + 1.0) + y - entropy(y),
                (
                    Family::Gaussian | Family::Binomial | Family::NegativeBinomial | Family::Cox,
                    ..,
                ) => 0.0,
            };
            2.0 * half * self.weights().map_or(1.0, |weights| weights[row])
        };
        self.response().iter().enumerate().map(of_row).sum()
    }

    /// The n of the criteria under these `weights`: in Cox's family, that of the events.
    pub(crate) fn count(&self, weights: Option<&[f64]>) -> f64 {
        let counts = |row: &usize| {
            weights.is_none_or(|all| all[*row] > 0.0)
                && self.events.as_ref().is_none_or(|all| all[*row])
        };
        let rows = (0..self.response().len()).filter(counts);
        let count: f64 = rows.map(|row| self.counts.as_ref().map_or(1.0, |all| all[row])).sum();
        if count > 0.0 { count } else { 1.0 }
    }

    /// These `weights`, with 0 for the times that were censored before any event. Those say nothing.
    pub(crate) fn informative<'a>(&self, weights: Option<&'a [f64]>) -> Option<Cow<'a, [f64]>> {
        let (times, weight) = (self.response(), |row: usize| weights.map_or(1.0, |all| all[row]));
        let events = self.events.iter().flat_map(|events| events.iter().enumerate());
        let events = events.filter(|&(row, &is_event)| is_event && weight(row) > 0.0);
        let Some(first) = events.map(|(row, _)| times[row]).reduce(f64::min) else {
            return weights.map(Cow::from);
        };
        Some(
            (0..times.len())
                .map(|row| if times[row] < first { 0.0 } else { weight(row) })
                .collect(),
        )
    }
}
