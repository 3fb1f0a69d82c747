//! The working set of coordinate descent: the variables that have mattered so far, with their
//! part of the problem copied out densely. Its positions stand in for variables.
//!
//! The Gram block is in single precision, which halves the traffic that descent is limited by.
//! Nothing is pruned on it.

use l0_core::lanes::Lanes;
use pulp::bytemuck::{cast_slice, cast_slice_mut};

use crate::model::{Model, Terms};

/// The Gram block of this many variables takes 16 MB.
pub(super) const CAPACITY: usize = 2048;
/// The single-precision values in a cache line.
const LINE: usize = 16;
const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Pool {
    pub variables: Vec<usize>,
    positions: Vec<u32>,
    stride: usize,
    gram: Lanes,
    pub linear: Lanes,
    pub terms: Terms,
}

impl Pool {
    /// The number of positions, rounded up to whole vectors. The padding can never move.
    pub fn width(&self) -> usize {
        self.variables.len().next_multiple_of(LINE)
    }

    pub fn position(&self, variable: usize) -> Option<usize> {
        self.positions.get(variable).filter(|&&at| at != ABSENT).map(|&at| at as usize)
    }

    #[inline(always)]
    pub fn column(&self, position: usize) -> &[f32] {
        &cast_slice(&self.gram)[position * self.stride..][..self.width()]
    }

    /// Adds those of `variables` that are not there yet.
    pub fn admit(&mut self, model: &Model, terms: &Terms, variables: impl Iterator<Item = usize>) {
        let first = self.variables.len();
        for variable in variables {
            if self.position(variable).is_none() {
                self.push(model, terms, variable);
            }
        }
        let newcomers = &self.variables[first..];
        let (gram, stride): (&mut [f32], _) = (cast_slice_mut(&mut self.gram), self.stride);
        let mut store = |row: usize, col: usize, entries: &[f32]| {
            gram[(first + col) * stride + row..][..entries.len()].copy_from_slice(entries);
            for (row, &entry) in (row..first).zip(entries) {
                gram[row * stride + first + col] = entry;
            }
        };
        match model.gram.rough() {
            Some(rough) => rough.block(&self.variables, newcomers, store),
            None => {
                model.gram.block(&self.variables, newcomers, |i, j, it| store(i, j, &[it as f32]))
            }
        }
    }

    fn push(&mut self, model: &Model, terms: &Terms, variable: usize) {
        let position = self.variables.len();
        if position == self.stride {
            self.widen(model.size());
        }
        self.variables.push(variable);
        self.positions[variable] = position as u32;
        self.linear[position] = model.linear[variable];
        self.terms.lower[position] = terms.lower[variable];
        self.terms.upper[position] = terms.upper[variable];
        self.terms.ridge[position] = terms.ridge[variable];
        self.terms.price[position] = terms.price[variable];
        self.terms.has_ridge = terms.has_ridge;
    }

    fn widen(&mut self, variables: usize) {
        // An odd number of cache lines keeps a row's entries out of each other's cache sets.
        let stride = (self.stride * 3 / 2).max(96).min(variables).next_multiple_of(2 * LINE) + LINE;
        let mut gram = Lanes::zeros(stride * stride / 2);
        for position in 0..self.variables.len() {
            let column = &mut cast_slice_mut(&mut gram)[position * stride..][..self.width()];
            column.copy_from_slice(self.column(position));
        }
        (self.gram, self.stride) = (gram, stride);
        self.positions.resize(variables, ABSENT);
        let Terms { lower, upper, ridge, price, .. } = &mut self.terms;
        for lanes in [&mut self.linear, lower, upper, ridge, price] {
            lanes.grow(stride);
        }
    }

    /// `sum` −= Σ weight · column, for up to four positions, with one pass over `sum`.
    #[inline(always)]
    pub fn subtract<S: pulp::Simd>(&self, simd: S, moves: &[(usize, f32)], sum: &mut [f32]) {
        let sum = S::as_mut_simd_f32s(sum).0;
        let mut columns = [&[][..]; 4];
        let mut weights = [simd.splat_f32s(0.0); 4];
        for slot in 0..4 {
            let (position, weight) = moves.get(slot).copied().unwrap_or((moves[0].0, 0.0));
            columns[slot] = &S::as_simd_f32s(self.column(position)).0[..sum.len()];
            weights[slot] = simd.splat_f32s(-weight);
        }
        for (index, sum) in sum.iter_mut().enumerate() {
            for slot in 0..4 {
                *sum = simd.mul_add_e_f32s(weights[slot], columns[slot][index], *sum);
            }
        }
    }
}
