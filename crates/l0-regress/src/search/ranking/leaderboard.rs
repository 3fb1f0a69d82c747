//! The best models found so far, and the cutoffs that they set. All threads share it.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, MutexGuard, PoisonError};

use l0_core::proof::Floor;
use l0_core::tolerance;

use super::standings::Standings;
use crate::prepare::design::{Design, Fit};
use crate::search::plan::Plan;
use crate::search::scorer::{Scorer, Shape};

/// The share of its objective by which rounding may leave a model in doubt and still optimal.
const DOUBT: f64 = 8.0 * tolerance::RELATIVE_GAP;

/// Objectives, deviances and cutoffs are in the search's units.
pub struct Leaderboard<'a> {
    pub design: &'a Design,
    pub scorer: &'a Scorer,
    /// The sizes that may be listed or selected.
    pub allowed: Range<usize>,
    pub standings: Standings,
    /// An objective of 1, in the table's units.
    pub unit: f64,
    gap: f64,
    pub places: usize,
    resolution: f64,
    /// Whether models are wanted for their score, and not for their place in their size.
    is_selecting: AtomicBool,
    /// By size, the bits of the objective that a model must be below to be wanted.
    cutoffs: Vec<AtomicU64>,
    rankings: Vec<Mutex<Ranking>>,
    /// By size, the fewest variables that a model may fit, and the most.
    variables: Vec<[usize; 2]>,
}

/// The models of one size.
pub struct Ranking {
    /// Best first.
    pub fits: Vec<Fit>,
    /// The least objective that a model which was fitted and not kept could have without rounding.
    pub least_rejected: Floor,
    listed: HashSet<Vec<usize>>,
}

impl Ranking {
    pub fn lists(&self, blocks: &[usize]) -> bool {
        self.listed.contains(blocks)
    }
}

impl<'a> Leaderboard<'a> {
    /// Models that gain less than the share `gap`, or than `resolution`, are not wanted.
    pub fn new(
        design: &'a Design,
        plan: &Plan<'a>,
        gap: f64,
        [unit, resolution]: [f64; 2],
    ) -> Self {
        let empty =
            || Ranking { fits: Vec::new(), least_rejected: Floor::EMPTY, listed: HashSet::new() };
        let (blocks, sizes) = (&design.blocks, 0..plan.sizes.end);
        let mut widths = Vec::from_iter(blocks.list.iter().map(|block| block.variables.len()));
        widths[blocks.included..].sort_unstable();
        let (included, widths) = widths.split_at(blocks.included);
        let variables = sizes.clone().map(|size| {
            let (fixed, count) =
                (included.iter().sum::<usize>(), size.saturating_sub(included.len()));
            let least = design.fewest_fitted(fixed + widths[..count].iter().sum::<usize>());
            [least, fixed + widths.iter().rev().take(count).sum::<usize>()]
        });
        Self {
            design,
            scorer: plan.scorer,
            allowed: plan.sizes.clone(),
            standings: Standings::new(if plan.goal.lists_sizes() { 1 } else { plan.best }),
            unit,
            gap: gap.max(tolerance::RELATIVE_GAP),
            places: plan.best,
            resolution,
            is_selecting: AtomicBool::new(false),
            cutoffs: sizes.clone().map(|_| AtomicU64::new(f64::INFINITY.to_bits())).collect(),
            variables: variables.collect(),
            rankings: sizes.map(|_| Mutex::new(empty())).collect(),
        }
    }

    /// Models of this size at or above this objective are not wanted. It never rises during a run.
    #[inline(always)]
    pub fn cutoff(&self, size: usize) -> f64 {
        f64::from_bits(self.cutoffs[size].load(Relaxed))
    }

    #[inline(always)]
    pub fn is_selecting(&self) -> bool {
        self.is_selecting.load(Relaxed)
    }

    /// Says what the next run is for.
    pub fn aim(&self, is_selecting: bool) {
        self.is_selecting.store(is_selecting, Relaxed);
        for (size, cutoff) in self.cutoffs.iter().enumerate() {
            let value = match is_selecting {
                true => self.cutoff_by_score(self.leanest(size)),
                false => self.cutoff_by_rank(&self.ranking(size)),
            };
            cutoff.store(value.to_bits(), Relaxed);
        }
    }

    /// What a model must be below to gain the share `gap` on this `objective`.
    pub fn below(&self, objective: f64, gap: f64) -> f64 {
        (objective * (1.0 - gap)).min(objective - self.resolution)
    }

    /// How far an `objective` may be above its floor, and still be within the share `gap` of it.
    pub fn allowance(&self, objective: f64, gap: f64) -> f64 {
        let (rounding, share) = (2.0 * self.resolution, (gap + DOUBT) * objective);
        let optimal = (tolerance::RELATIVE_GAP + DOUBT) * objective + rounding;
        // Near a deviance of 0, rounding is no excuse for a far wider gap than was asked for.
        optimal.max(share + rounding.min(0.01 * share))
    }

    pub fn cutoff_by_rank(&self, ranking: &Ranking) -> f64 {
        let last = ranking.fits.get(self.places - 1);
        let objective = last.map_or(f64::INFINITY, |last| last.objective);
        self.below(objective, self.gap_at(objective))
    }

    /// The share of this `objective` that keeps the reported one within the gap that was asked for.
    pub fn gap_at(&self, objective: f64) -> f64 {
        if self.scorer.offset >= 0.0 {
            return self.gap;
        }
        (self.gap * (1.0 + self.scorer.offset / self.unit / objective)).max(tolerance::RELATIVE_GAP)
    }

    /// Models of this shape are not wanted for their score at or above this deviance.
    pub fn cutoff_by_score(&self, shape: Shape) -> f64 {
        self.below(
            self.scorer.threshold(self.standings.bar(), shape) / self.unit,
            tolerance::RELATIVE_GAP,
        )
    }

    pub fn score(&self, deviance: f64, shape: Shape) -> f64 {
        self.scorer.score(deviance * self.unit, shape)
    }

    /// The shape of this size that pays least.
    pub fn leanest(&self, size: usize) -> Shape {
        Shape { blocks: size, variables: self.variables[size][0] }
    }

    pub fn widest(&self, size: usize) -> Shape {
        Shape { blocks: size, variables: self.variables[size][1] }
    }

    /// What a node of this `floor`, with no model under this `size`, keeps as its bound: the floor
    /// itself or, while selecting, one on the score.
    #[inline(always)]
    pub fn node_bound(&self, floor: Floor, size: usize) -> f64 {
        match self.is_selecting() {
            // No size pays less than that of no blocks for the number of its subsets.
            true => self.score(floor.value(), Shape { blocks: 0, ..self.leanest(size) }),
            false => floor.value(),
        }
    }

    pub fn ranking(&self, size: usize) -> MutexGuard<'_, Ranking> {
        self.rankings[size].lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn offer(&self, fit: Fit) {
        let (size, shape) = (fit.blocks.len(), Shape::of(&fit));
        if self.allowed.contains(&size) {
            let deviance = match self.design.ridge > 0.0 {
                true => self.design.deviance(&fit) / self.unit,
                false => fit.objective,
            };
            let doubt = fit.objective - fit.least.value();
            let least = deviance - doubt + self.allowance(fit.objective, tolerance::RELATIVE_GAP);
            let bar = deviance * (1.0 + tolerance::RELATIVE_GAP - self.gap_at(deviance)).min(1.0);
            let scores = [deviance, least, bar].map(|it| self.score(it, shape));
            if self.standings.offer(&fit, scores) && self.is_selecting() {
                // A thread that stores a staler cutoff than another's only prunes less.
                self.aim(true);
            }
        }
        let mut ranking = self.ranking(size);
        if !ranking.listed.insert(fit.blocks.clone()) {
            // A search that was cut short may have listed it with a poor floor.
            let same = ranking.fits.iter_mut().filter(|other| other.blocks == fit.blocks);
            same.for_each(|other| other.least = other.least.max(fit.least));
            return;
        }
        let place = ranking.fits.partition_point(|other| other.objective <= fit.objective);
        ranking.fits.insert(place, fit);
        if ranking.fits.len() > self.places
            && let Some(rejected) = ranking.fits.pop()
        {
            ranking.least_rejected = ranking.least_rejected.min(rejected.least);
            ranking.listed.remove(&rejected.blocks);
        }
        if !self.is_selecting() {
            self.cutoffs[size].store(self.cutoff_by_rank(&ranking).to_bits(), Relaxed);
        }
    }
}
