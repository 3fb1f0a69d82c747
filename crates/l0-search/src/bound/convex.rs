//! The least error of all the columns that a node does not exclude, each in its interval.
//!
//! With signs this is non-negative least squares, whose solutions are sparse and whose error rises
//! quickly as columns are excluded. It is found from the parent's solution and factor.

use l0_core::kernels::dot;
use l0_core::lanes::Lanes;
use l0_core::proof::Floor;

use crate::fit::{ActiveSet, Cholesky, Estimate, Factor, tangent_fall};
use crate::model::{Model, Sparse};

/// A factor of more variables than this costs more than its bound is worth.
const MOST_LOOSE: usize = 600;

/// A solution and the factor of its loose variables, which serve as the start for the next.
#[derive(Clone, Default)]
pub(crate) struct ConvexFit {
    pub x: Vec<f64>,
    pub factor: Cholesky,
}

/// Scratch memory.
#[derive(Default)]
pub(crate) struct Convex {
    /// The caller sets its limits.
    pub active_set: ActiveSet,
    correlation: Lanes,
    nonzeros: Sparse,
    scratch: Vec<f64>,
}

/// All the columns of a model, with a factor that loses a variable by rotations.
struct AllColumns<'a> {
    model: &'a Model,
    factor: &'a mut Cholesky,
    correlation: &'a mut Lanes,
    /// Whether `correlation` and `nonzeros` are those of the fit's x.
    is_correlated: bool,
    nonzeros: &'a mut Sparse,
    scratch: &'a mut Vec<f64>,
}

impl Convex {
    /// Moves `fit` to the optimum, or as far as it can. The floor holds wherever it ends.
    pub fn solve(
        &mut self,
        model: &Model,
        ConvexFit { x, factor }: &mut ConvexFit,
        is_late: &dyn Fn() -> bool,
    ) -> Estimate {
        let Self { active_set, correlation, nonzeros, scratch } = self;
        let is_first = x.is_empty();
        x.resize(model.size(), 0.0);
        for (variable, (x, &[lower, upper])) in x.iter_mut().zip(&active_set.limits).enumerate() {
            if *x < lower || *x > upper {
                *x = x.max(lower).min(upper);
                factor.remove_variable(variable);
            }
        }
        active_set.loose.clone_from(&factor.variables);
        if is_first {
            let is_inside = |&at: &usize| !active_set.limits[at].contains(&x[at]);
            active_set.loose.extend((0..x.len()).filter(is_inside).take(MOST_LOOSE));
        }
        factor.forget_if_worn();
        std::mem::swap(x, &mut active_set.x);
        let mut columns =
            AllColumns { model, factor, correlation, is_correlated: false, nonzeros, scratch };
        active_set.resume(&mut columns, is_late);
        std::mem::swap(x, &mut active_set.x);
        columns.factor(&active_set.loose);
        columns.estimate(x, &active_set.limits)
    }
}

impl AllColumns<'_> {
    fn size(&self) -> f64 {
        let sizes = self.nonzeros.iter().map(|(i, x)| x.abs() * (1.0 + self.model.terms.ridge[i]));
        1.0 + sizes.sum::<f64>()
    }

    fn set_nonzeros(&mut self, x: &[f64]) {
        self.nonzeros.clear();
        x.iter().enumerate().for_each(|(variable, &x)| self.nonzeros.push(variable, x));
    }

    /// Let x′ be the optimum of the loose variables with no limits, and c′ its correlations. By
    /// convexity no x is below f(x′) less what c′ gains as each held variable crosses its interval.
    #[expect(clippy::disallowed_methods, reason = "the tangent at x′, as above")]
    fn estimate(&mut self, x: &[f64], limits: &[[f64; 2]]) -> Estimate {
        if !self.is_correlated {
            self.correlate(x);
        }
        let size = self.size();
        let Self { model, factor, correlation, nonzeros, scratch: pulls, .. } = self;
        let noise = model.rounding * size;
        let fall = nonzeros.iter().map(|(i, x)| x * (model.linear[i] + correlation[i]));
        let error = model.constant - fall.sum::<f64>() / 2.0;
        pulls.clear();
        pulls.extend(factor.variables.iter().map(|&variable| correlation[variable]));
        let left = pulls.iter().fold(0.0, |most: f64, pull| most.max(pull.abs()));
        // At least ‖x′ − x‖ in the norm of G, which no correlation changes by more than.
        let distance = 2.0 * (left + noise) * (pulls.len() as f64 * factor.trace).sqrt();
        let mut floor = error - noise * size - distance * distance;
        for (variable, (&x, &limits)) in x.iter().zip(limits).enumerate() {
            let fall = |margin: f64| tangent_fall(limits, 0.0, x, correlation[variable], margin);
            if fall(noise + distance) > 0.0 && !factor.variables.contains(&variable) {
                let (_, spread) = factor.project(|member| model.gram.entry(variable, member));
                floor -= fall(noise * spread + 2.0 * dot(factor.weights(), pulls).abs());
            }
        }
        Estimate { error, floor: Floor::audited(floor).max(Floor::ZERO) }
    }
}

impl Factor for AllColumns<'_> {
    fn factor(&mut self, members: &[usize]) -> usize {
        let kept = self.factor.shared_start(members.iter().copied());
        if kept < members.len() && self.factor.variables.get(kept + 1) == Some(&members[kept]) {
            self.factor.remove(kept);
        }
        self.factor.set(self.model, members.iter().copied().take(MOST_LOOSE))
    }

    fn minimize(&mut self, held: &[f64], values: &mut Vec<f64>) {
        self.is_correlated = false;
        self.set_nonzeros(held);
        let (model, members) = (self.model, &self.factor.variables);
        values.clear();
        values.extend(members.iter().map(|&member| model.linear[member]));
        for (variable, x) in self.nonzeros.iter() {
            let column = model.gram.column(variable);
            values.iter_mut().zip(members).for_each(|(value, &at)| *value -= x * column[at]);
        }
        self.factor.solve(values);
    }

    fn correlate(&mut self, x: &[f64]) -> f64 {
        l0_core::work::count(8.0 * x.len() as f64 + self.factor.variables.len().pow(2) as f64);
        self.is_correlated = true;
        self.set_nonzeros(x);
        let (model, Sparse { support, values }) = (self.model, &*self.nonzeros);
        self.correlation.clone_from(&model.linear);
        model.gram.prefetch(support.iter().copied());
        model.gram.subtract_product(support, values, self.correlation, self.scratch);
        for (variable, x) in self.nonzeros.iter() {
            self.correlation[variable] -= model.terms.ridge[variable] * x;
        }
        4.0 * model.rounding * self.size()
    }

    #[inline]
    fn correlation(&self, _x: &[f64], variable: usize) -> f64 {
        self.correlation[variable]
    }

    fn rounding(&self) -> f64 {
        0.0
    }
}
