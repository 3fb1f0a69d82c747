//! The work that the windows may take when the user has set no limit.
//!
//! Work is counted in nodes and not in seconds, so the result is the same on any machine.

use std::sync::atomic::{AtomicU64, Ordering};

use l0_core::Sparsity;

use super::trace::Trace;

/// The node limit of one search of one window.
const MOST_EFFORT: u64 = 1 << 16;
/// A node's cost grows about as the cube of its window's columns. This many count as one node.
const USUAL_COLUMNS: f64 = 80.0;
/// Setting a window up costs about as much as this many of its nodes.
const SETUP_NODES: u64 = 8;
/// Every trace may take so many nodes, or so many for each sample.
const LEAST_NODES: u64 = 200_000;
const NODES_PER_SAMPLE: u64 = 20;
/// While the gap is above this, or above the one asked for, it may take more.
const USEFUL_GAP: f64 = 0.01;
/// That is so many times more, but only up to so many nodes.
const OVERTIME: u64 = 8;
const MOST_OVERTIME_NODES: u64 = 4_000_000;
/// Unless a gap was asked for, a proof is given up if its gap is still this wide after so many
/// nodes for each sample. The rest of the budget would not make it useful.
const HOPELESS_GAP: f64 = 0.5;
const TRIAL_NODES_PER_SAMPLE: u64 = 5;

pub(crate) struct Budget {
    nodes: u64,
    /// What may be spent while the gap is above `useful_gap`.
    with_overtime: u64,
    useful_gap: f64,
    /// What one proof may spend while its gap is hopeless.
    trial: u64,
    spent: AtomicU64,
}

impl Budget {
    /// `gap` is the one that the user asked for, or 0.
    pub fn for_trace(samples: usize, gap: f64) -> Self {
        let nodes = LEAST_NODES.max(NODES_PER_SAMPLE * samples as u64);
        Self {
            with_overtime: (OVERTIME * nodes).min(MOST_OVERTIME_NODES).max(nodes),
            useful_gap: if gap > 0.0 { 0.0 } else { USEFUL_GAP },
            trial: if gap > 0.0 {
                u64::MAX
            } else {
                LEAST_NODES.max(TRIAL_NODES_PER_SAMPLE * samples as u64)
            },
            ..Self::of(nodes)
        }
    }

    pub fn of(nodes: u64) -> Self {
        Self {
            nodes,
            with_overtime: nodes,
            useful_gap: 0.0,
            trial: nodes,
            spent: AtomicU64::new(0),
        }
    }

    pub fn unlimited() -> Self {
        Self::of(u64::MAX)
    }

    pub fn is_unlimited(&self) -> bool {
        self.nodes == u64::MAX
    }

    /// The highest level of effort for one window.
    pub fn most_effort(&self) -> u64 {
        if self.is_unlimited() { u64::MAX } else { MOST_EFFORT.min(self.nodes / 2) }
    }

    /// The nodes that a window of so many `columns` gets at a level of `effort`.
    pub fn nodes_for(effort: u64, columns: usize) -> u64 {
        ((effort as f64 / weight(columns)) as u64).max(SETUP_NODES)
    }

    /// Charges for one search.
    pub fn spend(&self, nodes: u64, columns: usize) {
        let work = (nodes + SETUP_NODES) as f64 * weight(columns);
        self.spent.fetch_add(work as u64, Ordering::Relaxed);
    }

    pub fn spent(&self) -> u64 {
        self.spent.load(Ordering::Relaxed)
    }

    /// Whether a proof that began with `earlier` spent, and has reached this relative `gap`,
    /// should end.
    pub fn is_spent(&self, earlier: u64, gap: f64) -> bool {
        let most = if gap > self.useful_gap { self.with_overtime } else { self.nodes };
        self.spent() >= most || (gap > HOPELESS_GAP && self.spent() - earlier >= self.trial)
    }
}

/// The longest x of a short trace.
pub(crate) const LONGEST: usize = 400;
/// With at most so many variables, or so many spikes, the general solver is the quicker.
const FEW_VARIABLES: usize = 160;
const FEW_SPIKES: usize = 6;

/// The nodes that the windows get first, if the general solver is to finish this trace.
pub(crate) fn nodes_for_windows(trace: &Trace) -> Option<u64> {
    let is_easy = match trace.sparsity()? {
        Sparsity::MaxNonzeros(most) => most <= FEW_SPIKES,
        Sparsity::MaxError(_) => false,
        _ => return None,
    };
    let nodes = if is_easy || trace.variables() <= FEW_VARIABLES { 2_000 } else { 500_000 };
    (trace.variables() <= LONGEST).then_some(nodes)
}

fn weight(columns: usize) -> f64 {
    (columns as f64 / USUAL_COLUMNS).powi(3).max(1.0)
}

#[test]
fn only_a_hopeless_proof_that_nobody_asked_for_is_given_up_early() {
    let [bare, asked] = [0.0, 0.01].map(|gap| Budget::for_trace(100_000, gap));
    [&bare, &asked].iter().for_each(|budget| budget.spend(600_000, 1));
    assert!(bare.is_spent(0, 0.9));
    assert!(!bare.is_spent(0, 0.2) && !bare.is_spent(300_000, 0.9) && !asked.is_spent(0, 0.9));
}
