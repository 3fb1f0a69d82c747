//! The events so far, and what they leave of the signal.

use std::collections::BTreeMap;
use std::ops::Range;

use l0_core::kernels;

use super::pulse::{PLACE, Pulse, Unknowns, Wave};
use crate::problem::trace::Trace;

/// Events are kept in the order of their places, in such steps for each sample.
const KEYS_PER_SAMPLE: f64 = 1024.0;
/// Two events overlap if they are within so many times the sum of their spreads.
const OVERLAP: f64 = 2.5;
/// The most events that are refitted together, and the most to either side that are looked at.
const LARGEST_GROUP: usize = 5;
const NEAREST: usize = 8;
/// A misfit is above the noise's if it is so by this many of its standard deviations.
const CHANCE: f64 = 2.0;

#[derive(Clone)]
pub(super) struct Sheet<'a> {
    pub pulse: &'a Pulse,
    /// Its missing samples and its limits on amplitudes apply.
    pub trace: &'a Trace,
    /// The noise's variance.
    pub variance: f64,
    /// A weak ridge on the amplitudes. It holds an event that hides among missing samples.
    pub ridge: f64,
    /// Whether the shapes are taken to be exact.
    pub is_exact: bool,
    /// The signal less the baseline and the events; 0 where it is missing.
    pub residual: Vec<f64>,
    events: BTreeMap<i64, Unknowns>,
}

impl<'a> Sheet<'a> {
    /// With no events, on a `trace` whose baseline has been taken off.
    pub fn new(pulse: &'a Pulse, trace: &'a Trace, variance: f64) -> Self {
        let residual = trace.misfits(&[]);
        let highest = residual.iter().fold(f64::MIN_POSITIVE, |most, it| most.max(it * it));
        let ridge = 0.25 * variance / highest.max(variance);
        Self { pulse, trace, variance, ridge, is_exact: false, residual, events: BTreeMap::new() }
    }

    /// By place.
    pub fn events(&self) -> Vec<Unknowns> {
        self.events.values().copied().collect()
    }

    pub fn len(&self) -> usize {
        self.events.len()
    }

    pub fn misfit(&self) -> f64 {
        0.5 * kernels::dot(&self.residual, &self.residual)
    }

    /// The samples within `distance` of a `place`.
    pub fn around(&self, place: f64, distance: f64) -> Range<usize> {
        let [from, to] = [place - distance, place + distance + 1.0];
        (from as usize).min(self.residual.len())..(to as usize).min(self.residual.len())
    }

    /// The part of a wave that was recorded.
    pub fn seen(&self, mut wave: Wave) -> Wave {
        let [from, to] =
            [wave.first, wave.end()].map(|it| it.clamp(0, self.residual.len() as isize));
        wave.values.drain(..((from - wave.first).max(0) as usize).min(wave.values.len()));
        wave.values.truncate((to - from) as usize);
        for (value, sample) in wave.values.iter_mut().zip(&self.trace.signal()[from as usize..]) {
            *value = if sample.is_nan() { 0.0 } else { *value };
        }
        Wave { first: from, ..wave }
    }

    /// The recorded part of the sum of some events.
    pub fn sum(&self, events: &[Unknowns]) -> Wave {
        self.sum_of(&Vec::from_iter(events.iter().map(|event| self.pulse.wave(event))))
    }

    /// The same for their waves.
    pub fn sum_of(&self, waves: &[Wave]) -> Wave {
        let first = waves.iter().map(|wave| wave.first).min().unwrap_or(0);
        let mut values =
            vec![0.0; (waves.iter().map(Wave::end).max().unwrap_or(0) - first) as usize];
        for wave in waves {
            let from = (wave.first - first) as usize;
            kernels::axpy(1.0, &wave.values, &mut values[from..][..wave.values.len()]);
        }
        self.seen(Wave { first, values })
    }

    /// Adds a multiple of a wave that is [`seen`](Self::seen) to the residual.
    pub fn add(&mut self, scale: f64, wave: &Wave) {
        kernels::axpy(
            scale,
            &wave.values,
            &mut self.residual[wave.first as usize..wave.end() as usize],
        );
    }

    pub fn insert(&mut self, events: &[Unknowns]) {
        self.add(-1.0, &self.sum(events));
        for event in events {
            let mut key = (event[PLACE] * KEYS_PER_SAMPLE) as i64;
            while self.events.contains_key(&key) {
                key += 1;
            }
            self.events.insert(key, *event);
        }
    }

    /// The events nearest to a `place`, the nearest first.
    pub fn nearest(&self, place: f64) -> Vec<(i64, Unknowns)> {
        let key = (place * KEYS_PER_SAMPLE) as i64;
        let before = self.events.range(..key).rev().take(NEAREST);
        let near = before.chain(self.events.range(key..).take(NEAREST));
        let mut near = Vec::from_iter(near.map(|(&key, &event)| (key, event)));
        near.sort_by_key(|other| other.0.abs_diff(key));
        near
    }

    /// Takes out the events that overlap one of this `spread` at `place`, the nearest first.
    pub fn take_group(&mut self, place: f64, spread: f64) -> Vec<Unknowns> {
        let mut near = self.nearest(place);
        near.retain(|(_, it)| {
            (it[PLACE] - place).abs() <= OVERLAP * (spread + self.pulse.spread(it))
        });
        near.truncate(LARGEST_GROUP);
        let group = Vec::from_iter(near.iter().filter_map(|it| self.events.remove(&it.0)));
        self.add(1.0, &self.sum(&group));
        group
    }

    /// The misfit on some `rows` once a `wave` is taken off too, and the part of it that noise cannot
    /// account for.
    pub fn left(&self, rows: Range<usize>, wave: &Wave) -> (f64, f64) {
        let (mut squares, mut count) = (0.0, 0.0);
        for row in rows.filter(|&row| !self.trace.signal()[row].is_nan()) {
            let own = wave.values.get(row.wrapping_sub(wave.first as usize)).unwrap_or(&0.0);
            (squares, count) = (squares + (self.residual[row] - own).powi(2), count + 1.0f64);
        }
        let of_noise = self.variance * (count + CHANCE * (2.0 * count).sqrt());
        (0.5 * squares, 0.5 * (squares - of_noise).max(0.0))
    }
}
