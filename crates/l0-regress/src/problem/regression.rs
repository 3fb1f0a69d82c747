//! The statement of a best-subset regression.

use std::sync::Arc;

use l0_core::{Bounds, Error, Matrix, Problem, Sparsity, tolerance};

use super::criterion::Criterion;
use super::family::Family;
use super::method::Method;
use super::term::Term;

/// Which sizes to report.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Sizes {
    Default,
    UpTo(usize),
    Only(usize),
}

/// A table of predictors, a response, and which models to look for.
///
/// A model's *size* counts its [terms](Term), the included ones too, but not the intercept.
/// Clones share the table.
#[derive(Clone, Debug)]
pub struct Regression {
    /// Holds the table, the response and the ridge. Its sparsity and bounds are unused.
    pub(crate) problem: Problem,
    pub(crate) names: Vec<String>,
    pub(crate) terms: Vec<Term>,
    /// The two factors of each of the table's last columns.
    pub(crate) products: Vec<[usize; 2]>,
    pub(crate) hierarchy: bool,
    /// `None` if none was stated.
    pub(crate) family: Option<Family>,
    pub(crate) offset: Option<Vec<f64>>,
    pub(crate) fold_labels: Option<Vec<usize>>,
    pub(crate) weights: Option<Vec<f64>>,
    /// How many observations each row is, if not one.
    pub(crate) counts: Option<Vec<f64>>,
    pub(crate) trials: Option<Vec<f64>>,
    pub(crate) events: Option<Vec<bool>>,
    pub(crate) dispersion: Option<f64>,
    /// Whether that was estimated.
    pub(crate) estimates_dispersion: bool,
    /// Columns, and the rows in which they were missing.
    pub(crate) imputed: Vec<(usize, Vec<usize>)>,
    /// The number of resamples, and their seed.
    pub(crate) bootstrap: Option<(usize, u64)>,
    pub(crate) method: Method,
    pub(crate) intercept: bool,
    pub(crate) included: Vec<usize>,
    pub(crate) excluded: Vec<usize>,
    pub(crate) sizes: Sizes,
    pub(crate) best: usize,
    pub(crate) is_selected_only: bool,
    /// `None` if none was stated.
    pub(crate) criterion: Option<Criterion>,
    pub(crate) bounds: Option<Bounds>,
    pub(crate) nonnegative: bool,
}

impl Regression {
    /// A regression with an intercept, that finds the best model of each size and selects by BIC.
    ///
    /// # Errors
    /// If the table is empty, the shapes disagree, or an entry is not finite.
    pub fn new(
        predictors: impl Into<Arc<Matrix>>,
        response: impl Into<Vec<f64>>,
    ) -> Result<Self, Error> {
        Problem::new(predictors, response, Sparsity::MaxNonzeros(0)).map(Self::of)
    }

    pub(crate) fn of(problem: Problem) -> Self {
        let names =
            Vec::from_iter((1..=problem.matrix().cols()).map(|column| format!("x{column}")));
        Self {
            terms: names
                .iter()
                .cloned()
                .zip(0..)
                .map(|(name, at)| Term::single(name, at))
                .collect(),
            names,
            products: Vec::new(),
            hierarchy: false,
            family: None,
            offset: None,
            fold_labels: None,
            problem,
            weights: None,
            counts: None,
            trials: None,
            events: None,
            dispersion: None,
            estimates_dispersion: false,
            imputed: Vec::new(),
            bootstrap: None,
            method: Method::Exhaustive,
            intercept: true,
            included: Vec::new(),
            excluded: Vec::new(),
            sizes: Sizes::Default,
            best: 1,
            is_selected_only: false,
            criterion: None,
            bounds: None,
            nonnegative: false,
        }
    }

    /// Names the columns, for notes and errors. Default: `x1`, `x2`, and so on.
    ///
    /// # Errors
    /// If there is not one name per column.
    pub fn with_names(
        mut self,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<Self, Error> {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        let (found, expected) = (names.len(), self.names.len());
        if found != expected {
            let what = "list of names";
            return Err(Error::Length { what, found, expected, dimension: "columns" });
        }
        for term in self.terms.iter_mut().filter(|term| term.name == self.names[term.columns[0]]) {
            term.name.clone_from(&names[term.columns[0]]);
        }
        Ok(Self { names, ..self })
    }

    /// Multiplies each row's squared residual, or deviance, by its weight. A row of weight 0
    /// is left out; every other row counts as one observation. Default: all 1.
    ///
    /// # Errors
    /// If there is not one weight per row, one is negative or not finite, or all are zero.
    pub fn with_weights(self, weights: impl Into<Vec<f64>>) -> Result<Self, Error> {
        let weights = weights.into();
        self.check_each_row("list of weights", &weights)?;
        let total: f64 = weights.iter().sum();
        let reason = if let Some(row) = weights.iter().position(|&weight| weight < 0.0) {
            format!("none may be negative; got {} at row {}", weights[row], row + 1)
        } else if total == 0.0 {
            "all are zero, so no row is left".into()
        } else if !tolerance::NORM_RANGE.contains(&total) {
            "their sum is outside 1e-100 to 1e100; rescale them".into()
        } else {
            return Ok(Self { weights: Some(weights), counts: None, ..self });
        };
        Err(Error::invalid("weights", reason))
    }

    /// As [`with_weights`](Self::with_weights), but in the criteria a row of weight w counts as w
    /// observations, as if it were repeated.
    ///
    /// # Errors
    /// As for [`with_weights`](Self::with_weights).
    pub fn with_counts(self, counts: impl Into<Vec<f64>>) -> Result<Self, Error> {
        let weighted = self.with_weights(counts)?;
        Ok(Self { counts: weighted.weights.clone(), ..weighted })
    }

    /// Whether models have an intercept, which no bound or ridge applies to. Default: true.
    #[must_use]
    pub fn with_intercept(self, intercept: bool) -> Self {
        Self { intercept, ..self }
    }

    /// Puts these columns, counted from 0, in every model.
    ///
    /// # Errors
    /// If a column does not exist or is also excluded.
    pub fn with_included(self, columns: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let included = self.checked_columns("included columns", columns, &self.excluded)?;
        Ok(Self { included, ..self })
    }

    /// Keeps these columns, counted from 0, out of every model.
    ///
    /// # Errors
    /// If a column does not exist or is also included.
    pub fn with_excluded(self, columns: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let excluded = self.checked_columns("excluded columns", columns, &self.included)?;
        Ok(Self { excluded, ..self })
    }

    /// The table, with any products.
    pub fn predictors(&self) -> &Arc<Matrix> {
        self.problem.matrix()
    }

    /// The response.
    pub fn response(&self) -> &[f64] {
        self.problem.response()
    }

    /// The columns' names.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The rows' weights, if any were given.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// Whether models have an intercept. Cox's never do.
    pub fn has_intercept(&self) -> bool {
        self.intercept && self.family() != Family::Cox
    }

    /// Checks that there is one finite value for each row.
    pub(crate) fn check_each_row(&self, what: &'static str, values: &[f64]) -> Result<(), Error> {
        let (found, expected) = (values.len(), self.response().len());
        if found != expected {
            return Err(Error::Length { what, found, expected, dimension: "rows" });
        }
        match values.iter().position(|value| !value.is_finite()) {
            Some(row) => Err(Error::NotFinite { what, row, col: None, value: values[row] }),
            None => Ok(()),
        }
    }

    /// The columns that are neither included nor excluded.
    pub(crate) fn candidates(&self) -> Vec<usize> {
        let is_free = |column: &usize| {
            [&self.included, &self.excluded].iter().all(|list| list.binary_search(column).is_err())
        };
        (0..self.names.len()).filter(is_free).collect()
    }

    /// `columns`, ascending and without repeats. None may be among the `opposite` ones.
    pub(crate) fn checked_columns(
        &self,
        what: &'static str,
        columns: impl IntoIterator<Item = usize>,
        opposite: &[usize],
    ) -> Result<Vec<usize>, Error> {
        let mut columns: Vec<usize> = columns.into_iter().collect();
        columns.sort_unstable();
        columns.dedup();
        let count = self.names.len();
        let reason = if let Some(index) = columns.last().filter(|&&index| index >= count) {
            format!("index {index} is past the table's {count} columns")
        } else if let Some(&both) = columns.iter().find(|c| opposite.binary_search(c).is_ok()) {
            format!("\"{}\" is both included and excluded", self.names[both])
        } else {
            return Ok(columns);
        };
        Err(Error::invalid(what, reason))
    }
}
