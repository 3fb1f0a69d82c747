//! The best models of each size found so far, shared by all threads.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};

use l0_core::tolerance;

use super::system::Fit;

pub struct Leaderboard {
    places: usize,
    gap: f64,
    /// By size, the bits of the rss that a model must be below to be wanted.
    cutoffs: Vec<AtomicU64>,
    rankings: Vec<Mutex<Ranking>>,
}

/// The models of one size.
pub struct Ranking {
    /// Best first.
    pub fits: Vec<Fit>,
    /// The least rss that a model which was fitted and not kept could have without rounding.
    pub least_rejected: f64,
}

impl Leaderboard {
    /// Keeps `places` models of each size up to `largest`, and does not want those that gain less
    /// than the share `gap`.
    pub fn new(largest: usize, places: usize, gap: f64) -> Self {
        let empty = || Mutex::new(Ranking { fits: Vec::new(), least_rejected: f64::INFINITY });
        Self {
            places,
            gap,
            cutoffs: (0..=largest).map(|_| AtomicU64::new(f64::INFINITY.to_bits())).collect(),
            rankings: (0..=largest).map(|_| empty()).collect(),
        }
    }

    /// Models of this size at or above this rss are not wanted. It never rises.
    #[inline(always)]
    pub fn cutoff(&self, size: usize) -> f64 {
        f64::from_bits(self.cutoffs[size].load(Relaxed))
    }

    pub fn ranking(&self, size: usize) -> MutexGuard<'_, Ranking> {
        self.rankings[size].lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn offer(&self, fit: Fit) {
        let size = fit.variables.len();
        let mut ranking = self.ranking(size);
        // A subset always gets the same rss, so a repeat can only be among the ties.
        let place = ranking.fits.partition_point(|other| other.rss <= fit.rss);
        let mut ties = ranking.fits[..place].iter().rev().take_while(|other| other.rss == fit.rss);
        if ties.any(|other| other.variables == fit.variables) {
            return;
        }
        ranking.fits.insert(place, fit);
        if ranking.fits.len() > self.places
            && let Some(rejected) = ranking.fits.pop()
        {
            ranking.least_rejected = ranking.least_rejected.min(rejected.least_rss);
        }
        if let Some(last) = ranking.fits.get(self.places - 1) {
            let cutoff = last.rss - (self.gap * last.rss).max(tolerance::ABSOLUTE_GAP);
            self.cutoffs[size].store(cutoff.to_bits(), Relaxed);
        }
    }
}
