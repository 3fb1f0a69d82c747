//! The published algorithm (§ 4): a cold homotopy at every node, run to its end.
//!
//! The only departure is that a node is pruned on the dual bound at the homotopy's solution. That
//! equals the relaxation's value, and stays valid if the path went numerically astray.

use bnb::{Evaluation, Relaxation, Visit};
use homotopy::{End, Homotopy, Lasso, Target};
use l0_core::lanes::Lanes;
use l0_core::proof::Floor;

use crate::bound::dual::{DualBound, NOT_FREE, Question};
use crate::fit::Leaves;
use crate::model::{Goal, Model, Sparse, Terms};
use crate::node::tuned::{free_variables, root_freedom};

pub(crate) struct Paper<'a> {
    model: &'a Model,
    terms: &'a Terms,
    homotopy: Homotopy<'a>,
    leaves: Leaves<'a>,
    dual: DualBound,
    root: Lanes,
    free: Lanes,
    forced: Vec<usize>,
    x: Sparse,
}

impl<'a> Paper<'a> {
    pub fn new(model: &'a Model, terms: &'a Terms, lasso: &'a Lasso, leaves: Leaves<'a>) -> Self {
        let (dual, free, forced, x) = Default::default();
        let (homotopy, root) = (Homotopy::new(lasso), root_freedom(terms));
        Self { model, terms, homotopy, leaves, dual, root, free, forced, x }
    }

    fn bound(&mut self, visit: &mut Visit<'_, Sparse>) -> Evaluation {
        let (model, count) = (self.model, self.forced.len());
        let free_count = free_variables(&self.free).count();
        let slots = |cutoff: f64| match model.goal {
            Goal::Cardinality(most) => most.saturating_sub(count).min(free_count),
            Goal::Penalty => free_count,
            Goal::Error(_) => (cutoff.ceil() as usize).saturating_sub(count + 1).min(free_count),
        };
        // The start of the path is itself a solution.
        self.leaves.settle(&self.forced, [], visit);
        let slots = slots(visit.cutoff());
        if slots == 0 {
            return Evaluation::Closed;
        }
        let target = match model.goal {
            Goal::Cardinality(_) => Target::budget(slots as f64),
            Goal::Penalty => Target::lambda(1.0),
            Goal::Error(most) => Target::error(most).or_budget(slots as f64),
        };
        let mut norm = 0.0;
        let end = self.homotopy.solve_with(target, &mut |point| {
            norm = point.norm;
            if visit.should_stop() {
                std::ops::ControlFlow::Break(())
            } else {
                std::ops::ControlFlow::Continue(())
            }
        });
        if end == End::Observer {
            return Evaluation::Interrupted;
        }
        self.x.clear();
        self.homotopy
            .x()
            .iter()
            .enumerate()
            .for_each(|(variable, &value)| self.x.push(variable, value));
        let added = self.x.iter().filter(|&(variable, _)| self.free[variable] != NOT_FREE);
        let mut added_count = 0;
        for (variable, value) in added {
            visit.add_candidate(
                variable,
                value.abs(),
                value.abs() / self.terms.reach(variable, value),
            );
            added_count += 1;
        }
        if added_count == 0
            && let Some(variable) = free_variables(&self.free).next()
        {
            visit.add_candidate(variable, 0.0, 0.0);
        }
        if matches!(model.goal, Goal::Cardinality(_)) && added_count <= slots {
            let added =
                self.x.support.iter().copied().filter(|&variable| self.free[variable] != NOT_FREE);
            self.leaves.settle(&self.forced, added, visit);
        }
        if !matches!(model.goal, Goal::Error(_)) {
            return Evaluation::Bound(
                self.dual_bound(slots).plus(model.price_of(&self.forced)).value(),
            );
        }
        // The relaxation says that this many more variables are too few; the dual bound checks it.
        let too_few = if end == End::Error {
            ((norm - 1e-9).ceil() as usize).saturating_sub(1)
        } else {
            slots
        };
        if !self.dual_bound(too_few).prunes(model.error_cutoff(f64::INFINITY, 0, 0.0)) {
            Evaluation::Bound((count + 1) as f64)
        } else if too_few >= slots {
            Evaluation::Closed
        } else {
            Evaluation::Bound((count + too_few + 1) as f64)
        }
    }

    fn dual_bound(&mut self, slots: usize) -> Floor {
        let question = Question {
            is_sum_of_squares: true,
            free: &self.free,
            forced: &self.forced,
            slots,
            is_priced: true,
            cutoff: f64::INFINITY,
            ridge: 1.0,
        };
        self.dual.evaluate(self.model, self.terms, &self.x, &question)
    }
}

impl Relaxation for Paper<'_> {
    type Solution = Sparse;

    fn evaluate(&mut self, visit: &mut Visit<'_, Sparse>) -> Evaluation {
        self.homotopy.reset();
        self.free.clone_from(&self.root);
        self.forced.clear();
        for decision in visit.decisions() {
            let variable = decision.variable();
            if variable >= self.model.size() || self.free[variable] == NOT_FREE {
                continue;
            }
            self.free[variable] = NOT_FREE;
            if decision.is_included() {
                self.forced.push(variable);
                self.homotopy.force(variable);
            } else {
                self.homotopy.exclude(variable);
            }
        }
        let evaluation = self.bound(visit);
        self.leaves.vouch_for(evaluation)
    }
}
