//! The best models by the criterion found so far, shared by all threads.

use std::collections::HashSet;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::prepare::design::Fit;

pub struct Standing {
    pub fit: Fit,
    pub score: f64,
    /// The least that the score could be, less what the tolerance of an optimal model forgives.
    pub least: f64,
    /// What a rival must be below to gain more than the gap.
    pub bar: f64,
}

pub struct Table {
    /// Best first, and the smaller on a tie.
    pub rows: Vec<Standing>,
    /// The lowest `least` of a model that was not kept.
    pub least_rejected: f64,
    listed: HashSet<Vec<usize>>,
}

pub struct Standings {
    places: usize,
    bar: AtomicU64,
    table: Mutex<Table>,
}

impl Standings {
    pub fn new(places: usize) -> Self {
        let table =
            Table { rows: Vec::new(), least_rejected: f64::INFINITY, listed: HashSet::new() };
        Self { places, bar: AtomicU64::new(f64::INFINITY.to_bits()), table: Mutex::new(table) }
    }

    /// The highest bar of a place, or ∞ while one is vacant. It never rises.
    pub fn bar(&self) -> f64 {
        f64::from_bits(self.bar.load(Relaxed))
    }

    pub fn table(&self) -> MutexGuard<'_, Table> {
        self.table.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn leader(&self) -> Option<Fit> {
        self.table().rows.first().map(|row| row.fit.clone())
    }

    /// Returns whether the model took a place.
    pub fn offer(&self, fit: &Fit, [score, least, bar]: [f64; 3]) -> bool {
        let mut table = self.table();
        let is_ahead =
            |row: &Standing| (row.score, row.fit.blocks.len()) <= (score, fit.blocks.len());
        let place = table.rows.partition_point(is_ahead);
        if !score.is_finite() || table.listed.contains(&fit.blocks) {
            return false;
        } else if place == self.places {
            table.least_rejected = table.least_rejected.min(least);
            return false;
        }
        table.listed.insert(fit.blocks.clone());
        table.rows.insert(place, Standing { fit: fit.clone(), score, least, bar });
        if table.rows.len() > self.places
            && let Some(rejected) = table.rows.pop()
        {
            table.least_rejected = table.least_rejected.min(rejected.least);
            table.listed.remove(&rejected.fit.blocks);
        }
        if table.rows.len() == self.places {
            let bar = table.rows.iter().map(|row| row.bar).fold(f64::NEG_INFINITY, f64::max);
            self.bar.store(bar.min(self.bar()).to_bits(), Relaxed);
        }
        true
    }
}
