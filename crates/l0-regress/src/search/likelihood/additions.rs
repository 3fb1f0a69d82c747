//! Bounds the objective with one more block, by one Newton step from the fit without it.

use l0_core::kernels::dot;
use l0_core::lanes::Lanes;
use l0_core::vectorized;

use super::certificate::{Anchor, Moments};
use super::rows::Rows;
use crate::search::terms::fitter::Addition;
use crate::search::terms::quadratic::solve;

/// The least share of a column's curvature that the others must leave, per unit of the inflation in
/// the anchor's inverse. The step is then right to six digits.
const LEAST_PIVOT: f64 = 1e-9;

pub(super) struct Sweep<'a> {
    rows: &'a Rows<'a>,
    anchor: &'a Anchor,
    weighted: Lanes,
    moves: Lanes,
}

impl<'a> Sweep<'a> {
    pub fn new(rows: &'a Rows, anchor: &'a Anchor) -> Self {
        Self { rows, anchor, weighted: Lanes::zeros(rows.len()), moves: Lanes::zeros(rows.len()) }
    }

    /// The objective with the columns `added`. It is bounded only if the estimate reaches `cutoff`.
    pub fn add(&mut self, added: &[usize], cutoff: f64) -> Addition {
        let Self { rows, anchor, weighted, moves } = self;
        let (point, old, width) = (&anchor.point, anchor.columns.len(), added.len());
        // For each added column, its fit by the old ones. Then their Schur complement and gradient.
        let mut fits: Vec<Vec<f64>> = Vec::with_capacity(width);
        let (mut schur, mut step, mut diagonal) =
            (vec![0.0; width * width], Vec::new(), Vec::new());
        for (at, &column) in added.iter().enumerate() {
            let values = rows.column(column);
            vectorized!(|_simd| for (product, (x, it)) in
                weighted.iter_mut().zip(values.iter().zip(&*point.curvatures))
            {
                *product = x * it;
            });
            let cross =
                Vec::from_iter(anchor.columns.iter().map(|&it| dot(weighted, rows.column(it))));
            fits.push(
                (0..old).map(|row| dot(&cross, &anchor.inverse.entries[row * old..])).collect(),
            );
            diagonal.push(dot(weighted, values) + rows.ridge(column));
            for (before, fit) in fits.iter().enumerate() {
                let entry = if before == at {
                    diagonal[at]
                } else {
                    dot(weighted, rows.column(added[before]))
                };
                schur[before * width + at] = entry - dot(fit, &cross);
            }
            step.push(-dot(values, &point.slopes) - dot(&cross, &anchor.step));
        }
        let least = |at: usize| LEAST_PIVOT * anchor.inverse.inflation * diagonal[at];
        let Some(gain) = solve(&mut schur, &mut step, least) else {
            return Addition { estimate: anchor.value, bound: 0.0 };
        };
        let estimate = anchor.value - gain;
        if estimate < cutoff {
            return Addition { estimate, bound: 0.0 };
        }
        let change = |row: usize| -fits.iter().zip(&step).map(|(fit, x)| fit[row] * x).sum::<f64>();
        let change = Vec::from_iter((0..old).map(change).chain(step.iter().copied()));
        moves.copy_from_slice(&anchor.moves);
        rows.add_combination(&[&anchor.columns, added].concat(), &change, moves);
        let error = anchor.error + point.error(rows, change.iter().map(|x| x.abs()).sum());
        Addition {
            estimate,
            bound: Moments::of(point, moves).bound(point.active_objective, estimate, error),
        }
    }
}
