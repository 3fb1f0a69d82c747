//! The work that the proof may take when the user has set no limit.
//!
//! Work is counted in steps and not in seconds, so the result is the same on any number of threads.

use std::sync::atomic::{AtomicU64, Ordering};

use l0_core::Sparsity;

use super::trace::Trace;

/// Every trace may take so many steps, or so many for each sample.
const LEAST_STEPS: u64 = 400_000_000;
const STEPS_PER_SAMPLE: u64 = 10_000;
/// A proof may take so many times the work of placing the spikes, and at least so many steps,
/// whatever comes of it.
const TRIAL: f64 = 2.5;
const LEAST_TRIAL: u64 = 600_000;
/// Beyond that, each round must leave no more than the first of these shares of the last one's gap. The
/// second is enough once the relative gap is small, or if the round mended many cuts.
const PROGRESS: [f64; 2] = [0.25, 0.6];
const SMALL_GAP: f64 = 0.03;
const MANY_CUTS: usize = 10;
/// A proof whose relative gap is under this may take so many trials with no progress.
const NEARLY_DONE: f64 = 0.005;
const MOST_TRIALS: u64 = 64;

/// So many multiplications of dense algebra take as long as a step.
pub(crate) const PRODUCTS_PER_STEP: u64 = 256;

/// Work, counted in nodes for the user, and for the caps in steps: rows taken into a fit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Work {
    pub nodes: u64,
    pub steps: u64,
}

impl Work {
    pub const UNLIMITED: Self = Self { nodes: u64::MAX, steps: u64::MAX };
}

pub(crate) struct Budget {
    steps: u64,
    /// Whether a proof that gets nowhere is given up before they are spent.
    is_impatient: bool,
    spent: AtomicU64,
    /// The multiplications that went into placing the spikes.
    placing: AtomicU64,
}

impl Budget {
    pub fn for_trace(samples: usize) -> Self {
        Self { is_impatient: true, ..Self::of(LEAST_STEPS.max(STEPS_PER_SAMPLE * samples as u64)) }
    }

    pub fn of(steps: u64) -> Self {
        Self { steps, spent: AtomicU64::new(0), placing: AtomicU64::new(0), is_impatient: false }
    }

    pub fn unlimited() -> Self {
        Self::of(u64::MAX)
    }

    pub fn spend(&self, steps: u64) {
        self.spent.fetch_add(steps, Ordering::Relaxed);
    }

    pub fn count_placing(&self, products: usize) {
        self.placing.fetch_add(products as u64, Ordering::Relaxed);
    }

    /// The steps that the proof may take before it must show progress. `None` if it need not.
    pub fn trial(&self) -> Option<u64> {
        let placing = self.placing.load(Ordering::Relaxed) / PRODUCTS_PER_STEP;
        self.is_impatient.then_some(((TRIAL * placing as f64) as u64).max(LEAST_TRIAL))
    }

    pub fn left(&self) -> u64 {
        self.steps.saturating_sub(self.spent.load(Ordering::Relaxed))
    }

    /// Whether to stop after a round that went from a `former` relative gap and number of cuts to
    /// these, if the next would take about so many `steps`. Where spikes crowd, eight times the work
    /// closes little of the gap.
    pub fn is_in_vain(&self, former: (f64, usize), (gap, cuts): (f64, usize), steps: u64) -> bool {
        let share = PROGRESS[usize::from(gap < SMALL_GAP || cuts + MANY_CUTS <= former.1)];
        let spent = self.spent.load(Ordering::Relaxed);
        let trials = if gap < NEARLY_DONE { MOST_TRIALS } else { 1 };
        let is_cheap =
            |trial: u64| spent.saturating_add(steps) <= (trials * trial).max(spent + spent / 2);
        self.trial().is_some_and(|trial| !is_cheap(trial) && gap > share * former.0)
    }
}

/// The longest x of a short trace.
pub(crate) const LONGEST: usize = 400;
/// With at most so many variables, or so many spikes, the general solver is the quicker.
const FEW_VARIABLES: usize = 160;
const FEW_SPIKES: usize = 6;
/// The steps that the suffix search gets first: on such a trace, and on any other short one.
const BEFORE_TREE: [u64; 2] = [200_000, 50_000_000];

/// The steps that the suffix search gets first, if the general solver is to finish this trace.
pub(crate) fn steps_before_the_tree(trace: &Trace) -> Option<u64> {
    let is_easy = match trace.sparsity()? {
        Sparsity::MaxNonzeros(most) => most <= FEW_SPIKES,
        Sparsity::MaxError(_) => false,
        _ => return None,
    };
    let steps =
        if is_easy || trace.variables() <= FEW_VARIABLES { BEFORE_TREE[0] } else { BEFORE_TREE[1] };
    (trace.variables() <= LONGEST).then_some(steps)
}
