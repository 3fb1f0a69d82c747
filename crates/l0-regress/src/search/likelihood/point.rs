//! The objective and its derivatives, row by row, at one set of coefficients.

use l0_core::kernels::{vectors, vectors_mut};
use l0_core::lanes::Lanes;
use l0_core::{tolerance, vectorized};
use pulp::Simd;

use super::rows::Rows;
use crate::problem::family::LARGEST_EXPONENT;

/// With μ a row's mean, v its variance and w its weight. A row that is predicted without error is
/// *set aside*: it has weight 0 in every vector, which can only lower the objective.
#[derive(Clone)]
pub(super) struct Point {
    /// A row is set aside below this many times [`Rows::settled`].
    pub leniency: f64,
    linear: Lanes,
    /// w(μ − y), which is half the derivative of the deviance.
    pub slopes: Lanes,
    /// wv, which is half its second derivative.
    pub curvatures: Lanes,
    /// v/μ and μ, or 0 if μ has no upper limit. μ + vs is a mean if −1/`falls` ≤ s ≤ 1/`rises`.
    pub falls: Lanes,
    pub rises: Lanes,
    pub deviance: f64,
    /// With the ridge term, on all rows and on those not set aside.
    pub objective: f64,
    pub active_objective: f64,
    pub rss: f64,
    /// How many rows are set aside, and the sum of the curvatures.
    pub aside: f64,
    pub curvature: f64,
}

impl Point {
    pub fn new(rows: usize) -> Self {
        let [linear, slopes, curvatures, falls, rises] = [rows; 5].map(Lanes::zeros);
        let [deviance, objective, active_objective, rss, aside, curvature] = [0.0; 6];
        Self {
            leniency: 1.0,
            linear,
            slopes,
            curvatures,
            falls,
            rises,
            deviance,
            objective,
            active_objective,
            rss,
            aside,
            curvature,
        }
    }

    /// Moves to the coefficients `x` of these `columns`.
    pub fn set(&mut self, rows: &Rows, columns: &[usize], x: &[f64]) {
        self.linear.copy_from_slice(&rows.offsets);
        rows.add_combination(columns, x, 0, &mut self.linear);
        [self.deviance, self.active_objective, self.rss, self.aside, self.curvature] =
            match rows.is_binomial {
                true => vectorized!(|simd| self.pass::<_, true>(simd, rows)),
                false => vectorized!(|simd| self.pass::<_, false>(simd, rows)),
            };
        let ridge: f64 = columns.iter().zip(x).map(|(&it, x)| rows.ridge(it) * x * x).sum();
        self.objective = self.deviance + ridge;
        self.active_objective += ridge;
    }

    /// How far rounding may have moved the objective, if no coefficients are longer than `length`
    /// in the 1-norm.
    pub fn error(&self, rows: &Rows, length: f64) -> f64 {
        let by_predictor = (1.0 + length) * self.rss.sqrt() * rows.weight().sqrt();
        tolerance::ROUNDING * (by_predictor + 64.0 * self.active_objective)
    }

    #[inline(always)]
    fn pass<S: Simd, const BINOMIAL: bool>(&mut self, simd: S, rows: &Rows) -> [f64; 5] {
        let (zero, one) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0));
        let linear = vectors::<S>(&self.linear);
        let (response, weights) = (vectors::<S>(&rows.response), vectors::<S>(&rows.weights));
        let (slopes, curvatures) =
            (vectors_mut::<S>(&mut self.slopes), vectors_mut::<S>(&mut self.curvatures));
        let (falls, rises) = (vectors_mut::<S>(&mut self.falls), vectors_mut::<S>(&mut self.rises));
        let (mut sums, settled) = ([zero; 5], simd.splat_f64s(0.5 * rows.settled * self.leniency));
        for (at, &eta) in linear.iter().enumerate() {
            let (y, weight) = (response[at], weights[at]);
            let is_event = simd.greater_than_f64s(y, zero);
            // `loss` is half the deviance, and `edge` is that or, if it cannot vanish, 1.
            let (loss, edge, miss, fall, rise, variance);
            if BINOMIAL {
                let odds = exp(simd, simd.neg_f64s(simd.abs_f64s(eta)));
                let larger = simd.div_f64s(one, simd.add_f64s(one, odds));
                let (smaller, is_high) =
                    (simd.mul_f64s(odds, larger), simd.greater_than_f64s(eta, zero));
                rise = simd.select_f64s(is_high, larger, smaller);
                fall = simd.select_f64s(is_high, smaller, larger);
                let against = simd.select_f64s(is_event, simd.neg_f64s(eta), eta);
                loss = simd.add_f64s(simd.max_f64s(against, zero), ln_1p(simd, odds));
                miss = simd.select_f64s(is_event, simd.neg_f64s(fall), rise);
                (edge, variance) = (loss, simd.mul_f64s(larger, smaller));
            } else {
                let excess = simd.sub_f64s(eta, vectors::<S>(&rows.logarithms)[at]);
                let ratio = exp(simd, excess);
                let scaled = simd.mul_f64s(y, simd.sub_f64s(simd.sub_f64s(ratio, one), excess));
                variance = simd.select_f64s(is_event, simd.mul_f64s(y, ratio), ratio);
                // Past the cap on the exponent, `scaled` would fall again.
                loss = simd.select_f64s(is_event, simd.abs_f64s(scaled), ratio);
                edge = simd.select_f64s(is_event, one, ratio);
                (miss, fall, rise) = (simd.sub_f64s(variance, y), one, zero);
            }
            let is_aside = simd.less_than_f64s(edge, settled);
            let active = simd.select_f64s(is_aside, zero, weight);
            let is_active = simd.greater_than_f64s(active, zero);
            slopes[at] = simd.mul_f64s(active, miss);
            curvatures[at] = simd.mul_f64s(active, variance);
            falls[at] = simd.select_f64s(is_active, fall, zero);
            rises[at] = simd.select_f64s(is_active, rise, zero);
            sums[0] = simd.mul_add_e_f64s(weight, loss, sums[0]);
            sums[1] = simd.mul_add_e_f64s(active, loss, sums[1]);
            sums[2] = simd.mul_add_e_f64s(simd.mul_f64s(weight, miss), miss, sums[2]);
            let is_lost = simd.greater_than_f64s(weight, active);
            sums[3] = simd.add_f64s(sums[3], simd.select_f64s(is_lost, one, zero));
            sums[4] = simd.add_f64s(sums[4], curvatures[at]);
        }
        let mut totals = [2.0, 2.0, 1.0, 1.0, 1.0];
        for (total, sum) in totals.iter_mut().zip(sums) {
            *total *= simd.reduce_sum_f64s(sum);
        }
        totals
    }
}

/// Σ coefficients[k]·xᵏ, as two chains that the processor can overlap.
#[inline(always)]
fn polynomial<S: Simd, const PAIRS: usize>(
    simd: S,
    x: S::f64s,
    coefficients: &[[f64; 2]; PAIRS],
) -> S::f64s {
    let square = simd.mul_f64s(x, x);
    let [mut even, mut odd] =
        [simd.splat_f64s(coefficients[PAIRS - 1][0]), simd.splat_f64s(coefficients[PAIRS - 1][1])];
    for pair in coefficients[..PAIRS - 1].iter().rev() {
        even = simd.mul_add_e_f64s(even, square, simd.splat_f64s(pair[0]));
        odd = simd.mul_add_e_f64s(odd, square, simd.splat_f64s(pair[1]));
    }
    simd.mul_add_e_f64s(odd, x, even)
}

/// eˣ to a few roundings, with x capped at ±[`LARGEST_EXPONENT`].
#[inline(always)]
fn exp<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
    /// 1/k!.
    const SERIES: [[f64; 2]; 7] = {
        let (mut series, mut k) = ([[1.0; 2]; 7], 1);
        while k < 14 {
            series[k / 2][k % 2] = series[(k - 1) / 2][(k - 1) % 2] / k as f64;
            k += 1;
        }
        series
    };
    /// Adding this rounds to a whole number, and leaves a biased exponent in the lowest bits.
    const SHIFT: f64 = (3u64 << 51) as f64 + 1023.0;
    /// ln 2, in a part whose multiples are exact and the rest.
    const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
    let cap = simd.splat_f64s(LARGEST_EXPONENT);
    let x = simd.min_f64s(simd.max_f64s(x, simd.neg_f64s(cap)), cap);
    let shifted =
        simd.mul_add_e_f64s(x, simd.splat_f64s(std::f64::consts::LOG2_E), simd.splat_f64s(SHIFT));
    let whole = simd.sub_f64s(shifted, simd.splat_f64s(SHIFT));
    let rest = simd.mul_add_e_f64s(whole, simd.splat_f64s(-LN_2[0]), x);
    let rest = simd.mul_add_e_f64s(whole, simd.splat_f64s(-LN_2[1]), rest);
    let mut power = [shifted];
    for bits in pulp::bytemuck::cast_slice_mut::<_, u64>(&mut power) {
        *bits <<= 52;
    }
    simd.mul_f64s(polynomial(simd, rest, &SERIES), power[0])
}

/// ln(1 + x) = 2·atanh(x / (2 + x)), for x from 0 to 1.
#[inline(always)]
fn ln_1p<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
    /// 2/(2k + 1).
    const SERIES: [[f64; 2]; 8] = {
        let (mut series, mut k) = ([[0.0; 2]; 8], 0);
        while k < 16 {
            series[k / 2][k % 2] = 2.0 / (2 * k + 1) as f64;
            k += 1;
        }
        series
    };
    let ratio = simd.div_f64s(x, simd.add_f64s(x, simd.splat_f64s(2.0)));
    simd.mul_f64s(ratio, polynomial(simd, simd.mul_f64s(ratio, ratio), &SERIES))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_agree_with_the_standard_library() {
        let simd = pulp::Scalar::new();
        for step in -3000..=3000 {
            let (x, share) = (f64::from(step) / 10.001, f64::from(step).abs() / 3000.0);
            assert!((exp(simd, x) / x.exp() - 1.0).abs() < 1e-15, "{x}");
            assert!((ln_1p(simd, share) - share.ln_1p()).abs() <= 1e-15 * share, "{share}");
        }
    }
}
