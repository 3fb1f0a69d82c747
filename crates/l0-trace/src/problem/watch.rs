//! The solver's limits and progress reports, shared by every phase and thread.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use bnb::{Progress, Stop};
use l0_core::Status;

use super::budget::{Budget, steps_before_the_tree};
use super::trace::Trace;
use l0_search::settings::{Acceleration, Clock, Settings};

const REPORT_INTERVAL: Duration = Duration::from_millis(100);

/// With no limit set, a trace whose steps are far slower than the budget assumes ends after this
/// time, and so much more for each sample.
const BACKSTOP: Duration = Duration::from_secs(60);
const BACKSTOP_PER_SAMPLE: Duration = Duration::from_millis(2);

/// The steps for a proof that is of little interest: about a millisecond.
const TOKEN_STEPS: u64 = 30_000;

pub(crate) struct Watch<'a> {
    pub settings: &'a Settings,
    pub clock: Clock,
    pub budget: Budget,
    /// Whether a bound is of use only if it meets the objective.
    pub wants_tight_bound: bool,
    /// Whether the spikes are only a means to events.
    pub is_hasty: bool,
    /// Set if this trace's proof must leave time for others.
    proof_deadline: Option<Instant>,
    /// `settings` without its start and its callback.
    rules: Settings,
    nodes: AtomicU64,
    /// The latest figures, with the time at which they were last reported.
    latest: Mutex<Progress>,
}

impl<'a> Watch<'a> {
    pub fn start(settings: &'a Settings, trace: &Trace) -> Self {
        let latest = Mutex::new(Progress::new(f64::INFINITY, 0.0, 0, Duration::ZERO));
        let rules = Settings { start: None, progress: None, ..settings.clone() };
        let (clock, budget) = (Clock::start(settings), Budget::unlimited());
        let mut watch = Self {
            settings,
            clock,
            budget,
            wants_tight_bound: false,
            is_hasty: trace.forgoes_proof() && settings.node_limit.is_none(),
            proof_deadline: None,
            rules,
            nodes: AtomicU64::new(0),
            latest,
        };
        if !watch.is_limited() {
            let samples = trace.signal().len();
            watch.budget = Budget::for_trace(samples);
            let backstop = BACKSTOP + BACKSTOP_PER_SAMPLE.mul_f64(samples as f64);
            watch.clock.deadline = watch.clock.started.checked_add(backstop);
        }
        if let Some(steps) = steps_before_the_tree(trace) {
            watch.budget = Budget::of(steps);
        }
        if watch.is_hasty {
            watch.budget = Budget::of(TOKEN_STEPS);
        }
        watch
    }

    /// Keeps to the time limit of a `whole` job, and lets the proof take its share of what is left
    /// for so many `turns`.
    pub fn share(&mut self, whole: &Clock, turns: usize) {
        if let Some(deadline) = whole.deadline {
            let left = deadline.saturating_duration_since(self.clock.started);
            self.clock.deadline = Some(deadline);
            self.proof_deadline = Some(self.clock.started + left.div_f64(turns as f64));
        }
    }

    /// The clock that a proof keeps to.
    pub fn proof_clock(&self) -> Clock {
        Clock { deadline: self.proof_deadline.or(self.clock.deadline), ..self.clock.clone() }
    }

    /// The relative gap that the user is content with.
    pub fn gap(&self) -> f64 {
        self.settings.gap
    }

    /// Whether time is up or the user has cancelled. Reports progress when that is due.
    pub fn is_over(&self) -> bool {
        self.report();
        self.clock.is_up()
    }

    /// The same for the proof.
    pub fn is_proof_over(&self) -> bool {
        self.report();
        self.proof_clock().is_up()
    }

    /// The limit of the user's that the proof has reached, if any.
    pub fn stop(&self) -> Option<Status> {
        match self.proof_clock().stop() {
            Some(Stop::Cancelled) => Some(Status::Interrupted),
            Some(_) => Some(Status::TimeLimit),
            None => (self.nodes_left() == 0).then_some(Status::NodeLimit),
        }
    }

    /// Whether the user has set a limit that ends the search, so that it needs none of its own.
    pub fn is_limited(&self) -> bool {
        self.settings.time_limit.is_some() || self.settings.node_limit.is_some()
    }

    /// Whether to use sections, cuts and the shortest lag however short the trace, to test them.
    pub fn is_forced(&self) -> bool {
        !self.settings.accelerations.has(Acceleration::Restraint)
    }

    pub fn nodes(&self) -> u64 {
        self.nodes.load(Ordering::Relaxed)
    }

    pub fn nodes_left(&self) -> u64 {
        self.settings.node_limit.map_or(u64::MAX, |limit| limit.saturating_sub(self.nodes()))
    }

    pub fn count(&self, nodes: u64) {
        self.nodes.fetch_add(nodes, Ordering::Relaxed);
    }

    /// The user's rules of search, for a part of the job that keeps to this watch's clock.
    pub fn delegate(&self, nodes: u64) -> Settings {
        self.rules.with_node_limit(nodes.min(self.nodes_left()))
    }

    /// Sets the figures for the next report, in the user's units.
    pub fn publish(&self, incumbent: f64, lower_bound: f64) {
        if let Ok(mut latest) = self.latest.lock() {
            (latest.incumbent, latest.lower_bound) = (incumbent, lower_bound.min(incumbent));
        }
        self.report();
    }

    fn report(&self) {
        let Some(callback) = &self.settings.progress else { return };
        let Ok(mut latest) = self.latest.try_lock() else { return };
        let elapsed = self.clock.elapsed();
        if elapsed >= latest.elapsed + REPORT_INTERVAL {
            (latest.nodes, latest.elapsed) = (self.nodes(), elapsed);
            callback(&latest);
        }
    }
}
