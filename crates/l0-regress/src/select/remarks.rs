//! Notes on the models that were found, and on those that were not.

use super::defaults::Scope;
use super::overfit;
use crate::prepare::design::Design;
use crate::problem::note::Note;
use crate::problem::regression::Regression;
use crate::problem::subsets::{Model, Subsets};

/// The most notes on separation.
const MOST_SEPARATIONS: usize = 5;

pub(crate) fn on_models(
    regression: &Regression,
    design: &Design,
    scope: &Scope,
    found: &Subsets,
) -> Vec<Note> {
    let mut notes =
        Vec::from_iter(is_binary_by_default(regression).then_some(Note::BinaryResponse));
    notes.extend(separations(regression, &found.models));
    if scope.sizes.start() < scope.sizes.end() {
        notes.extend(overfit::warning(regression, design, found));
    }
    notes
}

/// Why the list of sizes has gaps, and why it ends where it does.
pub(crate) fn on_sizes(
    regression: &Regression,
    design: &Design,
    scope: &Scope,
    (found, is_cut_short): (&Subsets, bool),
) -> Vec<Note> {
    let (sizes, selected) = (&scope.sizes, found.selected_model().size);
    let available = design.blocks.list.len() + design.blocks.idle.len();
    let is_at_end = selected == *sizes.end() && selected < available && sizes.start() < sizes.end();
    let mut notes = Vec::from_iter(is_at_end.then_some(Note::LargestSelected));
    if regression.is_selected_only {
        return notes;
    }
    let ranked = found.models.iter().filter(|model| model.rank == 1);
    let listed = Vec::from_iter(ranked.map(|model| model.size));
    let size = listed[listed.len() - 1];
    let missing =
        Vec::from_iter((*sizes.start()..size).filter(|it| listed.binary_search(it).is_err()));
    notes.extend((!missing.is_empty()).then_some(Note::SizesMissing { sizes: missing }));
    notes.extend((size < *sizes.end()).then_some(match scope.is_open_ended && size > selected {
        true => Note::DefaultSize { max_size: size },
        false if is_cut_short => Note::SizesNotReached { size },
        false => Note::NoLargerModel { size },
    }));
    notes
}

fn is_binary_by_default(regression: &Regression) -> bool {
    let response = regression.response();
    let is_binary = response.iter().all(|&y| y == 0.0 || y == 1.0);
    regression.family.is_none() && is_binary && response.iter().any(|&y| y != response[0])
}

/// A note on each of the first few sets of separating columns that holds no earlier one.
fn separations(regression: &Regression, models: &[Model]) -> impl Iterator<Item = Note> {
    let mut causes: Vec<&Model> = Vec::new();
    for model in models.iter().filter(|model| model.is_separated) {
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
