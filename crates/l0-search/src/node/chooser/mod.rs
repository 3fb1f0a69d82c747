//! The choice of the nodes that get the perspective bound, after the cheaper ones have failed.
//!
//! It may cost a thousand times as much as they do, and save far more or nothing. So it is tried
//! with a small share of the work. Some nodes that it prunes are *audited*: searched for a while
//! with the other bounds all the same, to measure what the prune saved. It is then used wherever it
//! has saved more than it cost.

mod ledger;

use std::sync::{Mutex, OnceLock, PoisonError};

use bnb::Visit;
use l0_core::proof::Floor;
use l0_core::work::Meter;

use crate::bound::by_perspective::{self, ByPerspective, Form, Frame, Query, Warm, step_work};
use crate::bound::curvature::{self, Shift};
use crate::bound::dual::NOT_FREE;
use crate::model::{Goal, Sparse, Terms};
use crate::perspective::Effort;
use crate::settings::{Acceleration, Accelerations};
use crate::structure::View;
use ledger::Ledger;

/// About the steps of a try, and of the root's bound, which starts from nothing and is thorough.
const STEPS: f64 = 8.0;
const ROOT_STEPS: f64 = 30.0;
/// The root is bounded, for the gap that is reported, once that is this share of the work.
const ROOT_SHARE: f64 = 0.03;
/// The deepest nodes that come here may have this many slots, since the last ones are swept.
const SWEPT: usize = 4;
/// With a smaller λ than this, the columns are too nearly dependent for coordinate descent.
const LEAST_SHIFT: f64 = 0.003;
/// About the columns that the cheap form works on.
const CHEAP_COLUMNS: usize = 100;

/// What all searches of one problem share, however they are sliced.
#[derive(Default)]
pub(crate) struct Memory {
    pub curvature: curvature::Memory,
    ledger: Mutex<Ledger>,
}

impl Memory {
    /// The shift, if it is known and large enough for descent to gain by it.
    pub fn useful_shift(&self) -> Option<&Shift> {
        self.curvature.shift.get()?.as_ref().filter(|shift| shift.lambda >= LEAST_SHIFT)
    }
}

/// What the threads of one search share.
pub(crate) struct Choice<'a> {
    frame: Option<Frame<'a>>,
    memory: &'a Memory,
    accelerations: Accelerations,
    /// The root's floor, and where its bound ended.
    root: OnceLock<(Floor, Option<Warm>)>,
}

impl<'a> Choice<'a> {
    /// `terms` is a box that is narrower than the model's, if the search has one.
    pub fn new(
        view: View<'a>,
        terms: Option<&'a Terms>,
        memory: &'a Memory,
        accelerations: Accelerations,
    ) -> Self {
        Self { frame: Frame::new(view, terms), memory, accelerations, root: OnceLock::new() }
    }

    /// No solution has a lower objective, or else none is below the cutoff.
    pub fn floor(&self) -> Floor {
        self.root.get().map_or(Floor::NONE, |root| root.0)
    }
}

/// What the bound found at a node.
#[derive(Default)]
pub(crate) struct Findings {
    /// Under the error and the prices of the added terms.
    pub floor: Floor,
    /// Free terms that no wanted solution uses, and one that all do.
    pub useless: Vec<usize>,
    pub needed: Option<usize>,
    /// The terms to branch on, if this bound is the one to go by, with their relaxed decisions.
    pub ranked: Vec<(usize, f64)>,
    /// Terms that may make a good solution.
    pub rounded: Option<Vec<usize>>,
}

struct Audit {
    depth: usize,
    slots: usize,
    /// The ledger's work when it began, and when it is to end.
    start: f64,
    end: f64,
}

/// One thread's part.
pub(crate) struct Chooser<'a> {
    choice: &'a Choice<'a>,
    ledger: Ledger,
    bound: ByPerspective,
    /// The ancestors that were bounded, by their number of decisions.
    ancestors: Vec<(usize, Warm)>,
    audit: Option<Audit>,
    /// The ledger's work when this search began, and the work since.
    first_work: f64,
    meter: Meter,
    /// No try is looked into until the ledger affords this much, which the last would have taken.
    last_quote: f64,
}

impl<'a> Chooser<'a> {
    pub fn new(choice: &'a Choice<'a>) -> Self {
        let ledger = choice.memory.ledger.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let (bound, ancestors, audit) = Default::default();
        let last_quote = STEPS * step_work(0);
        Self {
            choice,
            first_work: ledger.work,
            meter: Meter::start(),
            ledger,
            bound,
            ancestors,
            audit,
            last_quote,
        }
    }

    /// The work of this search so far.
    pub fn work(&self) -> f64 {
        self.meter.read()
    }

    /// To be called at every node. Returns whether it is below one that was pruned.
    pub fn enter(&mut self, visit: &Visit<'_, Sparse>) -> bool {
        self.ledger.work = self.first_work + self.work();
        while self.ancestors.pop_if(|(depth, _)| *depth > visit.unchanged()).is_some() {}
        let Some(Audit { depth, slots, start, end }) = self.audit else { return false };
        if depth <= visit.unchanged() {
            return self.ledger.work >= end;
        }
        self.ledger.audit(slots, self.ledger.work.min(end) - start);
        self.audit = None;
        false
    }

    /// Bounds the node, if that is likely to pay.
    pub fn bound(&mut self, query: &Query, visit: &Visit<'_, Sparse>) -> Option<Findings> {
        let frame = self.choice.frame.as_ref()?;
        let is_forced_on = !self.choice.accelerations.has(Acceleration::Restraint);
        // Where the slots are never all taken, a node is as high as the search has gone below it.
        self.ledger.deepest = self.ledger.deepest.max(query.forced.len());
        let slots = query.slots.min(self.ledger.deepest + SWEPT - query.forced.len());
        let affords = |ledger: &Ledger, work| is_forced_on || ledger.affords(slots, work);
        let is_possible = query.slots > 0 && query.cutoff.is_finite() && self.audit.is_none();
        (is_possible && affords(&self.ledger, self.last_quote)).then_some(())?;
        let Some((is_strong, quote)) = self.quote(frame, query) else {
            // Looking has a cost too.
            self.ledger.enter(slots, 20.0 * query.free.len() as f64, false);
            return None;
        };
        self.last_quote = quote;
        affords(&self.ledger, quote).then_some(())?;
        let should_stop = &|| visit.should_stop();
        let form = self.form(frame, is_strong, should_stop)?;
        let is_root_due = is_forced_on || ROOT_SHARE * self.work() > quote * ROOT_STEPS / STEPS;
        if let Some(terms) = is_root_due.then(|| self.bound_root(frame, visit)).flatten() {
            return Some(Findings { rounded: Some(terms), ..Findings::default() });
        }
        let root = self.choice.root.get().and_then(|root| root.1.as_ref());
        let (warm, meter) = (self.ancestors.last().map(|it| &it.1).or(root), Meter::start());
        let floor = self.bound.bound((frame, query), (form, Effort::Decide), warm, should_stop);
        let (has_pruned, depth) = (floor.prunes(query.cutoff), visit.decisions().len());
        let audit = self.ledger.enter(slots, meter.read(), has_pruned);
        if let Some(limit) = audit.filter(|_| !is_forced_on || depth % 2 == 1) {
            let start = self.first_work + self.work();
            self.audit = Some(Audit { depth, slots, start, end: start + limit });
            return None;
        } else if has_pruned {
            return Some(Findings { floor, ..Findings::default() });
        }
        self.ancestors.extend(self.bound.warm().map(|warm| (depth, warm)));
        let fixes = self.choice.accelerations.has(Acceleration::Fixing);
        let (useless, needed) = if fixes { self.bound.decided() } else { Default::default() };
        let leads = is_forced_on || self.ledger.pays(slots);
        let ranked = if leads { self.bound.ranked.clone() } else { Vec::new() };
        let rounded = (!self.bound.ranked.is_empty()).then(|| self.bound.rounded(frame, query));
        Some(Findings { floor, useless, needed, ranked, rounded })
    }

    /// Whether the strong form is the one for this node, and the work that a try would take.
    fn quote(&self, frame: &Frame, query: &Query) -> Option<(bool, f64)> {
        let (model, has) = (frame.model, |it| self.choice.accelerations.has(it));
        let count = query.free_terms().map(|term| frame.view.members(&term).len()).sum::<usize>()
            + query.forced.len();
        let rows = model.gram.matrix().map_or(usize::MAX, |matrix| matrix.rows());
        let is_wide = rows < count;
        if has(Acceleration::StrongPerspective) && count <= by_perspective::MOST_COLUMNS {
            let missing = query.free_terms().filter(|&term| !model.gram.has(term)).count();
            let work = STEPS * step_work(count) + 0.08 * (missing * count) as f64 * rows as f64;
            return (model.terms.has_ridge || !is_wide).then_some((true, work));
        }
        // With no rules, the cheap form is coordinate descent on the shifted model.
        (has(Acceleration::CheapPerspective) && frame.view.rules.is_some()).then_some(())?;
        let known = self.choice.memory.curvature.shift.get();
        let finding = Shift::work(model).filter(|_| known.is_none());
        let may_bend = model.terms.has_ridge || finding.is_some() || known?.is_some();
        may_bend.then(|| {
            (false, STEPS * step_work(CHEAP_COLUMNS) + ROOT_SHARE * finding.unwrap_or(0.0))
        })
    }

    fn form(&self, frame: &Frame, is_strong: bool, should_stop: &dyn Fn() -> bool) -> Option<Form> {
        if is_strong {
            return Some(Form::Strong);
        }
        let shift = self.choice.memory.curvature.find_shift(frame.model, should_stop);
        let shift = shift.map(|shift| shift.lambda);
        shift.or(frame.model.terms.has_ridge.then_some(0.0)).map(Form::Cheap)
    }

    /// Nodes are bounded only as far as it takes to decide them, and depth first the root's bound is
    /// the one that is reported. Returns its rounded solution, the first time.
    fn bound_root(&mut self, frame: &Frame, visit: &Visit<'_, Sparse>) -> Option<Vec<usize>> {
        let (view, forced) = (frame.view, frame.view.included());
        let (slots, is_priced) = match view.model.goal {
            Goal::Cardinality(most) if most > forced.len() => (most - forced.len(), false),
            Goal::Penalty => (view.term_count(), true),
            _ => return None,
        };
        self.choice.root.get().is_none().then_some(())?;
        let is_free = |term: usize| !view.members(&term).is_empty() && !forced.contains(&term);
        let free = (0..view.term_count()).map(|term| if is_free(term) { 0.0 } else { NOT_FREE });
        let paid: f64 = forced.iter().map(|&term| view.price(term)).sum();
        let (limits, cutoff) = (view.rules.map(|rules| &*rules.limits), visit.cutoff() - paid);
        let query = Query { free: &Vec::from_iter(free), forced, limits, slots, is_priced, cutoff };
        let should_stop = &|| visit.should_stop();
        let form = self.quote(frame, &query).and_then(|it| self.form(frame, it.0, should_stop));
        let root = form.map_or((Floor::NONE, None), |form| {
            let floor =
                self.bound.bound((frame, &query), (form, Effort::Thorough), None, should_stop);
            (floor.at_most(cutoff).plus(paid), self.bound.warm())
        });
        self.choice.root.get_or_init(|| root).1.as_ref().map(|_| self.bound.rounded(frame, &query))
    }
}

impl Drop for Chooser<'_> {
    fn drop(&mut self) {
        let mut kept = self.choice.memory.ledger.lock().unwrap_or_else(PoisonError::into_inner);
        if kept.work < self.ledger.work {
            kept.clone_from(&self.ledger);
        }
    }
}

impl Findings {
    /// Names the terms that `is_free` as the candidates for branching. Returns whether there are any.
    pub fn name_candidates(
        &self,
        is_free: impl Fn(usize) -> bool,
        visit: &mut Visit<'_, Sparse>,
    ) -> bool {
        let free = self.ranked.iter().filter(|it| is_free(it.0));
        free.map(|&(term, z)| visit.add_candidate(term, z, z)).count() > 0
    }
}
