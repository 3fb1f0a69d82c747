//! The table as the searches see it, and the way back to the table's own terms.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use l0_core::kernels::{axpy, dot};
use l0_core::proof::Floor;
use l0_core::{Matrix, Status};

use super::blocks::Blocks;
use super::reduce::reduce;
use super::screen::{Column, screen};
use crate::problem::note::Note;
use crate::problem::regression::Regression;
use crate::problem::subsets::Model;

/// A least-squares problem with no intercept or weights and no more rows than it needs, in the
/// table's units. Its *variables* are the columns worth searching, the included ones first.
#[derive(Clone)]
pub(crate) struct Design {
    pub matrix: Arc<Matrix>,
    pub response: Vec<f64>,
    pub columns: Vec<Column>,
    /// How many variables are included.
    pub included: usize,
    /// Included columns that are not variables.
    redundant: Vec<usize>,
    pub blocks: Blocks,
    /// Whether each block is one variable that may enter or leave by itself.
    pub is_flat: bool,
    pub has_intercept: bool,
    pub is_centred: bool,
    pub ridge: f64,
    /// The table's rows of positive weight, and the sum of the weights.
    pub rows: usize,
    pub weight: f64,
    /// The n of the criteria.
    pub observations: f64,
    /// No more variables than this are independent.
    pub rank: usize,
    /// The rss of all variables, with no bounds or ridge, if they leave a degree of freedom.
    pub full_rss: Option<f64>,
    pub notes: Vec<Note>,
    response_mean: f64,
}

/// A fitted subset of a design's blocks.
#[derive(Clone)]
pub(crate) struct Fit {
    /// Ascending.
    pub blocks: Vec<usize>,
    /// Those of their variables that were fitted, and their coefficients in the table's units.
    pub variables: Vec<usize>,
    pub coefficients: Vec<f64>,
    pub likelihood: Option<Likelihood>,
    /// In the search's units.
    pub objective: f64,
    /// The least that `objective` could be without rounding.
    pub least: Floor,
}

/// A fit, and what a search proved of it.
pub(crate) struct Found {
    pub fit: Fit,
    pub rank: usize,
    pub status: Status,
    /// On the deviance plus the ridge term.
    pub lower_bound: f64,
    pub bound: Option<f64>,
}

impl Found {
    /// An optimal fit whose coefficients diverge is called separated.
    pub fn new(
        fit: Fit,
        rank: usize,
        status: Status,
        lower_bound: f64,
        bound: Option<f64>,
    ) -> Self {
        let status = if status == Status::Optimal && fit.is_separated() {
            Status::Separated
        } else {
            status
        };
        Self { fit, rank, status, lower_bound, bound }
    }
}

impl Fit {
    fn is_separated(&self) -> bool {
        self.likelihood.as_ref().is_some_and(|it| !it.separating.is_empty())
    }
}

/// What only the rows can tell of a fit outside least squares.
#[derive(Clone)]
pub(crate) struct Likelihood {
    /// For centred columns.
    pub intercept: f64,
    pub deviance: f64,
    pub rss: f64,
    /// The variables whose coefficients diverge. `None` among them stands for the intercept.
    pub separating: Vec<Option<usize>>,
}

impl Design {
    /// The design of the included columns and these `candidates`, under these `weights`. Returns
    /// `None` as soon as `should_stop` says so.
    pub fn new(
        regression: &Regression,
        candidates: &[usize],
        weights: Option<&[f64]>,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let (observations, weights) = (regression.count(weights), regression.informative(weights));
        let indices = [&regression.included, candidates].concat();
        let sources = indices.iter().map(|&index| regression.predictors().column(index));
        let response = match regression.offset().filter(|_| regression.family().is_least_squares())
        {
            Some(offset) => regression.response().iter().zip(offset).map(|(y, o)| y - o).collect(),
            None => Cow::from(regression.response()),
        };
        let sources: Vec<&[f64]> = sources.chain([&response[..]]).collect();
        let reduced = reduce(&sources, weights.as_deref(), regression.intercept, should_stop)?;
        let mut screened = screen(regression, &reduced, &indices, should_stop)?;

        let (height, last) = (reduced.matrix.rows(), indices.len());
        let mut response = reduced.matrix.column(last).to_vec();
        if Column::measure(&reduced, last, 0).is_none() {
            response.fill(0.0);
            screened.full_rss = screened.full_rss.and(Some(0.0));
            screened.notes.push(Note::ConstantResponse);
        }
        let mut entries = reduced.matrix.into_column_major();
        for (variable, column) in screened.columns.iter().enumerate().filter(|(v, c)| *v != c.place)
        {
            entries
                .copy_within(column.place * height..(column.place + 1) * height, variable * height);
        }
        let variables = screened.columns.len();
        entries.truncate(variables * height);
        Some(Self {
            matrix: Arc::new(Matrix::from_column_major(height, variables, entries).ok()?),
            response,
            blocks: Blocks::new(regression, &screened.columns),
            is_flat: regression.is_flat(),
            has_intercept: regression.has_intercept(),
            is_centred: regression.intercept,
            columns: screened.columns,
            included: regression.included.len() - screened.redundant.len(),
            redundant: screened.redundant,
            ridge: regression.problem.ridge(),
            rows: reduced.rows,
            weight: reduced.weight,
            observations,
            rank: screened.rank,
            full_rss: screened.full_rss,
            notes: screened.notes,
            response_mean: reduced.means[last],
        })
    }

    /// The design of the included columns alone, for when there is no time for more.
    pub fn of_included(regression: &Regression) -> Self {
        Self::new(regression, &[], regression.weights(), &|| false).expect("it is never stopped")
    }

    pub fn without_ridge(&self) -> Self {
        Self { ridge: 0.0, ..self.clone() }
    }

    /// Whether the variables leave a degree of freedom.
    pub fn is_tall(&self) -> bool {
        self.full_rss.is_some()
    }

    /// A sum of squares of 1 in a search, in the table's units.
    pub fn unit(&self) -> f64 {
        Some(self.total_squares()).filter(|&total| total > 0.0).unwrap_or(1.0)
    }

    /// The rss of the model with no predictors.
    pub fn total_squares(&self) -> f64 {
        dot(&self.response, &self.response)
    }

    /// That of `fit` in the table's units, with no ridge term.
    pub fn deviance(&self, fit: &Fit) -> f64 {
        if let Some(likelihood) = &fit.likelihood {
            return likelihood.deviance;
        }
        let mut residual = self.response.clone();
        for (&variable, &coefficient) in fit.variables.iter().zip(&fit.coefficients) {
            axpy(-coefficient, self.matrix.column(variable), &mut residual);
        }
        dot(&residual, &residual)
    }

    /// The model in the table's terms, not yet scored.
    pub fn model(&self, found: &Found) -> Model {
        let fit = &found.fit;
        let index = |variable: usize| self.columns[variable].index;
        let deviance = self.deviance(fit);
        let (mut intercept, rss) = fit
            .likelihood
            .as_ref()
            .map_or((self.response_mean, deviance), |it| (it.intercept, it.rss));
        let listed = self.blocks.variables(&fit.blocks).into_iter().map(index);
        let mut columns: BTreeMap<usize, f64> =
            listed.chain(self.redundant.iter().copied()).map(|column| (column, 0.0)).collect();
        for (&variable, &coefficient) in fit.variables.iter().zip(&fit.coefficients) {
            intercept -= coefficient * self.columns[variable].mean;
            columns.insert(index(variable), coefficient);
        }
        let mut terms = self.blocks.idle.clone();
        terms.extend(fit.blocks.iter().map(|&block| self.blocks.list[block].term));
        terms.sort_unstable();
        let diverging = fit.likelihood.iter().flat_map(|fit| fit.separating.iter().flatten());
        let mut separating = Vec::from_iter(diverging.copied().map(index));
        separating.sort_unstable();
        let shrinkage = fit.coefficients.iter().map(|x| self.ridge * x * x);
        let objective = deviance + shrinkage.sum::<f64>();
        Model {
            size: terms.len(),
            rank: found.rank,
            status: found.status,
            terms,
            variables: columns.keys().copied().collect(),
            coefficients: columns.into_values().collect(),
            intercept,
            parameters: fit.variables.len() + usize::from(self.has_intercept),
            rss,
            deviance,
            separating,
            is_separated: fit.is_separated(),
            objective,
            lower_bound: found.lower_bound.clamp(0.0, objective),
            bound: found.bound,
            r2: 0.0,
            adjusted_r2: None,
            aic: 0.0,
            aicc: None,
            bic: 0.0,
            ebic: 0.0,
            cp: None,
            cv_error: None,
        }
    }
}
