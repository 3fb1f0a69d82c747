//! Chooses how the best models of a design are searched for.

use std::ops::RangeInclusive;

use l0_core::{Error, Status, tolerance};

use super::budget::{Budget, PROOF_SHARE, weakest};
use super::likelihood::Likelihoods;
use super::likelihood::loss::Loss;
use super::ranking::proof::prove;
use super::squares::Squares;
use super::terms::TermTree;
use super::tree::ColumnTree;
use super::{by_size, shortlist};
use crate::prepare::design::{Design, Found};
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
    /// The deviance with no predictors.
    pub null_deviance: f64,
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

/// Refuses the published algorithm where it has no say.
pub(crate) fn check_algorithm(regression: &Regression, algorithm: Algorithm) -> Result<(), Error> {
    let is_plain = regression.is_flat() && regression.family().is_least_squares();
    if algorithm == Algorithm::Paper && !is_plain {
        let reason =
            "\"paper\" knows only least squares, with no groups, whole factors or hierarchy";
        return Err(Error::invalid("algorithm", reason));
    }
    Ok(())
}

/// The `best` best models of each of `sizes`, or of the nearest size that has any. `weights` are
/// those that the design was made with.
pub(crate) fn search(
    regression: &Regression,
    (design, weights): (&Design, Option<&[f64]>),
    sizes: RangeInclusive<usize>,
    best: usize,
    budget: &Budget,
) -> Result<Searched, Error> {
    let (variables, blocks) = (design.columns.len(), &design.blocks);
    let (is_flat, counts) = (regression.is_flat(), (blocks.included, blocks.list.len()));
    // Included columns that depend on each other under bounds use up slots but no rank.
    let most = match (regression.copies_count() || !is_flat, regression.has_bounds()) {
        (true, _) => blocks.list.len(),
        (false, true) => variables.min(design.rank + design.included),
        (false, false) => design.rank,
    };
    let inner = |size: usize| size.saturating_sub(blocks.idle.len()).clamp(blocks.included, most);
    let sizes = inner(*sizes.start())..inner(*sizes.end()) + 1;

    let suits_tree = design.is_tall() && variables <= MOST_FOR_TREE || variables <= 16;
    let is_tuned = budget.settings.algorithm == Algorithm::Tuned;
    let mut null_deviance = design.total_squares();
    let (mut found, stop) = if let Some(loss) = Loss::of(regression.family()) {
        let likelihoods = Likelihoods::new(regression, design, weights, loss);
        null_deviance = likelihoods.null_deviance();
        prove(&TermTree::new(design, likelihoods), counts, sizes, best, budget)
    } else if !is_flat {
        prove(&TermTree::new(design, Squares::new(regression, design)), counts, sizes, best, budget)
    } else if variables == 0 || suits_tree && is_tuned && !regression.has_bounds() {
        prove(&ColumnTree::new(design), counts, sizes, best, budget)
    } else {
        by_size::search(regression, design, sizes, best, budget)?
    };
    if found.is_empty() {
        let reason = "they depend on each other, and the ridge is too small to tell them apart";
        return Err(Error::invalid("included columns", reason));
    }
    let mut models: Vec<Model> = found.iter().map(|found| design.model(found)).collect();
    if !is_flat {
        found.truncate(useful(regression, design, &found, &models));
        models.truncate(found.len());
    }
    Ok(Searched {
        status: weakest(found.iter().map(|found| found.status).chain(stop)),
        models,
        is_cut_short: stop.is_some(),
        null_deviance,
    })
}

/// How many of the models come before the sizes at which terms add nothing: because a smaller model
/// already spans all columns, or because the limits keep every further coefficient at 0.
fn useful(regression: &Regression, design: &Design, found: &[Found], models: &[Model]) -> usize {
    let floor = models.iter().map(|model| model.lower_bound).reduce(f64::min).unwrap_or(0.0);
    let is_last = |(found, model): &(&Found, &Model)| {
        if regression.has_bounds() {
            let resolution = 2.0 * tolerance::ABSOLUTE_GAP * design.total_squares();
            model.objective * (1.0 - 4.0 * tolerance::RELATIVE_GAP) <= floor + resolution
        } else {
            design.ridge == 0.0 && found.fit.variables.len() >= design.rank
        }
    };
    let last = found.iter().zip(models).filter(|(found, _)| found.rank == 1).find(is_last);
    last.map_or(models.len(), |(_, last)| models.partition_point(|model| model.size <= last.size))
}
