//! The penalty form on a small dense quadratic that has no matrix behind it.

use std::sync::Arc;

use l0_core::gram::Gram;
use l0_core::lanes::Lanes;
use l0_core::{Error, tolerance};

use super::tree::Tree;
use crate::fit::{Fitter, refit};
use crate::model::{Goal, Model, Terms};
use crate::settings::{Clock, Settings};

/// Minimise constant − linearᵀx + ½xᵀGx + Σ(½·ridge_i·x_i² + price_i·[x_i ≠ 0]) in a finite box.
///
/// G is positive semidefinite, and `linear` need not be in its range. Rounding is allowed for on
/// the assumption that the entries of G and `linear` are at most about 1 in size.
pub struct Window<'a> {
    /// G, row after row.
    pub gram: &'a [f64],
    pub linear: &'a [f64],
    pub constant: f64,
    pub lower: &'a [f64],
    pub upper: &'a [f64],
    /// All zero, or all positive.
    pub ridge: &'a [f64],
    pub price: &'a [f64],
}

pub struct WindowSolution {
    pub x: Vec<f64>,
    pub objective: f64,
    /// Valid always. It is `objective` less the tolerance when the search closed.
    pub lower_bound: f64,
    pub nodes: u64,
}

impl Window<'_> {
    /// Searches from the support `start`, to within `tolerance` (absolute) of the optimum.
    ///
    /// `settings` gives the node limit, threads and rules; `clock` the time limit and cancellation.
    pub fn solve(
        &self,
        start: &[usize],
        tolerance: f64,
        settings: &Settings,
        clock: &Clock,
    ) -> Result<WindowSolution, Error> {
        let size = self.linear.len();
        let [linear, lower, upper, ridge, price] =
            [self.linear, self.lower, self.upper, self.ridge, self.price].map(Lanes::from_slice);
        let has_ridge = self.ridge.iter().any(|&ridge| ridge > 0.0);
        let model = Model {
            gram: Arc::new(Gram::from_fn(size, |row, col| self.gram[col * size + row])),
            linear,
            constant: self.constant,
            terms: Terms { lower, upper, ridge, price, has_ridge },
            chosen: Model::NO_BOX,
            goal: Goal::Penalty,
            forced: Vec::new(),
            response: None,
            unit: 1.0,
            rounding: tolerance::ROUNDING,
        };
        let mut tree = Tree::root(&model, refit(&mut Fitter::new(&model, clock), &model, start), 0);
        tree.search(&model, &Arc::default(), settings, clock, (0.0, tolerance))?;
        let (lower_bound, mut x) = (tree.lower_bound(), vec![0.0; size]);
        let (objective, best) = tree.best.unwrap_or((self.constant, Default::default()));
        best.iter().for_each(|(variable, value)| x[variable] = value);
        Ok(WindowSolution { x, objective, lower_bound, nodes: tree.nodes })
    }
}
