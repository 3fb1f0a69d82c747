//! From a problem to a solution: choose the box, find a first incumbent, search, and widen the box
//! if the solution touches it.

use std::sync::Arc;

use l0_core::gram::Gram;
use l0_core::{Error, Problem, tolerance};

use super::tree::Tree;
use crate::bound::curvature;
use crate::fit::{Fitter, refit};
use crate::model::{Goal, Incumbent, Model, Sparse, better};
use crate::settings::{Acceleration, Algorithm, Clock, Settings};
use crate::start::least_error::least_error;
use crate::start::stepwise::stepwise;

/// The paper's box is this many times ‖Aᵀy‖∞.
const FIRST_RADIUS: f64 = 1.1;
/// A chosen box that is touched grows by this factor.
const WIDENING: f64 = 2.0;

/// A solve in progress.
pub struct Run<'a> {
    pub settings: &'a Settings,
    pub problem: &'a Problem,
    pub clock: Clock,
    pub model: Model,
    /// The size of the box that the solver chose, in the model's units.
    pub radius: Option<f64>,
    pub(crate) curvature: Arc<curvature::Memory>,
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
        let mut model = Model::new(problem, gram);
        model.force(&settings.forced);
        let largest = model.linear.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        let mut run =
            Self { settings, problem, clock, model, radius: None, curvature: Arc::default() };
        if problem.bounds().is_chosen() {
            run.set_radius(FIRST_RADIUS * largest);
        }
        Ok(run)
    }

    /// Sets the sides of the box that the problem leaves to the solver.
    pub fn set_radius(&mut self, radius: f64) {
        let (bounds, model) = (self.problem.bounds(), &mut self.model);
        for variable in (0..model.size()).filter(|&variable| model.gram.diagonal()[variable] > 0.0)
        {
            if bounds.lower(variable).is_none() {
                model.terms.lower[variable] = -radius;
            }
            if bounds.upper(variable).is_none() {
                model.terms.upper[variable] = radius;
            }
        }
        self.radius = Some(radius);
    }

    /// The largest coefficient of `x` on a side of the box that the solver chooses.
    fn chosen_extent(&self, x: &Sparse) -> f64 {
        let bounds = self.problem.bounds();
        let is_chosen = |&(i, value): &(usize, f64)| {
            if value > 0.0 { bounds.upper(i) } else { bounds.lower(i) }.is_none()
        };
        x.iter().filter(is_chosen).fold(0.0, |most, (_, value)| value.abs().max(most))
    }

    /// Widens a chosen box if `x` touches it, and returns whether it did.
    fn widen_for(&mut self, x: &Sparse) -> bool {
        let (extent, radius) = (self.chosen_extent(x), self.radius.unwrap_or(f64::INFINITY));
        let touches = extent > 0.0 && extent >= radius * (1.0 - tolerance::TOUCH);
        if touches {
            self.set_radius(WIDENING * radius);
            tracing::debug!(bound = WIDENING * radius * self.model.unit, "widened the box");
        }
        touches
    }

    /// The root of the search, with a first incumbent that is at least as good as `start`.
    pub fn open(&mut self, mut start: Vec<usize>, nodes: u64) -> Opening {
        let uses_heuristic = self.settings.algorithm == Algorithm::Tuned
            && self.settings.accelerations.has(Acceleration::Heuristic);
        loop {
            let model = &self.model;
            let mut fitter = Fitter::new(model, &self.clock);
            let given =
                better(refit(&mut fitter, model, &model.forced), refit(&mut fitter, model, &start));
            let needs_search = uses_heuristic || given.is_none();
            let mut found = needs_search.then(|| stepwise(model, &self.clock)).flatten();
            if found.is_none() && given.is_none() {
                match self.any_feasible() {
                    Ok(feasible) => found = feasible,
                    Err(least) => return Opening::Infeasible(least),
                }
            }
            let best = if uses_heuristic { better(given, found) } else { given };
            match &best {
                Some((_, x)) if !self.clock.is_up() && self.widen_for(x) => {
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

    /// In the error form, a feasible solution if one is found, or else the least error on proof
    /// that there is none. A chosen box is widened until it holds one.
    fn any_feasible(&mut self) -> Result<Option<Incumbent>, f64> {
        let feasible = |run: &Self| {
            let (estimate, x) = least_error(&run.model, &run.clock);
            let objective = run.model.objective(estimate.error, &x.support);
            (estimate, objective.is_finite().then_some((objective, x)))
        };
        let chosen = self.radius;
        if chosen.is_some() {
            self.set_radius(f64::INFINITY);
        }
        let (estimate, mut found) = feasible(self);
        if let Some(mut radius) = chosen {
            let enough = found.as_ref().map_or(0.0, |(_, x)| self.chosen_extent(x));
            self.set_radius(radius);
            while radius <= enough && radius > 0.0 {
                if let (_, Some(within)) = feasible(self) {
                    found = Some(within);
                    break;
                }
                radius *= WIDENING;
                self.set_radius(radius);
            }
        }
        let is_refuted = estimate.floor >= self.model.error_cutoff(f64::INFINITY, 0, 0.0);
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
        tree.search(&self.model, &self.curvature, settings, &self.clock, gap)
    }

    /// Searches the whole tree, and again in a wider box for as long as the solution touches it.
    pub fn finish(
        &mut self,
        mut tree: Tree,
        mut search: impl FnMut(&Self, &mut Tree) -> Result<(), Error>,
    ) -> Result<Tree, Error> {
        loop {
            search(self, &mut tree)?;
            let Some((_, x)) = tree.best.as_ref().filter(|_| tree.stop.is_none()) else {
                return Ok(tree);
            };
            if !self.widen_for(x) {
                return Ok(tree);
            }
            tree = match self.open(x.support.clone(), tree.nodes) {
                Opening::Tree(wider) => wider,
                Opening::Infeasible(_) => Tree::root(&self.model, tree.best, tree.nodes),
            };
        }
    }
}
