//! A search, or a part of one, as plain data.

use bnb::Node;
use l0_core::{Problem, Sparsity};

use crate::model::{Incumbent, better};
use crate::run::{Opening, Run, Tree, Unproven};
use crate::settings::Algorithm;

/// No search counts this far, and below it counts can be added without overflow.
const MOST_NODES: u64 = 1 << 62;

/// All that is needed to go on with a search, in the model's units.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Snapshot {
    /// The algorithms read a node's decisions differently.
    pub algorithm: Algorithm,
    /// No node was closed with a looser gap.
    pub gap: f64,
    pub radius: Option<f64>,
    pub nodes: u64,
    pub unproven: Unproven,
    pub best: Option<Incumbent>,
    pub open: Vec<Node>,
}

impl Snapshot {
    pub fn of(run: &Run, tree: &Tree) -> Self {
        Self::with_open(run, tree, tree.open.clone())
    }

    /// With `open` in place of the tree's open nodes.
    pub fn with_open(run: &Run, tree: &Tree, open: Vec<Node>) -> Self {
        Self {
            algorithm: run.settings.algorithm,
            gap: run.settings.gap,
            radius: run.radius,
            nodes: tree.nodes,
            unproven: tree.unproven,
            best: tree.best.clone(),
            open,
        }
    }

    /// Whether it is safe to search.
    pub(super) fn suits(&self, problem: &Problem) -> bool {
        let (cols, bounds) = (problem.matrix().cols(), problem.bounds());
        let is_chosen = bounds.is_chosen();
        let is_solution = |(objective, x): &Incumbent| {
            let mut is_taken = vec![false; problem.variables()];
            let is_new =
                |&i: &usize| i < is_taken.len() && !std::mem::replace(&mut is_taken[i], true);
            objective.is_finite()
                && x.values.iter().all(|value| value.is_finite() && *value != 0.0)
                && x.support.iter().all(is_new)
                && !matches!(problem.sparsity(), Sparsity::MaxNonzeros(k) if problem.size_of(&x.support) > k)
        };
        // Past the columns come the decisions on the size, and then those on signs.
        let signs = problem.structure().min_magnitudes.len();
        let is_node =
            |node: &Node| node.decisions().iter().all(|it| it.variable() <= 2 * cols + 1 + signs);
        (0.0..=1.0).contains(&self.gap)
            && self.nodes < MOST_NODES
            && self.radius.is_some() == is_chosen
            && self.radius.is_none_or(|radius| radius >= 0.0)
            && self.best.iter().all(is_solution)
            && self.open.iter().all(is_node)
    }

    /// The tree as it was, with `run` put in its box.
    pub fn restore(self, run: &mut Run) -> Tree {
        if let Some(radius) = self.radius.filter(|_| run.rules.is_none()) {
            run.set_radius(radius);
        }
        let root = Tree::root(&run.model, self.best, self.nodes);
        Tree { open: self.open, unproven: self.unproven, ..root }
    }

    /// The tree for a new sitting, with an incumbent that is at least as good as `start`.
    pub fn reopen(self, run: &mut Run, start: &[usize]) -> Opening {
        // A limit may have cut short the search for a first incumbent, and for a box to hold it.
        let is_unopened =
            self.open.iter().any(|node| node.decisions().len() <= run.model.forced.len());
        // What a looser gap closed is not known any more.
        let must_restart = is_unopened || self.gap > run.settings.gap;
        let mut tree = self.restore(run);
        if !start.is_empty() {
            tree.best = better(tree.best, run.refit(start));
        }
        if !must_restart {
            return Opening::Tree(tree);
        }
        let support = tree.best.as_ref().map_or(Vec::new(), |(_, x)| x.support.clone());
        match run.open(support, tree.nodes) {
            Opening::Tree(root) => {
                Opening::Tree(Tree { best: better(tree.best, root.best), ..root })
            }
            infeasible => infeasible,
        }
    }
}
