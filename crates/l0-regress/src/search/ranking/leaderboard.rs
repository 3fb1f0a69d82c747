//! The best models of each size found so far, shared by all threads.

use std::collections::HashSet;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};

use l0_core::proof::Floor;

use crate::prepare::design::Fit;

pub struct Leaderboard {
    places: usize,
    gap: f64,
    resolution: f64,
    /// By size, the bits of the objective that a model must be below to be wanted.
    cutoffs: Vec<AtomicU64>,
    rankings: Vec<Mutex<Ranking>>,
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

impl Leaderboard {
    /// Keeps `places` models of each size up to `largest`, and does not want those that gain less
    /// than the share `gap`, or than `resolution`.
    pub fn new(largest: usize, places: usize, gap: f64, resolution: f64) -> Self {
        let empty = || {
            Mutex::new(Ranking {
                fits: Vec::new(),
                least_rejected: Floor::EMPTY,
                listed: HashSet::new(),
            })
        };
        Self {
            places,
            gap,
            resolution,
            cutoffs: (0..=largest).map(|_| AtomicU64::new(f64::INFINITY.to_bits())).collect(),
            rankings: (0..=largest).map(|_| empty()).collect(),
        }
    }

    /// Models of this size at or above this objective are not wanted. It never rises.
    #[inline(always)]
    pub fn cutoff(&self, size: usize) -> f64 {
        f64::from_bits(self.cutoffs[size].load(Relaxed))
    }

    pub fn ranking(&self, size: usize) -> MutexGuard<'_, Ranking> {
        self.rankings[size].lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn offer(&self, fit: Fit) {
        let size = fit.blocks.len();
        let mut ranking = self.ranking(size);
        if !ranking.listed.insert(fit.blocks.clone()) {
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
        if let Some(last) = ranking.fits.get(self.places - 1) {
            let cutoff = last.objective - (self.gap * last.objective).max(self.resolution);
            self.cutoffs[size].store(cutoff.to_bits(), Relaxed);
        }
    }
}
