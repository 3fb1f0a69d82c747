//! From a problem to a solution: find a first incumbent, choose the box, search, and then widen the
//! box or prove that it was not needed.

use std::sync::Arc;

use l0_core::gram::Gram;
use l0_core::{Error, Problem, tolerance};

use super::chosen_box;
use super::tree::Tree;
use crate::fit::{Fitter, refit};
use crate::model::{Goal, Incumbent, Model, Sparse, better};
use crate::node::chooser::Memory;
use crate::node::structured;
use crate::settings::{Acceleration, Algorithm, Clock, Settings};
use crate::start::least_error::least_error;
use crate::start::stepwise::stepwise;
use crate::structure::{Rules, View};

/// A solve in progress.
pub struct Run<'a> {
    pub settings: &'a Settings,
    pub problem: &'a Problem,
    pub clock: Clock,
    pub model: Model,
    /// The size of the box that the solver chose, in the model's units; ∞ if it chose none.
    pub radius: Option<f64>,
    pub(crate) memory: Arc<Memory>,
    /// Set if the problem has structure. Solutions are then in the user's units.
    pub(crate) rules: Option<Rules>,
}

/// How the search begins.
pub enum Opening {
    Tree(Tree),
    /// No x meets the error; this is the least error.
    Infeasible(f64),
}

impl<'a> Run<'a> {
    pub fn new(
        settings: &'a Settings,
        problem: &'a Problem,
        gram: Arc<Gram>,
        clock: Clock,
    ) -> Result<Self, Error> {
        settings.validate()?;
        problem.check_stated()?;
        let mut model = Model::new(problem, gram);
        let (rules, included) = (Rules::of(problem, &model)?, &problem.structure().included);
        if settings.algorithm == Algorithm::Paper && (rules.is_some() || !included.is_empty()) {
            let reason = "the paper's method takes no groups, sum, equalities, inequalities, \
                          minimum magnitude, shared support or included columns";
            return Err(Error::invalid("algorithm", reason));
        }
        if rules.is_none() {
            model.force(&[&settings.forced[..], included].concat());
        }
        let radius = if rules.is_some() { f64::INFINITY } else { chosen_box::first_radius(&model) };
        let (memory, is_chosen) = (Arc::default(), problem.bounds().is_chosen());
        let mut run = Self { settings, problem, clock, model, radius: None, memory, rules };
        if is_chosen {
            run.set_radius(radius);
        }
        Ok(run)
    }

    /// Sets the sides of the box that the problem leaves to the solver.
    pub fn set_radius(&mut self, radius: f64) {
        let (bounds, model) = (self.problem.bounds(), &mut self.model);
        let side = |stated: Option<f64>| if stated.is_none() { radius } else { f64::INFINITY };
        model.chosen = [-side(bounds.lower(0)), side(bounds.upper(0))];
        self.radius = Some(radius);
        if self.settings.algorithm == Algorithm::Paper {
            model.terms = Model::new(self.problem, model.gram.clone()).boxed_terms(model.chosen);
        }
    }

    /// The size of the box that the proof rests on, if the solver chose one.
    pub fn chosen_radius(&self) -> Option<f64> {
        self.radius.filter(|radius| radius.is_finite())
    }

    /// Widens a chosen box if `x` has outgrown it, and returns whether it did.
    fn widen_for(&mut self, x: &Sparse) -> bool {
        let extent = chosen_box::extent(self.problem.bounds(), x);
        let wider = |radius| chosen_box::widened(self.settings.algorithm, radius, extent);
        let Some(radius) = self.chosen_radius().and_then(wider) else { return false };
        self.set_radius(radius);
        tracing::debug!(bound = radius * self.model.unit, "widened the box");
        true
    }

    fn has(&self, acceleration: Acceleration) -> bool {
        self.settings.algorithm == Algorithm::Tuned && self.settings.accelerations.has(acceleration)
    }

    /// The solution on the columns in `support`, if it is feasible.
    pub(crate) fn refit(&self, support: &[usize]) -> Option<Incumbent> {
        match &self.rules {
            Some(rules) => structured::start::refit(&self.model, rules, support, &self.clock),
            None => refit(&mut Fitter::new(&self.model, &self.clock), &self.model, support),
        }
    }

    /// The root of the search, with a first incumbent that is at least as good as `start`.
    pub fn open(&mut self, mut start: Vec<usize>, nodes: u64) -> Opening {
        if let Some(rules) = &self.rules {
            let guess = || structured::start::guess(&self.model, rules, &self.clock);
            let guess = self.has(Acceleration::Heuristic).then(guess).flatten();
            return Opening::Tree(Tree::root(
                &self.model,
                better(self.refit(&start), guess),
                nodes,
            ));
        }
        let is_paper = self.settings.algorithm == Algorithm::Paper;
        loop {
            let model = &self.model;
            let given = better(self.refit(&model.forced), self.refit(&start));
            let needs_search = self.has(Acceleration::Heuristic) || given.is_none();
            let mut found = needs_search.then(|| stepwise(model, &self.clock)).flatten();
            if found.is_none() && given.is_none() {
                match self.any_feasible() {
                    Ok(feasible) => found = feasible,
                    Err(least) => return Opening::Infeasible(least),
                }
            }
            let best = better(given.clone(), found);
            if !is_paper {
                self.choose_box(best.as_ref());
            }
            let best = if self.has(Acceleration::Heuristic) { best } else { given };
            match &best {
                Some((_, x)) if is_paper && !self.clock.is_up() && self.widen_for(x) => {
                    start.clone_from(&x.support)
                }
                _ => {
                    let objective = best.as_ref().map(|best| best.0 * self.model.objective_unit());
                    tracing::debug!(?objective, elapsed = ?self.clock.elapsed(), "first incumbent");
                    return Opening::Tree(Tree::root(&self.model, best, nodes));
                }
            }
        }
    }

    /// Puts a chosen box well outside the first incumbent, or drops it if it would not help.
    fn choose_box(&mut self, best: Option<&Incumbent>) {
        best.iter().for_each(|(_, x)| _ = self.widen_for(x));
        let Some(radius) = self.chosen_radius() else { return };
        let may_drop = self.has(Acceleration::Unboxing) && self.has(Acceleration::Restraint);
        if best.is_none_or(|best| may_drop && chosen_box::is_needless(&self.model, radius, best.0))
        {
            self.set_radius(f64::INFINITY);
        }
    }

    /// In the error form, a feasible solution if one is found, or else the least error on proof
    /// that there is none. The paper's box is doubled until it holds one.
    fn any_feasible(&mut self) -> Result<Option<Incumbent>, f64> {
        let feasible = |run: &Self| {
            let (estimate, x) = least_error(&run.model, &run.clock);
            let objective = run.model.objective(estimate.error, &x.support);
            (estimate, objective.is_finite().then_some((objective, x)))
        };
        let chosen = self.radius.filter(|_| self.settings.algorithm == Algorithm::Paper);
        if chosen.is_some() {
            self.set_radius(f64::INFINITY);
        }
        let (estimate, mut found) = feasible(self);
        if let Some(mut radius) = chosen {
            let bounds = self.problem.bounds();
            let enough = found.as_ref().map_or(0.0, |(_, x)| chosen_box::extent(bounds, x));
            self.set_radius(radius);
            while let Some(wider) =
                chosen_box::widened(Algorithm::Paper, radius, enough).filter(|_| radius > 0.0)
            {
                if let (_, Some(within)) = feasible(self) {
                    found = Some(within);
                    break;
                }
                radius = wider;
                self.set_radius(radius);
            }
        }
        let is_refuted = estimate.floor.prunes(self.model.error_cutoff(f64::INFINITY, 0, 0.0));
        if found.is_none() && is_refuted { Err(estimate.error) } else { Ok(found) }
    }

    /// Searches the open nodes, in the box as it is.
    pub fn search(&self, tree: &mut Tree) -> Result<(), Error> {
        self.search_as(self.settings, tree)
    }

    /// The same, with the node limit and rules of another `settings`.
    pub fn search_as(&self, settings: &Settings, tree: &mut Tree) -> Result<(), Error> {
        let gap = match self.model.goal {
            Goal::Error(_) => (self.settings.gap, 0.0),
            _ => (
                self.settings.gap.max(tolerance::RELATIVE_GAP),
                tolerance::ABSOLUTE_GAP * self.model.constant,
            ),
        };
        let view = View { model: &self.model, rules: self.rules.as_ref() };
        tree.search(view, &self.memory, (settings, &self.clock), gap)
    }

    /// Searches the whole tree, and again in a wider box for as long as the solution outgrows it.
    pub fn finish(
        &mut self,
        mut tree: Tree,
        mut search: impl FnMut(&Self, &mut Tree) -> Result<(), Error>,
    ) -> Result<Tree, Error> {
        loop {
            search(self, &mut tree)?;
            let has_outgrown = |run: &mut Self, tree: &Tree| {
                tree.best.as_ref().is_some_and(|(_, x)| run.widen_for(x))
            };
            if tree.stop.is_some() {
                return Ok(tree);
            }
            if !has_outgrown(self, &tree) {
                self.search_without_box(&mut tree)?;
                if !has_outgrown(self, &tree) {
                    return Ok(tree);
                }
            }
            let start = tree.best.as_ref().map_or(Vec::new(), |(_, x)| x.support.clone());
            let root = match self.open(start, tree.nodes) {
                Opening::Tree(wider) => wider,
                Opening::Infeasible(_) => Tree::root(&self.model, None, tree.nodes),
            };
            tree = Tree { best: better(root.best, tree.best), ..root };
        }
    }

    /// After a whole search in a chosen box, spends a share of its work on one with no box. That
    /// replaces `tree` if it ends in a proof, and otherwise passes on any better solution.
    fn search_without_box(&mut self, tree: &mut Tree) -> Result<(), Error> {
        let may_try = self.has(Acceleration::Unboxing) && tree.open.is_empty();
        let Some(radius) = self.chosen_radius().filter(|_| may_try) else { return Ok(()) };
        let is_shifted = self.memory.useful_shift().is_some();
        let nodes = chosen_box::second_search(&self.model, tree.nodes, is_shifted);
        let Some(nodes) = nodes else { return Ok(()) };
        let limit = self.settings.node_limit.unwrap_or(u64::MAX).min(tree.nodes + nodes);
        let accelerations = self.settings.accelerations.without(Acceleration::LocalSearch);
        let settings =
            Settings { progress: None, accelerations, ..self.settings.with_node_limit(limit) };
        let mut second = Tree::root(&self.model, tree.best.clone(), tree.nodes);
        self.set_radius(f64::INFINITY);
        self.search_as(&settings, &mut second)?;
        if second.open.is_empty() && second.unproven.by_rounding >= second.unproven.by_gap {
            *tree = second;
        } else {
            self.set_radius(radius);
            (tree.best, tree.nodes) = (second.best, second.nodes);
        }
        Ok(())
    }
}
