//! Turns the minimum of a quadratic into a lower bound on the objective.
//!
//! Take the quadratic that matches the objective at a point with means μ and variances v, and let
//! its minimiser over some columns move each linear predictor by s. Then p = μ + vs satisfies those
//! columns' normal equations. If every p is a valid mean, it is a point of the dual problem, whose
//! value is the quadratic's minimum less 2·Σ w(KL(p, μ) − vs²/2).
//!
//! KL is a sum of terms (1 + u)·ln(1 + u) − u, each at most u²/2 − u³/6 + c·u⁴ for u ≥ −m, where
//! c = 1/12 + m/20 + m²/5. So no logarithm is needed.
//!
//! In Cox's family each event has a distribution π over its risk set. The step turns it into
//! π(1 + u), where u is s less its mean under π, and the same holds of KL(π(1 + u), π).

use l0_core::kernels::vectors;
use l0_core::lanes::Lanes;
use l0_core::proof::Floor;
use l0_core::vectorized;
use pulp::Simd;

use super::curvature::Inverse;
use super::iterate::Iterate;
use super::rows::Rows;
use crate::prepare::blocks::Blocks;
use crate::search::terms::quadratic::Quadratic;

/// The most that a step may take of the way from a mean to the edge of its range. The rest allows
/// for rounding in the step.
const MOST_REACH: f64 = 0.99;

/// The share of a change in the quadratic that allows for rounding in the solves.
const MARGIN: f64 = 1e-5;

/// What a step s does to the means.
#[derive(Clone, Copy, Default)]
pub(super) struct Moments {
    /// The largest share of the way to the edge of its range that a mean goes.
    pub reach: f64,
    /// Σ wvs², and the terms in s³ and s⁴ of what the quadratic may overstate.
    pub square: f64,
    cube: f64,
    fourth: f64,
}

impl Moments {
    pub fn of(point: &Iterate, step: &[f64]) -> Self {
        let mut moments = Self::default();
        moments.add(point, 0, step);
        moments
    }

    /// Takes in the `step` of the rows from `top` on; in Cox's family, of all rows at once.
    pub fn add(&mut self, point: &Iterate, top: usize, step: &[f64]) {
        if let Some(risks) = &point.risks {
            let (mut reach, [mut square, mut cube, mut fourth]) = (0.0, [0.0; 3]);
            risks.moments(step, |weight, moments, m| {
                reach = if m > reach { m } else { reach };
                square += weight * moments[0];
                cube -= weight * moments[1];
                fourth += weight * moments[2] * (2.0 / 12.0 + m * (2.0 / 20.0 + m * (2.0 / 5.0)));
            });
            return *self = Self { reach, square, cube: cube / 3.0, fourth };
        }
        let part = vectorized!(|simd| Self::with(simd, point, top, step));
        self.reach = self.reach.max(part.reach);
        self.square += part.square;
        self.cube += part.cube;
        self.fourth += part.fourth;
    }

    #[inline(always)]
    fn with<S: Simd>(simd: S, point: &Iterate, top: usize, step: &[f64]) -> Self {
        let step = vectors::<S>(step);
        let curvatures = &vectors::<S>(&point.curvatures[top..])[..step.len()];
        let falls = &vectors::<S>(&point.falls[top..])[..step.len()];
        let rises = &vectors::<S>(&point.rises[top..])[..step.len()];
        let [mut reach, mut squares, mut cubes, mut fourths] = [simd.splat_f64s(0.0); 4];
        for (at, &s) in step.iter().enumerate() {
            let (down, up) = (simd.mul_f64s(falls[at], s), simd.mul_f64s(rises[at], s));
            let m = simd.max_f64s(simd.neg_f64s(down), up);
            reach = simd.max_f64s(reach, m);
            let square = simd.mul_f64s(simd.mul_f64s(curvatures[at], s), s);
            let skew = simd.sub_f64s(up, down);
            // (a³ + b³)s², where a + b = 1.
            let tails = simd.mul_add_e_f64s(skew, skew, simd.mul_f64s(up, down));
            let c = simd.mul_add_e_f64s(m, simd.splat_f64s(2.0 / 5.0), simd.splat_f64s(2.0 / 20.0));
            let c = simd.mul_add_e_f64s(m, c, simd.splat_f64s(2.0 / 12.0));
            squares = simd.add_f64s(squares, square);
            cubes = simd.mul_add_e_f64s(square, skew, cubes);
            fourths = simd.mul_add_e_f64s(simd.mul_f64s(square, tails), c, fourths);
        }
        Self {
            reach: simd.reduce_max_f64s(reach),
            square: simd.reduce_sum_f64s(squares),
            cube: simd.reduce_sum_f64s(cubes) / 3.0,
            fourth: simd.reduce_sum_f64s(fourths),
        }
    }

    /// The bound that the step gives, if it takes the quadratic to this minimum. The objective was
    /// `from` where it started, give or take `error`.
    #[expect(clippy::disallowed_methods, reason = "the value of a point of the dual problem")]
    pub fn bound(self, from: f64, minimum: f64, error: f64) -> Floor {
        let margin = MARGIN * ((from - minimum).abs() + self.square);
        let bound = minimum - self.cube - self.fourth - margin - error;
        // NaN fails both tests.
        if self.reach <= MOST_REACH && bound > 0.0 { Floor::audited(bound) } else { Floor::ZERO }
    }
}

/// A point, and the minimum of its quadratic over some columns.
pub(crate) struct Anchor {
    pub(super) point: Iterate,
    /// The columns of the quadratic. Any others depend on them in the rows not set aside.
    pub(super) columns: Vec<usize>,
    pub(super) others: Vec<(usize, f64)>,
    pub(super) inverse: Inverse,
    /// The minimum, the minimiser, and its step from the point: in coefficients and in rows.
    pub(super) value: f64,
    pub(super) x: Vec<f64>,
    pub(super) step: Vec<f64>,
    pub(super) moves: Lanes,
    pub(super) error: f64,
}

impl Anchor {
    pub(super) fn quadratic(&self, blocks: &Blocks) -> Quadratic {
        Quadratic::new(
            blocks,
            &self.columns,
            (self.value, self.x.clone()),
            self.inverse.entries.clone(),
        )
    }

    /// The value of the dual point of the minimiser, and w(p − y) for its means p.
    pub(super) fn dual_point(&self) -> (Floor, Vec<f64>) {
        let Self { point, moves, value, error, .. } = self;
        let contrasts = point.risks.as_ref().map(|risks| risks.contrasts(moves));
        let rows =
            point.slopes.iter().zip(&*point.curvatures).zip(&**contrasts.as_ref().unwrap_or(moves));
        let slopes = rows.map(|((slope, curvature), step)| slope + curvature * step).collect();
        (Moments::of(point, moves).bound(point.active_objective, *value, *error), slopes)
    }

    /// Writes a minimiser `x` of the quadratic into coefficients that go by column.
    pub(super) fn place(&self, x: &[f64], by_column: &mut [f64]) {
        let own = self.columns.iter().copied().zip(x.iter().copied());
        own.chain(self.others.iter().copied()).for_each(|(column, x)| by_column[column] = x);
    }

    /// How far the linear predictor has moved if fewer columns leave the minimum `value`.
    pub(super) fn mean_square_move(&self, value: f64) -> f64 {
        (value - self.value) / self.point.curvature
    }

    /// A bound on the objective of fewer columns, over which the quadratic has this minimum.
    ///
    /// The dual points of more columns and of fewer both serve the fewer, and so does any between
    /// them. So where the whole step would take a mean too far, part of it is taken.
    pub(super) fn certify(&self, rows: &Rows, value: f64, x: &[f64], moves: &mut Lanes) -> Floor {
        let change = Vec::from_iter(x.iter().zip(&self.x).map(|(new, old)| new - old));
        moves.copy_from_slice(&self.moves);
        rows.add_combination(&self.columns, &change, 0, moves);
        let length: f64 = x.iter().map(|x| x.abs()).sum();
        let (from, error) =
            (self.point.active_objective, self.error + self.point.error(rows, length));
        let (whole, rise) = (Moments::of(&self.point, moves), value - self.value);
        let gain = |share: f64| {
            rise * share * (2.0 - share) - share.powi(3) * (whole.cube + share * whole.fourth)
        };
        let longest = (0.9 / whole.reach).min(1.0);
        let shares = [1.0, 0.95, 0.9, 0.8, 0.7, 0.5].map(|share| share * longest);
        let share = shares.into_iter().fold(longest, |a, b| if gain(b) > gain(a) { b } else { a });
        let bound = whole.bound(from, value, error);
        if share == 1.0 {
            return bound;
        }
        for (new, old) in moves.iter_mut().zip(&*self.moves) {
            *new = old + share * (*new - old);
        }
        let partial = self.value + rise * share * (2.0 - share);
        bound.max(Moments::of(&self.point, moves).bound(from, partial, error))
    }
}
