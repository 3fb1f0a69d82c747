//! A bound that adds up the costs of all the blocks that must go.
//!
//! Let H and x be a quadratic's inverse and minimiser, and Λ a block diagonal matrix with
//! P = Λ − H positive definite. Leaving out the set D costs the most of 2uᵀx − uᵀΛu + uᵀPu over u
//! on D. For any w, uᵀPu ≥ 2uᵀPw − wᵀPw. So with z = x + Pw the cost is at least
//! Σ z_Bᵀ(Λ_B)⁻¹z_B − wᵀPw, summed over D, and the least such sum is found by sorting.
//!
//! To leave blocks out only lowers H, so one Λ serves a whole subtree.

use l0_core::dense;
use l0_core::kernels::{axpy_with, dot};
use l0_core::vectorized;

use crate::search::terms::quadratic::Quadratic;

/// Λ is a multiple of H's own diagonal blocks. Past this multiple the bound seldom prunes.
const MOST_SCALE: f64 = 12.0;

/// The share by which Λ exceeds one that Cholesky accepts. It outweighs any drift in H.
const MARGIN: f64 = 0.02;

/// Each step moves w this share of the way to the best u.
const STEPS: [f64; 12] = [1.0, 1.0, 0.8, 0.7, 0.6, 0.5, 0.4, 0.35, 0.3, 0.25, 0.2, 0.2];

/// The steps end if this many more, each as good as the last, would not reach the target.
const PATIENCE: f64 = 10.0;

pub(crate) struct Ceiling {
    /// For each row, its entries in the diagonal block of Λ, and in that block's inverse.
    blocks: Vec<Vec<f64>>,
    inverses: Vec<Vec<f64>>,
}

impl Ceiling {
    /// `None` if the `free` blocks, which have all the quadratic's rows, are too far from orthogonal.
    pub fn new(quadratic: &Quadratic, free: &[usize]) -> Option<Self> {
        let order = quadratic.x.len();
        let (mut blocks, mut inverses) = (vec![Vec::new(); order], vec![Vec::new(); order]);
        let mut starts = vec![0; order];
        for span in free.iter().map(|&block| quadratic.span(block)) {
            let entry = |row: usize, col: usize| quadratic.row(span.start + row)[span.start + col];
            let root = dense::invert_lower(&dense::cholesky(span.len(), &entry, 0.0)?);
            let column = |row: usize| root.col_as_slice(row - span.start);
            for row in span.clone() {
                blocks[row] = quadratic.row(row)[span.clone()].to_vec();
                inverses[row] = span.clone().map(|col| dot(column(row), column(col))).collect();
                starts[row] = span.start;
            }
        }
        // The power method estimates the least multiple, from below.
        let (mut vector, mut scale) =
            (Vec::from_iter((1..=order).map(|at| (at as f64).powi(2).sin())), 1.0);
        for _ in 0..30 {
            let product = Vec::from_iter((0..order).map(|row| dot(quadratic.row(row), &vector)));
            let next = (0..order).map(|row| dot(&inverses[row], &product[starts[row]..]));
            let next = Vec::from_iter(next);
            scale = dot(&next, &product) / dot(&vector, &product);
            vector = next.iter().map(|entry| entry / scale).collect();
        }
        let is_above = |scale: &f64| {
            let own = |row: usize, col: usize| Some(blocks[row][col.checked_sub(starts[row])?]);
            let entry = |row, col| scale * own(row, col).unwrap_or(0.0) - quadratic.row(row)[col];
            *scale < MOST_SCALE && dense::cholesky(order, &entry, 0.0).is_some()
        };
        let scale =
            [1.02, 1.1, 1.4].map(|it| it * scale).into_iter().find(is_above)? * (1.0 + MARGIN);
        blocks.iter_mut().flatten().for_each(|entry| *entry *= scale);
        inverses.iter_mut().flatten().for_each(|entry| *entry /= scale);
        Some(Self { blocks, inverses })
    }

    /// A bound on the quadratic's minimum with only `slots` of the `free` blocks. The work ends once
    /// it reaches `target`, or is unlikely to.
    pub fn bound(
        &self,
        quadratic: &Quadratic,
        (free, slots): (&[usize], usize),
        target: f64,
    ) -> f64 {
        let (order, gone) = (quadratic.x.len(), free.len() - slots);
        let (mut w, mut u, mut pushed) = (vec![0.0; order], vec![0.0; order], vec![0.0; order]);
        let (mut costs, mut best) = (Vec::with_capacity(free.len()), quadratic.value);
        for step in STEPS {
            costs.clear();
            for &block in free {
                let (span, mut cost) = (quadratic.span(block), 0.0);
                let z = |row: usize| quadratic.x[row] + pushed[row];
                for row in span.clone() {
                    u[row] =
                        span.clone().zip(&self.inverses[row]).map(|(col, it)| it * z(col)).sum();
                    cost += u[row] * z(row);
                }
                costs.push((cost, block));
            }
            costs.select_nth_unstable_by(gone - 1, |a, b| a.0.total_cmp(&b.0));
            let (sum, price) = (costs[..gone].iter().map(|it| it.0).sum::<f64>(), dot(&w, &pushed));
            let bound = quadratic.value + sum - price - 1e-9 * (sum + price);
            let gain = bound - best;
            best = best.max(bound);
            if best >= target || gain > 0.0 && best + PATIENCE * gain < target {
                break;
            }
            costs[gone..].iter().for_each(|it| u[quadratic.span(it.1)].fill(0.0));
            w.iter_mut().zip(&u).for_each(|(w, u)| *w += step * (u - *w));
            pushed.fill(0.0);
            vectorized!(|simd| for span in free.iter().map(|&block| quadratic.span(block)) {
                for row in span.clone().filter(|&row| w[row] != 0.0) {
                    axpy_with(simd, -w[row], quadratic.row(row), &mut pushed);
                    let own = pushed[span.clone()].iter_mut().zip(&self.blocks[row]);
                    own.for_each(|(sum, entry)| *sum += w[row] * entry);
                }
            });
        }
        best
    }
}
