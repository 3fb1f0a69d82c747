//! The proof of the penalty form: fill the sections in rounds of growing effort, and join them.

use std::sync::Mutex;

use l0_core::proof::Floor;
use l0_core::{kernels, tolerance};

use super::answer::Answer;
use super::layout;
use super::rivals;
use super::rounding;
use super::rows::Rows;
use super::section::{ADVANCE, Guide, Section};
use crate::place::train::Train;
use crate::problem::budget::Work;
use crate::problem::outcome::Stretch;
use crate::problem::region::Region;
use crate::problem::scaled::slack;
use crate::problem::watch::Watch;

/// The steps that one entry of the tables gets in the first round, and their growth in each next.
const FIRST_EFFORT: u64 = 1 << 13;
const GROWTH: u64 = 8;
/// The share of the tolerance of optimality by which searches aim below the incumbent, so that
/// they need not find it again.
const DISCOUNT: f64 = 0.05;

/// Sees each new incumbent and bound, and says how far apart they may end.
pub(crate) type Review<'a> = &'a dyn Fn(&Train, Floor) -> f64;

pub(crate) struct Proof<'a, 'm> {
    train: &'a mut Train<'m>,
    rows: Rows<'a>,
    watch: &'a Watch<'a>,
    guide: Guide,
    sections: Vec<Section>,
    /// What turns each section's entries into bounds on the whole suffix.
    offsets: Vec<f64>,
    spent: u64,
}

impl<'a, 'm> Proof<'a, 'm> {
    /// A proof over the x in `region`, which holds the train but need not be its own.
    pub fn new(train: &'a mut Train<'m>, region: &'a Region, price: f64, watch: &'a Watch) -> Self {
        let rows = Rows::new(train, region, price, watch);
        let guide = guide(&rows, train);
        let sections = layout::sections(&rows, &guide, watch.is_forced());
        Self { offsets: vec![0.0; sections.len()], train, rows, watch, guide, sections, spent: 0 }
    }

    /// Works until the gap is small enough, a limit is reached, or more work would be in vain.
    /// Improves the train whenever the search shows how.
    pub fn run(mut self, review: Review) -> Answer {
        // If it has a trial, two rounds make that up, and show whether the gap is closing.
        let trial = self.watch.budget.trial().map(|steps| steps / self.entries() / (1 + GROWTH));
        let first = if self.watch.is_forced() { 1 } else { trial.unwrap_or(FIRST_EFFORT).max(1) };
        let (mut effort, mut former) = (first, (f64::INFINITY, 0));
        let mut best = self.certificate();
        while self.shortfall(&best) > review(self.train, best.floor) && self.watch.stop().is_none()
        {
            let steps = self.watch.budget.left();
            let pending = self.sections.iter().filter(|section| !section.is_sound()).count();
            if steps == 0 || pending == 0 || !self.rows.region.holds(self.train.x()) {
                break;
            }
            self.round(effort, steps, false);
            let certificate = self.certificate();
            if certificate.floor.value() >= best.floor.value() {
                best = certificate;
            }
            let gap = self.shortfall(&best) / self.train.cost(self.rows.price);
            let left = (gap, self.sections.iter().map(|section| section.cuts).sum());
            tracing::debug!(effort, gap, cuts = left.1, steps = self.spent, "round of the proof");
            self.merge_loose_joins();
            let steps = effort.saturating_mul(GROWTH * self.entries());
            let is_in_vain = self.watch.budget.is_in_vain(former, left, steps);
            if is_in_vain && !self.watch.is_forced() || effort == u64::MAX {
                break;
            }
            (effort, former) = (effort.saturating_mul(GROWTH), left);
        }
        review(self.train, best.floor);
        Answer { x: self.train.x().to_vec(), ..best }
    }

    /// One round in at most so many `steps`, which is abandoned as soon as any search gives up.
    pub fn attempt(mut self, steps: u64) -> Answer {
        // The most crowded section is the likeliest to fail, so it goes first.
        let crowding = |section: &Section| {
            layout::crowding(&self.rows, &self.guide, section.tables.start..section.end)
        };
        let hardest =
            (0..self.sections.len()).max_by_key(|&at| crowding(&self.sections[at])).unwrap_or(0);
        let share = Work {
            nodes: self.watch.nodes_left(),
            steps: steps / self.sections.len().isqrt() as u64,
        };
        let done =
            self.sections[hardest].fill(&self.rows, &self.guide, (steps, true), share, self.watch);
        self.watch.count(done.nodes);
        if self.sections[hardest].is_sound() {
            self.round(steps, steps, true);
        }
        self.certificate()
    }

    /// How many times its effort the next round can take, about.
    fn entries(&self) -> u64 {
        let open = self.sections.iter().filter(|section| !section.is_sound());
        let entries = |it: &Section| ((it.sound_from - it.tables.start) / self.rows.stride) as u64;
        open.map(|it| ADVANCE + if it.is_filled { it.cuts as u64 } else { entries(it) })
            .sum::<u64>()
            .max(1)
    }

    fn shortfall(&self, answer: &Answer) -> f64 {
        self.train.cost(self.rows.price) - answer.floor.value()
    }

    fn round(&mut self, effort: u64, steps: u64, is_all_or_nothing: bool) {
        let (rows, guide, watch) = (&self.rows, &self.guide, self.watch);
        let pending: Vec<_> = self.sections.iter_mut().filter(|it| !it.is_sound()).collect();
        // Equal shares, fixed beforehand, make the result the same on any number of threads.
        let count = pending.len().max(1) as u64;
        let nodes = watch.nodes_left();
        let allowance = |at: usize| Work {
            nodes: nodes / count + u64::from((at as u64) < nodes % count),
            steps: steps.div_ceil(count),
        };
        let threads = watch.settings.thread_count().min(pending.len());
        let (queue, spent) = (Mutex::new(pending.into_iter().enumerate().rev()), Mutex::new(0));
        let work = || {
            while let Some((at, section)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
                let mut anew = section.clone();
                let done =
                    anew.fill(rows, guide, (effort, is_all_or_nothing), allowance(at), watch);
                if anew.is_filled || !section.is_filled {
                    *section = anew;
                }
                watch.count(done.nodes);
                spent.lock().into_iter().for_each(|mut spent| *spent += done.steps);
            }
        };
        std::thread::scope(|scope| {
            (1..threads).for_each(|_| drop(scope.spawn(work)));
            work();
        });
        let steps = spent.into_inner().unwrap_or(steps);
        self.spent += steps;
        watch.budget.spend(steps);
        self.join(effort);
        if rivals::adopt(self.train, &self.rows, &self.guide, &self.sections, watch) {
            self.guide = self::guide(&self.rows, self.train);
        }
    }

    fn join(&mut self, effort: u64) {
        // From the left, since what a join works out in one section adds to what that one has read.
        for next in 1..self.sections.len() {
            let (before, after) = self.sections.split_at_mut(next);
            let allowance = Work { nodes: self.watch.nodes_left(), steps: effort };
            let (offset, done) =
                before[next - 1].offset(&mut after[0], &self.rows, allowance, self.watch);
            self.offsets[next - 1] = offset;
            self.watch.count(done.nodes);
        }
        let mut sum = 0.0;
        self.offsets[self.sections.len() - 1] = 0.0;
        for offset in self.offsets.iter_mut().rev() {
            sum += *offset;
            *offset = sum;
        }
    }

    /// Makes one section of each two that are sound, but whose join loses part of the bound.
    fn merge_loose_joins(&mut self) {
        let noise = DISCOUNT * self.tolerance() / self.sections.len() as f64;
        for next in (1..self.sections.len()).rev() {
            let (before, after) = (&self.sections[next - 1], &self.sections[next]);
            let row = before.handover;
            let joined = before.tables.rest(row).bound + self.offsets[next - 1];
            let is_loose = after.tables.rest(row).bound + self.offsets[next] - joined > noise
                || !self.guide.rests_at(row);
            if is_loose && before.is_sound() && after.cuts == 0 {
                let after = self.sections.remove(next);
                self.offsets.remove(next - 1);
                self.sections[next - 1] = after.extended_to(self.sections[next - 1].tables.start);
            }
        }
    }

    fn tolerance(&self) -> f64 {
        slack(self.train.model.energy, self.train.cost(self.rows.price), 0.0)
    }

    fn rounding(&self) -> f64 {
        let (rows, cost) = (&self.rows, self.train.cost(self.rows.price));
        let longest = self.sections.iter().map(|it| it.end - it.tables.start).max().unwrap_or(0);
        let terms = longest + self.sections.len();
        rounding::allowance(rows.model, rows.extent, cost, rows.price, terms)
    }

    /// The bound, and the stretches over which the incumbent's excess over it builds up.
    #[expect(clippy::disallowed_methods, reason = "the first rest bounds the whole trace")]
    fn certificate(&self) -> Answer {
        let (rows, rounding) = (&self.rows, self.rounding());
        let whole = self.sections[0].tables.rest(0).bound + self.offsets[0];
        let mut excess = kernels::dot(&self.guide.costs, &vec![1.0; rows.signal.len()]) - whole;
        let least = 0.5 * self.tolerance() / (1.0 + self.guide.spikes.len() as f64);
        let mut in_doubt: Vec<Stretch> = Vec::new();
        let (mut remaining, mut last, mut windows) = (excess + whole, 0, 0);
        for (section, offset) in self.sections.iter().zip(&self.offsets) {
            for row in section.tables.start + 1..=section.handover {
                remaining -= self.guide.costs[row - 1];
                let rest = section.tables.rest(row);
                if !(rest.is_attained && self.guide.rests_at(row)) && row < rows.signal.len() {
                    continue;
                }
                let later = (remaining - rest.bound - offset).max(0.0);
                if excess - later > least.max(rounding) {
                    let samples = rows.samples(last..row);
                    match in_doubt.last_mut() {
                        Some(Stretch { samples: earlier, gap }) if earlier.end >= samples.start => {
                            (earlier.end, *gap) = (samples.end, *gap + excess - later);
                        }
                        _ => in_doubt.push(Stretch { samples, gap: excess - later }),
                    }
                    excess = later;
                }
                windows += usize::from(row - last > 1);
                last = row;
            }
        }
        let floor = Floor::audited(whole + rows.unreached - rounding).max(Floor::ZERO);
        Answer {
            floor: floor.within(rows.region.chosen_box(rows.model)),
            is_at_precision: self.sections.iter().all(Section::is_sound),
            windows: windows.max(1),
            in_doubt,
            steps: self.spent,
            ..Answer::of(self.train)
        }
    }
}

fn guide(rows: &Rows, train: &Train) -> Guide {
    Guide::new(rows, train.x(), DISCOUNT * tolerance::RELATIVE_GAP)
}
