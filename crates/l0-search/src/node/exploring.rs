//! Sharing a thread's time between the tree and a local search.

use bnb::{Evaluation, Relaxation, Visit};
use l0_core::work::Meter;

use crate::model::Sparse;
use crate::settings::{Acceleration, Accelerations, Clock};
use crate::start::explorer::Explorer;
use crate::structure::View;

/// The local search's share of the tree's work while the proof gets on, and while it is far off.
const NEAR_SHARE: f64 = 0.015;
const FAR_SHARE: f64 = 0.4;
/// Its share once it keeps finding the same x.
const LEAST_SHARE: f64 = 0.005;
/// The proof is far off if so many terms stayed forced while the work doubled, or there is no x.
const STUCK_TERMS: usize = 3;
/// That is first judged after about this many nanoseconds. A better x earns as many again.
const FIRST_LOOK: f64 = 5e7;

pub(crate) struct Exploring<'a, R> {
    tree: R,
    view: View<'a>,
    clock: &'a Clock,
    /// The terms of the first incumbent, and what sets this search's walk apart from others.
    start: (&'a [usize], u64),
    explorer: Option<Explorer<'a>>,
    /// The work of the tree and of the local search so far.
    tree_work: f64,
    own_work: f64,
    /// The work that the local search may have done by now, and what it needs for a round.
    allowance: f64,
    least_allowance: f64,
    share: f64,
    /// The work at which the share is next set, and the decisions that stood since it last was.
    next_look: f64,
    unchanged: usize,
}

impl<'a, R> Exploring<'a, R> {
    pub fn new(
        tree: R,
        (view, clock): (View<'a>, &'a Clock),
        start: (&'a [usize], u64),
        accelerations: Accelerations,
    ) -> Self {
        let least_allowance = match accelerations.has(Acceleration::LocalSearch) {
            true if accelerations.has(Acceleration::Restraint) => {
                Explorer::round_work(view, start.0.len())
            }
            true => 0.0,
            false => f64::INFINITY,
        };
        Self {
            tree,
            view,
            clock,
            start,
            explorer: None,
            tree_work: 0.0,
            own_work: 0.0,
            allowance: 0.0,
            least_allowance,
            share: NEAR_SHARE,
            next_look: FIRST_LOOK / 2.0,
            unchanged: 0,
        }
    }

    fn explore(&mut self, visit: &mut Visit<'_, Sparse>) {
        let Self { view, clock, start, .. } = *self;
        // Threads differ in the nodes that they start from.
        let seed = visit
            .decisions()
            .iter()
            .fold(start.1, |sum, it| sum.rotate_left(7) ^ it.variable() as u64);
        let explorer =
            self.explorer.get_or_insert_with(|| Explorer::new(view, clock, start.0, seed));
        let (meter, cutoff) = (Meter::start(), visit.cutoff());
        if let Some((objective, x)) = explorer.round(cutoff) {
            visit.offer(objective, || x);
        }
        self.own_work += meter.read();
        self.allowance -= meter.read().max(self.least_allowance / 8.0);
        if visit.cutoff() < cutoff && self.least_allowance > 0.0 {
            self.allowance += self.own_work.max(2.0 * self.least_allowance);
        }
    }
}

impl<R: Relaxation<Solution = Sparse>> Relaxation for Exploring<'_, R> {
    type Solution = Sparse;

    fn evaluate(&mut self, visit: &mut Visit<'_, Sparse>) -> Evaluation {
        self.unchanged = self.unchanged.min(visit.unchanged());
        if self.tree_work >= self.next_look {
            let stuck = visit.decisions()[..self.unchanged].iter().filter(|it| it.is_included());
            let is_far = stuck.count() >= STUCK_TERMS + self.view.model.forced.len();
            self.share =
                if is_far || visit.cutoff().is_infinite() { FAR_SHARE } else { NEAR_SHARE };
            (self.next_look, self.unchanged) = (2.0 * self.tree_work, usize::MAX);
        }
        for _ in 0..64 {
            if self.allowance < self.least_allowance || visit.should_stop() {
                break;
            }
            self.explore(visit);
        }
        let meter = Meter::start();
        let evaluation = self.tree.evaluate(visit);
        self.tree_work += meter.read();
        let is_exhausted = self.explorer.as_ref().is_some_and(Explorer::is_exhausted);
        self.allowance += meter.read() * if is_exhausted { LEAST_SHARE } else { self.share };
        evaluation
    }
}
