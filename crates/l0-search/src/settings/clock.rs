//! The time limit and cancellation, for work outside the tree.

use std::time::{Duration, Instant};

use bnb::{Cancel, Stop};

use super::limits::Settings;

/// When a job began, and what ends it early.
#[derive(Clone, Debug)]
pub struct Clock {
    pub started: Instant,
    pub deadline: Option<Instant>,
    pub cancel: Option<Cancel>,
}

impl Clock {
    /// Starts the solver's time limit now.
    pub fn start(settings: &Settings) -> Self {
        let started = Instant::now();
        let deadline = settings.time_limit.and_then(|limit| started.checked_add(limit));
        Self { started, deadline, cancel: settings.cancel.clone() }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Why work must stop now, if it must.
    pub fn stop(&self) -> Option<Stop> {
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            Some(Stop::Cancelled)
        } else {
            self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Stop::TimeLimit)
        }
    }

    pub fn is_up(&self) -> bool {
        self.stop().is_some()
    }
}
