//! The solver's limits, spent across the many searches of one regression.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use bnb::Progress;
use l0_core::gram::Gram;
use l0_core::{Error, Problem, Solution, Status};

use l0_search::run::{solve_with_gram, stopped};
use l0_search::settings::{Clock, Settings};

/// Preparation may overrun a limit by this much, so that a small table always gets its models.
const GRACE: Duration = Duration::from_millis(50);

/// The share of the time left that may go to one proof while other work waits.
pub(crate) const PROOF_SHARE: f64 = 0.75;

/// A clock, and a count of nodes that clones share.
#[derive(Clone)]
pub(crate) struct Budget {
    pub settings: Settings,
    pub clock: Clock,
    nodes: Arc<AtomicU64>,
    /// What a sum of squares is multiplied by in progress reports.
    scale: f64,
}

impl Budget {
    pub fn new(settings: &Settings, scale: f64) -> Self {
        Self {
            settings: settings.clone(),
            clock: Clock::start(settings),
            nodes: Arc::default(),
            scale,
        }
    }

    /// The same budget with this `share` of the time that is left.
    pub fn part(&self, share: f64) -> Self {
        let (mut part, now) = (self.clone(), Instant::now());
        if let Some(deadline) = part.clock.deadline.as_mut().filter(|deadline| **deadline > now) {
            *deadline = now + (*deadline - now).mul_f64(share);
        }
        part
    }

    /// The same budget, ending within this `time`.
    pub fn at_most(&self, time: Duration) -> Self {
        let mut part = self.clone();
        part.clock.deadline =
            self.clock.deadline.into_iter().chain(Instant::now().checked_add(time)).min();
        part
    }

    /// The part for the first of `sizes_left` ascending sizes. Once one has run out of time the
    /// larger ones will too, so they share the rest evenly to find good models.
    pub fn for_next_size(&self, sizes_left: usize, is_late: bool) -> Self {
        let even = (sizes_left as f64).recip();
        self.part(if is_late { even } else { even.max(PROOF_SHARE) })
    }

    pub fn nodes(&self) -> u64 {
        self.nodes.load(Relaxed)
    }

    pub fn nodes_left(&self) -> Option<u64> {
        self.settings.node_limit.map(|limit| limit.saturating_sub(self.nodes()))
    }

    pub fn spend(&self, nodes: u64) {
        self.nodes.fetch_add(nodes, Relaxed);
    }

    /// The status to report if all work must end now.
    pub fn interruption(&self) -> Option<Status> {
        self.clock.stop().map(stopped)
    }

    /// The status to report if searches must end now.
    pub fn exhaustion(&self) -> Option<Status> {
        self.interruption().or((self.nodes_left() == Some(0)).then_some(Status::NodeLimit))
    }

    /// Whether to give up even on preparing a first answer.
    pub fn should_abandon(&self) -> bool {
        self.clock.is_up() && self.clock.elapsed() > GRACE
    }

    /// Reports on a search that has evaluated `nodes`, with objectives as sums of squares.
    pub fn report(&self, incumbent: f64, lower_bound: f64, nodes: u64) {
        if let Some(callback) = &self.settings.progress {
            let [incumbent, bound] =
                [incumbent, lower_bound.min(incumbent)].map(|x| x * self.scale);
            callback(&Progress::new(incumbent, bound, self.nodes() + nodes, self.clock.elapsed()));
        }
    }

    /// Runs the general solver with these variables `forced` in, from the support `start`.
    pub fn solve(
        &self,
        problem: &Problem,
        gram: Arc<Gram>,
        forced: Vec<usize>,
        start: &[usize],
    ) -> Result<Solution, Error> {
        let mut x = vec![0.0; problem.columns()];
        start.iter().for_each(|&variable| x[variable] = 1.0);
        let mut settings =
            Settings { forced, node_limit: self.nodes_left(), ..self.settings.clone() };
        if settings.progress.is_some() {
            let budget = self.clone();
            settings = settings.reporting(move |seen| {
                budget.report(2.0 * seen.incumbent, 2.0 * seen.lower_bound, seen.nodes);
            });
        }
        settings.start = Some(x);
        let solution =
            solve_with_gram(&settings, problem, gram, self.clock.clone(), |run, tree| {
                run.search(tree)
            })?;
        self.spend(solution.nodes);
        Ok(solution)
    }
}

/// Whether a search ran to its end, though perhaps by a method that proves nothing.
pub(crate) fn has_ended(status: Status) -> bool {
    is_finished(status) || status == Status::Unproven
}

/// Whether nothing is left to prove.
pub(crate) fn is_finished(status: Status) -> bool {
    status.is_optimal() || status == Status::Separated
}

/// The status that promises least; [`Status::Optimal`] if there are none.
pub(crate) fn weakest(statuses: impl IntoIterator<Item = Status>) -> Status {
    let doubt = |status: &Status| match status {
        Status::Optimal => 0,
        Status::OptimalWithinBound | Status::Separated => 1,
        Status::GapLimit => 2,
        Status::PrecisionLimit => 3,
        Status::Interrupted => 5,
        _ => 4,
    };
    statuses.into_iter().max_by_key(doubt).unwrap_or(Status::Optimal)
}
