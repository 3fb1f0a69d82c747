//! Puts the selected model among the listed ones.

use std::time::Duration;

use l0_core::Status;

use super::score::shape;
use crate::prepare::design::Design;
use crate::problem::criterion::Criterion;
use crate::problem::subsets::{Model, Selected, Subsets};
use crate::search::budget::{is_finished, weakest};
use crate::search::choice::Searched;
use crate::search::scorer::Scorer;

/// The result, but for its notes and costs. With `is_alone` no other size is listed.
pub(crate) fn pick(
    searched: Searched,
    design: &Design,
    scorer: &Scorer,
    is_alone: bool,
) -> Subsets {
    let Searched { mut models, selected: ranked, mut status, .. } = searched;
    let mut scorer = scorer.clone();
    let is_folded = models.iter().any(|model| model.cv_error.is_some());
    if !is_folded && matches!(scorer.criterion, Criterion::CrossValidation { .. }) {
        scorer.criterion = Criterion::Bic;
    }
    let (criterion, least_error) =
        (scorer.criterion, scorer.noise_floor.unwrap_or(0.0) / design.weight);
    let badness = |model: &Model| match is_folded {
        true => model.cv_error.map_or(f64::INFINITY, |error| error.max(least_error)),
        false => scorer.score(model.deviance, shape(model, design)),
    };
    let listed =
        (0..models.len()).min_by(|&a, &b| badness(&models[a]).total_cmp(&badness(&models[b])));
    let mut selected = listed.unwrap_or(0);
    let (proof, lower_bound) = match ranked.first() {
        Some((leader, lower_bound)) => {
            let tie = 1e-11 * (badness(leader).abs() + design.observations);
            if models.is_empty() {
                models.extend(ranked.iter().map(|it| it.0.clone()));
                status = weakest(models.iter().map(|model| model.status));
            } else if badness(leader) + tie < badness(&models[selected]) {
                selected = models.partition_point(|model| model.size <= leader.size);
                models.insert(selected, Model { rank: 0, ..leader.clone() });
            }
            (leader.status, *lower_bound)
        }
        // Only the best of each size competed.
        None if is_finished(status) => (status, f64::INFINITY),
        None => (status, if is_folded { 0.0 } else { f64::NEG_INFINITY }),
    };
    let model = &models[selected];
    let (score, size) = (model.score(criterion).unwrap_or(model.bic), model.size);
    let lower_bound = match criterion {
        Criterion::AdjustedR2 => score.max(-lower_bound),
        _ => score.min(lower_bound),
    };
    let proof = match proof {
        Status::Optimal | Status::Separated if model.is_separated => Status::Separated,
        Status::Separated => Status::Optimal,
        other => other,
    };
    if is_alone && ranked.is_empty() {
        selected -= models.partition_point(|model| model.size < size);
        models.retain(|model| model.size == size);
    }
    let (selection, rows) = (Selected { status: proof, score, lower_bound }, design.rows);
    let (notes, nodes, elapsed) = (Vec::new(), 0, Duration::ZERO);
    let (estimates, dispersion, stability) = (Vec::new(), None, None);
    Subsets {
        estimates,
        dispersion,
        stability,
        status,
        models,
        selected,
        selection,
        criterion,
        rows,
        notes,
        nodes,
        elapsed,
    }
}
