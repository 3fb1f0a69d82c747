//! One regression from start to end.

use std::time::{Duration, Instant};

use l0_core::{Error, Status};
use l0_search::settings::Settings;

use crate::infer::{bootstrap, dispersion, doubts, estimates};
use crate::prepare::design::Design;
use crate::problem::criterion::Criterion;
use crate::problem::family::Family;
use crate::problem::method::Method;
use crate::problem::note::Note;
use crate::problem::regression::{Regression, Sizes};
use crate::problem::subsets::Subsets;
use crate::search::budget::{Budget, has_ended, weakest};
use crate::search::choice;
use crate::search::plan::{Goal, Plan};
use crate::search::scorer::{Scorer, Shape};
use crate::select::defaults::Scope;
use crate::select::{cross_validation, pick, remarks, score};

/// With no size given, the time for the search unless the solver has its own limit.
const DEFAULT_TIME: Duration = Duration::from_secs(20);

/// Finds the best model by the criterion, and the best of each size.
pub fn regress(settings: &Settings, regression: &Regression) -> Result<Subsets, Error> {
    settings.validate()?;
    let mut budget = Budget::new(settings, 1.0);
    let regression = &mut regression.closed()?;
    regression.check_size()?;
    regression.check_family()?;
    choice::check_algorithm(regression, settings.algorithm)?;
    let (design, abandoned) = choice::prepare(regression, &budget);
    let has_default_time =
        matches!(regression.sizes, Sizes::Default) && settings.time_limit.is_none();
    if has_default_time {
        budget.clock.deadline = Some(Instant::now() + DEFAULT_TIME);
    }
    let own = budget.part(if regression.bootstrap.is_some() { 0.4 } else { 1.0 });
    if regression.family() == Family::NegativeBinomial && regression.dispersion.is_none() {
        regression.estimates_dispersion = true;
        regression.dispersion = Some(dispersion::estimate(regression, &design, &own.part(0.4))?);
    }
    let mut subsets = search(regression, (&design, abandoned), &own)?;
    let model = &subsets.models[subsets.selected];
    subsets.notes.extend(doubts::doubts(regression, model));
    (subsets.estimates, subsets.dispersion) =
        (estimates::estimates(regression, model), regression.dispersion);
    subsets.rows = regression.weights().map_or(regression.response().len(), |weights| {
        weights.iter().filter(|&&weight| weight > 0.0).count()
    });
    if let Some(resamples) = regression.bootstrap {
        let select =
            |resample: &Regression, budget: &Budget| match choice::prepare(resample, budget) {
                (design, None) => search(resample, (&design, None), budget).map(Some),
                _ => Ok(None),
            };
        let (stability, note) =
            bootstrap::stability((regression, &subsets), resamples, &budget, &select)?;
        subsets.notes.extend(note);
        subsets.stability = stability;
        if budget.interruption() == Some(Status::Interrupted) {
            subsets.status = Status::Interrupted;
        }
    }
    if has_default_time && !has_ended(subsets.status) {
        subsets.notes.push(Note::DefaultTimeLimit { limit: DEFAULT_TIME });
    }
    (subsets.nodes, subsets.elapsed) = (budget.nodes(), budget.clock.elapsed());
    Ok(subsets)
}

/// `abandoned` is the limit, if any, that left columns out of the design.
fn search(
    regression: &Regression,
    (design, abandoned): (&Design, Option<Status>),
    budget: &Budget,
) -> Result<Subsets, Error> {
    let (scope, weighted) = (Scope::new(regression, design), (design, regression.weights()));
    let mut notes = [design.notes.clone(), scope.notes.clone()].concat();
    let fallback = Scorer::new(regression, design, scope.default_criterion);
    let by_sizes = Plan {
        is_open_ended: scope.is_open_ended,
        best: regression.best,
        ..Plan::of_sizes(regression, design, &fallback, scope.sizes.clone())
    };
    let asked = regression.criterion.unwrap_or(scope.default_criterion);
    let mut scorer = Scorer::new(regression, design, asked);
    if asked == Criterion::Cp && scorer.variance.is_none() {
        let first = Plan { best: 1, ..by_sizes.clone() };
        let first = choice::search(regression, weighted, &first, &budget.part(0.4))?;
        scorer.variance = score::variance_of_largest(&scorer, &first.models, design);
    }
    let folds = match asked {
        Criterion::CrossValidation { folds, seed } => Some((folds, seed)),
        _ => None,
    };
    let smallest = Shape { blocks: by_sizes.sizes.start, variables: by_sizes.sizes.start };
    if folds.is_none() && scorer.score_by(asked, 1.0, smallest).is_none() {
        scorer.criterion = Criterion::Bic;
    }
    let goal = if regression.is_selected_only { Goal::Selection } else { Goal::Both };
    let is_by_sizes = folds.is_some() || regression.method != Method::Exhaustive;
    let plan = if is_by_sizes { by_sizes } else { Plan { goal, scorer: &scorer, ..by_sizes } };

    // The models that are reported matter more than those of any one fold.
    let part = budget.part(if folds.is_some() { 0.4 } else { 1.0 });
    let mut searched = choice::search(regression, weighted, &plan, &part)?;
    if plan.goal == Goal::Selection && searched.selected.is_empty() {
        // No model leaves a degree of freedom, so the best of the smallest size stands in.
        searched =
            choice::search(regression, weighted, &Plan { goal: Goal::Sizes, ..plan }, &part)?;
    }
    score::score(&mut searched, design, &scorer);
    if let Some(stop) = abandoned {
        // Nothing is known about the columns that were left out.
        searched.selected.iter_mut().for_each(|it| it.1 = f64::NEG_INFINITY);
        for model in
            searched.models.iter_mut().chain(searched.selected.iter_mut().map(|it| &mut it.0))
        {
            (model.status, model.lower_bound) = (stop, 0.0);
        }
    }
    let fold_statuses = match folds.filter(|_| abandoned.is_none()) {
        Some(folds) => {
            cross_validation::cross_validate(regression, &mut searched.models, folds, budget)?
        }
        None => Vec::new(),
    };
    // Separation inside a fold says nothing of the models that are reported.
    let of_folds = fold_statuses.iter().copied().filter(|&status| status != Status::Separated);
    searched.status = weakest(of_folds.chain(abandoned).chain([searched.status]));
    let is_cut_short = searched.is_cut_short;
    let mut subsets = pick::pick(searched, design, &scorer, regression.is_selected_only);

    notes.extend((subsets.criterion != asked).then_some(Note::NoScore { criterion: asked }));
    notes.extend(remarks::on_models(regression, design, &scope, &subsets));
    if abandoned.is_some() {
        notes.push(Note::ColumnsNotReached { searched: design.columns.len() - design.included });
    } else {
        notes.extend(remarks::on_sizes(regression, design, &scope, (&subsets, is_cut_short)));
    }
    let unproven = fold_statuses.iter().filter(|&&status| !has_ended(status)).count();
    notes.extend((unproven > 0).then_some(Note::UnprovenFolds { folds: unproven }));
    if subsets.models[0].size == 0 && subsets.selected > 0 {
        subsets.models.remove(0);
        subsets.selected -= 1;
    }
    for model in &mut subsets.models {
        for value in [&mut model.deviance, &mut model.objective, &mut model.lower_bound] {
            *value += scorer.offset;
        }
    }
    Ok(Subsets { notes, ..subsets })
}
