//! Stopping a search, and watching it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// Why a search ended with nodes still open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The deadline passed.
    TimeLimit,
    /// The node limit was reached.
    NodeLimit,
    /// [`Cancel::cancel`] was called.
    Cancelled,
}

/// Stops a search from another thread or a signal handler. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not yet raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every search that holds this flag to stop.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A running search, as the progress callback sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The best objective so far; ∞ with no solution yet.
    pub incumbent: f64,
    /// No solution has a lower objective.
    pub lower_bound: f64,
    /// The number of nodes evaluated.
    pub nodes: u64,
    /// The time since the start.
    pub elapsed: Duration,
}

impl Progress {
    /// A report from a solver that wraps the search.
    pub fn new(incumbent: f64, lower_bound: f64, nodes: u64, elapsed: Duration) -> Self {
        Self { incumbent, lower_bound, nodes, elapsed }
    }

    /// (incumbent − lower bound) over the larger of their sizes: 0 when they meet, 1 with no solution yet.
    pub fn gap(&self) -> f64 {
        if self.lower_bound >= self.incumbent {
            0.0
        } else if self.incumbent.is_finite() {
            let size = self.incumbent.abs().max(self.lower_bound.abs().min(f64::MAX));
            (self.incumbent - self.lower_bound) / size
        } else {
            1.0
        }
    }
}
