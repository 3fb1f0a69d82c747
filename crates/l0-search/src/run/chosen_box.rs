//! The box that the solver chooses, and when it can do without one.
//!
//! In the tuned algorithm the box binds only the relaxations. Fits ignore it, so any support that
//! the search reaches gets its true coefficients, and the box then grows to hold them.

use l0_core::{Bounds, tolerance};

use crate::bound::{proven_box, sweep};
use crate::model::{Goal, Model, Sparse};
use crate::settings::Algorithm;

/// The paper's box is this many times ‖Aᵀy‖∞.
const FIRST_RADIUS: f64 = 1.1;
/// In the paper's algorithm, a box that is touched grows by this factor.
const WIDENING: f64 = 2.0;
/// In the tuned one, the box is set this many times as far out as the largest coefficient,
const MARGIN: f64 = 1.5;
/// and set again if a later solution leaves less room than this.
const LEAST_MARGIN: f64 = 1.25;

/// A proven box up to this many times the chosen one serves about as well.
const PROVEN_SHARE: f64 = 2.0;
/// Up to this many columns, even a search that prunes nothing is short.
const FEW_COLUMNS: usize = 24;
/// So is one of this many multiplications: some tens of milliseconds.
const SHORT_WORK: f64 = 1e8;
/// The second search, with no box, gets this many multiplications, and half as many nodes as the
/// first took.
const LEAST_WORK: f64 = 5e5;
/// With independent columns it tends to end within this many times the first one's nodes, and gets
/// them while that takes about a tenth of a second.
const BRIEF_SHARE: f64 = 25.0;
const BRIEF_WORK: f64 = 3e8;
/// It is neither saved nor dealt out, so it must stay within seconds.
const MOST_WORK: f64 = 2e9;

/// The paper's box.
pub(super) fn first_radius(model: &Model) -> f64 {
    FIRST_RADIUS * model.linear.iter().fold(0.0, |most: f64, value| most.max(value.abs()))
}

/// The largest coefficient of `x` on a side of the box that the solver chooses.
pub(super) fn extent(bounds: &Bounds, x: &Sparse) -> f64 {
    let is_chosen =
        |value: &&f64| if **value > 0.0 { bounds.upper(0) } else { bounds.lower(0) }.is_none();
    x.values.iter().filter(is_chosen).fold(0.0, |most, value| value.abs().max(most))
}

/// The next box, if a solution with this `extent` has outgrown `radius`.
pub(super) fn widened(algorithm: Algorithm, radius: f64, extent: f64) -> Option<f64> {
    match algorithm {
        _ if extent == 0.0 => None,
        Algorithm::Paper => {
            (extent >= radius * (1.0 - tolerance::TOUCH)).then_some(WIDENING * radius)
        }
        Algorithm::Tuned => (LEAST_MARGIN * extent > radius).then_some(MARGIN * extent),
    }
}

/// Whether a search from an incumbent with this `objective` gains little from a box of `radius`.
pub(super) fn is_needless(model: &Model, radius: f64, objective: f64) -> bool {
    let size = model.size();
    let (most, ceiling) = match model.goal {
        Goal::Cardinality(most) => (most, objective),
        Goal::Error(error) => (objective as usize, error),
        Goal::Penalty => ((objective / model.terms.price[0]) as usize, objective),
    };
    // A sweep fills the last slots at once.
    let (swept, each) = if size <= sweep::MOST_COLUMNS {
        (3, node_work(model))
    } else {
        (1, 64.0 * size as f64 + column_work(model))
    };
    let branched = most.saturating_sub(swept).min(size / 2);
    let sweeps: f64 = (0..branched).map(|k| (size - k) as f64 / (k + 1) as f64).product();
    size <= FEW_COLUMNS
        || sweeps * each <= SHORT_WORK
        || radius > proven_box::WIDEST
        || proven_box::cheap_radius(model, ceiling) <= PROVEN_SHARE * radius
}

/// The nodes that a search with no box may take after one in a box took `nodes`, if it is worth
/// setting up.
pub(super) fn second_search(model: &Model, nodes: u64, is_shifted: bool) -> Option<u64> {
    let (size, each) = (model.size() as f64, node_work(model));
    // The bound of the shifted model owes little to the box, and its nodes touch few columns.
    if is_shifted {
        return Some((2 * nodes + 100).min((10.0 * MOST_WORK / each) as u64));
    }
    // With more columns than rows only a ridge or signs prune, and otherwise the search is a look
    // for better solutions near the incumbent.
    let is_tall = column_work(model) >= size * size;
    let spent = nodes as f64 * each;
    let brief = if is_tall { (BRIEF_SHARE * spent).min(BRIEF_WORK) } else { 0.0 };
    let work = (LEAST_WORK + brief.max(spent / 2.0)).min(MOST_WORK);
    let setup = if is_tall { size * column_work(model) } else { column_work(model) };
    (setup <= work.max(SHORT_WORK)).then_some((work / each).ceil() as u64)
}

/// Roughly the multiplications of one node.
fn node_work(model: &Model) -> f64 {
    let size = model.size() as f64;
    size * size.max(32.0)
}

/// The multiplications of one column of G.
fn column_work(model: &Model) -> f64 {
    model.gram.matrix().map_or(0.0, |matrix| (matrix.rows() * matrix.cols()) as f64)
}
