//! The work that the proof may take when the user has set no limit.
//!
//! Work is counted in steps and not in seconds, so the result is the same on any number of threads.

use std::sync::atomic::{AtomicU64, Ordering};

use l0_core::Sparsity;

use super::trace::Trace;

/// Every trace may take so many steps, or so many for each sample.
const LEAST_STEPS: u64 = 400_000_000;
const STEPS_PER_SAMPLE: u64 = 10_000;
/// Another round is worth it only if the last one mended this share of the cuts.
const LEAST_PROGRESS: f64 = 0.4;
/// Or if what the cuts took in the last one is under this share of the budget.
const TRIFLE: u64 = 32;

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
    spent: AtomicU64,
}

impl Budget {
    pub fn for_trace(samples: usize) -> Self {
        Self::of(LEAST_STEPS.max(STEPS_PER_SAMPLE * samples as u64))
    }

    pub fn of(steps: u64) -> Self {
        Self { steps, spent: AtomicU64::new(0) }
    }

    pub fn unlimited() -> Self {
        Self::of(u64::MAX)
    }

    pub fn spend(&self, steps: u64) {
        self.spent.fetch_add(steps, Ordering::Relaxed);
    }

    pub fn left(&self) -> u64 {
        self.steps.saturating_sub(self.spent.load(Ordering::Relaxed))
    }

    /// Whether to stop after a round at this `effort`, which left so many `cuts` of the `former`.
    /// Where spikes crowd the whole trace, eight times the work mends few of them.
    pub fn is_in_vain(&self, former: usize, cuts: usize, effort: u64) -> bool {
        let wasted = effort.saturating_mul(cuts as u64);
        let is_slow = cuts > 2 && cuts as f64 > (1.0 - LEAST_PROGRESS) * former as f64;
        self.steps < u64::MAX
            && (wasted > self.left() || (is_slow && wasted > self.steps / TRIFLE / TRIFLE))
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
