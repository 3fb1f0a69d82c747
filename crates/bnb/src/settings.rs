//! The rules and limits of one search.

use std::time::{Duration, Instant};

use crate::{Branching, Cancel, Progress, Selection};

pub(crate) struct Settings<'a> {
    pub selection: &'a dyn Selection,
    pub branching: &'a dyn Branching,
    pub threads: usize,
    pub deadline: Option<Instant>,
    pub slice: Option<Duration>,
    pub node_limit: Option<u64>,
    pub relative_gap: f64,
    pub absolute_gap: f64,
    pub origin: f64,
    pub memory_limit: usize,
    pub cancel: Option<Cancel>,
    pub progress: Option<&'a (dyn Fn(&Progress) + Sync)>,
}
