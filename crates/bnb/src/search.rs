//! Setting up a search, and running it.

use std::thread;
use std::time::{Duration, Instant};

use crate::outcome::Outcome;
use crate::settings::Settings;
use crate::shared::Shared;
use crate::worker::Worker;
use crate::{
    Branching, Cancel, DepthFirst, LargestMagnitude, Node, Progress, Relaxation, Selection,
};

/// A search for the solution `S` of least objective.
#[must_use]
pub struct Search<'a, S> {
    settings: Settings<'a>,
    best: Option<(f64, S)>,
    open: Vec<Node>,
}

impl<S: Send> Default for Search<'_, S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a, S: Send> Search<'a, S> {
    /// A search from the root on one thread, with no limits and no gap.
    pub fn new() -> Self {
        let settings = Settings {
            selection: &DepthFirst,
            branching: &LargestMagnitude,
            threads: 1,
            deadline: None,
            slice: None,
            node_limit: None,
            relative_gap: 0.0,
            absolute_gap: 0.0,
            origin: 0.0,
            memory_limit: 64 << 20,
            cancel: None,
            progress: None,
        };
        Self { settings, best: None, open: vec![Node::root()] }
    }

    /// The order of nodes. Default: [`DepthFirst`].
    pub fn selection(mut self, selection: &'a dyn Selection) -> Self {
        self.settings.selection = selection;
        self
    }

    /// The choice of variable. Default: [`LargestMagnitude`].
    pub fn branching(mut self, branching: &'a dyn Branching) -> Self {
        self.settings.branching = branching;
        self
    }

    /// The most threads to use, the caller's included. Default: 1.
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = threads.max(1);
        self
    }

    /// Stops at this time. Default: never.
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.settings.deadline = Some(deadline);
        self
    }

    /// Stops after this long, with [`Stop::TimeLimit`](crate::Stop::TimeLimit). Unlike a deadline, it evaluates at least one
    /// node and lets every node finish, so a search [resumed](Self::resume) in slices always
    /// advances. Default: no limit.
    pub fn slice(mut self, duration: Duration) -> Self {
        self.settings.slice = Some(duration);
        self
    }

    /// Stops after this many nodes. Default: no limit.
    pub fn node_limit(mut self, nodes: u64) -> Self {
        self.settings.node_limit = Some(nodes);
        self
    }

    /// Prunes nodes that cannot beat the incumbent by more than `relative` times its size, or by
    /// more than `absolute`. Default: 0 and 0.
    pub fn gap(mut self, relative: f64, absolute: f64) -> Self {
        self.settings.relative_gap = relative;
        self.settings.absolute_gap = absolute;
        self
    }

    /// The objective that the incumbent's size is measured from, for the relative gap. Default: 0.
    pub fn origin(mut self, origin: f64) -> Self {
        self.settings.origin = origin;
        self
    }

    /// Past this many bytes of queued nodes, the search goes depth first. Default: 64 MiB.
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.settings.memory_limit = bytes;
        self
    }

    /// Stops when this flag is raised.
    pub fn cancel(mut self, cancel: Cancel) -> Self {
        self.settings.cancel = Some(cancel);
        self
    }

    /// Calls `callback` about ten times a second, from any of the search's threads.
    pub fn on_progress(mut self, callback: &'a (dyn Fn(&Progress) + Sync)) -> Self {
        self.settings.progress = Some(callback);
        self
    }

    /// Starts with a known feasible solution.
    pub fn incumbent(mut self, objective: f64, solution: S) -> Self {
        self.best = Some((objective, solution));
        self
    }

    /// Searches these subtrees in place of the whole tree.
    pub fn resume(mut self, open: Vec<Node>) -> Self {
        self.open = open;
        self
    }

    /// Runs the search. Each thread calls `relaxation` once to make its own.
    pub fn run<R>(self, relaxation: impl Fn() -> R + Sync) -> Outcome<S>
    where
        R: Relaxation<Solution = S>,
    {
        let shared = Shared::new(&self.settings, self.best, self.open);
        let threads = self.settings.threads;
        let helper = |thread| Worker::new(thread, &shared, relaxation()).run(None::<fn()>);
        thread::scope(|scope| {
            let recruit = || {
                for thread in 1..threads {
                    // If the system refuses a thread, the others do its share.
                    if thread::Builder::new().spawn_scoped(scope, move || helper(thread)).is_err() {
                        break;
                    }
                }
            };
            Worker::new(0, &shared, relaxation()).run((threads > 1).then_some(recruit));
        });
        shared.into_outcome()
    }
}
