//! The settings of a solve.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use bnb::{Branching, Cancel, Progress, Selection};
use l0_search::settings::{Acceleration, Algorithm, Settings};

/// Limits and choices for solving problems. One solver may solve any number of them.
///
/// ```
/// # use std::time::Duration;
/// # use l0solve::{Matrix, Problem, Solver, Sparsity};
/// # let problem = Problem::new(Matrix::from_rows(&[[1.0]]), [1.0], Sparsity::MaxNonzeros(1))?;
/// let solver = Solver::new().threads(2).time_limit(Duration::from_secs(10));
/// assert!(solver.solve(&problem)?.status.is_optimal());
/// # Ok::<(), l0solve::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Solver {
    pub(crate) settings: Settings,
}

impl Solver {
    /// The tuned algorithm on all cores, with no limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// The search to run. Default: [`Algorithm::Tuned`].
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { settings: Settings { algorithm, ..self.settings } }
    }

    /// Stops after this long, with the best solution and a true lower bound. Default: no limit.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { settings: Settings { time_limit: Some(limit), ..self.settings } }
    }

    /// Stops after this many nodes. Default: no limit.
    pub fn node_limit(self, limit: u64) -> Self {
        Self { settings: Settings { node_limit: Some(limit), ..self.settings } }
    }

    /// Is content with a solution within this share of the optimum, from 0 to 1.
    ///
    /// Default: 0, which proves the optimum to 1e-9 of its objective, or 1e-13 of ½‖y‖².
    pub fn gap(self, gap: f64) -> Self {
        Self { settings: Settings { gap, ..self.settings } }
    }

    /// The most threads to use. Default: 0, which means one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { settings: Settings { threads, ..self.settings } }
    }

    /// A solution to start from, with one value per column. Its support is fitted afresh.
    pub fn start(self, x: impl Into<Vec<f64>>) -> Self {
        Self { settings: Settings { start: Some(x.into()), ..self.settings } }
    }

    /// Stops, with [`Status::Interrupted`](crate::Status::Interrupted), when this flag is raised.
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { settings: Settings { cancel: Some(cancel), ..self.settings } }
    }

    /// Calls `callback` about ten times a second during a search, from any of its threads.
    pub fn on_progress(self, callback: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { settings: Settings { progress: Some(Arc::new(callback)), ..self.settings } }
    }

    /// The order of nodes. Default: [`DepthFirst`](crate::DepthFirst).
    pub fn selection(self, selection: impl Selection + 'static) -> Self {
        Self { settings: Settings { selection: Arc::new(selection), ..self.settings } }
    }

    /// The choice of variable to branch on. Default: [`LargestMagnitude`](crate::LargestMagnitude).
    pub fn branching(self, branching: impl Branching + 'static) -> Self {
        Self { settings: Settings { branching: Arc::new(branching), ..self.settings } }
    }

    /// Switches off one part of the tuned algorithm.
    #[doc(hidden)]
    pub fn without(self, acceleration: Acceleration) -> Self {
        Self {
            settings: Settings {
                accelerations: self.settings.accelerations.without(acceleration),
                ..self.settings
            },
        }
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Solver")
            .field("algorithm", &self.settings.algorithm)
            .field("time_limit", &self.settings.time_limit)
            .field("node_limit", &self.settings.node_limit)
            .field("gap", &self.settings.gap)
            .field("threads", &self.settings.threads)
            .finish_non_exhaustive()
    }
}

#[doc(hidden)]
impl AsRef<Settings> for Solver {
    fn as_ref(&self) -> &Settings {
        &self.settings
    }
}
