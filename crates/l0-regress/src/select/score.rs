//! The criteria of fitted models, and the choice among them.

use l0_core::tolerance;

use crate::prepare::design::Design;
use crate::problem::criterion::Criterion;
use crate::problem::regression::Regression;
use crate::problem::subsets::Model;

/// Fills in every criterion but cross-validation.
pub(crate) fn score(models: &mut [Model], regression: &Regression, design: &Design) {
    let n = if regression.weights_are_counts { design.weight } else { design.rows as f64 };
    let intercept = f64::from(u8::from(regression.intercept));
    let total = design.total_squares();
    let floored = |rss: f64| rss.max(noise_floor(design));
    let fitted = |model: &Model| (model.size - design.redundant.len()) as f64 + intercept;
    let variance = |rss: f64, fitted: f64| (fitted < n).then(|| floored(rss) / (n - fitted));

    let mut largest_first = models.iter().rev().filter(|model| model.rank == 1);
    let noise = design
        .full_rss
        .and_then(|rss| variance(rss, design.rank as f64 + intercept))
        .or_else(|| largest_first.find_map(|model| variance(model.rss, fitted(model))));
    for model in models {
        let (rss, fitted) = (floored(model.rss), fitted(model));
        model.r2 = if total > 0.0 { 1.0 - model.rss / total } else { 0.0 };
        model.adjusted_r2 = variance(rss, fitted)
            .zip(variance(total, intercept))
            .map(|(unexplained, whole)| 1.0 - unexplained / whole);
        model.aic = n * (rss / n).ln() + 2.0 * fitted;
        model.bic = n * (rss / n).ln() + n.ln() * fitted;
        model.cp = noise.map(|noise| rss / noise - n + 2.0 * fitted);
    }
}

/// Sums of squares below this are not told apart.
fn noise_floor(design: &Design) -> f64 {
    (tolerance::ABSOLUTE_GAP * design.total_squares()).max(1e-280)
}

/// The index of the best model of rank 1, and of the smallest on a tie.
///
/// A model with no degree of freedom left fits any response, so it is never preferred.
pub(crate) fn select(models: &[Model], criterion: Criterion, design: &Design) -> usize {
    let badness = |model: &Model| {
        let score = model.score(criterion)?;
        match criterion {
            Criterion::CrossValidation { .. } => {
                Some(score.max(noise_floor(design) / design.weight))
            }
            Criterion::AdjustedR2 => Some(-score),
            _ => model.adjusted_r2.and(Some(score)),
        }
    };
    let ranked_first = models.iter().enumerate().filter(|(_, model)| model.rank == 1);
    ranked_first
        .filter_map(|(index, model)| Some((index, badness(model)?)))
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(0, |(index, _)| index)
}
