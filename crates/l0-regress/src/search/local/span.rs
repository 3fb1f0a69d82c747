//! Every column's coordinates in the span of a model, kept as variables enter and leave.
//!
//! A move costs the model's size times the number of columns. The basis is any orthonormal one, so a
//! variable leaves by one reflection, and rounding does not grow as it does in a swept Gram matrix.

use l0_core::gram::Gram;
use l0_core::kernels::{axpy, axpy_with, dot};
use l0_core::lanes::{Lanes, padded};
use l0_core::vectorized;

use crate::prepare::design::Design;

/// The least squared distance from the span, per unit of the squared coefficients that express a
/// column, at which it enters. Two or three digits of it are then right.
pub(super) const LEAST_PIVOT: f64 = 1e-13;

/// Columns and response have norm 1. The response is the last column.
pub(super) struct Span {
    gram: Gram,
    ridges: Vec<f64>,
    correlations: Vec<f64>,
    /// The variables in the span.
    pub members: Vec<usize>,
    /// For each direction of the basis, the coordinates of all columns.
    pub rows: Lanes,
    pub stride: usize,
    /// For each member, the vector whose product with a column's coordinates is its coefficient.
    pub duals: Vec<Vec<f64>>,
    /// Of what the span leaves of each column: its squared norm, and its product with the response.
    pub squares: Vec<f64>,
    pub pulls: Vec<f64>,
    /// Likewise the products of the pairs of variables that share a block.
    pub crosses: Vec<f64>,
    pairs: Vec<[usize; 2]>,
    first_crosses: Vec<f64>,
}

impl Span {
    pub fn new(design: &Design, pairs: Vec<[usize; 2]>) -> Self {
        let (gram, count) = (Gram::normalized(design.matrix.clone()), design.columns.len());
        let response = Vec::from_iter(design.response.iter().map(|y| y / design.unit().sqrt()));
        let correlations = [&gram.correlations(&response)[..count], &[dot(&response, &response)]];
        let mut new = Self {
            ridges: gram.scales().iter().map(|scale| design.ridge * scale * scale).collect(),
            correlations: correlations.concat(),
            first_crosses: pairs.iter().map(|&[a, b]| gram.entry(a, b)).collect(),
            gram,
            members: Vec::new(),
            rows: Lanes::default(),
            stride: padded(count + 1),
            duals: Vec::new(),
            squares: Vec::new(),
            pulls: Vec::new(),
            crosses: Vec::new(),
            pairs,
        };
        new.clear();
        new
    }

    pub fn clear(&mut self) {
        self.members.clear();
        self.duals.clear();
        self.squares = self.ridges.iter().map(|ridge| 1.0 + ridge).collect();
        self.pulls.clone_from(&self.correlations);
        self.crosses.clone_from(&self.first_crosses);
    }

    /// What the span leaves of the response's square.
    pub fn rss(&self) -> f64 {
        self.pulls[self.squares.len()].max(0.0)
    }

    pub fn coordinates(&self, column: usize) -> Vec<f64> {
        (0..self.members.len()).map(|row| self.rows[row * self.stride + column]).collect()
    }

    /// Returns false, and changes nothing, if the variable depends on the members.
    pub fn add(&mut self, variable: usize) -> bool {
        let (own, count, stride) = (self.coordinates(variable), self.squares.len(), self.stride);
        let pivot = 1.0 + self.ridges[variable] - dot(&own, &own);
        let coefficients = Vec::from_iter(self.duals.iter().map(|dual| dot(dual, &own)));
        if pivot.is_nan() || pivot <= LEAST_PIVOT * (1.0 + dot(&coefficients, &coefficients)) {
            return false;
        }
        let (scale, mut row) = (pivot.sqrt().recip(), Lanes::zeros(stride));
        axpy(scale, &self.gram.column(variable), &mut row[..count]);
        row[variable] += scale * self.ridges[variable];
        row[count] = scale * self.correlations[variable];
        vectorized!(|simd| for (other, weight) in self.rows.chunks(stride).zip(&own) {
            axpy_with(simd, -scale * weight, other, &mut row);
        });
        self.rows.grow((own.len() + 1) * stride);
        self.rows[own.len() * stride..][..stride].copy_from_slice(&row);
        self.duals.iter_mut().zip(coefficients).for_each(|(dual, x)| dual.push(-x * scale));
        self.duals.push(own.iter().map(|_| 0.0).chain([scale]).collect());
        self.members.push(variable);
        self.account(&row, -1.0);
        true
    }

    /// Takes out the member at this place, by reflecting its own direction onto the last.
    pub fn remove(&mut self, place: usize) {
        self.members.swap_remove(place);
        let (mut own, last, stride) =
            (self.duals.swap_remove(place), self.duals.len(), self.stride);
        let norm = dot(&own, &own).sqrt().copysign(own[last]);
        own.iter_mut().for_each(|entry| *entry /= norm);
        let (scale, mut row) = ((1.0 + own[last]).recip(), Lanes::zeros(stride));
        let (rows, mirror) = self.rows[..(last + 1) * stride].split_at_mut(last * stride);
        vectorized!(|simd| {
            for (other, &weight) in rows.chunks(stride).chain([&*mirror]).zip(&own) {
                axpy_with(simd, weight, other, &mut row);
            }
            axpy_with(simd, 1.0, &row, mirror);
            for (other, weight) in rows.chunks_mut(stride).zip(&own) {
                axpy_with(simd, -scale * weight, mirror, other);
            }
        });
        for dual in &mut self.duals {
            let weight = -scale * (dot(dual, &own) + dual[last]);
            dual.truncate(last);
            axpy(weight, &own, dual);
        }
        self.account(&row, 1.0);
    }

    /// Gives the columns' parts along a direction back (`sign` 1), or takes them away (−1).
    fn account(&mut self, row: &[f64], sign: f64) {
        axpy(sign * row[self.squares.len()], row, &mut self.pulls);
        self.squares.iter_mut().zip(row).for_each(|(sum, entry)| *sum += sign * entry * entry);
        for (sum, &[a, b]) in self.crosses.iter_mut().zip(&self.pairs) {
            *sum += sign * row[a] * row[b];
        }
    }
}
