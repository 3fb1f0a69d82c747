//! The least error of all the columns that a node does not exclude, each in its interval.
//!
//! With signs this is non-negative least squares, whose solutions are sparse and whose error rises
//! quickly as columns are excluded. An active-set method finds it from the parent's solution. The
//! *loose* variables are those that it solves for; the others are held, usually at a limit.

use l0_core::kernels::dot;
use l0_core::lanes::Lanes;

use super::factor::Factor;
use crate::fit::Estimate;
use crate::model::{Model, Sparse};

/// A factor of more variables than this costs more than its bound is worth.
const MOST_LOOSE: usize = 600;

/// A solution, which serves as the start for the next.
#[derive(Clone, Default)]
pub(crate) struct Point {
    pub x: Vec<f64>,
    pub factor: Factor,
}

/// Scratch memory.
#[derive(Default)]
pub(crate) struct Convex {
    /// The interval of each variable, which the caller sets.
    pub limits: Vec<[f64; 2]>,
    correlation: Lanes,
    nonzeros: Sparse,
    step: Vec<f64>,
    pulls: Vec<f64>,
    /// Held variables that cannot be loosened, because they depend on the loose ones.
    refused: Vec<usize>,
    scratch: Vec<f64>,
}

impl Convex {
    /// Moves `point` to the optimum, or as far as it can. The floor holds wherever it ends.
    pub fn solve(
        &mut self,
        model: &Model,
        point: &mut Point,
        is_late: &dyn Fn() -> bool,
    ) -> Estimate {
        point.x.resize(model.size(), 0.0);
        point.factor.refresh(model);
        for (variable, (x, &[lower, upper])) in point.x.iter_mut().zip(&self.limits).enumerate() {
            if *x < lower || *x > upper {
                *x = x.max(lower).min(upper);
                point.factor.remove_variable(variable);
            }
        }
        self.refused.clear();
        self.correlate(model, point);
        for round in 1..40 + 4 * model.size() {
            self.descend(point);
            let noise = self.correlate(model, point);
            if !self.loosen(model, point, noise) || round % 32 == 0 && is_late() {
                break;
            }
        }
        self.estimate(model, point)
    }

    /// Sets the correlations, ridge included, and returns their rounding.
    fn correlate(&mut self, model: &Model, point: &Point) -> f64 {
        self.nonzeros.clear();
        point.x.iter().enumerate().for_each(|(variable, &x)| self.nonzeros.push(variable, x));
        let Sparse { support, values } = &self.nonzeros;
        self.correlation.clone_from(&model.linear);
        model.gram.prefetch(support.iter().copied());
        model.gram.subtract_product(support, values, &mut self.correlation, &mut self.scratch);
        for (variable, x) in self.nonzeros.iter() {
            self.correlation[variable] -= model.terms.ridge[variable] * x;
        }
        model.rounding * self.size(model)
    }

    fn size(&self, model: &Model) -> f64 {
        let sizes = self.nonzeros.iter().map(|(i, x)| x.abs() * (1.0 + model.terms.ridge[i]));
        1.0 + sizes.sum::<f64>()
    }

    /// Moves the loose variables towards their best values, holding each that meets a limit.
    fn descend(&mut self, Point { x, factor }: &mut Point) {
        self.pulls.clear();
        self.pulls.extend(factor.variables.iter().map(|&variable| self.correlation[variable]));
        loop {
            self.step.clone_from(&self.pulls);
            factor.solve(&mut self.step);
            let (mut share, mut blocked) = (1.0, None);
            for (at, (&variable, &step)) in factor.variables.iter().zip(&self.step).enumerate() {
                let limit = self.limits[variable][usize::from(step > 0.0)];
                if (limit - x[variable]).abs() < share * step.abs() {
                    (share, blocked) = ((limit - x[variable]) / step, Some((at, limit)));
                }
            }
            for (&variable, step) in factor.variables.iter().zip(&self.step) {
                let [lower, upper] = self.limits[variable];
                x[variable] = (x[variable] + share * step).max(lower).min(upper);
            }
            let Some((at, limit)) = blocked else { return };
            x[factor.variables[at]] = limit;
            factor.remove(at);
            self.pulls.remove(at);
            self.pulls.iter_mut().for_each(|pull| *pull *= 1.0 - share);
        }
    }

    /// Loosens the held variable that is pulled the hardest, and with it all that are inside their
    /// intervals. Returns whether there were any.
    fn loosen(&mut self, model: &Model, Point { x, factor }: &mut Point, noise: f64) -> bool {
        let count = factor.variables.len();
        self.pulls.clear();
        let entries = x.iter().zip(&self.limits).zip(self.correlation.iter());
        self.pulls.extend(entries.map(|((&x, &[lower, upper]), &c)| {
            let (up, down) = (if x < upper { c } else { 0.0 }, if x > lower { -c } else { 0.0 });
            if up > down { up } else { down }
        }));
        factor.variables.iter().chain(&self.refused).for_each(|&it| self.pulls[it] = 0.0);
        while factor.variables.len() < MOST_LOOSE {
            let (mut chosen, mut most) = (None, 4.0 * noise);
            for (variable, &pull) in self.pulls.iter().enumerate() {
                if pull > most {
                    (chosen, most) = (Some(variable), pull);
                }
            }
            let Some(variable) = chosen else { break };
            self.pulls[variable] = 0.0;
            if !factor.push(model, variable) {
                self.refused.push(variable);
            } else if self.limits[variable].contains(&x[variable]) {
                break;
            }
        }
        factor.variables.len() > count
    }

    /// Let x′ be the optimum of the loose variables with no limits, and c′ its correlations. By
    /// convexity no x is below f(x′) less what c′ gains as each held variable crosses its interval.
    fn estimate(&mut self, model: &Model, Point { x, factor }: &mut Point) -> Estimate {
        let (size, correlation) = (self.size(model), &self.correlation);
        let noise = model.rounding * size;
        let fall = self.nonzeros.iter().map(|(i, x)| x * (model.linear[i] + correlation[i]));
        let error = model.constant - fall.sum::<f64>() / 2.0;
        self.step.clear();
        self.step.extend(factor.variables.iter().map(|&variable| correlation[variable]));
        let left = self.step.iter().fold(0.0, |most: f64, pull| most.max(pull.abs()));
        // At least ‖x′ − x‖ in the norm of G, which no correlation changes by more than.
        let distance = 2.0 * (left + noise) * (self.step.len() as f64 * factor.trace).sqrt();
        let mut floor = error - noise * size - distance * distance;
        for (variable, (&x, &[lower, upper])) in x.iter().zip(&self.limits).enumerate() {
            let gain = |margin: f64| {
                let each =
                    |pull: f64, room: f64| if pull > 0.0 && room > 0.0 { pull * room } else { 0.0 };
                let c = correlation[variable];
                each(c + margin, upper - x).max(each(margin - c, x - lower))
            };
            if gain(noise + distance) > 0.0 && !factor.variables.contains(&variable) {
                let weights = factor.weights(model, variable);
                let spread = weights.iter().map(|weight| weight.abs()).sum::<f64>();
                floor -= gain(noise * (1.0 + spread) + 2.0 * dot(weights, &self.step).abs());
            }
        }
        Estimate { error, floor: floor.max(0.0) }
    }
}
