//! What a regression returns.

use std::time::Duration;

use l0_core::{Matrix, Status, kernels};

use super::criterion::Criterion;
use super::inference::{Estimate, Stability};
use super::note::Note;

/// The best model by the criterion, and the best of each size.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Subsets {
    /// The weakest status of any rank in a size, those inside cross-validation included.
    pub status: Status,
    /// By size, then by rank; never empty. The model with no predictors is listed only when it is
    /// selected. If only the selection was asked for, they are ranked by the criterion instead.
    pub models: Vec<Model>,
    /// The index in `models` of the recommended model.
    pub selected: usize,
    /// What is proven of that model.
    pub selection: Selected,
    /// Its coefficients with their standard errors, the intercept first.
    pub estimates: Vec<Estimate>,
    /// The negative binomial's θ, which every model and proof is for.
    pub dispersion: Option<f64>,
    /// How often resamples select the same terms, if any were searched.
    pub stability: Option<Stability>,
    /// What it was chosen by: the criterion asked for, unless there is a [`Note::NoScore`].
    pub criterion: Criterion,
    /// The number of rows of positive weight.
    pub rows: usize,
    /// What the user should know about the table and the search.
    pub notes: Vec<Note>,
    /// The number of nodes evaluated.
    pub nodes: u64,
    /// The time taken.
    pub elapsed: Duration,
}

/// What is proven of the selected model, among all that the options allow.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Selected {
    /// Whether none has a better score. Cross-validation selects a size, and has the status of all
    /// its searches.
    pub status: Status,
    /// Its value under the criterion.
    pub score: f64,
    /// No model has a better score than this: a lower one or, for adjusted R², a higher.
    pub lower_bound: f64,
}

impl Subsets {
    /// The recommended model.
    pub fn selected_model(&self) -> &Model {
        &self.models[self.selected]
    }
}

/// One subset of the predictors, fitted.
///
/// In the criteria, n is the number of observations and d the number of fitted coefficients, the
/// intercept included. They treat an `rss` below 1e-13 of the total sum of squares as that much,
/// so that among exact fits the smallest wins. Outside least squares, −2 times the log-likelihood
/// takes the place of n·ln(rss / n).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// The number of terms, without the intercept.
    pub size: usize,
    /// 1 for the best model of its size, 2 for the next, and so on. 0 for a selected model that
    /// is listed for its score alone, as one of narrow terms may be. It has the selection's status.
    pub rank: usize,
    /// Whether it is proven to hold that rank.
    pub status: Status,
    /// Its places in [`Regression::terms`](crate::Regression::terms), ascending.
    pub terms: Vec<usize>,
    /// Its columns in the table, counted from 0 and ascending.
    pub variables: Vec<usize>,
    /// In the table's own units, lined up with `variables`. 0 for a column that depends on others.
    pub coefficients: Vec<f64>,
    /// 0 if the regression has none. In Cox's family it is not fitted, and only gives the average
    /// row a linear predictor of 0.
    pub intercept: f64,
    /// The d of the criteria: the number of fitted coefficients, the intercept included.
    pub parameters: usize,
    /// The weighted sum of squares of the response less its fitted mean, not halved. In Cox's family,
    /// that of the martingale residuals.
    pub rss: f64,
    /// As R's `glm` defines it. In least squares it is `rss`, and in Cox's family −2 times the log
    /// partial likelihood.
    pub deviance: f64,
    /// The columns that cause [separation](crate::Note::Separation), ascending.
    pub separating: Vec<usize>,
    pub(crate) is_separated: bool,
    /// What was minimised: `deviance` plus the ridge times the sum of the squared coefficients.
    pub objective: f64,
    /// The model that truly holds this size and rank has no lower `objective`.
    pub lower_bound: f64,
    /// The size of the box, if any, as in [`Solution::bound`](l0_core::Solution::bound).
    pub bound: Option<f64>,
    /// 1 − deviance / (that of the model with no predictors).
    pub r2: f64,
    /// R² adjusted for d; `None` if d ≥ n, and outside least squares.
    pub adjusted_r2: Option<f64>,
    /// n·ln(rss / n) + 2d.
    pub aic: f64,
    /// `aic` + 2d(d + 1)/(n − d − 1), where d also counts an estimated variance or dispersion.
    /// `None` if that leaves no degree of freedom.
    pub aicc: Option<f64>,
    /// n·ln(rss / n) + d·ln n.
    pub bic: f64,
    /// `bic` + 2·ln C(p, k), where it has k of the p candidate terms.
    pub ebic: f64,
    /// Mallows' rss / σ² − n + 2d, with σ² from the model of all predictors or, if that leaves no
    /// degree of freedom, from the largest model found that does. `None` if none does, and outside
    /// least squares.
    pub cp: Option<f64>,
    /// For rank 1 under cross-validation, this size's mean deviance, or squared error, on held-out rows.
    pub cv_error: Option<f64>,
}

impl Model {
    /// (objective − lower bound) / objective, or 0 when they meet.
    pub fn gap(&self) -> f64 {
        if self.lower_bound < self.objective {
            (self.objective - self.lower_bound) / self.objective
        } else {
            0.0
        }
    }

    /// Its value under `criterion`, if it has one. Lower is better, except for adjusted R².
    pub fn score(&self, criterion: Criterion) -> Option<f64> {
        match criterion {
            Criterion::Bic => Some(self.bic),
            Criterion::Ebic => Some(self.ebic),
            Criterion::Aic => Some(self.aic),
            Criterion::Aicc => self.aicc,
            Criterion::Cp => self.cp,
            Criterion::AdjustedR2 => self.adjusted_r2,
            Criterion::CrossValidation { .. } => self.cv_error,
        }
    }

    /// The linear predictor, with no offset, of each row of `predictors`, whose columns are laid
    /// out as the table's. [`Regression::predict`](crate::Regression::predict) gives the mean.
    ///
    /// # Panics
    /// If `predictors` lacks one of the model's columns.
    pub fn predict(&self, predictors: &Matrix) -> Vec<f64> {
        let mut fitted = vec![self.intercept; predictors.rows()];
        for (&column, &coefficient) in self.variables.iter().zip(&self.coefficients) {
            kernels::axpy(coefficient, predictors.column(column), &mut fitted);
        }
        fitted
    }
}
