//! The state that all threads of one search share.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::pool::Pool;
use crate::settings::Settings;
use crate::{Node, Outcome, Progress, Stop};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

pub(crate) struct Shared<'a, S> {
    pub settings: &'a Settings<'a>,
    pub started: Instant,
    best: Mutex<Option<(f64, S)>>,
    /// The bits of the best objective, readable without the lock.
    incumbent: AtomicU64,
    queue: Mutex<Queue>,
    wake: Condvar,
    /// Some thread is waiting for a node.
    hungry: AtomicBool,
    /// The pool is over its memory limit.
    full: AtomicBool,
    nodes: AtomicU64,
    stop: OnceLock<Stop>,
}

struct Queue {
    pool: Pool,
    /// Per thread, a bound on all the nodes that it holds, or `None` if it holds none.
    held: Vec<Option<f64>>,
    waiting: usize,
    unresolved: f64,
    next_report: Instant,
}

/// A panic in one thread ends the search, so a poisoned lock guards nothing that is used.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a, S> Shared<'a, S> {
    pub fn new(settings: &'a Settings<'a>, best: Option<(f64, S)>, open: Vec<Node>) -> Self {
        let started = Instant::now();
        let shared = Self {
            settings,
            started,
            incumbent: AtomicU64::new(best.as_ref().map_or(f64::INFINITY, |b| b.0).to_bits()),
            best: Mutex::new(best),
            queue: Mutex::new(Queue {
                pool: Pool::default(),
                held: vec![None; settings.threads],
                waiting: 0,
                unresolved: f64::INFINITY,
                next_report: started + PROGRESS_INTERVAL,
            }),
            wake: Condvar::new(),
            hungry: AtomicBool::new(false),
            full: AtomicBool::new(false),
            nodes: AtomicU64::new(0),
            stop: OnceLock::new(),
        };
        open.into_iter().rev().for_each(|node| shared.give(node));
        shared
    }

    fn incumbent(&self) -> f64 {
        f64::from_bits(self.incumbent.load(Relaxed))
    }

    pub fn cutoff(&self) -> f64 {
        let incumbent = self.incumbent();
        if incumbent.is_infinite() {
            return incumbent;
        }
        let size = (incumbent - self.settings.origin).abs();
        incumbent - (self.settings.relative_gap * size).max(self.settings.absolute_gap)
    }

    pub fn offer(&self, objective: f64, solution: impl FnOnce() -> S) {
        if objective < self.incumbent() {
            let mut best = lock(&self.best);
            if objective < self.incumbent() {
                *best = Some((objective, solution()));
                self.incumbent.store(objective.to_bits(), Relaxed);
            }
        }
    }

    /// The reason to abandon work in hand, if any. The node limit lets a node finish.
    pub fn interruption(&self) -> Option<Stop> {
        if self.settings.cancel.as_ref().is_some_and(|cancel| cancel.is_cancelled()) {
            Some(Stop::Cancelled)
        } else if self.settings.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Some(Stop::TimeLimit)
        } else {
            None
        }
    }

    /// Counts one more node, or stops the search if a limit forbids it.
    ///
    /// Without a node limit the count stays in `uncounted`, so threads share no hot line.
    pub fn admit_node(&self, uncounted: &mut u64) -> bool {
        if self.stop.get().is_some() {
            return false;
        }
        if self.settings.slice.is_some_and(|slice| self.started.elapsed() >= slice)
            && (*uncounted > 0 || self.nodes.load(Relaxed) > 0)
        {
            self.halt(Stop::TimeLimit);
            return false;
        }
        let within = |limit| move |nodes| (nodes < limit).then_some(nodes + 1);
        let stop = self.interruption().or_else(|| match self.settings.node_limit {
            Some(limit) => {
                let counted = self.nodes.fetch_update(Relaxed, Relaxed, within(limit));
                counted.err().map(|_| Stop::NodeLimit)
            }
            None => {
                *uncounted += 1;
                None
            }
        });
        stop.inspect(|&stop| self.halt(stop)).is_none()
    }

    pub fn count_nodes(&self, nodes: u64) {
        self.nodes.fetch_add(nodes, Relaxed);
    }

    pub fn halt(&self, stop: Stop) {
        let _queue = lock(&self.queue);
        self.stop.get_or_init(|| stop);
        self.wake.notify_all();
    }

    pub fn is_hungry(&self) -> bool {
        self.hungry.load(Relaxed)
    }

    pub fn is_full(&self) -> bool {
        self.full.load(Relaxed)
    }

    pub fn give(&self, node: Node) {
        let rank = self.settings.selection.rank(&node);
        let mut queue = lock(&self.queue);
        queue.pool.push(rank, node);
        self.publish(&queue);
        if queue.waiting > 0 {
            self.wake.notify_one();
        }
    }

    /// The next node for a thread that holds none. Waits while other threads may yet give one.
    pub fn take(&self, thread: usize) -> Option<Node> {
        let mut queue = lock(&self.queue);
        queue.held[thread] = None;
        while self.stop.get().is_none() {
            if let Some(node) = queue.pool.pop() {
                queue.held[thread] = Some(node.bound);
                self.publish(&queue);
                return Some(node);
            }
            if queue.held.iter().all(Option::is_none) {
                self.wake.notify_all();
                break;
            }
            queue.waiting += 1;
            self.publish(&queue);
            queue = self.wake.wait(queue).unwrap_or_else(PoisonError::into_inner);
            queue.waiting -= 1;
        }
        None
    }

    fn publish(&self, queue: &Queue) {
        self.hungry.store(queue.waiting > queue.pool.len(), Relaxed);
        self.full.store(queue.pool.bytes() >= self.settings.memory_limit, Relaxed);
    }

    pub fn leave_unresolved(&self, bound: f64) {
        let mut queue = lock(&self.queue);
        queue.unresolved = queue.unresolved.min(bound);
    }

    /// Records a bound on all that `thread` holds, and calls the progress callback when due.
    pub fn report(&self, thread: usize, held: f64, now: Instant) {
        let Some(callback) = self.settings.progress else { return };
        let mut queue = lock(&self.queue);
        queue.held[thread] = Some(held);
        if now < queue.next_report {
            return;
        }
        queue.next_report = now + PROGRESS_INTERVAL;
        let elsewhere = queue.pool.least_bound().min(queue.unresolved).min(self.cutoff());
        let bound = queue.held.iter().flatten().fold(elsewhere, |least, &held| least.min(held));
        drop(queue);
        let nodes = self.nodes.load(Relaxed);
        callback(&Progress::new(self.incumbent(), bound, nodes, now - self.started));
    }

    pub fn into_outcome(self) -> Outcome<S> {
        let cutoff = self.cutoff();
        let mut queue = self.queue.into_inner().unwrap_or_else(PoisonError::into_inner);
        let lower_bound = queue.pool.least_bound().min(queue.unresolved).min(cutoff);
        let open: Vec<Node> =
            std::iter::from_fn(|| queue.pool.pop()).filter(|node| node.bound < cutoff).collect();
        Outcome {
            stop: self.stop.into_inner().filter(|_| !open.is_empty()),
            best: self.best.into_inner().unwrap_or_else(PoisonError::into_inner),
            lower_bound,
            unresolved: Some(queue.unresolved).filter(|&bound| bound < cutoff),
            nodes: self.nodes.into_inner(),
            open,
        }
    }
}
