//! Best-subset regression, for the scikit-learn estimator.

use l0solve::{Bounds, Criterion, Error, Model, Regression};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::bad_input;
use crate::input::{self, Table, Vector};
use crate::interrupt::Interruptible;
use crate::options::{self, Options};
use crate::output::{self, Indices, Values};

/// `RegressOptions`, with what `for_table` adds.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Design<'py> {
    names: Vec<String>,
    weights: Option<Vector<'py>>,
    weights_are_counts: bool,
    fit_intercept: bool,
    include: Vec<usize>,
    exclude: Vec<usize>,
    max_nonzeros: Option<usize>,
    max_size: Option<usize>,
    criterion: String,
    folds: usize,
    seed: u64,
    bound: Option<(Option<f64>,)>,
    positive: bool,
    ridge: f64,
}

impl Design<'_> {
    fn criterion(&self) -> Result<Criterion, Error> {
        let folded = Criterion::CrossValidation { folds: self.folds, seed: self.seed };
        let all = [Criterion::Bic, Criterion::Aic, Criterion::Cp, Criterion::AdjustedR2, folded];
        all.into_iter().find(|known| known.as_str() == self.criterion).ok_or_else(|| {
            let reason = format!("must be bic, aic, cp, adjr2 or cv; got {:?}", self.criterion);
            Error::invalid("criterion", reason)
        })
    }

    fn regression(&self, table: &Table<'_>, response: &Vector<'_>) -> Result<Regression, Error> {
        let mut regression = Regression::new(input::matrix(table)?, input::vector(response))?
            .with_names(&self.names)?
            .with_intercept(self.fit_intercept)
            .with_included(self.include.iter().copied())?
            .with_excluded(self.exclude.iter().copied())?
            .with_criterion(self.criterion()?)?
            .with_nonnegative(self.positive)
            .with_ridge(self.ridge)?;
        regression = match self.weights.as_ref().map(input::vector) {
            Some(counts) if self.weights_are_counts => regression.with_counts(counts)?,
            Some(weights) => regression.with_weights(weights)?,
            None => regression,
        };
        if let Some((radius,)) = self.bound {
            regression =
                regression.with_bounds(radius.map_or(Bounds::auto(), Bounds::symmetric))?;
        }
        regression = self.max_size.into_iter().fold(regression, Regression::with_max_size);
        Ok(self.max_nonzeros.into_iter().fold(regression, Regression::with_size))
    }
}

/// The fields of the Python `Model`.
#[derive(IntoPyObject)]
struct Fitted<'py> {
    size: usize,
    status: &'static str,
    support: Indices<'py>,
    coefficients: Values<'py>,
    intercept: f64,
    rss: f64,
    gap: f64,
    bound: Option<f64>,
    r2: f64,
    adjr2: Option<f64>,
    aic: f64,
    bic: f64,
    cp: Option<f64>,
    cv: Option<f64>,
}

impl<'py> Fitted<'py> {
    fn new(py: Python<'py>, model: &Model) -> Self {
        Self {
            size: model.size,
            status: model.status.as_str(),
            support: output::indices(py, &model.variables),
            coefficients: PyArray1::from_slice(py, &model.coefficients),
            intercept: model.intercept,
            rss: model.rss,
            gap: model.gap(),
            bound: model.bound,
            r2: model.r2,
            adjr2: model.adjusted_r2,
            aic: model.aic,
            bic: model.bic,
            cp: model.cp,
            cv: model.cv_error,
        }
    }
}

/// What a regression found.
#[derive(IntoPyObject)]
pub struct Regressed<'py> {
    status: &'static str,
    models: Vec<Fitted<'py>>,
    selected: usize,
    notes: Vec<String>,
    nodes: u64,
}

/// Finds the best model of each size, and selects one.
#[pyfunction]
pub fn regress<'py>(
    py: Python<'py>,
    table: Table<'py>,
    response: Vector<'py>,
    options: Options<'py>,
) -> PyResult<Interruptible<Regressed<'py>>> {
    let design: Design<'_> = options.extract()?;
    let regression = design.regression(&table, &response).map_err(bad_input)?;
    let (found, raised) = options::run(&options, |it| it.regress(&regression))?;
    let regressed = Regressed {
        status: found.status.as_str(),
        models: found.models.iter().map(|model| Fitted::new(py, model)).collect(),
        selected: found.selected,
        notes: found.notes.iter().map(ToString::to_string).collect(),
        nodes: found.nodes,
    };
    Ok((regressed, raised))
}
