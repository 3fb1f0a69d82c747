//! A Cholesky factor L of part of G, which any variable can join or leave.

use l0_core::kernels::{axpy_with, dot_with};
use l0_core::tolerance::PIVOT_MARGIN;

use crate::model::Model;

/// The factor is formed again after this many removals, before their rounding adds up.
const MOST_REMOVALS: usize = 64;
/// Shorter rows than this gain nothing from vector instructions.
const SHORT: usize = 12;

#[derive(Clone, Default)]
pub(crate) struct Cholesky {
    pub variables: Vec<usize>,
    /// The rows of L, packed, each ending with the reciprocal of its diagonal entry.
    entries: Vec<f64>,
    /// At least the trace of the inverse of LLᵀ: a removal can only lower that.
    pub trace: f64,
    removals: usize,
    row: Vec<f64>,
    weights: Vec<f64>,
}

fn start_of(row: usize) -> usize {
    row * (row + 1) / 2
}

/// Replaces `vector` by L⁻¹·`vector`.
fn forward(entries: &[f64], vector: &mut [f64]) {
    for at in 0..vector.len().min(SHORT) {
        let row = &entries[start_of(at)..][..=at];
        let known: f64 = row.iter().zip(&vector[..at]).map(|(l, v)| l * v).sum();
        vector[at] = (vector[at] - known) * row[at];
    }
    if vector.len() > SHORT {
        l0_core::vectorized!(|simd| for at in SHORT..vector.len() {
            let row = &entries[start_of(at)..][..=at];
            vector[at] = (vector[at] - dot_with(simd, &row[..at], vector)) * row[at];
        });
    }
}

/// Replaces `vector` by L⁻ᵀ·`vector`.
fn backward(entries: &[f64], vector: &mut [f64]) {
    if vector.len() > SHORT {
        l0_core::vectorized!(|simd| for at in (SHORT..vector.len()).rev() {
            let row = &entries[start_of(at)..][..=at];
            vector[at] *= row[at];
            axpy_with(simd, -vector[at], row, &mut vector[..at]);
        });
    }
    for at in (0..vector.len().min(SHORT)).rev() {
        let row = &entries[start_of(at)..][..=at];
        vector[at] *= row[at];
        let value = vector[at];
        vector[..at].iter_mut().zip(row).for_each(|(v, l)| *v -= l * value);
    }
}

fn square(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum()
}

impl Cholesky {
    /// Replaces `vector` by (LLᵀ)⁻¹·`vector`.
    pub fn solve(&self, vector: &mut [f64]) {
        forward(&self.entries, vector);
        backward(&self.entries, vector);
    }

    /// Fits by the members a column whose `product` with each is given. Returns the squared norm
    /// of the fit, and one plus the ℓ1 norm of its weights, which is what magnifies rounding.
    pub fn project(&mut self, product: impl Fn(usize) -> f64) -> (f64, f64) {
        self.row.clear();
        self.row.extend(self.variables.iter().map(|&member| product(member)));
        forward(&self.entries, &mut self.row);
        self.weights.clone_from(&self.row);
        backward(&self.entries, &mut self.weights);
        (square(&self.row), self.weights.iter().fold(1.0, |sum, weight| sum + weight.abs()))
    }

    /// The weight of each member in the last projection.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// Keeps the members that `variables` begin with, and adds the others up to one whose distance
    /// from them is hidden by rounding. Returns the number of members.
    pub fn set(&mut self, model: &Model, variables: impl Iterator<Item = usize> + Clone) -> usize {
        let kept = self.shared_start(variables.clone());
        self.variables.truncate(kept);
        self.entries.truncate(start_of(kept));
        for variable in variables.skip(kept) {
            let (fitted, size) = self.project(|member| model.gram.entry(variable, member));
            let pivot = model.gram.diagonal()[variable] + model.terms.ridge[variable] - fitted;
            if pivot.is_nan() || pivot <= PIVOT_MARGIN * model.rounding * size * size {
                break;
            }
            self.entries.extend_from_slice(&self.row);
            self.entries.push(pivot.sqrt().recip());
            self.variables.push(variable);
            self.trace += (1.0 + square(&self.weights)) / pivot;
        }
        self.variables.len()
    }

    /// How many of the members `variables` begin with.
    pub fn shared_start(&self, variables: impl Iterator<Item = usize>) -> usize {
        self.variables.iter().zip(variables).take_while(|(a, b)| *a == b).count()
    }

    pub fn remove_variable(&mut self, variable: usize) {
        if let Some(at) = self.variables.iter().position(|&member| member == variable) {
            self.remove(at);
        }
    }

    /// Drops a row, and rotates the entry that each later one has too many into its diagonal.
    pub fn remove(&mut self, position: usize) {
        self.variables.remove(position);
        let (cosines, sines) = (&mut self.row, &mut self.weights);
        cosines.clear();
        sines.clear();
        for row in position..self.variables.len() {
            let (before, old) = self.entries.split_at_mut(start_of(row + 1));
            let new = &mut before[start_of(row)..];
            new[..position].copy_from_slice(&old[..position]);
            let mut carried = old[position];
            for (at, (cosine, sine)) in (position..).zip(cosines.iter().zip(sines.iter())) {
                new[at] = cosine * carried + sine * old[at + 1];
                carried = cosine * old[at + 1] - sine * carried;
            }
            let diagonal = old[row + 1].recip();
            new[row] = (carried * carried + diagonal * diagonal).sqrt().recip();
            cosines.push(carried * new[row]);
            sines.push(diagonal * new[row]);
        }
        self.entries.truncate(start_of(self.variables.len()));
        self.removals += 1;
    }

    /// Empties the factor if it is due to be formed afresh.
    pub fn forget_if_worn(&mut self) {
        if self.removals >= MOST_REMOVALS {
            *self = Self::default();
        }
    }

    /// The diagonal entry of (LLᵀ)⁻¹ for each member.
    pub fn inverse_diagonal(&self) -> Vec<f64> {
        let mut diagonal = vec![0.0; self.variables.len()];
        let mut row = Vec::new();
        for at in 0..diagonal.len() {
            row.clear();
            row.extend((0..=at).map(|other| f64::from(other == at)));
            backward(&self.entries, &mut row);
            diagonal.iter_mut().zip(&row).for_each(|(sum, entry)| *sum += entry * entry);
        }
        diagonal
    }
}
