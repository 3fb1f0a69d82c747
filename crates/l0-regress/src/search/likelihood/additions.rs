//! Bounds the objective with one more block, by one Newton step from the fit without it.
//!
//! The rows are taken a slab at a time, which all the candidates then find in the cache.

use l0_core::kernels::dot;
use l0_core::lanes::Lanes;
use l0_core::proof::Floor;
use l0_core::tiles::inner_products;

use super::certificate::{Anchor, Moments};
use super::rows::{Rows, SLAB};
use crate::search::terms::fitter::{Addition, Stop};
use crate::search::terms::quadratic::solve;

/// The least share of a column's curvature that the others must leave, per unit of the inflation in
/// the anchor's inverse. The step is then right to six digits.
const LEAST_PIVOT: f64 = 1e-9;

/// Candidates that share a pass over the rows.
pub(super) const BATCH: usize = 32;

/// The Newton step that adds some columns.
struct Step {
    estimate: f64,
    /// The anchor's columns and the added ones, and what the step adds to the anchor's minimiser.
    columns: Vec<usize>,
    change: Vec<f64>,
    moments: Moments,
}

/// The objective with each list of columns. It is bounded only if the estimate reaches `cutoff`.
/// `None` if told to stop.
pub(super) fn add_each(
    rows: &Rows,
    anchor: &Anchor,
    candidates: &[&[usize]],
    cutoff: f64,
    stop: Stop,
) -> Option<Vec<Addition>> {
    let (point, sums) = (&anchor.point, Sums::new(rows, anchor, candidates, stop)?);
    let mut steps = Vec::from_iter((0..candidates.len()).map(|at| sums.step(at)));
    // A risk set's moments need every row at once.
    let height = if point.risks.is_some() { rows.len() } else { SLAB.min(rows.len()) };
    let mut moves = Lanes::zeros(height);
    for slab in (0..rows.len()).step_by(height).map(|top| top..rows.len().min(top + height)) {
        let moves = &mut moves[..slab.len()];
        for step in steps.iter_mut().flatten().filter(|step| step.estimate >= cutoff) {
            moves.copy_from_slice(&anchor.moves[slab.clone()]);
            rows.add_combination(&step.columns, &step.change, slab.start, moves);
            step.moments.add(point, slab.start, moves);
        }
        if stop() {
            return None;
        }
    }
    let addition = |step: Option<Step>| match step {
        Some(Step { estimate, change, moments, .. }) if estimate >= cutoff => {
            let error = anchor.error + point.error(rows, change.iter().map(|x| x.abs()).sum());
            Addition { estimate, bound: moments.bound(point.active_objective, estimate, error) }
        }
        _ => Addition { estimate: step.map_or(anchor.value, |it| it.estimate), bound: Floor::ZERO },
    };
    Some(steps.into_iter().map(addition).collect())
}

/// The derivatives of half the objective in the added columns.
struct Sums<'a> {
    rows: &'a Rows<'a>,
    anchor: &'a Anchor,
    candidates: &'a [&'a [usize]],
    /// The place of each candidate's first column among all of theirs.
    firsts: Vec<usize>,
    /// For each added column: its curvatures with the anchor's columns, and with those of its own
    /// list down to itself; and its slope.
    cross: Vec<Vec<f64>>,
    own: Vec<Vec<f64>>,
    slopes: Vec<f64>,
}

impl<'a> Sums<'a> {
    fn new(
        rows: &'a Rows,
        anchor: &'a Anchor,
        candidates: &'a [&[usize]],
        stop: Stop,
    ) -> Option<Self> {
        let (added, mut firsts, mut own) = (candidates.concat(), Vec::new(), Vec::new());
        for list in candidates {
            firsts.push(own.len());
            own.extend((1..=list.len()).map(|count| vec![0.0; count]));
        }
        if !added.iter().all(|&column| !stop() && !rows.column(column).is_empty()) {
            return None;
        }
        let mut cross = vec![vec![0.0; anchor.columns.len()]; added.len()];
        let mut slopes = vec![0.0; added.len()];
        let point = &anchor.point;
        let (all, room) = ([&added[..], &anchor.columns].concat(), &mut Lanes::default());
        let views = point.views(rows, &all, room, stop)?;
        let (added, old) = views.split_at(added.len());
        rows.weigh(added, &point.curvatures, stop, &mut |slab, first, weighted| {
            let old = Vec::from_iter(old.iter().map(|view| &view[slab.clone()]));
            inner_products(weighted, &old, |at, col, sum| cross[first + at][col] += sum);
            for (at, weighted) in (first..).zip(weighted) {
                let before = &added[at + 1 - own[at].len()..];
                own[at]
                    .iter_mut()
                    .zip(before)
                    .for_each(|(sum, it)| *sum += dot(weighted, &it[slab.start..]));
                slopes[at] += dot(&added[at][slab.clone()], &point.slopes[slab.start..]);
            }
        })?;
        Some(Self { rows, anchor, candidates, firsts, cross, own, slopes })
    }

    /// `None` if the candidate's columns are too nearly dependent on the anchor's.
    fn step(&self, candidate: usize) -> Option<Step> {
        let (anchor, added, first) =
            (self.anchor, self.candidates[candidate], self.firsts[candidate]);
        let (old, width) = (anchor.columns.len(), added.len());
        // For each added column, its fit by the old ones. Then their Schur complement and gradient.
        let mut fits: Vec<Vec<f64>> = Vec::with_capacity(width);
        let (mut schur, mut step) = (vec![0.0; width * width], Vec::new());
        for (at, cross) in self.cross[first..][..width].iter().enumerate() {
            let fit = (0..old).map(|row| dot(cross, &anchor.inverse.entries[row * old..]));
            fits.push(fit.collect());
            for (before, fit) in fits.iter().enumerate() {
                schur[before * width + at] = self.own[first + at][before] - dot(fit, cross);
            }
            schur[at * width + at] += self.rows.ridge(added[at]);
            step.push(-self.slopes[first + at] - dot(cross, &anchor.step));
        }
        let diagonal = |at: usize| self.own[first + at][at] + self.rows.ridge(added[at]);
        let least = |at: usize| LEAST_PIVOT * anchor.inverse.inflation * diagonal(at);
        let estimate = anchor.value - solve(&mut schur, &mut step, least)?;
        let change = |row: usize| -fits.iter().zip(&step).map(|(fit, x)| fit[row] * x).sum::<f64>();
        let change = (0..old).map(change).chain(step.iter().copied()).collect();
        let (columns, moments) = ([&anchor.columns, added].concat(), Moments::default());
        Some(Step { estimate, columns, change, moments })
    }
}
