//! The problem with its columns and response scaled to unit norm.

use std::sync::Arc;

use l0_core::gram::Gram;
use l0_core::lanes::Lanes;
use l0_core::proof::Floor;
use l0_core::{Problem, Sparsity, kernels, tolerance};

use super::terms::Terms;

/// What is minimised.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// The error, with at most this many non-zeros.
    Cardinality(usize),
    /// The error plus the prices of the non-zeros.
    Penalty,
    /// The number of non-zeros, with at most this error.
    Error(f64),
}

#[derive(Clone)]
pub struct Model {
    pub gram: Arc<Gram>,
    pub linear: Lanes,
    pub constant: f64,
    pub terms: Terms,
    /// The lower and upper side of the box that the solver chose; infinite where it chose none.
    pub chosen: [f64; 2],
    pub goal: Goal,
    /// Variables that the root forces in.
    pub forced: Vec<usize>,
    /// The scaled y. Without it there is no A either, and the error may be negative.
    pub response: Option<Vec<f64>>,
    /// ‖y‖, which the model's x is in units of.
    pub unit: f64,
    /// The objective that the user sees as zero.
    pub origin: f64,
    /// The error allowed for in an entry of G or q.
    pub rounding: f64,
}

impl Model {
    pub const NO_BOX: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

    /// Scales a problem. Sides of the box that it leaves to the solver are left open.
    pub fn new(problem: &Problem, gram: Arc<Gram>) -> Self {
        let mut response = problem.residual(&[], &[]);
        let norm = kernels::dot(&response, &response).sqrt();
        let unit = if norm > 0.0 { norm } else { 1.0 };
        response.iter_mut().for_each(|value| *value /= unit);
        let constant = kernels::dot(&response, &response) / 2.0;
        // Of responses that share a support, only the search for structure sees more than the first.
        response.truncate(problem.response().len());
        let (size, scales) = (gram.size(), gram.scales());
        let each = |value: &dyn Fn(usize) -> f64| {
            Lanes::from_slice(&(0..size).map(value).collect::<Vec<_>>())
        };
        let limit = |variable: usize, limit: f64| match gram.diagonal()[variable] > 0.0
            && !problem.structure().excludes(variable)
        {
            true => limit / (scales[variable] * unit),
            false => 0.0,
        };
        // Where zero is a solution no variable gains more than ½, so higher prices are all alike.
        let most = if problem.is_plain() { 1.0 } else { 1e200 };
        let (goal, price) = match problem.sparsity() {
            Sparsity::MaxNonzeros(most) => (Goal::Cardinality(most.min(size)), 0.0),
            Sparsity::MaxError(error) => (Goal::Error((error / unit / unit).min(most)), 0.0),
            Sparsity::Penalty(price) if price / unit / unit > 1e-100 => {
                (Goal::Penalty, (price / unit / unit).min(most))
            }
            _ => (Goal::Cardinality(size), 0.0),
        };
        let (bounds, has_ridge) = (problem.bounds(), problem.ridge() > 0.0);
        let ridge = |scale: f64| (problem.ridge() * scale * scale).clamp(1e-100, 1e100);
        let terms = Terms {
            lower: each(&|i| limit(i, bounds.lower(i).unwrap_or(f64::NEG_INFINITY))),
            upper: each(&|i| limit(i, bounds.upper(i).unwrap_or(f64::INFINITY))),
            ridge: each(&|i| if has_ridge { ridge(scales[i]) } else { 0.0 }),
            price: each(&|_| price),
            has_ridge,
        };
        Self {
            linear: gram.correlations(&response),
            constant,
            rounding: tolerance::ROUNDING * (1.0 + (response.len() as f64).sqrt() / 64.0),
            response: Some(response),
            gram,
            terms,
            chosen: Self::NO_BOX,
            goal,
            forced: Vec::new(),
            origin: if matches!(goal, Goal::Error(_)) {
                0.0
            } else {
                problem.offset() / unit / unit
            },
            unit,
        }
    }

    /// Another quadratic in the same variables, with no matrix behind it.
    pub fn derived(&self, gram: Arc<Gram>, linear: Lanes, constant: f64) -> Self {
        Self {
            gram,
            linear,
            constant,
            terms: self.terms.clone(),
            chosen: Self::NO_BOX,
            goal: self.goal,
            forced: Vec::new(),
            response: None,
            unit: self.unit,
            origin: self.origin,
            rounding: self.rounding,
        }
    }

    /// The terms, with no limit outside `sides`.
    pub fn boxed_terms(&self, sides: [f64; 2]) -> Terms {
        let mut terms = self.terms.clone();
        terms.lower.iter_mut().for_each(|lower| *lower = lower.max(sides[0]));
        terms.upper.iter_mut().for_each(|upper| *upper = upper.min(sides[1]));
        terms
    }

    /// Forces variables in at the root. They count as non-zeros, whatever their values.
    pub fn force(&mut self, forced: &[usize]) {
        self.forced =
            forced.iter().copied().filter(|&variable| self.terms.can_move(variable)).collect();
        if let Goal::Cardinality(most) = &mut self.goal {
            *most = most.saturating_sub(forced.len() - self.forced.len());
        }
    }

    /// The variables that the root forces in and that `support` lacks.
    pub fn unused_forced(&self, support: &[usize]) -> impl Iterator<Item = usize> {
        self.forced.iter().copied().filter(|variable| !support.contains(variable))
    }

    pub fn size(&self) -> usize {
        self.gram.size()
    }

    /// The user's objective per unit of the model's.
    pub fn objective_unit(&self) -> f64 {
        if matches!(self.goal, Goal::Error(_)) { 1.0 } else { self.unit * self.unit }
    }

    /// The user's coefficient per unit of the model's.
    pub fn coefficient_unit(&self, variable: usize) -> f64 {
        self.unit * self.gram.scales()[variable]
    }

    /// No error is below this.
    pub fn error_floor(&self) -> Floor {
        if self.response.is_some() { Floor::ZERO } else { Floor::NONE }
    }

    pub fn price_of(&self, support: &[usize]) -> f64 {
        support.iter().map(|&variable| self.terms.price[variable]).sum()
    }

    /// The objective of a solution with this error and support; ∞ if it is not feasible.
    pub fn objective(&self, error: f64, support: &[usize]) -> f64 {
        let unused = || self.unused_forced(support);
        let price = self.price_of(support) + unused().map(|it| self.terms.price[it]).sum::<f64>();
        self.objective_of(error, support.len() + unused().count(), price)
    }

    /// The same for a solution with so many terms, at this total price.
    pub fn objective_of(&self, error: f64, size: usize, price: f64) -> f64 {
        match self.goal {
            Goal::Cardinality(most) if size <= most => error,
            Goal::Penalty => error + price,
            Goal::Error(most) if error <= tolerance::feasible_error(most, 1.0) => size as f64,
            _ => f64::INFINITY,
        }
    }

    /// The error that a solution with this many non-zeros, at this total price, must be under
    /// for its objective to be under `cutoff`.
    pub fn error_cutoff(&self, cutoff: f64, nonzeros: usize, price: f64) -> f64 {
        match self.goal {
            Goal::Cardinality(_) => cutoff,
            Goal::Penalty => cutoff - price,
            // Half the tolerance, so that a fit whose error is known to within the other half is
            // either accepted or refuted.
            Goal::Error(most) if (nonzeros as f64) < cutoff => tolerance::feasible_error(most, 0.5),
            Goal::Error(_) => f64::NEG_INFINITY,
        }
    }
}
