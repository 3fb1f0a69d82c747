//! Best-subset regression: its options and results, and its call on arrays.

use l0solve::{Bounds, Criterion, Error, Family, Model, Regression, Subsets};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::bad_input;
use crate::input::{self, Table, Vector};
use crate::interrupt::Interruptible;
use crate::options::{self, Options, Side};
use crate::output::{self, Indices, Values};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ModelOptions<'py> {
    family: Option<String>,
    max_size: Option<usize>,
    size: Option<usize>,
    best: usize,
    select: String,
    folds: usize,
    seed: u64,
    hierarchy: bool,
    intercept: bool,
    bound: Option<(Option<f64>,)>,
    lower: Option<Side<'py>>,
    upper: Option<Side<'py>>,
    nonnegative: bool,
    ridge: f64,
}

impl ModelOptions<'_> {
    pub fn family(&self) -> Option<Family> {
        let all = [Family::Gaussian, Family::Binomial, Family::Poisson];
        all.into_iter().find(|known| Some(known.as_str()) == self.family.as_deref())
    }

    fn criterion(&self) -> Result<Criterion, Error> {
        use Criterion::*;
        let folded = CrossValidation { folds: self.folds, seed: self.seed };
        let all = [Bic, Ebic, Aic, Cp, AdjustedR2, folded];
        all.into_iter().find(|known| known.as_str() == self.select).ok_or_else(|| {
            let reason = format!("must be bic, ebic, aic, cp, adjr2 or cv; got {:?}", self.select);
            Error::invalid("criterion", reason)
        })
    }

    fn bounds(&self) -> PyResult<Option<Bounds>> {
        let radius = self.bound.map(|(radius,)| radius.map_or(Bounds::auto(), Bounds::symmetric));
        match (self.lower.as_ref(), self.upper.as_ref()) {
            (None, None) => Ok(radius),
            sides => options::with_sides(radius.unwrap_or(Bounds::none()), sides, self.nonnegative)
                .map(Some),
        }
    }

    pub fn apply(&self, regression: Regression) -> PyResult<Regression> {
        let bounds = self.bounds()?;
        let stated = || {
            let mut regression = regression
                .with_intercept(self.intercept)
                .with_hierarchy(self.hierarchy)
                .with_nonnegative(self.nonnegative)
                .with_best(self.best)?
                .with_criterion(self.criterion()?)?
                .with_ridge(self.ridge)?;
            regression = self.family().into_iter().try_fold(regression, Regression::with_family)?;
            regression = self.max_size.into_iter().fold(regression, Regression::with_max_size);
            regression = self.size.into_iter().fold(regression, Regression::with_size);
            bounds.into_iter().try_fold(regression, Regression::with_bounds)
        };
        stated().map_err(bad_input)
    }
}

/// What an estimator says of its features and samples.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Samples<'py> {
    names: Vec<String>,
    include: Vec<usize>,
    exclude: Vec<usize>,
    weights: Option<Vector<'py>>,
    are_counts: bool,
    offset: Option<Vector<'py>>,
}

impl Samples<'_> {
    fn regression(&self, table: &Table<'_>, response: &Vector<'_>) -> Result<Regression, Error> {
        let regression = Regression::new(input::matrix(table)?, input::vector(response))?
            .with_names(&self.names)?
            .with_included(self.include.iter().copied())?
            .with_excluded(self.exclude.iter().copied())?;
        let regression = match self.weights.as_ref().map(input::vector) {
            Some(counts) if self.are_counts => regression.with_counts(counts)?,
            Some(weights) => regression.with_weights(weights)?,
            None => regression,
        };
        self.offset.iter().map(input::vector).try_fold(regression, Regression::with_offset)
    }
}

/// The fields of the Python `Model`.
#[derive(IntoPyObject)]
struct Fitted<'py> {
    size: usize,
    rank: usize,
    terms: Vec<String>,
    variables: Vec<String>,
    separating: Vec<String>,
    deviance: f64,
    objective: f64,
    lower_bound: f64,
    ebic: f64,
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
    fn new(py: Python<'py>, regression: &Regression, model: &Model) -> Self {
        let names = |all: &[usize]| all.iter().map(|&it| regression.names()[it].clone()).collect();
        Self {
            size: model.size,
            rank: model.rank,
            terms: model.terms.iter().map(|&it| regression.terms()[it].name.clone()).collect(),
            variables: names(&model.variables),
            separating: names(&model.separating),
            deviance: model.deviance,
            objective: model.objective,
            lower_bound: model.lower_bound,
            ebic: model.ebic,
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
    criterion: &'static str,
    rows: usize,
    nodes: u64,
    seconds: f64,
}

impl<'py> Regressed<'py> {
    pub fn new(py: Python<'py>, regression: &Regression, found: &Subsets) -> Self {
        Self {
            status: found.status.as_str(),
            models: found.models.iter().map(|model| Fitted::new(py, regression, model)).collect(),
            selected: found.selected,
            notes: found.notes.iter().map(ToString::to_string).collect(),
            criterion: found.criterion.as_str(),
            rows: found.rows,
            nodes: found.nodes,
            seconds: found.elapsed.as_secs_f64(),
        }
    }
}

/// Finds the best model of each size, and selects one.
#[pyfunction]
pub fn regress<'py>(
    py: Python<'py>,
    table: Table<'py>,
    response: Vector<'py>,
    options: Options<'py>,
) -> PyResult<Interruptible<Regressed<'py>>> {
    let (samples, models): (Samples<'_>, ModelOptions<'_>) =
        (options.extract()?, options.extract()?);
    let regression = models.apply(samples.regression(&table, &response).map_err(bad_input)?)?;
    let (found, raised) = options::run(&options, |it| it.regress(&regression))?;
    Ok((Regressed::new(py, &regression, &found), raised))
}
