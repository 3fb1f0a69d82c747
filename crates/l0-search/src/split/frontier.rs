//! The open nodes of a split search: dealing them out, and merging what comes back.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use bnb::{Node, Progress, Stop};
use l0_core::Error;

use super::cluster::{Cluster, Piece};
use super::worker::read_piece;
use crate::checkpoint::{Fingerprint, Saver, Snapshot, encode};
use crate::model::better;
use crate::run::{Run, Tree};

/// Pieces stop at the time limit too, and their answers are awaited for this long after it.
const GRACE: Duration = Duration::from_millis(300);
const REPORT_INTERVAL: Duration = Duration::from_millis(100);

/// The nodes of a piece that is out. They count as open until it is answered.
struct Loan {
    nodes: Vec<Node>,
    node_limit: u64,
}

pub(super) struct Frontier<'a> {
    run: &'a Run<'a>,
    /// Its open nodes are those that no piece holds.
    tree: &'a mut Tree,
    fingerprint: Fingerprint,
    loans: BTreeMap<u64, Loan>,
    next_ticket: &'a mut u64,
    reported: Instant,
}

impl<'a> Frontier<'a> {
    pub fn new(
        run: &'a Run<'a>,
        tree: &'a mut Tree,
        fingerprint: Fingerprint,
        next_ticket: &'a mut u64,
    ) -> Self {
        Self {
            run,
            tree,
            fingerprint,
            loans: BTreeMap::new(),
            next_ticket,
            reported: Instant::now(),
        }
    }

    /// Searches until no node is left or a limit is reached. Even after an error the tree is whole.
    pub fn search(mut self, cluster: &mut dyn Cluster, saver: &mut Saver) -> Result<(), Error> {
        let searched = self.exchange(cluster, saver);
        self.tree.open = self.all_open();
        let stop = self.run.clock.stop().unwrap_or(Stop::NodeLimit);
        self.tree.stop = (!self.tree.open.is_empty()).then_some(stop);
        searched
    }

    fn exchange(&mut self, cluster: &mut dyn Cluster, saver: &mut Saver) -> Result<(), Error> {
        let clock = &self.run.clock;
        loop {
            match clock.stop() {
                None => self.deal(cluster)?,
                Some(Stop::TimeLimit) if clock.deadline.is_some_and(|it| it.elapsed() < GRACE) => {}
                Some(_) => return Ok(()),
            }
            if self.loans.is_empty() {
                return Ok(());
            }
            for (ticket, answer) in cluster.collect()? {
                self.merge(ticket, &answer)?;
            }
            self.report();
            if saver.time_to_next().is_zero() {
                saver.save(self.run, Snapshot::with_open(self.run, self.tree, self.all_open()));
            }
        }
    }

    /// Fills the cluster. A piece takes the node of the lowest bound, which has the most left to
    /// search, so that it lasts its slice. It also takes every n-th of the others, so that small
    /// subtrees do not pile up, and some stay behind for whichever worker runs out first.
    fn deal(&mut self, cluster: &mut dyn Cluster) -> Result<(), Error> {
        let capacity = cluster.capacity()?.max(1);
        let depth = |node: &Node| node.decisions().len();
        self.tree
            .open
            .sort_by(|a, b| a.bound().total_cmp(&b.bound()).then(depth(a).cmp(&depth(b))));
        while self.loans.len() < capacity && !self.tree.open.is_empty() {
            let node_limit = self.spare_nodes().map(|spare| spare.div_ceil(capacity as u64));
            if node_limit == Some(0) {
                break;
            }
            let mut turns = (0..capacity).cycle();
            let nodes: Vec<Node> =
                self.tree.open.extract_if(.., |_| turns.next() == Some(0)).collect();
            let bytes =
                encode(&Snapshot::with_open(self.run, self.tree, nodes.clone()), &self.fingerprint);
            let time_limit =
                self.run.clock.deadline.map(|it| it.saturating_duration_since(Instant::now()));
            let ticket = *self.next_ticket;
            *self.next_ticket += 1;
            self.loans.insert(ticket, Loan { nodes, node_limit: node_limit.unwrap_or(0) });
            cluster.submit(Piece { ticket, bytes, node_limit, time_limit })?;
        }
        Ok(())
    }

    /// What is neither used nor promised of the node limit, if there is one.
    fn spare_nodes(&self) -> Option<u64> {
        let promised: u64 = self.loans.values().map(|loan| loan.node_limit).sum();
        Some(self.run.settings.node_limit?.saturating_sub(self.tree.nodes + promised))
    }

    fn merge(&mut self, ticket: u64, answer: &[u8]) -> Result<(), Error> {
        let answer = read_piece(answer, self.run.problem, &self.fingerprint)?;
        // A piece that ran twice counts once.
        if self.loans.remove(&ticket).is_none() {
            return Ok(());
        }
        let tree = &mut *self.tree;
        tree.best = better(tree.best.take(), answer.best);
        tree.nodes += answer.nodes;
        tree.unproven.by_rounding = tree.unproven.by_rounding.min(answer.unproven.by_rounding);
        tree.unproven.by_gap = tree.unproven.by_gap.min(answer.unproven.by_gap);
        tree.open.extend(answer.open);
        // The tree already allows for anything from this cutoff up.
        let cutoff = tree.unproven.by_gap;
        tree.open.retain(|node| node.bound() < cutoff);
        Ok(())
    }

    fn report(&mut self) {
        let Some(callback) = &self.run.settings.progress else { return };
        if self.reported.elapsed() < REPORT_INTERVAL {
            return;
        }
        self.reported = Instant::now();
        let lent = self.loans.values().flat_map(|loan| &loan.nodes);
        let bound = lent.map(Node::bound).fold(self.tree.floor().value(), f64::min);
        let best = self.tree.best.as_ref().map_or(f64::INFINITY, |best| best.0);
        let unit = self.run.model.objective_unit();
        let (best, bound) =
            [best, bound.min(best).max(0.0)].map(|it| (it - self.run.model.origin) * unit).into();
        callback(&Progress::new(best, bound, self.tree.nodes, self.run.clock.elapsed()));
    }

    fn all_open(&self) -> Vec<Node> {
        let lent = self.loans.values().flat_map(|loan| &loan.nodes);
        self.tree.open.iter().chain(lent).cloned().collect()
    }
}
