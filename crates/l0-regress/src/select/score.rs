//! The criteria of fitted models, and the choice among them.

use l0_core::tolerance;

use crate::prepare::design::Design;
use crate::problem::criterion::Criterion;
use crate::problem::regression::Regression;
use crate::problem::subsets::Model;

/// The n of the criteria.
pub(crate) fn observations(regression: &Regression, design: &Design) -> f64 {
    if regression.weights_are_counts { design.weight } else { design.rows as f64 }
}

/// Fills in every criterion but cross-validation. `null` is the deviance with no predictors.
pub(crate) fn score(models: &mut [Model], regression: &Regression, design: &Design, null: f64) {
    let n = observations(regression, design);
    let intercept = f64::from(u8::from(regression.intercept));
    let floored = |rss: f64| rss.max(noise_floor(design));
    let variance = |rss: f64, fitted: f64| (fitted < n).then(|| floored(rss) / (n - fitted));

    let mut largest_first = models.iter().rev().filter(|model| model.rank == 1);
    let noise = design
        .full_rss
        .and_then(|rss| variance(rss, design.rank as f64 + intercept))
        .or_else(|| largest_first.find_map(|model| variance(model.rss, model.parameters as f64)));
    let (blocks, saturated) = (&design.blocks, saturated(regression));
    for model in models {
        let (rss, fitted) = (floored(model.rss), model.parameters as f64);
        let mut misfit = model.deviance + saturated;
        if regression.family().is_least_squares() {
            misfit = n * (rss / n).ln();
            model.adjusted_r2 = variance(rss, fitted)
                .zip(variance(null, intercept))
                .map(|(unexplained, whole)| 1.0 - unexplained / whole);
            model.cp = noise.map(|noise| rss / noise - n + 2.0 * fitted);
        }
        model.r2 = if null > 0.0 { 1.0 - model.deviance / null } else { 0.0 };
        model.aic = misfit + 2.0 * fitted;
        model.bic = misfit + n.ln() * fitted;
        let chosen = model.size - blocks.idle.len() - blocks.included;
        model.ebic = model.bic + 2.0 * log_choose(blocks.candidates() as f64, chosen as f64);
    }
}

/// −2 times the log-likelihood of a model of deviance 0, outside least squares.
fn saturated(regression: &Regression) -> f64 {
    let weight = |row: usize| regression.weights().map_or(1.0, |weights| weights[row]);
    let rows = regression.response().iter().enumerate();
    rows.map(|(row, &y)| weight(row) * regression.family().saturated(y)).sum()
}

/// Sums of squares below this are not told apart.
fn noise_floor(design: &Design) -> f64 {
    (tolerance::ABSOLUTE_GAP * design.total_squares()).max(1e-280)
}

/// The index of the best model of rank 1, and of the smallest on a tie.
///
/// A model with no degree of freedom left fits any response, so it is never preferred.
pub(crate) fn select(
    models: &[Model],
    criterion: Criterion,
    regression: &Regression,
    design: &Design,
) -> usize {
    let (n, is_gaussian) =
        (observations(regression, design), regression.family().is_least_squares());
    let badness = |model: &Model| {
        let score = model.score(criterion)?;
        match criterion {
            Criterion::CrossValidation { .. } if is_gaussian => {
                Some(score.max(noise_floor(design) / design.weight))
            }
            Criterion::CrossValidation { .. } => Some(score),
            Criterion::AdjustedR2 => Some(-score),
            _ => ((model.parameters as f64) < n).then_some(score),
        }
    };
    let ranked_first = models.iter().enumerate().filter(|(_, model)| model.rank == 1);
    ranked_first
        .filter_map(|(index, model)| Some((index, badness(model)?)))
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(0, |(index, _)| index)
}

/// The logarithm of the number of ways to choose `k` of `n`.
pub(crate) fn log_choose(n: f64, k: f64) -> f64 {
    libm::lgamma(n + 1.0) - libm::lgamma(k + 1.0) - libm::lgamma(n - k + 1.0)
}
