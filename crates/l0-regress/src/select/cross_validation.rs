//! Prediction error on held-out rows, with the whole search repeated inside each fold.

use l0_core::{Error, Matrix, Status};

use super::folds::deal;
use crate::problem::criterion::Criterion;
use crate::problem::family::Family;
use crate::problem::regression::Regression;
use crate::problem::subsets::Model;
use crate::search::budget::Budget;
use crate::search::choice::{design_in_time, search};
use crate::search::likelihood::risk::AtRisk;
use crate::search::plan::Plan;
use crate::search::scorer::Scorer;

/// Held-out rows are gathered this many at a time, so that all models find them in the cache.
const BLOCK: usize = 256;

/// Sets `cv_error` on the models of rank 1, and returns the status of each fold's search.
pub(crate) fn cross_validate(
    regression: &Regression,
    models: &mut [Model],
    (folds, seed): (usize, u64),
    budget: &Budget,
) -> Result<Vec<Status>, Error> {
    let weights =
        regression.weights.clone().unwrap_or_else(|| vec![1.0; regression.response().len()]);
    let dealt = deal(regression, folds, seed);
    let folds = dealt.len();
    let mut models: Vec<&mut Model> = models.iter_mut().filter(|model| model.rank == 1).collect();
    let (sizes, candidates) =
        (models[0].size..=models[models.len() - 1].size, regression.candidates());

    let (mut squares, mut held_weight) = (vec![0.0; models.len()], 0.0);
    let mut statuses = Vec::new();
    for (fold, held) in dealt.iter().enumerate() {
        let mut training = weights.clone();
        held.iter().for_each(|&row| training[row] = 0.0);
        let regression = &*regression.refilled(|row| usize::from(training[row] > 0.0))?;
        let design = match design_in_time(regression, &candidates, Some(&training), budget) {
            Ok(design) => design,
            Err(stop) => {
                statuses.resize(folds, stop);
                break;
            }
        };
        let part = budget.part(((folds - fold) as f64).recip());
        let scorer = Scorer::new(regression, &design, Criterion::Bic);
        let plan = Plan::of_sizes(regression, &design, &scorer, sizes.clone());
        let trained = search(regression, (&design, Some(&training)), &plan, &part)?;
        statuses.push(trained.status);
        held_weight += held.iter().map(|&row| weights[row]).sum::<f64>();
        let errors = match regression.family() {
            Family::Cox => Vec::from_iter(
                trained.models.iter().map(|it| partial_deviance(regression, it, &training)),
            ),
            _ => deviances(regression, &trained.models, held),
        };
        for (model, sum) in models.iter().zip(&mut squares) {
            // A fold that has no model of this size has nothing better than its largest below it.
            *sum += errors
                [trained.models.iter().rposition(|rival| rival.size <= model.size).unwrap_or(0)];
        }
    }
    for (model, sum) in models.iter_mut().zip(squares) {
        model.cv_error = (held_weight > 0.0).then(|| sum / held_weight);
    }
    Ok(statuses)
}

/// What the held-out rows add to the deviance of the `training` rows under a model of Cox's. A
/// partial likelihood has no terms by row (Verweij and van Houwelingen, 1993).
fn partial_deviance(regression: &Regression, model: &Model, training: &[f64]) -> f64 {
    let linear = regression.linear(model);
    let [all, trained] = [regression.weights(), Some(training)].map(|weights| {
        let at_risk = AtRisk::new(regression, weights, &linear);
        at_risk.deviance + at_risk.risks.saturated()
    });
    all - trained
}

/// Each model's weighted deviance on these `rows`.
fn deviances(regression: &Regression, models: &[Model], rows: &[usize]) -> Vec<f64> {
    let table = regression.predictors();
    let deviance = |row: usize, linear: f64| {
        let offset = regression.offset().map_or(0.0, |offset| offset[row]);
        let observation = regression.observation(row, linear + offset, regression.dispersion);
        observation.weight * observation.deviance
    };
    let mut sums = vec![0.0; models.len()];
    for rows in rows.chunks(BLOCK) {
        let block =
            Matrix::from_fn(rows.len(), table.cols(), |row, col| table.column(col)[rows[row]]);
        for (model, sum) in models.iter().zip(&mut sums) {
            let fitted = model.predict(&block).into_iter().zip(rows);
            *sum += fitted.map(|(fitted, &row)| deviance(row, fitted)).sum::<f64>();
        }
    }
    sums
}
