//! The choices that the tuned algorithm makes from the problem, once, for all threads.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use bnb::{Decision, Descent};
use homotopy::Lasso;
use l0_core::proof::Floor;

use super::job::{Effort, Job};
use super::levels::free_variables;
use super::suitability::{FEW_COLUMNS, choose_bound, has_stiff_ridge, is_incoherent};
use crate::bound::curvature::{self, Curvature, Shift, Workers};
use crate::bound::dual::Question;
use crate::model::{Goal, Model, Terms};
use crate::node::chooser::Memory;
use crate::settings::{Acceleration, Accelerations, Clock, Settings};

/// A search is long, and its bound worth knowing, after this many nodes.
const LONG_SEARCH: u64 = 300;
/// Curvature is split off once descent has touched this times n³ entries, about a third of its cost.
const CURVATURE_COST: f64 = 20.0;
/// With less of a ridge than this, the ℓ1 relaxation of the model itself is the stronger.
const LEAST_RIDGE: f64 = 0.008;
/// The shift is looked for once the search has taken this share of its cost.
const SHIFT_SHARE: f64 = 0.35;
/// Columns that correlate more than this are twins, and so many are branched on unrelaxed.
const TWIN: f64 = 0.7;
const MOST_TWINS: usize = 2;

pub(crate) struct Strategy {
    pub(super) accelerations: Accelerations,
    /// The terms with the box that relaxations use, if there is a finite one.
    pub terms: Option<Terms>,
    /// Set if nodes are bounded by their exclusions.
    pub(super) inverse: Option<Model>,
    /// Set if the relaxation is the homotopy.
    pub(super) lasso: Option<Lasso>,
    /// The λ at which the homotopy charges each variable its price.
    pub(super) lambda: f64,
    /// No wanted solution has a higher error.
    pub(super) ceiling: f64,
    /// Whether the search may branch on the number of non-zeros, and whether it does from the root.
    may_split_sizes: bool,
    splits_at_root: bool,
    /// With this many slots, a sweep is tried before the relaxation.
    pub(super) swept_first: usize,
    pub(super) least_price: f64,
    pub(super) has_equal_prices: bool,
    /// Whether some variable may take only one sign.
    pub(super) has_signs: bool,
    /// Whether the order of nodes depends on their bounds.
    ranks_nodes: bool,
    /// The nodes after which a thread sets `floor`, the bound of the root.
    pub(super) long_after: u64,
    pub(super) floor: OnceLock<Floor>,
    /// The first incumbent's support.
    support: Vec<usize>,
    may_curve: bool,
    /// Set once it has been looked for.
    curvature: OnceLock<Option<Curvature>>,
    /// The model that descent works on, if the shift was known when this search began.
    shifted: Option<Model>,
    /// The work after which the shift is looked for; ∞ if it is not.
    shift_after: f64,
    memory: Arc<Memory>,
    threads: usize,
}

/// The ℓ1 relaxation over the box in `terms`. Its norm is the total price if `is_priced`, and
/// otherwise the number of slots taken.
pub(crate) fn lasso(model: &Model, terms: &Terms, is_priced: bool) -> Lasso {
    Lasso::from_gram(model.gram.clone(), &model.linear, model.constant, &terms.lower, &terms.upper)
        .with_prices(|variable| if is_priced { terms.price[variable] } else { 1.0 })
}

impl Strategy {
    /// `incumbent` is the objective and support of the best solution known.
    pub fn new(
        model: &Model,
        memory: Arc<Memory>,
        settings: &Settings,
        incumbent: Option<(f64, &[usize])>,
        clock: &Clock,
    ) -> Self {
        let (accelerations, size) = (settings.accelerations, model.size());
        let ceiling = match (model.goal, incumbent) {
            (Goal::Error(_), _) => model.error_cutoff(f64::INFINITY, 0, 0.0),
            (_, Some((objective, _))) => objective,
            (_, None) => model.constant,
        };
        let has_signs =
            (0..size).any(|i| (model.terms.lower[i] == 0.0) != (model.terms.upper[i] == 0.0));
        let prices = &model.terms.price[..size];
        let least_price = prices.iter().copied().fold(f64::INFINITY, f64::min);
        let has_equal_prices = prices.iter().all(|&price| price == least_price);
        let support = incumbent.map_or(&[][..], |incumbent| incumbent.1);
        let is_restrained = accelerations.has(Acceleration::Restraint);
        let may_descend = accelerations.has(Acceleration::Descent)
            && model.response.is_some()
            && has_equal_prices;
        let may_shift = may_descend
            && accelerations.has(Acceleration::CheapPerspective)
            && (size > FEW_COLUMNS || !is_restrained);
        let shift = memory.useful_shift().filter(|_| may_shift);
        let shift_work =
            Shift::work(model).filter(|_| may_shift && memory.curvature.shift.get().is_none());
        let (terms, inverse) =
            choose_bound(model, (ceiling, has_signs), shift, accelerations, clock);
        let shifted = shift.zip(terms.as_ref()).map(|(shift, terms)| shift.model(model, terms));
        let is_incoherent = may_descend && terms.is_some() && is_incoherent(model, support);
        let suits =
            |terms| !is_restrained || is_incoherent || has_stiff_ridge(model, terms, ceiling);
        let descends = shifted.is_some() || may_descend && terms.as_ref().is_some_and(suits);
        let may_split_sizes = match model.goal {
            Goal::Cardinality(_) => false,
            Goal::Error(_) => true,
            Goal::Penalty => {
                accelerations.has(Acceleration::SizeSplit)
                    && has_equal_prices
                    && model.response.is_some()
            }
        };
        // Weakly correlated columns make one tree for all sizes the smaller, until curvature is found.
        let is_one_tree = is_incoherent || !is_restrained && descends && !model.terms.has_ridge;
        let splits_at_root = model.goal != Goal::Penalty || !is_one_tree;
        let lasso = terms
            .as_ref()
            .filter(|_| !descends)
            .map(|terms| lasso(model, terms, !has_equal_prices));
        let method = if descends {
            "descent"
        } else if lasso.is_some() {
            "homotopy"
        } else {
            "least squares"
        };
        tracing::debug!(relaxation = method, "chose a strategy");
        Self {
            accelerations,
            swept_first: if descends { 1 } else { 3 },
            lambda: if has_equal_prices { least_price } else { 1.0 },
            long_after: settings.node_limit.map_or(LONG_SEARCH, |limit| LONG_SEARCH.min(limit / 2)),
            floor: OnceLock::new(),
            support: support.to_vec(),
            threads: settings.thread_count(),
            may_curve: accelerations.has(Acceleration::Curvature)
                && !model.terms.has_ridge
                && size <= curvature::MOST_COLUMNS,
            curvature: OnceLock::new(),
            shifted,
            shift_after: shift_work
                .map_or(f64::INFINITY, |it| f64::from(is_restrained) * SHIFT_SHARE * it),
            memory,
            terms,
            lasso,
            ceiling,
            may_split_sizes,
            splits_at_root,
            least_price,
            has_equal_prices,
            has_signs,
            inverse,
            ranks_nodes: settings.selection.descent(0) != Descent::Backtrack,
        }
    }

    /// Looks for the shift once a thread has done this much `work`. Returns whether the search
    /// should then go on under a new strategy.
    pub(super) fn gives_way(
        &self,
        model: &Model,
        work: f64,
        should_stop: &dyn Fn() -> bool,
    ) -> bool {
        work > self.shift_after
            && self.memory.curvature.find_shift(model, should_stop).is_some()
            && self.is_outdated()
    }

    pub fn is_outdated(&self) -> bool {
        self.shift_after.is_finite() && self.memory.useful_shift().is_some()
    }

    /// The job on the shifted model, if there is one. Its relaxation is never the weaker.
    pub(super) fn shifted<'a>(&'a self, job: Job<'a>) -> Job<'a> {
        let Some(model) = &self.shifted else { return job };
        tracing::trace!(target: "reached", what = "the cheap perspective bound");
        let question = Question { is_sum_of_squares: false, ..job.question };
        Job { model, terms: &model.terms, question, ..job }
    }

    fn curvature(&self) -> Option<&Curvature> {
        self.curvature.get()?.as_ref()
    }

    /// Whether a node of unknown size branches on it.
    pub(super) fn splits_sizes(&self) -> bool {
        self.may_split_sizes && (self.splits_at_root || self.curvature().is_some())
    }

    /// What a variable's size is multiplied by for branching. Forcing an insider in leaves room
    /// for one outsider fewer, which raises the ridge.
    pub(super) fn priority(&self, variable: usize) -> f64 {
        if self.curvature().is_some() && self.support.contains(&variable) { 4.0 } else { 1.0 }
    }

    /// A free twin of the variable that the last few decisions began by excluding. It would take
    /// that one's place in the relaxation, which is therefore not worth solving yet.
    pub(super) fn twin(
        &self,
        model: &Model,
        decisions: &[Decision],
        free: &[f64],
    ) -> Option<usize> {
        (self.lasso.is_some() && self.accelerations.has(Acceleration::Twins)).then_some(())?;
        let excludes = |it: &&Decision| !it.is_included() && it.variable() < model.size();
        let latest = decisions.iter().rev().take_while(excludes).take(MOST_TWINS + 1);
        let (later, first) = latest.enumerate().last()?;
        let column = (later < MOST_TWINS).then(|| model.gram.column(first.variable()))?;
        let twins = free_variables(free).filter(|&variable| column[variable].abs() > TWIN);
        twins.max_by(|&a, &b| column[a].abs().total_cmp(&column[b].abs()))
    }

    /// No solution has a lower objective, or else none is below the cutoff.
    pub fn floor(&self) -> Floor {
        self.floor.get().copied().unwrap_or_default()
    }

    /// The job on the model with curvature split off, if that is the stronger. `work` is what this
    /// thread's descent has cost since it last asked. The search waits while the curvature is
    /// looked for, which takes all the cores.
    pub(super) fn curved<'a>(&'a self, job: &Job<'a>, work: usize) -> Option<Job<'a>> {
        let is_due = || {
            let total = self.memory.curvature.work.fetch_add(work, Relaxed);
            total as f64 > CURVATURE_COST * (job.model.size() as f64).powi(3)
                || !self.accelerations.has(Acceleration::Restraint)
        };
        if self.may_curve && self.curvature.get().is_none() && is_due() {
            let workers = Workers { threads: self.threads, should_stop: job.should_stop };
            self.curvature.get_or_init(|| {
                Curvature::find(
                    job.model,
                    &self.memory.curvature,
                    job.terms,
                    &self.support,
                    workers,
                )
            });
        }
        let curvature = self.curvature().filter(|_| !job.question.is_priced)?;
        let (model, ridge) =
            (&curvature.model, curvature.ridge(job.question.forced, job.question.slots));
        let question = Question { ridge, ..job.question };
        let shift = self.shifted.as_ref().and(self.memory.useful_shift());
        (ridge >= LEAST_RIDGE.max(shift.map_or(0.0, |shift| shift.lambda))).then(|| {
            tracing::trace!(target: "reached", what = "curvature");
            Job { model, terms: &model.terms, question, ..*job }
        })
    }

    /// The effort for a node with this many forced variables, after this many nodes. Those with
    /// none forced hold the bound that a depth-first search reports.
    pub(super) fn effort(&self, forced: usize, is_priced: bool, nodes: u64) -> Effort {
        if !self.accelerations.has(Acceleration::EarlyStop) {
            Effort::Full
        } else if (forced == 0 && (is_priced || nodes > self.long_after)) || self.ranks_nodes {
            Effort::UntilPruned
        } else {
            Effort::UntilDecided
        }
    }
}
