//! The search for Q = δI + U: the largest δ with Q ⪯ C, U zero on its diagonal and at most τ off it.
//!
//! This semidefinite program is the dual of the relaxation of sparse eigenvalues by d'Aspremont,
//! El Ghaoui, Jordan and Lanckriet (2007). A few Douglas–Rachford steps come close enough.

use super::symmetric::{Symmetric, Workers};

const STEPS: usize = 10;
/// Eigenvalues of C above this are room that Q has no use for, and would blur the projections.
const CEILING: f64 = 1.2;
/// τ, as a share of the root mean square of C off its diagonal. More would raise δ, but leave
/// a ridge for fewer non-zeros.
const CLIP: f64 = 0.25;
/// How hard each step pushes δ up, and how far it goes past its projection.
const PUSH: f64 = 0.07;
const OVERRELAXATION: f64 = 1.6;

/// An estimate from above of δ, with τ and U.
pub(super) fn split(room: &Symmetric, workers: Workers) -> Option<(f64, f64, Symmetric)> {
    let size = room.size();
    let squares = room.map(|row, col, value| if row == col { 0.0 } else { value * value });
    let tau = CLIP * (squares.sum() / (size * (size - 1)) as f64).sqrt();
    let curvature =
        |point: &Symmetric| (0..size).map(|i| point.get(i, i)).sum::<f64>() / size as f64 + PUSH;
    let clip = |point: &Symmetric, diagonal: f64| {
        point.map(|row, col, value| if row == col { diagonal } else { value.clamp(-tau, tau) })
    };
    let excess = room
        .map(|row, col, value| if row == col { value - CEILING } else { value })
        .positive_part(workers)?;
    let room = room.map(|row, col, value| value - excess.get(row, col));
    let mut point = room.map(|_, _, value| value / 2.0);
    for _ in 0..STEPS {
        let boxed = clip(&point, curvature(&point));
        let slack = room.map(|i, j, value| value - 2.0 * boxed.get(i, j) + point.get(i, j));
        let slack = slack.positive_part(workers)?;
        point = point.map(|i, j, value| {
            value + OVERRELAXATION * (room.get(i, j) - slack.get(i, j) - boxed.get(i, j))
        });
    }
    let (delta, is_finite) = (curvature(&point), point.sum().is_finite());
    (is_finite && delta > 0.0).then(|| (delta, tau, clip(&point, 0.0)))
}
