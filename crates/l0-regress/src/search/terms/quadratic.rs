//! A quadratic objective, and its minimum as blocks are left out.
//!
//! With H the inverse of its matrix and x its minimiser, leaving out the block B raises the minimum
//! by x_Bᵀ(H_BB)⁻¹x_B, and turns H into its Schur complement.

use std::ops::Range;
use std::rc::Rc;

use l0_core::kernels::{axpy, axpy_with};
use l0_core::vectorized;

use crate::prepare::blocks::Blocks;

#[derive(Clone)]
pub(crate) struct Quadratic {
    /// The minimum.
    pub value: f64,
    /// The minimiser, which is 0 in the rows that were left out.
    pub x: Vec<f64>,
    inverse: Vec<f64>,
    /// The rows that are left.
    live: Vec<usize>,
    /// The rows of each block.
    spans: Rc<[Range<usize>]>,
}

impl Quadratic {
    /// `variables` names the rows, among which those of a block are neighbours.
    pub fn new(
        blocks: &Blocks,
        variables: &[usize],
        (value, x): (f64, Vec<f64>),
        inverse: Vec<f64>,
    ) -> Self {
        let mut spans = vec![0..0; blocks.list.len()];
        for (row, &variable) in variables.iter().enumerate() {
            if let Some(span) = blocks.of(variable).map(|block| &mut spans[block]) {
                *span = if span.end == 0 { row } else { span.start }..row + 1;
            }
        }
        Self { value, live: (0..x.len()).collect(), x, inverse, spans: spans.into() }
    }

    /// The rows of a block.
    #[inline]
    pub fn span(&self, block: usize) -> Range<usize> {
        self.spans[block].clone()
    }

    /// A row of the inverse.
    #[inline]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.inverse[row * self.x.len()..][..self.x.len()]
    }

    /// Leaves out a block. False, with the quadratic spoilt, if rounding has made it indefinite.
    pub fn remove(&mut self, block: usize) -> bool {
        let order = self.x.len();
        for gone in self.span(block) {
            let pivots = self.row(gone).to_vec();
            if pivots[gone] <= 0.0 {
                return false;
            }
            let scale = pivots[gone].recip();
            self.value += self.x[gone].powi(2) * scale;
            self.live.retain(|&row| row != gone);
            vectorized!(|simd| {
                axpy_with(simd, -self.x[gone] * scale, &pivots, &mut self.x);
                for &row in &self.live {
                    let entries = &mut self.inverse[row * order..][..order];
                    axpy_with(simd, -pivots[row] * scale, &pivots, entries);
                    entries[gone] = 0.0;
                }
            });
            self.x[gone] = 0.0;
        }
        true
    }

    /// The minimum without a block. `scratch` is left holding (H_BB)⁻¹x_B.
    pub fn value_without(&self, block: usize, scratch: &mut Vec<f64>) -> f64 {
        let span = self.span(block);
        scratch.clear();
        scratch.extend_from_slice(&self.x[span.clone()]);
        span.clone().for_each(|row| scratch.extend_from_slice(&self.row(row)[span.clone()]));
        let (multipliers, matrix) = scratch.split_at_mut(span.len());
        let cost = solve(matrix, multipliers, |_| 0.0);
        scratch.truncate(if cost.is_some() { span.len() } else { 0 });
        self.value + cost.unwrap_or(0.0)
    }

    /// The minimum and the minimiser without a block.
    pub fn without(&self, block: usize) -> (f64, Vec<f64>) {
        let (mut multipliers, mut x) = (Vec::new(), self.x.clone());
        let value = self.value_without(block, &mut multipliers);
        for (row, multiplier) in self.span(block).zip(multipliers) {
            axpy(-multiplier, self.row(row), &mut x);
        }
        (value, x)
    }
}

/// Replaces `vector` by M⁻¹·`vector` and returns `vector`ᵀM⁻¹·`vector`, for a symmetric `matrix` M
/// too small for faer to pay. `None` unless each pivot is above its `least_pivot`.
#[inline]
pub(crate) fn solve(
    matrix: &mut [f64],
    vector: &mut [f64],
    least_pivot: impl Fn(usize) -> f64,
) -> Option<f64> {
    let (order, mut form) = (vector.len(), 0.0);
    for at in 0..order {
        let (pivots, below) = matrix[at * order..].split_at_mut(order);
        let scale = (pivots[at] > least_pivot(at)).then(|| pivots[at].recip())?;
        form += vector[at] * vector[at] * scale;
        for (row, entries) in (at + 1..).zip(below.chunks_exact_mut(order)) {
            let share = pivots[row] * scale;
            vector[row] -= share * vector[at];
            entries[row..].iter_mut().zip(&pivots[row..]).for_each(|(a, b)| *a -= share * b);
        }
        pivots[at] = scale;
    }
    for at in (0..order).rev() {
        let row = &matrix[at * order..][..order];
        let known: f64 = (at + 1..order).map(|col| row[col] * vector[col]).sum();
        vector[at] = (vector[at] - known) * row[at];
    }
    Some(form)
}
