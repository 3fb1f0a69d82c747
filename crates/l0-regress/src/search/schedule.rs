//! The order of the work: good models, then the proof of the selection, then that of each size.

use std::ops::Range;
use std::time::Duration;

use l0_core::Error;
use l0_search::settings::Acceleration;

use super::budget::{Budget, PROOF_SHARE};
use super::by_size;
use super::likelihood::Likelihoods;
use super::likelihood::boxed::BoxedTree;
use super::local::explorer::Explorer;
use super::plan::Plan;
use super::ranking::proof::{Proof, Tree};
use crate::problem::method::Method;
use crate::problem::regression::Regression;

/// Most small tables are settled in this time, and never pay for the tabu search.
const FIRST_LOOK: Duration = Duration::from_millis(100);

/// The most time for one stage of the local search, and for the first look where nodes are slow.
const STAGE: Duration = Duration::from_secs(1);

/// With up to so many candidates, a tree finds good models faster than fits of exchanges do.
const FEW: usize = 40;

/// Backward elimination from all columns is tried up to so many of them.
const MOST_FOR_BACKWARD: usize = 1024;

/// What proves the sizes.
pub(crate) enum Prover<'a> {
    Tree(&'a dyn Tree),
    /// The same after a search in a box, for a likelihood with many columns for its rows.
    BoxFirst(&'a dyn Tree, &'a Likelihoods<'a>),
    Engine(&'a Regression),
}

/// The first models, by forward selection and exchanges. Returns the candidates that entered, in order.
pub(crate) fn open(
    explorer: &mut Explorer,
    plan: &Plan,
    candidates: usize,
    budget: &Budget,
) -> Vec<usize> {
    let part = budget.part(PROOF_SHARE);
    let goes_on = |explorer: &Explorer, size: usize| {
        // A larger model may hold the best terms of a smaller size that the path went past.
        let selected = explorer.selected_size();
        size < plan.sizes.end + 2 && (!plan.is_open_ended || size < 2 * selected + 15)
    };
    let stop = &|| part.should_abandon();
    if plan.method == Method::Backward {
        explorer.backward(true, stop);
        return Vec::new();
    }
    let order = explorer.forward(goes_on, stop);
    let listed = plan.listed(explorer.selected_size());
    let is_worth_it = explorer.is_exact() && !plan.is_open_ended || candidates > FEW;
    if plan.method == Method::Replacement {
        explorer.polish(listed, stop);
    } else if plan.method == Method::Exhaustive && is_worth_it {
        let part = budget.part(0.25).at_most(STAGE / 4);
        explorer.polish(listed, &|| part.should_abandon());
    }
    order
}

pub(crate) struct Schedule<'a, 'b> {
    pub plan: &'a Plan<'a>,
    pub explorer: Explorer<'b>,
    pub proof: Proof<'b>,
    pub prover: Prover<'a>,
    /// What proves the selection.
    pub selector: &'a dyn Tree,
    pub budget: &'a Budget,
}

impl Schedule<'_, '_> {
    pub fn run(&mut self) -> Result<(), Error> {
        let (plan, design) = (self.plan, self.proof.board.design);
        if plan.method != Method::Exhaustive {
            self.offer();
            return Ok(());
        }
        // The rest of the time passes the last finds up and down.
        let budget = &self.budget.part(0.97);
        if !plan.is_open_ended {
            self.offer();
            self.prove_smallest(budget);
            let is_slow = !matches!(self.prover, Prover::Tree(_)) || self.has_few_dear_fits();
            let look = budget.part(0.25).at_most(if is_slow { STAGE } else { FIRST_LOOK });
            self.prove_together(&look)?;
            if self.open_sizes().is_empty() && self.is_selecting() {
                self.proof.select(self.selector, &look);
            }
        }
        let is_unsettled = match plan.goal.lists_sizes() {
            true => !self.open_sizes().is_empty(),
            false => self.is_selecting(),
        };
        if plan.is_open_ended || is_unsettled {
            self.explore(&budget.part(0.5));
        }
        self.prove_smallest(budget);
        // Where the sizes settle the selection, it has a search of its own only if they take long.
        let is_endless = budget.clock.deadline.is_none();
        if !plan.is_open_ended && (design.is_flat || design.ridge > 0.0 || is_endless) {
            self.prove_together(&budget.part(0.4))?;
        }
        let started = budget.clock.elapsed();
        self.select(&match plan.goal.lists_sizes() {
            false => budget.clone(),
            // The bounds ignore the ridge, or are 0 until most columns are excluded.
            true if design.ridge > 0.0 && !plan.is_open_ended => budget.part(0.1).at_most(STAGE),
            true if !design.is_tall() => budget.part(0.1).at_most(STAGE + 4 * started),
            // Sizes that are proven in a moment are not to wait for hours on the selection.
            true if is_endless => budget.at_most(20 * STAGE + 4 * started),
            true => budget.part(if plan.is_open_ended { 0.9 } else { 0.5 }),
        });
        let is_side_work = plan.is_open_ended && plan.goal.selects() && !self.is_selecting();
        let little = FIRST_LOOK + (budget.clock.elapsed() - started) / 10;
        self.prove_rest(&if is_side_work { budget.at_most(little) } else { budget.clone() })?;
        if !self.open_sizes().is_empty() {
            let rest = self.budget.at_most(STAGE / 2);
            self.explorer.adopt();
            self.explorer.polish(self.listed(), &|| rest.clock.is_up());
            self.offer();
        }
        Ok(())
    }

    /// The sizes that are to be listed, as things stand.
    pub fn listed(&self) -> Range<usize> {
        let leader = self.proof.board.standings.leader().map(|fit| fit.blocks.len());
        self.plan.listed(leader.unwrap_or(self.explorer.selected_size()))
    }

    fn has_few_dear_fits(&self) -> bool {
        !self.explorer.is_exact() && self.proof.board.design.blocks.candidates() <= FEW
    }

    fn open_sizes(&self) -> Range<usize> {
        if self.plan.goal.lists_sizes() { self.proof.open(self.listed()) } else { 0..0 }
    }

    fn is_selecting(&self) -> bool {
        self.plan.goal.selects() && self.proof.is_selecting()
    }

    fn offer(&mut self) {
        let stop = &|| self.budget.should_abandon();
        self.explorer.offer(self.plan.listed(self.explorer.selected_size()), stop);
        self.explorer.offer(self.listed(), stop);
        if !self.plan.goal.lists_sizes() && self.plan.best > 1 {
            self.explorer.offer_neighbours(self.plan.best, stop);
        }
    }

    /// Backward elimination, tabu search, and exchanges in what they find.
    fn explore(&mut self, budget: &Budget) {
        let design = self.proof.board.design;
        let most = if self.has_few_dear_fits() { STAGE / 4 } else { STAGE };
        let stage = |share: f64| {
            let part = budget.part(share).at_most(most);
            move || part.should_abandon()
        };
        self.explorer.adopt();
        self.explorer.backward(false, &stage(0.3));
        if design.is_tall() && design.columns.len() <= MOST_FOR_BACKWARD {
            self.explorer.backward(true, &stage(0.6));
        }
        if self.plan.goal.selects() {
            self.explorer.seek_score(4, &stage(0.5));
        }
        self.explorer.polish(self.plan.listed(self.explorer.selected_size()), &stage(1.0));
        self.offer();
    }

    /// Proves the selection in ever longer spells, with more tabu search between them.
    fn select(&mut self, budget: &Budget) {
        let mut spell = STAGE / 2;
        while self.is_selecting() && budget.exhaustion().is_none() {
            self.proof.select(self.selector, &budget.at_most(spell));
            if self.is_selecting() && budget.exhaustion().is_none() {
                let part = budget.at_most(FIRST_LOOK + spell / 16);
                self.explorer.adopt();
                self.explorer.seek_score(usize::MAX, &|| part.clock.is_up());
                self.offer();
            }
            spell = spell.saturating_mul(2);
        }
    }

    /// The smallest sizes take one node, and are proven whatever stops the rest.
    fn prove_smallest(&mut self, budget: &Budget) {
        if let Prover::Tree(tree) | Prover::BoxFirst(tree, _) = self.prover {
            let (open, included) = (self.open_sizes(), self.proof.board.design.blocks.included);
            self.proof.run(tree, open.start..open.end.min(included + tree.slots() + 1), budget);
        }
    }

    fn prove_together(&mut self, budget: &Budget) -> Result<(), Error> {
        let (sizes, open) = (self.listed(), self.open_sizes());
        match self.prover {
            _ if open.is_empty() => {}
            Prover::Tree(tree) => self.proof.run(tree, sizes, budget),
            Prover::BoxFirst(tree, fitter) => {
                if budget.settings.accelerations.has(Acceleration::Unboxing) {
                    self.proof.run(tree, sizes, &budget.part(0.25).at_most(FIRST_LOOK));
                }
                for size in self.open_sizes() {
                    let boxed = BoxedTree::around(fitter, self.proof.board, size);
                    if self.proof.is_open(size)
                        && !self.proof.run_in_box((&boxed, size), boxed.side, budget)
                    {
                        break;
                    }
                }
            }
            Prover::Engine(regression) => {
                by_size::search(regression, &mut self.proof, open, budget)?
            }
        }
        Ok(())
    }

    /// If the search for all sizes cannot finish, the rest of the time proves them one by one.
    fn prove_rest(&mut self, budget: &Budget) -> Result<(), Error> {
        let open = self.open_sizes();
        if open.is_empty() {
            return Ok(());
        }
        let part = budget.part(0.2).at_most(STAGE);
        self.explorer.adopt();
        self.explorer.seek_sizes(open.clone(), &|| part.clock.is_up());
        self.offer();
        let Prover::Tree(tree) = self.prover else { return self.prove_together(budget) };
        let share = if self.plan.is_open_ended { 0.25 } else { PROOF_SHARE };
        self.prove_together(&budget.part(if open.len() > 1 { share } else { 1.0 }))?;
        for size in open.take_while(|_| budget.exhaustion().is_none()) {
            self.proof.run(tree, size..size + 1, budget);
        }
        Ok(())
    }
}
