//! One tree search on one model.

use std::sync::Arc;
use std::time::Duration;

use bnb::{Decision, Node, Outcome, Progress, Search, Stop};
use l0_core::Error;
use l0_core::proof::Floor;

use crate::fit::{Doubt, Leaves};
use crate::model::{Goal, Incumbent, Model, Sparse};
use crate::node::chooser::{Choice, Chooser, Memory};
use crate::node::exploring::Exploring;
use crate::node::paper::Paper;
use crate::node::structured::Structured;
use crate::node::tuned;
use crate::node::tuned::{Strategy, Tuned};
use crate::settings::{Algorithm, Clock, Settings};
use crate::structure::View;

/// A search before, between or after runs, in the model's units.
pub struct Tree {
    pub best: Option<Incumbent>,
    pub open: Vec<Node>,
    /// The least objective that a closed node might hold, by rounding or by a loose gap.
    pub unproven: Unproven,
    /// Nodes evaluated, which count against the node limit.
    pub nodes: u64,
    pub stop: Option<Stop>,
    /// A run pauses between two nodes after this long.
    pub slice: Option<Duration>,
}

/// What closed nodes may still hold; ∞ where they are proven to hold nothing better.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unproven {
    /// Hidden by rounding.
    pub by_rounding: f64,
    /// Pruned with a looser gap than the default.
    pub by_gap: f64,
}

impl Unproven {
    pub const NOTHING: Self = Self { by_rounding: f64::INFINITY, by_gap: f64::INFINITY };
}

impl Tree {
    pub fn root(model: &Model, best: Option<Incumbent>, nodes: u64) -> Self {
        let forced = model.forced.iter().map(|&variable| Decision::new(variable, true));
        let open = vec![Node::new(forced.collect(), model.error_floor().value())];
        Self { best, open, unproven: Unproven::NOTHING, nodes, stop: None, slice: None }
    }

    /// Searches the open nodes. Nothing within `gap`, relative and absolute, of the best is wanted.
    pub(crate) fn search(
        &mut self,
        view: View,
        memory: &Arc<Memory>,
        (settings, clock): (&Settings, &Clock),
        gap: (f64, f64),
    ) -> Result<(), Error> {
        let (model, accelerations) = (view.model, settings.accelerations);
        check_algorithm(settings, model)?;
        let (job, incumbent) = ((model, settings, clock), self.best.clone());
        let incumbent = incumbent.as_ref().map(|(objective, x)| (*objective, &*x.support));
        let start = (incumbent.map_or(&[][..], |it| it.1), self.nodes);
        if let Some(rules) = view.rules {
            let terms = rules.structure().terms_in_use(start.0.iter().map(|it| it % model.size()));
            let choice = Choice::new(view, None, memory, accelerations);
            self.drive(job, gap, &|| choice.floor().max(Floor::ZERO), &|search, doubt| {
                search.run(|| {
                    let chooser = Chooser::new(&choice);
                    let tree =
                        Structured::new((model, rules), accelerations, clock, doubt, chooser);
                    Exploring::new(tree, (view, clock), (&terms, start.1), accelerations)
                })
            });
        } else if settings.algorithm == Algorithm::Paper {
            let lasso = tuned::lasso(model, &model.terms, model.goal == Goal::Penalty);
            self.drive(job, gap, &|| Floor::NONE, &|search, doubt| {
                search.run(|| {
                    Paper::new(model, &model.terms, &lasso, Leaves::new(model, clock, doubt))
                })
            });
        } else {
            let strategy = Strategy::new(model, memory.clone(), settings, incumbent, clock);
            let choice = Choice::new(view, strategy.terms.as_ref(), memory, accelerations);
            self.drive(job, gap, &|| strategy.floor().max(choice.floor()), &|search, doubt| {
                search.run(|| {
                    let leaves = Leaves::new(model, clock, doubt);
                    let tree = Tuned::new(model, &strategy, leaves, Chooser::new(&choice));
                    Exploring::new(tree, (view, clock), start, accelerations)
                })
            });
            if strategy.is_outdated() && self.stop == Some(Stop::Cancelled) && !clock.is_up() {
                return self.search(view, memory, (settings, clock), gap);
            }
        }
        Ok(())
    }

    /// Sets up a search of the open nodes for `run`, and takes in its outcome. No objective is
    /// below `floor`.
    fn drive(
        &mut self,
        (model, settings, clock): (&Model, &Settings, &Clock),
        gap: (f64, f64),
        floor: &(dyn Fn() -> Floor + Sync),
        run: &dyn Fn(Search<'_, Sparse>, &Doubt) -> Outcome<Sparse>,
    ) {
        let (unit, earlier_nodes) = (model.objective_unit(), self.nodes);
        let raised = |bound: f64| bound.max(floor().value());
        let report = |seen: &Progress| {
            if let Some(callback) = &settings.progress {
                let bound = raised(seen.lower_bound).min(seen.incumbent);
                let is_count = matches!(model.goal, Goal::Error(_));
                let bound = if is_count { bound.ceil() } else { bound * unit };
                callback(&Progress::new(
                    (seen.incumbent - model.origin) * unit,
                    bound.max(0.0) - model.origin * unit,
                    earlier_nodes + seen.nodes,
                    clock.elapsed(),
                ));
            }
        };
        let mut search = Search::new()
            .selection(&*settings.selection)
            .branching(&*settings.branching)
            .threads(settings.thread_count())
            .gap(gap.0, gap.1)
            .origin(model.origin)
            .resume(std::mem::take(&mut self.open));
        if let Some((objective, x)) = &self.best {
            search = search.incumbent(*objective, x.clone());
        }
        if let Some(deadline) = clock.deadline {
            search = search.deadline(deadline);
        }
        if let Some(slice) = self.slice {
            search = search.slice(slice);
        }
        if let Some(cancel) = &clock.cancel {
            search = search.cancel(cancel.clone());
        }
        if let Some(limit) = settings.node_limit {
            search = search.node_limit(limit.saturating_sub(earlier_nodes));
        }
        if settings.progress.is_some() {
            search = search.on_progress(&report);
        }

        let doubt = Doubt::none();
        let outcome = run(search, &doubt);
        tracing::debug!(nodes = outcome.nodes, open = outcome.open.len(), stop = ?outcome.stop, "searched");
        let hidden = doubt.least().min(outcome.unresolved.unwrap_or(f64::INFINITY));
        self.unproven.by_rounding = self.unproven.by_rounding.min(hidden);
        if let Some((objective, _)) = &outcome.best {
            let cutoff = objective - (gap.0 * (objective - model.origin).abs()).max(gap.1);
            self.unproven.by_gap = self.unproven.by_gap.min(cutoff);
        }
        let open = outcome
            .open
            .iter()
            .map(|node| Node::new(node.decisions().to_vec(), raised(node.bound())));
        (self.best, self.open, self.stop) = (outcome.best, open.collect(), outcome.stop);
        self.nodes += outcome.nodes;
    }

    /// No solution has a lower objective.
    #[expect(
        clippy::disallowed_methods,
        reason = "a node keeps the value of a floor, or is closed on one"
    )]
    pub fn floor(&self) -> Floor {
        let closed = self.unproven.by_rounding.min(self.unproven.by_gap);
        Floor::audited(self.open.iter().map(Node::bound).fold(closed, f64::min))
    }
}

pub(crate) fn check_algorithm(settings: &Settings, model: &Model) -> Result<(), Error> {
    if settings.algorithm == Algorithm::Paper && !model.terms.radius().is_finite() {
        return Err(Error::invalid("algorithm", "the paper's method needs finite bounds"));
    }
    Ok(())
}
