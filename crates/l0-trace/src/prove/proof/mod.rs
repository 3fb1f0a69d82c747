//! The proof of the penalty form: search the windows, and recut where they fall short.

mod plan;
mod search;

use std::ops::Range;

use crate::place::descent::Descent;
use crate::place::refit;
use crate::place::train::Train;
use crate::problem::watch::Watch;
use crate::prove::answer::Answer;
use crate::prove::cut::Cut;
use crate::prove::ledger::{CutId, Ledger, Span};
use crate::prove::piece::Finding;
use crate::prove::placement::Placement;

/// The node limit of each window's first search, and the factor by which it then grows.
const FIRST_EFFORT: u64 = 64;
const GROWTH: u64 = 4;
/// The most columns in a window: its Gram matrix is dense.
const WIDEST: usize = 1200;
/// The bound is brought up to date after a batch of at least so many nodes, and so many searches.
const BATCH_NODES: u64 = 1 << 14;
const LEAST_BATCH: usize = 8;

/// A window of the best chain.
struct Link {
    span: Span,
    /// The incumbent's value on it, less its bound.
    shortfall: f64,
}

pub(crate) struct Proof<'a, 'm> {
    train: &'a mut Train<'m>,
    price: f64,
    watch: &'a Watch<'a>,
    /// Sees each new incumbent and bound, and says how far apart they may end.
    review: &'a dyn Fn(&Train, f64) -> f64,
    residual: Vec<f64>,
    placement: Placement,
    ledger: Ledger,
    chain: Vec<Link>,
    lower_bound: f64,
    tolerance: f64,
    effort: u64,
    /// What the budget had paid for when this proof began.
    spent_earlier: u64,
    /// Whether the train has reached a side of the box that is to be moved.
    is_confined: bool,
}

impl<'a, 'm> Proof<'a, 'm> {
    pub fn new(
        train: &'a mut Train<'m>,
        price: f64,
        watch: &'a Watch,
        review: &'a dyn Fn(&Train, f64) -> f64,
    ) -> Self {
        Self {
            residual: train.residual(),
            placement: Placement::new(train),
            is_confined: false,
            train,
            price,
            watch,
            review,
            ledger: Ledger::default(),
            chain: Vec::new(),
            lower_bound: 0.0,
            tolerance: 0.0,
            effort: FIRST_EFFORT,
            spent_earlier: watch.budget.spent(),
        }
    }

    /// Works until the gap is small enough, a limit is reached, or the budget is spent.
    /// Improves the train whenever a window shows how.
    pub fn run(mut self) -> Answer {
        let most_effort = self.watch.budget.most_effort();
        self.lay_first_chain();
        while !self.is_finished() {
            let jobs = self.plan();
            if jobs.is_empty() {
                if self.effort >= most_effort || self.watch.is_over() {
                    break;
                }
                self.effort = self.effort.saturating_mul(GROWTH).min(most_effort);
            }
            let mut rivals = Vec::new();
            for batch in jobs.chunks(self.batch_size()) {
                for (span, finding) in self.search(batch) {
                    rivals.extend(finding.rival.clone().map(|rival| (span, rival)));
                    self.watch.budget.spend(finding.nodes, self.ledger.piece(span).columns().len());
                    self.ledger.record(span, finding, self.effort);
                }
                self.tally();
                if self.is_finished() {
                    break;
                }
            }
            self.adopt(rivals);
        }
        self.certificate()
    }

    fn is_finished(&self) -> bool {
        let cost = self.train.cost(self.price);
        let gap = cost - self.lower_bound;
        gap <= self.tolerance
            || self.is_confined
            || self.watch.budget.is_spent(self.spent_earlier, gap / cost)
            || self.watch.stop().is_some()
    }

    /// Enough searches to keep the threads busy and to outweigh a tally. Under a budget it does not
    /// depend on the threads, and so neither does the result.
    fn batch_size(&self) -> usize {
        let threads =
            if self.watch.budget.is_unlimited() { self.watch.settings.thread_count() } else { 1 };
        let nodes = BATCH_NODES.max(self.chain.len() as u64 * FIRST_EFFORT / 8);
        ((nodes / self.effort) as usize).max(LEAST_BATCH).max(4 * threads)
    }

    fn lay_first_chain(&mut self) {
        let mut cuts = Vec::new();
        let rows = self.train.model.matrix.rows;
        let is_tractable = self.train.model.matrix.band() + 4 * self.placement.half_taper < WIDEST;
        if is_tractable && !self.watch.is_over() {
            for row in self.placement.first_cuts(rows, self.watch) {
                if row == 0 || row == rows || !self.watch.is_over() {
                    cuts.push(self.cut_at(row));
                }
            }
        } else {
            cuts.extend([0, rows].map(|row| self.cut_at(row)));
        }
        for span in cuts.windows(2).map(|pair| (pair[0], pair[1])) {
            let bound = self.ledger.piece(span).trivial_bound(self.train);
            self.ledger.record(span, Finding::unsearched(bound, false), 0);
        }
        self.tally();
    }

    /// A cut that suits the incumbent.
    fn cut_at(&mut self, row: usize) -> CutId {
        let cut = Cut::new(self.train, &self.residual, self.price, row, self.placement.half_taper);
        // A tilt that is off by d costs about d²/2.
        let distance = 0.01 * (self.tolerance / self.train.model.matrix.rows as f64).sqrt();
        self.ledger.add_cut(cut, distance)
    }

    /// Brings the best chain and the bound up to date.
    fn tally(&mut self) {
        let chain = self.ledger.best_chain();
        self.lower_bound = chain.iter().map(|(_, entry)| entry.finding.bound).sum::<f64>().max(0.0);
        let value = |span| self.ledger.piece(span).value(self.train, &self.residual);
        self.chain = chain
            .iter()
            .map(|&(span, entry)| Link { span, shortfall: value(span) - entry.finding.bound })
            .collect();
        self.tolerance = (self.review)(self.train, self.lower_bound);
    }

    /// A window's part of the tolerance.
    fn allowance(&self, (left, right): Span) -> f64 {
        0.99 * self.tolerance * (right.row - left.row) as f64 / self.train.model.matrix.rows as f64
    }

    /// Tries each rival on the whole trace, and keeps those that gain there too.
    fn adopt(&mut self, mut rivals: Vec<(Span, Vec<(usize, f64)>)>) {
        rivals.sort_by_key(|(span, _)| *span);
        let (model, price) = (self.train.model, self.price);
        let descent = Descent::new(self.train, price, self.watch).hasty();
        let mut is_changed = false;
        for (span, rival) in rivals.into_iter().take_while(|_| !self.watch.is_over()) {
            let columns = self.ledger.piece(span).columns();
            let margin = 1e-3 * self.allowance(span);
            is_changed |= self.train.attempt(price, margin, |train| {
                columns.clone().for_each(|col| train.set(col, 0.0));
                rival.iter().for_each(|&(col, value)| train.set(col, value));
                let nearby: Vec<usize> = train
                    .support_in(model.around(columns.clone(), 2 * model.matrix.band()))
                    .collect();
                refit::columns(train, &nearby);
                descent.improve(train, columns.clone());
            });
        }
        if is_changed {
            refit::all(self.train, self.watch);
            self.train.refresh();
            self.residual = self.train.residual();
            self.placement.follow(self.train);
            self.is_confined = self.train.needs_wider_box();
            self.tally();
        }
    }

    fn certificate(self) -> Answer {
        let mut shortfalls: Vec<(Range<usize>, f64)> = Vec::new();
        for link in self.chain.iter().filter(|link| link.shortfall > self.allowance(link.span)) {
            let (left, right) = link.span;
            match shortfalls.last_mut() {
                Some((rows, sum)) if rows.end == left.row => {
                    (rows.end, *sum) = (right.row, *sum + link.shortfall)
                }
                _ => shortfalls.push((left.row..right.row, link.shortfall)),
            }
        }
        Answer {
            lower_bound: self.lower_bound,
            windows: self.chain.len(),
            shortfalls,
            ..Answer::of(self.train)
        }
    }
}
