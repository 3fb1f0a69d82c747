//! One regression from start to end.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use l0_core::{Error, Status};

use crate::prepare::design::Design;
use crate::problem::criterion::Criterion;
use crate::problem::note::Note;
use crate::problem::regression::{Regression, Sizes};
use crate::problem::subsets::{Model, Subsets};
use crate::search::budget::{Budget, weakest};
use crate::search::choice;
use crate::select::{cross_validation, overfit, score};
use l0_search::settings::Settings;

/// With no size given, a table of up to this many candidates gets every size.
const SMALL_TABLE: usize = 50;

/// With no size given, a larger table gets models of up to this many candidates.
const DEFAULT_SIZE: usize = 10;

/// With no size given, the time for the search unless the solver has its own limit.
const DEFAULT_TIME: Duration = Duration::from_secs(20);

/// The most notes on separation.
const MOST_SEPARATIONS: usize = 5;

/// Finds the best models of each size and recommends one.
pub fn regress(settings: &Settings, regression: &Regression) -> Result<Subsets, Error> {
    settings.validate()?;
    let mut budget = Budget::new(settings, 1.0);
    let regression = &regression.closed()?;
    regression.check_size()?;
    regression.check_family()?;
    choice::check_algorithm(regression, settings.algorithm)?;
    let (design, abandoned) = choice::prepare(regression, &budget);
    let mut notes = design.notes.clone();
    notes.extend(is_binary_by_default(regression).then_some(Note::BinaryResponse));
    let sizes = choose_sizes(regression, &design, &mut notes);
    let has_default_time =
        matches!(regression.sizes, Sizes::Default) && settings.time_limit.is_none();
    if has_default_time {
        budget.clock.deadline = Some(Instant::now() + DEFAULT_TIME);
    }

    let folds = match regression.criterion {
        Criterion::CrossValidation { folds, seed } if abandoned.is_none() => Some((folds, seed)),
        _ => None,
    };
    // The models that are reported matter more than those of any one fold.
    let part = budget.part(if folds.is_some() { 0.4 } else { 1.0 });
    let weighted = (&design, regression.weights());
    let searched = choice::search(regression, weighted, sizes.clone(), regression.best, &part)?;
    let mut models = searched.models;
    if let Some(stop) = abandoned {
        // Nothing is known about the columns that were left out.
        models.iter_mut().for_each(|model| (model.status, model.lower_bound) = (stop, 0.0));
    }
    score::score(&mut models, regression, &design, searched.null_deviance);
    notes.extend(separations(regression, &models));
    let fold_statuses = match folds {
        Some(folds) => cross_validation::cross_validate(regression, &mut models, folds, &budget)?,
        None => Vec::new(),
    };
    let mut criterion = regression.criterion;
    if models.iter().all(|model| model.score(criterion).is_none()) {
        notes.push(Note::NoScore { criterion });
        criterion = Criterion::Bic;
    }
    let mut selected = score::select(&models, criterion, regression, &design);
    notes.extend(overfit::warning(regression, &design, criterion, &models, selected));
    // Separation inside a fold says nothing of the models that are reported.
    let of_folds = fold_statuses.iter().copied().filter(|&status| status != Status::Separated);
    let status = weakest(of_folds.chain(abandoned).chain([searched.status]));

    let largest = models[models.len() - 1].size;
    let available = design.blocks.list.len() + design.blocks.idle.len();
    if has_default_time && (status == Status::TimeLimit || *sizes.end() < available) {
        notes.push(Note::DefaultTimeLimit { limit: DEFAULT_TIME });
    }
    if abandoned.is_some() {
        notes.push(Note::ColumnsNotReached { searched: design.columns.len() - design.included });
    } else if largest < *sizes.end() && searched.is_cut_short {
        notes.push(Note::SizesNotReached { size: largest });
    } else if largest < *sizes.end() {
        notes.push(Note::NoLargerModel { size: largest });
    } else if models[selected].size == largest && largest < available && sizes.start() < sizes.end()
    {
        notes.push(Note::LargestSelected);
    }
    let is_finished = |status: &Status| status.is_optimal() || *status == Status::Separated;
    let unproven = fold_statuses.iter().filter(|status| !is_finished(status)).count();
    notes.extend((unproven > 0).then_some(Note::UnprovenFolds { folds: unproven }));
    if models[0].size == 0 && selected > 0 {
        models.remove(0);
        selected -= 1;
    }
    let (nodes, elapsed) = (budget.nodes(), budget.clock.elapsed());
    Ok(Subsets { status, models, selected, criterion, rows: design.rows, notes, nodes, elapsed })
}

fn is_binary_by_default(regression: &Regression) -> bool {
    let response = regression.response();
    let is_binary = response.iter().all(|&y| y == 0.0 || y == 1.0);
    regression.family.is_none() && is_binary && response.iter().any(|&y| y != response[0])
}

/// A note on each of the first few sets of separating columns that holds no earlier one.
fn separations(regression: &Regression, models: &[Model]) -> impl Iterator<Item = Note> {
    let mut causes: Vec<&Model> = Vec::new();
    for model in
        models.iter().filter(|it| it.status == Status::Separated || !it.separating.is_empty())
    {
        let is_within =
            |cause: &&Model| cause.separating.iter().all(|c| model.separating.contains(c));
        if causes.len() < MOST_SEPARATIONS && !causes.iter().any(is_within) {
            causes.push(model);
        }
    }
    causes.into_iter().map(|model| Note::Separation {
        columns: model.separating.iter().map(|&column| regression.names[column].clone()).collect(),
        size: model.size,
    })
}

/// The sizes to search, with a note on any that were chosen for the user.
fn choose_sizes(
    regression: &Regression,
    design: &Design,
    notes: &mut Vec<Note>,
) -> RangeInclusive<usize> {
    let blocks = &design.blocks;
    let (included, candidates) = (blocks.included + blocks.idle.len(), blocks.candidates());
    if !design.is_tall() && candidates > 0 {
        notes.push(Note::FewRows { rows: design.rows, columns: design.columns.len() });
    }
    match regression.sizes {
        Sizes::Only(size) => size..=size,
        Sizes::UpTo(size) => included..=size.min(included + candidates),
        Sizes::Default if design.is_tall() && candidates <= SMALL_TABLE => {
            included..=included + candidates
        }
        Sizes::Default => {
            // As a model nears the number of rows its rss nears 0, and BIC and AIC with it.
            let max_size = included + candidates.min(DEFAULT_SIZE).min(design.rows.div_ceil(2));
            notes.extend(
                (max_size < included + candidates).then_some(Note::DefaultSize { max_size }),
            );
            included..=max_size
        }
    }
}
