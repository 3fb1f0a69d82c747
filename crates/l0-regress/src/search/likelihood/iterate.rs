//! The objective and its derivatives, row by row, at one set of coefficients.

use l0_core::kernels::{vectors, vectors_mut};
use l0_core::lanes::Lanes;
use l0_core::{tolerance, vectorized};
use pulp::Simd;

use super::loss::{Loss, Row};
use super::risk::Risks;
use super::rows::Rows;
use crate::search::terms::fitter::Stop;

/// With μ a row's mean, v its variance and w its weight. A row that is predicted without error is
/// *set aside*: it has weight 0 in every vector, which can only lower the objective.
#[derive(Clone)]
pub(super) struct Iterate {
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
    /// In Cox's family, where the vectors are over contrasts, and `falls` only marks those that count.
    pub risks: Option<Risks>,
}

impl Iterate {
    pub fn new(rows: &Rows) -> Self {
        let [linear, slopes, curvatures, falls, rises] = [rows.len(); 5].map(Lanes::zeros);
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
            risks: rows.risks(),
        }
    }

    /// Moves to the coefficients `x` of these `columns`.
    pub fn set(&mut self, rows: &Rows, columns: &[usize], x: &[f64]) {
        self.linear.copy_from_slice(&rows.offsets);
        rows.add_combination(columns, x, 0, &mut self.linear);
        [self.deviance, self.active_objective, self.rss, self.aside, self.curvature] =
            match rows.loss {
                Loss::Logistic => vectorized!(|simd| self.pass::<_, true>(simd, rows)),
                Loss::Poisson => vectorized!(|simd| self.pass::<_, false>(simd, rows)),
                Loss::Cox => self.pass_risk_sets(rows),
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

    /// The weighted sum of squares of the response less its mean.
    pub fn response_rss(&self, rows: &Rows) -> f64 {
        let Some(theta) = rows.dispersion() else { return self.rss };
        let of_row = |row: usize| {
            let weight = rows.weights[row] * (1.0 - rows.response[row]) / theta;
            (self.slopes[row] / self.falls[row]).powi(2) / weight
        };
        (0..rows.len()).filter(|&row| self.falls[row] > 0.0).map(of_row).sum()
    }

    /// What stands for each column in the derivatives: itself or, in Cox's family, its contrasts,
    /// which are put in `room`. `None` if told to stop.
    pub fn views<'a>(
        &self,
        rows: &'a Rows,
        columns: &[usize],
        room: &'a mut Lanes,
        stop: Stop,
    ) -> Option<Vec<&'a [f64]>> {
        let Some(risks) = &self.risks else {
            return Some(columns.iter().map(|&column| rows.column(column)).collect());
        };
        room.grow(columns.len() * rows.len());
        for (some, room) in columns.chunks(4).zip(room.chunks_mut(4 * rows.len())) {
            match *some {
                _ if stop() => return None,
                [a, b, c, d] => risks.write_contrasts([a, b, c, d].map(|it| rows.column(it)), room),
                _ => some.iter().zip(room.chunks_mut(rows.len())).for_each(|(&it, room)| {
                    risks.write_contrasts([rows.column(it)], room);
                }),
            }
        }
        Some(room.chunks(rows.len()).take(columns.len()).collect())
    }

    fn pass_risk_sets(&mut self, rows: &Rows) -> [f64; 5] {
        let Self { risks: Some(risks), linear, slopes, curvatures, falls, .. } = self else {
            unreachable!("Cox's rows have risk sets")
        };
        let (least, mut marks) = (0.5 * rows.settled * self.leniency, Vec::new());
        let deviance = risks.set(linear, &rows.weights, None);
        let mut totals =
            risks.differentiate(&rows.weights, [slopes, curvatures], (least, &mut marks));
        let (mut active, rss) = (deviance, totals.rss);
        if marks.iter().any(|&marks| marks != [false; 2]) {
            active = risks.set(linear, &rows.weights, Some(&marks));
            totals = risks.differentiate(&rows.weights, [slopes, curvatures], (least, &mut marks));
        }
        falls.iter_mut().zip(&**curvatures).for_each(|(fall, &it)| *fall = f64::from(it > 0.0));
        [deviance, active, rss, totals.aside, curvatures.iter().sum()]
    }

    #[inline(always)]
    fn pass<S: Simd, const LOGISTIC: bool>(&mut self, simd: S, rows: &Rows) -> [f64; 5] {
        let (zero, one) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0));
        let linear = vectors::<S>(&self.linear);
        let (response, weights) = (vectors::<S>(&rows.response), vectors::<S>(&rows.weights));
        let (slopes, curvatures) =
            (vectors_mut::<S>(&mut self.slopes), vectors_mut::<S>(&mut self.curvatures));
        let (falls, rises) = (vectors_mut::<S>(&mut self.falls), vectors_mut::<S>(&mut self.rises));
        let (mut sums, settled) = ([zero; 5], simd.splat_f64s(0.5 * rows.settled * self.leniency));
        for (at, &eta) in linear.iter().enumerate() {
            let (y, weight, constant) =
                (response[at], weights[at], vectors::<S>(&rows.constants)[at]);
            let Row { loss, edge, miss, fall, rise, variance } = match LOGISTIC {
                true => Row::logistic(simd, eta, y, constant),
                false => Row::poisson(simd, eta, y, constant),
            };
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
