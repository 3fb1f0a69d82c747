//! Least squares on some columns, each in an interval, with the equalities held exactly.
//!
//! This is the method of multipliers over the plain fit. For any s, adding ½‖W(d − Cx) + s‖² − ½‖s‖²
//! changes the error of no x that meets the equalities, so the floor of each plain fit is a floor
//! here, however far s is from its limit. Errors are in the user's units.

use std::sync::Arc;

use l0_core::gram::Gram;
use l0_core::kernels::{axpy, dot};
use l0_core::proof::Floor;
use l0_core::tolerance::{CANCELLED, EQUALITY, FIT_PRECISION};
use l0_core::{Bounds, Matrix, Problem, Sparsity};

use super::echelon::{Row, reduce};
use super::loose::Part;
use crate::fit::Fitter;
use crate::model::Model;
use crate::settings::Clock;

/// W, on unit-norm columns. Each fit then shrinks the violation about a thousandfold.
const WEIGHT: f64 = 30.0;
/// If a fit leaves more than this share of the violation, W is multiplied by `WEIGHT` again.
const SLOW: f64 = 0.05;
const MOST_FITS: usize = 24;

/// What is known about the best x on a support.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
    /// No x has a lower error; ∞ if none meets the constraints.
    pub floor: Floor,
    /// An x that meets them, by position in the support, after its error.
    pub best: Option<(f64, Vec<f64>)>,
}

impl Fit {
    pub const INFEASIBLE: Self = Self { floor: Floor::EMPTY, best: None };
    pub const UNKNOWN: Self = Self { floor: Floor::ZERO, best: None };

    pub fn error(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.0)
    }
}

/// A support whose variables are u = norm·(x − base), so that each box holds zero.
pub(crate) struct Support<'a> {
    part: &'a Part,
    columns: &'a [usize],
    limits: &'a [[f64; 2]],
    base: Vec<f64>,
    rows: Vec<Row>,
    clock: &'a Clock,
}

impl<'a> Support<'a> {
    /// `None` on proof that no x on `columns` within `limits` meets the equalities.
    pub fn new(
        part: &'a Part,
        columns: &'a [usize],
        limits: &'a [[f64; 2]],
        clock: &'a Clock,
    ) -> Option<Self> {
        limits.iter().all(|[lower, upper]| lower <= upper).then_some(())?;
        let base: Vec<f64> =
            limits.iter().map(|&[lower, upper]| 0f64.clamp(lower, upper)).collect();
        let stated = part.equalities.iter().map(|equality| {
            let terms = columns.iter().zip(&base).map(|(&col, base)| equality.weights[col] * base);
            let entry = |(&col, [lower, upper]): (&usize, &[f64; 2])| {
                if lower < upper { equality.weights[col] / part.norms[col] } else { 0.0 }
            };
            let size = equality.value.abs() + terms.clone().map(f64::abs).sum::<f64>();
            let value = equality.value - terms.sum::<f64>();
            Row { entries: columns.iter().zip(limits).map(entry).collect(), value, size, pivot: 0 }
        });
        let support = Self { part, columns, limits, rows: reduce(stated)?, base, clock };
        (!support.is_out_of_reach()).then_some(support)
    }

    /// Whether even the closest point of the box misses the equalities.
    fn is_out_of_reach(&self) -> bool {
        let has_room = |row: &Row| self.holds(row.pivot, self.unscaled(row.pivot, row.value));
        if self.rows.iter().all(has_room) {
            return false;
        }
        let scale = |row: &Row| if row.size > 0.0 { row.size.recip() } else { 1.0 };
        let matrix = Matrix::from_fn(self.rows.len(), self.columns.len(), |row, at| {
            self.rows[row].entries[at] * scale(&self.rows[row])
        });
        let target = self.rows.iter().map(|row| row.value * scale(row)).collect();
        let gram = Arc::new(Gram::lazy(Arc::new(matrix)));
        self.plain_fit(&gram, target, false)
            .is_some_and(|(floor, _)| floor.value() > EQUALITY * EQUALITY)
    }

    /// The best x. It may stop with none once the floor reaches `cutoff`.
    pub fn fit(&self, cutoff: f64) -> Fit {
        let residual = self.residual(&self.base);
        let (energy, response) = (dot(&residual, &residual) / 2.0, self.part.problem.response());
        if self.columns.is_empty() {
            #[expect(clippy::disallowed_methods, reason = "the error of the only x")]
            return Fit { floor: Floor::audited(energy), best: Some((energy, Vec::new())) };
        }
        let held = self.base.iter().enumerate().map(|(at, base)| base.abs() * self.norm(at));
        let blur = 2.0 * f64::EPSILON * held.sum::<f64>();
        let scale =
            self.rows.iter().fold(dot(response, response).sqrt(), |it, row| it.max(row.size));
        let (mut fit, mut weight, mut violation) = (Fit::UNKNOWN, WEIGHT, f64::INFINITY);
        let (mut gram, mut shifts) = (self.gram(weight), vec![0.0; self.rows.len()]);
        for _ in 0..MOST_FITS {
            let tail = self.rows.iter().zip(&shifts).map(|(row, shift)| weight * row.value + shift);
            let target = residual.iter().copied().chain(tail).collect();
            let Some((floor, u)) = self.plain_fit(&gram, target, !self.rows.is_empty()) else {
                break;
            };
            let floor =
                floor.plus(-blur * (2.0 * floor.value()).sqrt() - dot(&shifts, &shifts) / 2.0);
            fit.floor = fit.floor.max(floor);
            if fit.floor.prunes(cutoff) {
                break;
            }
            let misses: Vec<f64> =
                self.rows.iter().map(|row| row.value - dot(&row.entries, &u)).collect();
            let before = std::mem::replace(&mut violation, dot(&misses, &misses).sqrt());
            let noise = CANCELLED * u.iter().fold(scale, |most, u| most.max(u.abs()));
            let found = [noise, 0.0].into_iter().find_map(|noise| self.polished(&u, noise));
            let found = found.map(|x| (self.error(&x), x));
            // A later x is closer to the optimum than rounding lets its error show.
            if found.as_ref().is_some_and(|it| it.0 <= fit.error() * (1.0 + FIT_PRECISION / 100.0))
            {
                fit.best = found;
            }
            let is_proven = fit.floor.times(1.0 + FIT_PRECISION).prunes(fit.error());
            let is_stuck = violation > SLOW * before;
            let is_met = violation <= noise && fit.best.is_some() && (is_proven || is_stuck);
            if violation == 0.0 || is_met || self.clock.is_up() {
                break;
            }
            axpy(weight, &misses, &mut shifts);
            if is_stuck {
                shifts.iter_mut().for_each(|shift| *shift /= WEIGHT);
                (weight, violation) = (weight * WEIGHT, f64::INFINITY);
                gram = self.gram(weight);
            }
        }
        Fit { floor: fit.floor.at_most(fit.error()), ..fit }
    }

    fn norm(&self, at: usize) -> f64 {
        self.part.norms[self.columns[at]]
    }

    fn scaled_limits(&self, at: usize) -> [f64; 2] {
        self.limits[at].map(|limit| (limit - self.base[at]) * self.norm(at))
    }

    fn unscaled(&self, at: usize, u: f64) -> f64 {
        let side = self.scaled_limits(at).iter().position(|&limit| limit == u);
        side.map_or(self.base[at] + u / self.norm(at), |side| self.limits[at][side])
    }

    fn holds(&self, at: usize, x: f64) -> bool {
        (self.limits[at][0]..=self.limits[at][1]).contains(&x)
    }

    fn is_slack(&self, at: usize) -> bool {
        self.columns[at] >= self.part.problem.matrix().cols()
    }

    /// y − Ax, followed by −√ρ·x if there is a ridge.
    fn residual(&self, x: &[f64]) -> Vec<f64> {
        let (problem, own) = (&self.part.problem, (0..x.len()).filter(|&at| !self.is_slack(at)));
        let (columns, values): (Vec<_>, Vec<_>) = own.map(|at| (self.columns[at], x[at])).unzip();
        let mut residual = problem.residual(&columns, &values);
        if problem.ridge() > 0.0 {
            let root = |at: usize| if self.is_slack(at) { 0.0 } else { problem.ridge().sqrt() };
            residual.extend(x.iter().enumerate().map(|(at, value)| -root(at) * value));
        }
        residual
    }

    fn error(&self, x: &[f64]) -> f64 {
        let residual = self.residual(x);
        dot(&residual, &residual) / 2.0
    }

    /// For the columns, with their ridge and the equalities at this `weight` as further rows.
    fn gram(&self, weight: f64) -> Arc<Gram> {
        let (matrix, root) = (self.part.problem.matrix(), self.part.problem.ridge().sqrt());
        let (rows, count) = (matrix.rows(), self.columns.len());
        let ridged = rows + if root > 0.0 { count } else { 0 };
        let entry = |row: usize, at: usize| match row {
            _ if row < ridged && self.is_slack(at) => 0.0,
            _ if row < rows => matrix.column(self.columns[at])[row] / self.norm(at),
            _ if row < ridged => f64::from(row - rows == at) * root / self.norm(at),
            _ => weight * self.rows[row - ridged].entries[at],
        };
        Arc::new(Gram::lazy(Arc::new(Matrix::from_fn(ridged + self.rows.len(), count, entry))))
    }

    /// The fit to `target` within the box, with no equalities.
    fn plain_model(&self, gram: &Arc<Gram>, target: Vec<f64>) -> Option<Model> {
        let count = self.columns.len();
        let side = |side: usize| (0..count).map(|at| self.scaled_limits(at)[side]).collect();
        let bounds = Bounds::none().with_lower_each(side(0)).with_upper_each(side(1));
        let problem = Problem::new(gram.shared_matrix()?, target, Sparsity::MaxNonzeros(count));
        Some(Model::new(&problem.ok()?.with_bounds(bounds).ok()?, gram.clone()))
    }

    fn rank(&self, gram: &Arc<Gram>) -> Option<usize> {
        let model = self.plain_model(gram, vec![1.0; gram.matrix()?.rows()])?;
        Fitter::new(&model, self.clock).rank(&Vec::from_iter(0..self.columns.len()))
    }

    /// The floor and the u of the plain model's optimum.
    fn plain_fit(
        &self,
        gram: &Arc<Gram>,
        target: Vec<f64>,
        is_heavy: bool,
    ) -> Option<(Floor, Vec<f64>)> {
        let (model, count) = (self.plain_model(gram, target)?, self.columns.len());
        l0_core::work::count(2000.0 + 4.0 * (count * gram.matrix()?.rows()) as f64);
        let (mut fitter, mut u) = (Fitter::new(&model, self.clock), vec![0.0; count]);
        let estimate = fitter.fit_precisely(&Vec::from_iter(0..count))?;
        // Beside heavy rows, what tells close columns apart may pass for rounding. A fit that held
        // one of them has no floor.
        let is_drowned = is_heavy
            && fitter.met_dependent_column()
            && self.rank(gram) < self.rank(&self.gram(1.0));
        let floor = if is_drowned { Floor::ZERO } else { estimate.floor };
        for (at, value) in fitter.solution.iter() {
            let is_held = value.abs() == model.terms.reach(at, value);
            let limit = self.scaled_limits(at)[usize::from(value > 0.0)];
            u[at] = if is_held { limit } else { value * model.coefficient_unit(at) };
        }
        Some((floor.times(model.unit * model.unit), u))
    }

    /// The x near `u` that meets the equalities, if there is one. Values within `noise` are zero.
    fn polished(&self, u: &[f64], noise: f64) -> Option<Vec<f64>> {
        let is_tied = |at: usize| self.rows.iter().any(|row| row.entries[at] != 0.0);
        let clean = |(at, &u): (usize, &f64)| if u.abs() <= noise && is_tied(at) { 0.0 } else { u };
        let mut u: Vec<f64> = u.iter().enumerate().map(clean).collect();
        for row in &self.rows {
            if !self.scaled_limits(row.pivot).contains(&u[row.pivot]) {
                u[row.pivot] = row.solved(&u);
            }
        }
        let within = |(at, &u): (usize, &f64)| {
            self.unscaled(at, u).clamp(self.limits[at][0], self.limits[at][1])
        };
        let x: Vec<f64> = u.iter().enumerate().map(within).collect();
        let meets = self.part.equalities.iter().all(|equality| {
            let terms = self.columns.iter().zip(&x).map(|(&col, x)| equality.weights[col] * x);
            let size = equality.value.abs() + terms.clone().map(f64::abs).sum::<f64>();
            (terms.sum::<f64>() - equality.value).abs() <= 2.0 * EQUALITY * size
        });
        meets.then_some(x)
    }
}
