//! Chooses how the best models of a design are searched for.

use std::ops::RangeInclusive;

use l0_core::{Error, Status};

use super::budget::{Budget, PROOF_SHARE, weakest};
use super::{by_size, shortlist, tree};
use crate::prepare::design::Design;
use crate::problem::regression::Regression;
use crate::problem::subsets::Model;
use l0_search::settings::Algorithm;

/// The most variables for the tree, whose every node works on a dense square of them.
const MOST_FOR_TREE: usize = 1024;

/// The models of one design.
pub(crate) struct Searched {
    /// By size and rank; never empty.
    pub models: Vec<Model>,
    /// Allows for models that a limit left unlisted.
    pub status: Status,
    pub is_cut_short: bool,
}

/// The design of the included columns and these `candidates`, or the limit that came first.
pub(crate) fn design_in_time(
    regression: &Regression,
    candidates: &[usize],
    weights: Option<&[f64]>,
    budget: &Budget,
) -> Result<Design, Status> {
    Design::new(regression, candidates, weights, &|| budget.should_abandon())
        .ok_or_else(|| budget.interruption().unwrap_or(Status::TimeLimit))
}

/// The design of all the regression's columns or, with the limit that prevented it, of as many as
/// there was time for.
pub(crate) fn prepare(regression: &Regression, budget: &Budget) -> (Design, Option<Status>) {
    let (candidates, weights) = (regression.candidates(), regression.weights());
    let can_shorten = candidates.len() > 2 * shortlist::LENGTH;
    let part = budget.part(if can_shorten { PROOF_SHARE } else { 1.0 });
    let stop = match design_in_time(regression, &candidates, weights, &part) {
        Ok(design) => return (design, None),
        Err(stop) => stop,
    };
    let few = can_shorten.then(|| shortlist::shortlist(regression, &candidates, &budget.part(0.5)));
    let design = few.and_then(|few| design_in_time(regression, &few, weights, budget).ok());
    (design.unwrap_or_else(|| Design::of_included(regression)), Some(stop))
}

/// The `best` best models of each of `sizes`, or of the nearest size that has any.
pub(crate) fn search(
    regression: &Regression,
    design: &Design,
    sizes: RangeInclusive<usize>,
    best: usize,
    budget: &Budget,
) -> Result<Searched, Error> {
    let variables = design.columns.len();
    // Included columns that depend on each other under bounds use up slots but no rank.
    let most = match (regression.copies_count(), regression.has_bounds()) {
        (true, _) => variables,
        (false, true) => variables.min(design.rank + design.included),
        (false, false) => design.rank,
    };
    let inner =
        |size: usize| size.saturating_sub(design.redundant.len()).clamp(design.included, most);
    let sizes = inner(*sizes.start())..inner(*sizes.end()) + 1;

    let suits_tree = design.is_tall() && variables <= MOST_FOR_TREE || variables <= 16;
    let is_tuned = budget.settings.algorithm == Algorithm::Tuned;
    let (found, stop) = if variables == 0 || suits_tree && is_tuned && !regression.has_bounds() {
        tree::search(design, sizes, best, budget)
    } else {
        by_size::search(regression, design, sizes, best, budget)?
    };
    if found.is_empty() {
        let reason = "they depend on each other, and the ridge is too small to tell them apart";
        return Err(Error::invalid("included columns", reason));
    }
    Ok(Searched {
        status: weakest(found.iter().map(|found| found.status).chain(stop)),
        models: found.iter().map(|found| design.model(found)).collect(),
        is_cut_short: stop.is_some(),
    })
}
