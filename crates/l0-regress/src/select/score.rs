//! The criteria of fitted models.

use crate::prepare::design::Design;
use crate::problem::criterion::Criterion;
use crate::problem::subsets::Model;
use crate::search::choice::Searched;
use crate::search::scorer::{Scorer, Shape};

pub(crate) fn shape(model: &Model, design: &Design) -> Shape {
    let variables = model.parameters - usize::from(design.has_intercept);
    Shape { blocks: model.size - design.blocks.idle.len(), variables }
}

/// The variance that is left by the largest of the models that leaves any.
pub(crate) fn variance_of_largest(
    scorer: &Scorer,
    models: &[Model],
    design: &Design,
) -> Option<f64> {
    let mut largest_first = models.iter().rev().filter(|model| model.rank == 1);
    largest_first.find_map(|model| scorer.variance_of(model.rss, shape(model, design).variables))
}

/// Fills in every criterion but cross-validation.
pub(crate) fn score(searched: &mut Searched, design: &Design, scorer: &Scorer) {
    let (mut scorer, null) = (scorer.clone(), searched.null_deviance);
    scorer.variance = scorer.variance.or(variance_of_largest(&scorer, &searched.models, design));
    for model in searched.models.iter_mut().chain(searched.selected.iter_mut().map(|it| &mut it.0))
    {
        let (deviance, shape) = (model.deviance, shape(model, design));
        let by = |criterion| scorer.score_by(criterion, deviance, shape);
        model.r2 = if null > 0.0 { 1.0 - deviance / null } else { 0.0 };
        model.adjusted_r2 = by(Criterion::AdjustedR2).map(|score| -score);
        (model.cp, model.aicc) = (by(Criterion::Cp), by(Criterion::Aicc));
        [model.aic, model.bic, model.ebic] = [Criterion::Aic, Criterion::Bic, Criterion::Ebic]
            .map(|criterion| by(criterion).expect("these score every model"));
    }
}
