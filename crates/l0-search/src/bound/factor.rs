//! A Cholesky factor L of part of G, which any variable can join or leave.

use l0_core::kernels::{axpy_with, dot_with};
use l0_core::tolerance::PIVOT_MARGIN;

use crate::model::Model;

/// The factor is formed again after this many removals, before their rounding adds up.
const MOST_REMOVALS: usize = 64;

#[derive(Clone, Default)]
pub(crate) struct Factor {
    pub variables: Vec<usize>,
    /// The rows of L, packed.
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

fn forward(entries: &[f64], vector: &mut [f64]) {
    l0_core::vectorized!(|simd| for at in 0..vector.len() {
        let row = &entries[start_of(at)..][..=at];
        vector[at] = (vector[at] - dot_with(simd, &row[..at], vector)) * row[at].recip();
    });
}

fn backward(entries: &[f64], vector: &mut [f64]) {
    l0_core::vectorized!(|simd| for at in (0..vector.len()).rev() {
        let row = &entries[start_of(at)..][..=at];
        vector[at] *= row[at].recip();
        axpy_with(simd, -vector[at], row, &mut vector[..at]);
    });
}

impl Factor {
    /// Replaces `vector` by (LLᵀ)⁻¹·`vector`.
    pub fn solve(&self, vector: &mut [f64]) {
        forward(&self.entries, vector);
        backward(&self.entries, vector);
    }

    /// The weight of each member in the projection of another variable's column.
    pub fn weights(&mut self, model: &Model, variable: usize) -> &[f64] {
        self.row.clear();
        self.row.extend(self.variables.iter().map(|&member| model.gram.entry(variable, member)));
        forward(&self.entries, &mut self.row);
        self.weights.clone_from(&self.row);
        backward(&self.entries, &mut self.weights);
        &self.weights
    }

    /// Adds a variable, unless rounding hides its distance from the members.
    pub fn push(&mut self, model: &Model, variable: usize) -> bool {
        let size = 1.0 + self.weights(model, variable).iter().map(|it| it.abs()).sum::<f64>();
        let square = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>();
        let diagonal = model.gram.diagonal()[variable] + model.terms.ridge[variable];
        let pivot = diagonal - square(&self.row);
        let is_sound = pivot > PIVOT_MARGIN * model.rounding * size * size;
        if is_sound {
            self.entries.extend_from_slice(&self.row);
            self.entries.push(pivot.sqrt());
            self.variables.push(variable);
            self.trace += (1.0 + square(&self.weights)) / pivot;
        }
        is_sound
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
            new[row] = (carried * carried + old[row + 1] * old[row + 1]).sqrt();
            cosines.push(carried / new[row]);
            sines.push(old[row + 1] / new[row]);
        }
        self.entries.truncate(start_of(self.variables.len()));
        self.removals += 1;
    }

    /// Forms the factor afresh, if that is due.
    pub fn refresh(&mut self, model: &Model) {
        if self.removals >= MOST_REMOVALS {
            for variable in std::mem::take(self).variables {
                self.push(model, variable);
            }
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
