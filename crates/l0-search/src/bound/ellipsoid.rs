//! What independent columns prove with no box.
//!
//! With G positive definite, f(x) = f(x̂) + ½(x − x̂)ᵀG(x − x̂), where x̂ is the fit on all columns.
//! Holding a set T at zero therefore costs ½x̂_Tᵀ(H_TT)⁻¹x̂_T, where H = G⁻¹. That is what adding
//! T gains in a model whose Gram matrix is H, so a projection gives it at one row an exclusion.

use std::sync::Arc;

use l0_core::dense;
use l0_core::faer::Mat;
use l0_core::gram::Gram;
use l0_core::kernels::dot;
use l0_core::lanes::Lanes;
use l0_core::proof::Floor;

use crate::model::{Model, Projection};
use crate::settings::Clock;

/// The ellipsoid costs a cube of the number of columns.
const MOST_COLUMNS: usize = 1500;
/// For branching, what leaving a variable out costs counts this many times what adding it gains:
/// only the first raises the bound.
pub(crate) const EXCLUSION_WEIGHT: f64 = 20.0;

/// The error, as a function of the variables that can move. It is never above the true one,
/// because the diagonal of G is first lowered by more than all rounding.
pub(crate) struct Ellipsoid {
    pub variables: Vec<usize>,
    /// x̂ and its error.
    pub centre: Vec<f64>,
    pub least: f64,
    /// The roots of the diagonal of H.
    pub norms: Vec<f64>,
    /// The inverse of G's Cholesky factor.
    inverse_factor: Mat<f64>,
}

impl Ellipsoid {
    /// `None` if the columns are too many or too nearly dependent, or if time runs out.
    pub fn new(model: &Model, clock: &Clock) -> Option<Self> {
        let variables: Vec<usize> =
            (0..model.size()).filter(|&i| model.terms.can_move(i)).collect();
        let size = variables.len();
        let is_wide = size > model.gram.matrix()?.rows() && !model.terms.has_ridge;
        if size == 0 || size > MOST_COLUMNS || is_wide {
            return None;
        }
        let margin = 4.0 * model.rounding * (size + 1) as f64;
        for batch in variables.chunks(32) {
            (!clock.is_up()).then(|| model.gram.prefetch(batch.iter().copied()))?;
        }
        let entry = |row: usize, col: usize| {
            let (row, col) = (variables[row], variables[col]);
            match row == col {
                true => model.gram.diagonal()[col] + model.terms.ridge[col] - margin,
                false => model.gram.entry(row, col),
            }
        };
        let factor = dense::cholesky(size, &entry, margin)?;
        let inverse_factor = (!clock.is_up()).then(|| dense::invert_lower(&factor))?;
        let mut components: Vec<f64> = variables.iter().map(|&i| model.linear[i]).collect();
        dense::solve_lower(&factor, &mut components);
        let least = model.constant - margin - dot(&components, &components) / 2.0;
        let columns = || (0..size).map(|at| inverse_factor.col_as_slice(at));
        let centre = columns().map(|column| dot(column, &components)).collect();
        let norms = columns().map(|column| dot(column, column).sqrt()).collect();
        Some(Self { variables, centre, least, norms, inverse_factor })
    }

    /// The model of H, scaled to a unit diagonal. The negated error of a set in it is a bound on
    /// the error in `model` without that set.
    pub fn inverse(&self, model: &Model) -> Model {
        let (size, count) = (model.size(), self.variables.len());
        let mut products = Mat::zeros(count, count);
        let factor = self.inverse_factor.as_ref();
        dense::multiply(products.as_mut(), factor.transpose(), factor);
        let (mut positions, mut linear) = (vec![None; size], Lanes::zeros(size));
        for (at, &variable) in self.variables.iter().enumerate() {
            (positions[variable], linear[variable]) = (Some(at), self.centre[at] / self.norms[at]);
        }
        let gram = Gram::from_fn(size, |row, col| match (positions[row], positions[col]) {
            _ if row == col => 1.0,
            (Some(i), Some(j)) => products[(i, j)] / (self.norms[i] * self.norms[j]),
            _ => 0.0,
        });
        // A column of the inverse factor is off by rounding times the factor's condition number.
        let condition = dot(&self.norms, &self.norms).sqrt().max(1.0) * (count as f64).sqrt();
        let mut inverse = model.derived(Arc::new(gram), linear, -self.least);
        inverse.terms.ridge.fill(0.0);
        inverse.rounding *= condition;
        inverse
    }
}

/// Bounds nodes by their exclusions. Consecutive nodes mostly share them.
pub(crate) struct Exclusions<'a>(Projection<'a>);

impl<'a> Exclusions<'a> {
    /// For the model from [`Ellipsoid::inverse`]. Raising its diagonal by more than its rounding
    /// lowers every cost, so pruning on them is safe.
    pub fn new(inverse: &'a Model) -> Self {
        let margin = 2.0 * inverse.rounding;
        Self(Projection::new(inverse, (margin * (inverse.size() + 1) as f64, margin)))
    }

    /// No x that is zero on `excluded` has a lower error. The box can only raise it.
    #[expect(clippy::disallowed_methods, reason = "the identity at the head of this file")]
    pub fn bound(&mut self, excluded: &[usize]) -> Floor {
        // If a pivot fails, the exclusions before it still give a bound.
        self.0.project(excluded, 0.0);
        Floor::audited(-self.0.error)
    }

    /// About how much the last bound would rise if `variable` were excluded too.
    pub fn cost(&self, variable: usize) -> f64 {
        self.0.correlation[variable].powi(2) / self.0.diagonal[variable].max(1e-100) / 2.0
    }
}
