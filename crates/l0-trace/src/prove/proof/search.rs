//! Searching a batch of windows on several threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::Proof;
use crate::problem::budget::Budget;
use crate::prove::ledger::Span;
use crate::prove::piece::Finding;

impl Proof<'_, '_> {
    /// Searches windows in parallel. Those that a limit leaves no time for are left out.
    pub(super) fn search(&self, spans: &[Span]) -> Vec<(Span, Finding)> {
        let (train, ledger, watch, effort) = (&*self.train, &self.ledger, self.watch, self.effort);
        let jobs: Vec<(Span, f64)> =
            spans.iter().map(|&span| (span, 0.5 * self.allowance(span))).collect();
        // With few nodes left, threads could overrun the node limit between them.
        let has_room =
            watch.settings.node_limit.is_none() || watch.nodes_left() / effort >= jobs.len() as u64;
        let threads = if has_room { watch.settings.thread_count().min(jobs.len()) } else { 1 };
        let next = AtomicUsize::new(0);
        let work = || {
            let mut findings = Vec::new();
            while !watch.is_over() && watch.nodes_left() > 0 {
                let Some(&(span, tolerance)) = jobs.get(next.fetch_add(1, Ordering::Relaxed))
                else {
                    break;
                };
                let nodes = Budget::nodes_for(effort, ledger.piece(span).columns().len())
                    .min(watch.nodes_left());
                findings.push((span, ledger.piece(span).search(train, nodes, tolerance, watch)));
            }
            findings
        };
        let mut findings = thread::scope(|scope| {
            // If the system refuses a thread, the others do its share.
            let helpers: Vec<_> = (1..threads)
                .map_while(|_| thread::Builder::new().spawn_scoped(scope, work).ok())
                .collect();
            let mut findings = work();
            for helper in helpers {
                findings
                    .extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            findings
        });
        findings.sort_by_key(|(span, _)| *span);
        findings
    }
}
