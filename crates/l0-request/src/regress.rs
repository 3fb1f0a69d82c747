//! Which regression models to look for, those that were found, and what they predict.

use l0solve::{Bounds, Criterion, Error, Estimate, Family, Method, Model, Regression, Subsets};

use crate::read::{self, Read};
use crate::{Given, Limits, Record, Value, apply, ensure, record, request};

request! {
    #[command(next_help_heading = "Models")]
    Request {
        /// How the target is distributed [default: gaussian]
        family: Option<Family> = family,
        /// The negative binomial's variance is mean + mean²/THETA [default: estimated]
        #[arg(value_name = "THETA")]
        dispersion: Option<f64> = read::amount,
        /// How the subsets are searched; the stepwise ways prove nothing [default: exhaustive]
        method: Option<Method> = method,
        /// Find the best model of every size up to K [default: the criterion sets it]
        #[arg(value_name = "K")]
        max_size: Option<usize> = read::count,
        /// Find the best model of this size only
        #[arg(value_name = "K", conflicts_with = "max_size")]
        size: Option<usize> = read::count,
        /// Find the N best models of each size [default: 1]
        #[arg(value_name = "N")]
        best: Option<usize> = read::positive_count,
        /// Find only the selected model or, with --best N, the N best by the criterion
        selected_only: bool = read::flag,
        /// What the selected model is the best by [default: bic, or ebic with few rows]
        select: Option<Criterion> = criterion,
        /// The number of folds of --select cv [default: 10]
        #[arg(value_name = "N")]
        folds: Option<usize> = read::count,
        /// Repeat the selection on N resamples, and report how often each term wins
        #[arg(value_name = "N")]
        bootstrap: Option<usize> = read::positive_count,
        /// Decides which rows share a fold, or a resample [default: 0]
        seed: Option<u64> = read::whole,
        /// Let a product enter only with both of its parents
        hierarchy: bool = read::flag,
        /// Fit through the origin
        #[arg(long = "no-intercept", num_args = 0, default_missing_value = "false")]
        intercept: Option<bool> = read::flag,
        #[command(flatten)]
        limits: Limits,
    }
}

fn family(value: Value) -> Read<Family> {
    use Family::*;
    let all = [Gaussian, Binomial, Poisson, NegativeBinomial, Cox];
    read::choice(value, "a family", &all.map(|it| (it.as_str(), it)))
}

fn method(value: Value) -> Read<Method> {
    let all = [Method::Exhaustive, Method::Forward, Method::Backward, Method::Replacement];
    read::choice(value, "a method", &all.map(|it| (it.as_str(), it)))
}

fn criterion(value: Value) -> Read<Criterion> {
    use Criterion::*;
    let all = [Bic, Ebic, Aic, Aicc, Cp, AdjustedR2, CrossValidation { folds: 10, seed: 0 }];
    read::choice(value, "a criterion", &all.map(|it| (it.as_str(), it)))
}

impl Request {
    pub fn is_folded(&self) -> bool {
        matches!(self.select, Some(Criterion::CrossValidation { .. }))
    }

    /// Sets these options of a regression that has all of its columns.
    pub fn apply(&self, mut regression: Regression) -> Result<Regression, Error> {
        let mut criterion = self.select;
        if let Some(Criterion::CrossValidation { folds, seed }) = &mut criterion {
            (*folds, *seed) = (self.folds.unwrap_or(*folds), self.seed.unwrap_or(*seed));
        }
        regression = regression
            .with_intercept(self.intercept.unwrap_or(true))
            .with_hierarchy(self.hierarchy)
            .with_method(self.method.unwrap_or_default())
            .with_nonnegative(self.limits.is_nonnegative())
            .with_selected_only(self.selected_only);
        regression = apply(criterion, regression, Regression::with_criterion)?;
        regression = self.max_size.into_iter().fold(regression, Regression::with_max_size);
        regression = self.size.into_iter().fold(regression, Regression::with_size);
        regression = apply(self.best, regression, Regression::with_best)?;
        regression = apply(self.family, regression, Regression::with_family)?;
        regression = apply(self.dispersion, regression, Regression::with_dispersion)?;
        let resample = |it: Regression, count| it.with_bootstrap(count, self.seed.unwrap_or(0));
        regression = apply(self.bootstrap, regression, resample)?;
        regression = apply(self.limits.ridge, regression, Regression::with_ridge)?;
        apply(self.limits.stated(Bounds::none())?, regression, Regression::with_bounds)
    }
}

/// The table `x` and the response `y` of an estimator or of R, with their groups and products.
pub fn laid_out(given: &dyn Given) -> Result<Regression, Error> {
    let table = given.require("x", read::matrix)?;
    let response = given.get("y", read::numbers)?.unwrap_or_else(|| vec![0.0; table.rows()]);
    let mut regression = Regression::new(table, response)?;
    regression = apply(given.get("names", read::texts)?, regression, Regression::with_names)?;
    let names = given.get("group_names", read::texts)?.unwrap_or_default();
    let groups = given.get("groups", |it| read::each(it, read::indices))?.unwrap_or_default();
    regression = regression.with_groups(names.into_iter().zip(groups))?;
    let has_products = given.get("interactions", read::flag)? == Some(true);
    if has_products { regression.with_interactions() } else { Ok(regression) }
}

/// The whole regression of a caller that has arrays in place of a table's named columns.
pub fn of_arrays(given: &dyn Given) -> Result<Regression, Error> {
    let (numbers, indices) = (|it| given.get(it, read::numbers), |it| given.get(it, read::indices));
    let mut regression = laid_out(given)?;
    regression = apply(numbers("weights")?, regression, Regression::with_weights)?;
    regression = apply(numbers("counts")?, regression, Regression::with_counts)?;
    regression = apply(numbers("offset")?, regression, Regression::with_offset)?;
    regression = apply(numbers("trials")?, regression, Regression::with_trials)?;
    let events = numbers("event")?.map(|all| Vec::from_iter(all.iter().map(|&it| it != 0.0)));
    regression = apply(events, regression, Regression::with_events)?;
    let gaps = given.get("imputed_rows", |it| read::each(it, read::indices))?.unwrap_or_default();
    regression = regression.with_imputed(indices("imputed")?.into_iter().flatten().zip(gaps))?;
    regression = apply(indices("fold_by")?, regression, Regression::with_fold_labels)?;
    regression = apply(indices("include")?, regression, Regression::with_included)?;
    regression = apply(indices("exclude")?, regression, Regression::with_excluded)?;
    Request::read(given)?.apply(regression)
}

/// What every front end says of a search, with each model as `spell` gives it.
pub fn answer(
    regression: &Regression,
    found: &Subsets,
    spell: impl Fn(&Model) -> Record,
) -> Record {
    record! {
        status: found.status.as_str(),
        family: regression.family().as_str(),
        rows: found.rows,
        criterion: found.criterion.as_str(),
        nodes: found.nodes,
        seconds: found.elapsed.as_secs_f64(),
        selected: found.selected,
        selection: record! {
            status: found.selection.status.as_str(),
            score: found.selection.score,
            lower_bound: found.selection.lower_bound,
        },
        dispersion: found.dispersion,
        estimates: Value::list(found.estimates.iter().map(|it| estimate(regression, it))),
        stability: found.stability.as_ref().map(|stability| {
            let terms = regression.terms().iter().zip(&stability.terms);
            record! {
                resamples: stability.resamples,
                selected: stability.selected,
                terms: Value::list(terms.map(|(term, &share)| record! { term: &term.name[..], share: share })),
            }
        }),
        models: Value::list(found.models.iter().map(spell)),
    }
    .optional(&["dispersion", "stability"])
}

/// The name of an estimate's variable.
pub fn variable<'a>(regression: &'a Regression, estimate: &Estimate) -> &'a str {
    estimate.variable.map_or("(intercept)", |column| &regression.names()[column])
}

fn estimate(regression: &Regression, estimate: &Estimate) -> Record {
    let record = record! {
        variable: variable(regression, estimate),
        coefficient: estimate.coefficient,
        standard_error: estimate.standard_error,
        lower: estimate.interval.map(|ends| ends[0]),
        upper: estimate.interval.map(|ends| ends[1]),
        ratio: estimate.ratio,
    };
    record.optional(&["ratio"])
}

/// What every front end says of a model.
pub fn model(regression: &Regression, model: &Model) -> Record {
    record! {
        size: model.size,
        rank: model.rank,
        status: model.status.as_str(),
        terms: Value::texts(model.terms.iter().map(|&term| &regression.terms()[term].name)),
        variables: Value::picked(regression.names(), &model.variables),
        coefficients: &model.coefficients[..],
        intercept: model.intercept,
        rss: model.rss,
        deviance: model.deviance,
        bic: model.bic,
        ebic: model.ebic,
        aic: model.aic,
        aicc: model.aicc,
        cp: model.cp,
        r2: model.r2,
        adjr2: model.adjusted_r2,
        cv: model.cv_error,
        objective: model.objective,
        lower_bound: model.lower_bound,
        gap: model.gap(),
        bound: model.bound,
        separating: Value::picked(regression.names(), &model.separating),
    }
}

/// The means of a model that Python or R has kept without its regression. Each of its
/// `coefficients` multiplies the product of some columns of `x`, which are its `sources`.
pub fn predict(given: &dyn Given) -> Result<Vec<f64>, Error> {
    let (rows, offset) = (given.require("x", read::matrix)?, given.get("offset", read::numbers)?);
    let sources = given.require("sources", |it| read::each(it, read::indices))?;
    ensure(sources.iter().flatten().all(|&col| col < rows.cols()), "a column is missing")?;
    let terms = given.require("coefficients", read::numbers)?.into_iter().zip(sources);
    let family = given.get("family", family)?.unwrap_or_default();
    family.predict(given.require("intercept", read::number)?, terms, &rows, offset.as_deref())
}
