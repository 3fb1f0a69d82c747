//! The limits and choices of a solve.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use bnb::{Branching, Cancel, DepthFirst, LargestMagnitude, Progress, Selection};
use l0_core::Error;

use super::acceleration::Accelerations;

/// More threads than any machine has cores only cost memory.
const MOST_THREADS: usize = 1024;

/// Which search to run. Both prove the same optimum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Warm starts, dual bounds, sweeps, and a relaxation chosen to suit the problem.
    #[default]
    Tuned,
    /// The published method with nothing added, kept as the reference. It needs a finite box.
    Paper,
}

pub type ProgressCallback = Arc<dyn Fn(&Progress) + Send + Sync>;

/// What `l0solve::Solver` sets. Its methods document each field.
#[derive(Clone)]
pub struct Settings {
    pub algorithm: Algorithm,
    pub time_limit: Option<Duration>,
    pub node_limit: Option<u64>,
    pub gap: f64,
    /// 0 for all cores.
    pub threads: usize,
    pub start: Option<Vec<f64>>,
    /// In the cardinality form, variables that take a slot even if their value is zero.
    pub forced: Vec<usize>,
    pub cancel: Option<Cancel>,
    pub progress: Option<ProgressCallback>,
    pub selection: Arc<dyn Selection>,
    pub branching: Arc<dyn Branching>,
    pub accelerations: Accelerations,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::Tuned,
            time_limit: None,
            node_limit: None,
            gap: 0.0,
            threads: 0,
            start: None,
            forced: Vec::new(),
            cancel: None,
            progress: None,
            selection: Arc::new(DepthFirst),
            branching: Arc::new(LargestMagnitude),
            accelerations: Accelerations::default(),
        }
    }
}

impl Settings {
    pub fn reporting(self, callback: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(callback)), ..self }
    }

    pub fn with_node_limit(&self, limit: u64) -> Self {
        Self { node_limit: Some(limit), ..self.clone() }
    }

    /// For a later part of a job: its reports count the `earlier` nodes too.
    pub fn reporting_after(self, earlier: u64) -> Self {
        let Some(callback) = self.progress.clone() else { return self };
        self.reporting(move |seen| {
            let nodes = earlier + seen.nodes;
            callback(&Progress::new(seen.incumbent, seen.lower_bound, nodes, seen.elapsed));
        })
    }

    pub fn thread_count(&self) -> usize {
        // Asking the system reads several files, which would dwarf a small solve.
        static CORES: OnceLock<usize> = OnceLock::new();
        match self.threads {
            0 => *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from)),
            threads => threads.min(MOST_THREADS),
        }
    }

    pub fn validate(&self) -> Result<(), Error> {
        if (0.0..=1.0).contains(&self.gap) {
            Ok(())
        } else {
            Err(Error::invalid("gap", format!("must be from 0 to 1; got {}", self.gap)))
        }
    }
}
