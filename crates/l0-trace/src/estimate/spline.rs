//! A baseline as a quadratic spline with evenly spaced knots.

use crate::problem::baseline::Baseline;

/// A drift's knots are so many of the kernel's widths apart, so that it cannot stand in for a
/// spike, and at least so many samples.
const WIDTHS: f64 = 20.0;
const CLOSEST: f64 = 50.0;

#[derive(Clone)]
pub(crate) struct Spline {
    samples: usize,
    /// None for no baseline, one for a constant, and else two more than there are intervals.
    pub weights: Vec<f64>,
}

impl Spline {
    /// Zero, with the freedom that suits a kernel of this `width`.
    pub fn new(baseline: Baseline, samples: usize, width: f64) -> Self {
        let count = match baseline {
            Baseline::None => 0,
            Baseline::Constant => 1,
            Baseline::Drift => {
                (samples as f64 / (WIDTHS * width).max(CLOSEST)).round().max(1.0) as usize + 2
            }
        };
        Self { samples, weights: vec![0.0; count] }
    }

    pub fn is_drift(&self) -> bool {
        self.weights.len() > 1
    }

    /// Zero, with twice as many weights.
    pub fn finer(&self) -> Self {
        Self { samples: self.samples, weights: vec![0.0; 2 * self.weights.len()] }
    }

    /// Takes about the course of `other`.
    pub fn follow(&mut self, other: &Self) {
        let (values, intervals) = (other.values(), self.weights.len().saturating_sub(2).max(1));
        for (at, weight) in self.weights.iter_mut().enumerate() {
            let middle = (at as f64 - 0.5) * self.samples as f64 / intervals as f64;
            *weight = values[(middle.max(0.0) as usize).min(self.samples - 1)];
        }
    }

    /// The baseline under each sample. Empty if there is none.
    pub fn values(&self) -> Vec<f64> {
        let mut values = vec![0.0; if self.weights.is_empty() { 0 } else { self.samples }];
        self.add(&self.weights, &mut values);
        values
    }

    /// Adds the spline with these `weights` to `values`.
    pub fn add(&self, weights: &[f64], values: &mut [f64]) {
        if let [level] = weights {
            return values.iter_mut().for_each(|value| *value += level);
        }
        for (near, (rows, first, step)) in weights.windows(3).zip(self.intervals()) {
            let (level, slope, bend) =
                (0.5 * (near[0] + near[1]), near[1] - near[0], 0.5 * (near[0] + near[2]) - near[1]);
            for (at, value) in (0u32..).zip(&mut values[rows]) {
                let share = first + step * f64::from(at);
                *value += level + share * (slope + share * bend);
            }
        }
    }

    /// The product of `values` with the function that each weight multiplies.
    pub fn correlate(&self, values: &[f64]) -> Vec<f64> {
        if self.weights.len() == 1 {
            return vec![values.iter().sum()];
        }
        let mut products = vec![0.0; self.weights.len()];
        for (interval, (rows, first, step)) in self.intervals().enumerate() {
            let (mut sum, mut linear, mut square) = (0.0, 0.0, 0.0);
            for (at, value) in (0u32..).zip(&values[rows]) {
                let share = first + step * f64::from(at);
                (sum, linear, square) =
                    (sum + value, linear + share * value, square + share * share * value);
            }
            products[interval] += 0.5 * (sum + square) - linear;
            products[interval + 1] += 0.5 * sum + linear - square;
            products[interval + 2] += 0.5 * square;
        }
        products
    }

    /// Each interval's rows, how far along it the first lies, and how much further each next.
    fn intervals(&self) -> impl Iterator<Item = (std::ops::Range<usize>, f64, f64)> {
        let (count, samples) = (self.weights.len().saturating_sub(2), self.samples);
        let step = count as f64 / samples as f64;
        (0..count).map(move |interval| {
            let [start, end] =
                [interval, interval + 1].map(|knot| (knot * samples).div_ceil(count));
            (start..end, start as f64 * step - interval as f64, step)
        })
    }
}
