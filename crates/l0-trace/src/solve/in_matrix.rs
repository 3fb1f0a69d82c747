//! Matrix problems that are convolutions.
//!
//! The trace's methods often prove in milliseconds what takes the tree seconds, but not always. So
//! the two take turns on growing budgets. The trace only raises the bounds of the tree's open nodes,
//! and offers it a support.

use bnb::{Node, Stop};
use l0_core::{Bounds, Error, Matrix, Solution};

use super::choice;
use crate::kernel::mode::Mode;
use crate::problem::budget::Budget;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;
use l0_search::fit::{Fitter, refit};
use l0_search::model::better;
use l0_search::run::{Run, Tree};
use l0_search::settings::{Acceleration, Algorithm};

/// The nodes that the trace gets in each turn, for each column.
const TURNS: [u64; 4] = [80, 640, 5_120, 40_960];
/// The tree's nodes before each turn, on a hundred columns. They cost more as the columns grow.
const TREE_TURNS: [u64; 4] = [50, 500, 4_000, 32_000];
/// A signal shorter than this many kernels has no room for a cut.
const FEWEST_KERNELS: usize = 3;
/// A wider box than this, in the model's units, leaves the trace no useful bound.
const WIDEST: f64 = 1e4;

type Recognise = fn(&Matrix) -> Option<(Vec<f64>, Mode)>;

/// Searches the tree, with the help of the trace's methods if the problem suits them.
///
/// `recognise` gives the kernel and mode of the matrix, if it is a convolution.
pub fn search_with_tree(run: &Run, tree: &mut Tree, recognise: Recognise) -> Result<(), Error> {
    let Some(trace) = as_trace(run, recognise) else { return run.search(tree) };
    let (columns, most) = (run.model.size() as u64, run.settings.node_limit.unwrap_or(u64::MAX));
    let is_restrained = run.settings.accelerations.has(Acceleration::Restraint);
    for (turn, tree_turn) in TURNS.into_iter().zip(TREE_TURNS) {
        let nodes = if is_restrained { tree_turn * 100 / columns.max(100) } else { 0 };
        run.search_as(&run.settings.with_node_limit(most.min(tree.nodes + nodes)), tree)?;
        if tree.stop != Some(Stop::NodeLimit) || tree.nodes >= most {
            return Ok(());
        }
        let nodes = (turn * columns).min(most - tree.nodes);
        let found = prove(run, &trace, tree, nodes);
        adopt(run, tree, &found);
        if found.nodes < nodes {
            break;
        }
    }
    run.search(tree)
}

/// What the trace's methods find and prove in so many nodes, starting from the tree's incumbent.
fn prove(run: &Run, trace: &Trace, tree: &Tree, nodes: u64) -> Solution {
    let mut start = vec![0.0; run.model.size()];
    for (variable, value) in tree.best.iter().flat_map(|best| best.1.iter()) {
        start[variable] = value * run.model.coefficient_unit(variable);
    }
    let settings = run.settings.with_node_limit(nodes).reporting_after(tree.nodes);
    let mut watch = Watch::start(&settings, trace);
    (watch.clock, watch.budget) = (run.clock.clone(), Budget::unlimited());
    watch.wants_tight_bound = run.settings.accelerations.has(Acceleration::Restraint);
    choice::without_matrix(trace, &start, &watch).solution
}

fn adopt(run: &Run, tree: &mut Tree, found: &Solution) {
    let model = &run.model;
    let fitted = refit(&mut Fitter::new(model, &run.clock), model, &found.support);
    tree.best = better(tree.best.take(), fitted);
    tree.nodes += found.nodes;
    let bound = found.lower_bound / model.objective_unit();
    for node in &mut tree.open {
        *node = Node::new(node.decisions().to_vec(), node.bound().max(bound));
    }
}

/// The problem, in the box that it is now searched in, as a trace.
fn as_trace(run: &Run, recognise: Recognise) -> Option<Trace> {
    let (settings, problem, model) = (run.settings, run.problem, &run.model);
    let terms = model.boxed_terms(model.chosen);
    let applies = model.forced.is_empty()
        && settings.algorithm == Algorithm::Tuned
        && settings.accelerations.has(Acceleration::Windows)
        && terms.radius() <= WIDEST;
    let (kernel, mode) = applies.then(|| recognise(problem.matrix()))??;
    let has_room = FEWEST_KERNELS * kernel.len() <= problem.matrix().rows();
    (has_room || !settings.accelerations.has(Acceleration::Restraint)).then_some(())?;
    // Rounded outwards, so that the trace's bound covers all of the tree's box.
    let side = |limits: &[f64]| -> Vec<f64> {
        let unit = |variable| model.coefficient_unit(variable) * (1.0 + 4.0 * f64::EPSILON);
        (0..model.size()).map(|variable| limits[variable] * unit(variable)).collect()
    };
    let bounds = Bounds::none().with_lower_each(side(&terms.lower));
    let trace = Trace::new(problem.response(), kernel, mode).ok()?;
    let trace = trace.with_bounds(bounds.with_upper_each(side(&terms.upper))).ok()?;
    trace.with_ridge(problem.ridge()).ok()?.with_sparsity(problem.sparsity()).ok()
}
