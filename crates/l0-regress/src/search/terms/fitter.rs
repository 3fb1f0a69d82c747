//! What the tree over terms needs from a loss.

use l0_core::proof::Floor;

use super::quadratic::Quadratic;
use crate::prepare::design::Fit;

/// Says whether to give up. Once true it stays true.
pub(crate) type Stop<'a> = &'a dyn Fn() -> bool;

/// The most variables in a quadratic, which is a dense square of them.
pub(crate) const MOST_SURVEYED: usize = 1024;

/// Fits sets of blocks, and bounds their objectives. Each thread has its own clone.
///
/// Every bound must hold in spite of rounding. An estimate need not. A call that is told to stop
/// may return less than it could, but nothing false.
pub(crate) trait Fitter: Clone + Sync {
    /// What certifies the estimates of one quadratic.
    type Anchor;

    /// An objective of 1 here, in the table's units.
    fn unit(&self) -> f64;

    /// Objectives that differ by less than this are not told apart.
    fn resolution(&self) -> f64;

    /// The fit of the ascending `blocks`. `None` if they make no model, or if it is shown to reach
    /// the `cutoff`.
    fn fit(&mut self, blocks: &[usize], cutoff: f64, stop: Stop) -> Option<Fit>;

    /// The objective of the `forced` blocks with each of the `candidates` in turn. Bounds matter
    /// only if they reach the `cutoff`.
    fn additions(
        &mut self,
        forced: &[usize],
        candidates: &[usize],
        cutoff: f64,
        stop: Stop,
    ) -> Vec<Addition>;

    /// Studies the model of all these blocks, perhaps from the quadratic of an ancestor.
    fn survey(
        &mut self,
        blocks: (&[usize], &[usize]),
        start: Option<(&Self::Anchor, &Quadratic)>,
        stop: Stop,
    ) -> Survey<Self::Anchor>;

    /// A bound on the objective of the blocks that are left in `quadratic`, `without` one more.
    fn certify(
        &mut self,
        anchor: &Self::Anchor,
        quadratic: &Quadratic,
        without: Option<usize>,
    ) -> Floor;

    /// A bound on the models of the blocks left in `quadratic` that keep only so many of some `free`
    /// ones, by what the others cost together. It matters only if it reaches the `cutoff`.
    fn joint_floor(
        &self,
        _: &Self::Anchor,
        _: &Quadratic,
        _free: (&[usize], usize),
        _cutoff: f64,
    ) -> Floor {
        Floor::ZERO
    }

    /// Whether a quadratic that has lost blocks should give way to a new survey. `has_missed` says
    /// that one of its estimates would have pruned, and its certificate did not.
    fn is_stale(&self, anchor: &Self::Anchor, quadratic: &Quadratic, has_missed: bool) -> bool;
}

/// The objective of a model with one more block.
#[derive(Clone, Copy)]
pub(crate) struct Addition {
    pub estimate: f64,
    pub bound: Floor,
}

impl Addition {
    pub const UNKNOWN: Self = Self { estimate: f64::MAX, bound: Floor::ZERO };
}

/// What is known of the model of a node's forced and free blocks.
pub(crate) struct Survey<A> {
    pub bound: Floor,
    pub quadratic: Option<(A, Quadratic)>,
    /// Variables whose blocks are to be branched on first. If there is no quadratic, deciding them
    /// may make one possible.
    pub urgent: Vec<usize>,
}

impl<A> Survey<A> {
    pub fn bare(bound: Floor, urgent: impl IntoIterator<Item = usize>) -> Self {
        Self { bound, quadratic: None, urgent: urgent.into_iter().collect() }
    }
}
