//! Chooses how the best models of a design are searched for.

use l0_core::{Error, Status, tolerance};
use l0_search::settings::{Acceleration, Algorithm};

use super::budget::{Budget, PROOF_SHARE, weakest};
use super::likelihood::Likelihoods;
use super::likelihood::loss::Loss;
use super::local::explorer::Explorer;
use super::local::moves::Moves;
use super::local::projection::Projection;
use super::local::refit::Refit;
use super::plan::Plan;
use super::ranking::leaderboard::Leaderboard;
use super::ranking::proof::{Proof, Tree};
use super::schedule::{self, Prover, Schedule};
use super::shortlist;
use super::squares::Squares;
use super::terms::TermTree;
use super::terms::fitter::Fitter;
use super::tree::ColumnTree;
use crate::prepare::design::{Design, Found};
use crate::problem::method::Method;
use crate::problem::regression::Regression;
use crate::problem::subsets::Model;

/// The most variables for the tree, whose every node works on a dense square of them.
const MOST_FOR_TREE: usize = 1024;

/// A likelihood is searched in a box first if it has more columns than the first of these, and
/// fewer rows for each than the second. The fit of all columns then rules out little.
const CROWDED: [usize; 2] = [64, 8];

/// The models of one design.
pub(crate) struct Searched {
    /// By size and rank. Empty only if the plan lists no sizes, and some model is selected.
    pub models: Vec<Model>,
    /// The best by the criterion, ranked by it, each with a lower bound on the score of its rank.
    pub selected: Vec<(Model, f64)>,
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

/// Carries out the plan. If none of its sizes has a model, a smaller one stands in. `weights` are
/// those that the design was made with.
pub(crate) fn search(
    regression: &Regression,
    (design, weights): (&Design, Option<&[f64]>),
    plan: &Plan,
    budget: &Budget,
) -> Result<Searched, Error> {
    let (blocks, variables) = (&design.blocks, design.columns.len());
    let is_forced = !budget.settings.accelerations.has(Acceleration::Restraint);
    // A criterion scores the deviance with no ridge term, which only fits with no ridge bound.
    let plain = (design.ridge > 0.0 && plan.goal.selects()).then(|| design.without_ridge());
    let job = Job { regression, design, plan, budget };
    if let Some(loss) = Loss::of(regression.family()) {
        let fitter = Likelihoods::new(regression, design, weights, loss);
        let board = job.leaderboard(&fitter);
        let (explorer, order) =
            job.open(Box::new(Refit { blocks, fitter: fitter.clone() }), &board);
        let tree = TermTree::new(design, fitter.clone(), &order);
        let selector = plain.as_ref().map(|plain| {
            let bounder = Likelihoods::new(regression, plain, weights, loss);
            TermTree::new(plain, bounder, &order).fitting_by(fitter.clone())
        });
        let is_crowded = variables > CROWDED[0] && design.rows < CROWDED[1] * variables;
        let may_box =
            regression.bounds.as_ref().is_none_or(|it| it.is_chosen()) && !regression.hierarchy;
        let prover = match is_crowded && may_box {
            true => Prover::BoxFirst(&tree, &fitter),
            false => Prover::Tree(&tree),
        };
        let selector = selector.as_ref().unwrap_or(&tree);
        return job.run(explorer, &board, (prover, selector), fitter.null_deviance());
    }
    let fitter = Squares::new(regression, design);
    let board = job.leaderboard(&fitter);
    let moves: Box<dyn Moves> = match regression.has_stated_limits() {
        true => Box::new(Refit { blocks, fitter: fitter.clone() }),
        false => Box::new(Projection::new(design, fitter.clone())),
    };
    let (explorer, order) = job.open(moves, &board);
    let suits_columns = (design.is_tall() && variables <= MOST_FOR_TREE || variables <= 16)
        && budget.settings.algorithm == Algorithm::Tuned
        && !regression.has_bounds();
    let columns = (design.is_flat && (suits_columns || variables == 0))
        .then(|| ColumnTree::new(design, is_forced));
    let terms = TermTree::new(design, fitter.clone(), &order).with_strong_bound(is_forced);
    let tree = columns.as_ref().map_or(&terms as &dyn Tree, |columns| columns);
    let selector = plain.as_ref().map(|plain| {
        let tree = TermTree::new(plain, Squares::new(regression, plain), &order);
        tree.with_strong_bound(is_forced).fitting_by(fitter.clone())
    });
    let is_for_engine = design.is_flat && columns.is_none();
    let prover = if is_for_engine { Prover::Engine(regression) } else { Prover::Tree(tree) };
    let selector = selector.as_ref().map_or(tree, |selector| selector);
    job.run(explorer, &board, (prover, selector), design.total_squares())
}

/// The model of these blocks outside least squares, if they make one and there is time.
pub(crate) fn fit_likelihood(
    regression: &Regression,
    design: &Design,
    blocks: &[usize],
    budget: &Budget,
) -> Option<Model> {
    // Columns that depend on others are then left idle, where they would make no model.
    let design = &mut design.clone();
    design.is_flat = false;
    let mut fitter =
        Likelihoods::new(regression, design, regression.weights(), Loss::of(regression.family())?);
    let fit = fitter.fit(blocks, f64::INFINITY, &|| budget.should_abandon())?;
    Some(design.model(&Found::new(fit, 1, Status::Unproven, 0.0, None)))
}

/// What every loss is searched with.
struct Job<'a> {
    regression: &'a Regression,
    design: &'a Design,
    plan: &'a Plan<'a>,
    budget: &'a Budget,
}

impl<'a> Job<'a> {
    fn leaderboard(&self, fitter: &impl Fitter) -> Leaderboard<'a> {
        let gap = self.budget.settings.gap;
        Leaderboard::new(self.design, self.plan, gap, [fitter.unit(), fitter.resolution()])
    }

    /// The first models, and the candidates that entered them.
    fn open<'b>(
        &self,
        moves: Box<dyn Moves + 'b>,
        board: &'b Leaderboard,
    ) -> (Explorer<'b>, Vec<usize>) {
        let is_on = self.budget.settings.accelerations.has(Acceleration::Heuristic);
        let mut explorer = Explorer::new(moves, board, is_on);
        let order =
            schedule::open(&mut explorer, self.plan, self.design.blocks.candidates(), self.budget);
        (explorer, order)
    }

    fn run<'b>(
        &self,
        explorer: Explorer<'b>,
        board: &'b Leaderboard,
        (prover, selector): (Prover, &dyn Tree),
        null_deviance: f64,
    ) -> Result<Searched, Error> {
        let Self { design, plan, budget, .. } = *self;
        let mut schedule =
            Schedule { plan, explorer, proof: Proof::new(board), prover, selector, budget };
        schedule.run()?;
        let unproven =
            if plan.method == Method::Exhaustive { Status::TimeLimit } else { Status::Unproven };
        let (proof, stop) = (&schedule.proof, budget.exhaustion().unwrap_or(unproven));
        let selected = if plan.goal.selects() { proof.selected(stop) } else { Vec::new() };
        let selected =
            Vec::from_iter(selected.iter().map(|(it, bound)| (design.model(it), *bound)));
        let (mut found, mut is_cut_short) = (Vec::new(), false);
        if plan.goal.lists_sizes() || selected.is_empty() {
            (found, is_cut_short) = proof.list(schedule.listed(), stop);
            if found.is_empty() {
                let reason =
                    "they depend on each other, and the ridge is too small to tell them apart";
                return Err(Error::invalid("included columns", reason));
            }
        }
        let mut models: Vec<Model> = found.iter().map(|found| design.model(found)).collect();
        if !design.is_flat {
            models.truncate(useful(self.regression, design, &found, &models));
        }
        let statuses = models.iter().map(|model| model.status).chain(is_cut_short.then_some(stop));
        Ok(Searched { status: weakest(statuses), models, selected, is_cut_short, null_deviance })
    }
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
