//! The curvature that every x has when the columns are independent: G − λI is still positive
//! definite, so λ can join the ridge. This is the cheap form of the perspective bound.

use std::sync::Arc;

use l0_core::dense;
use l0_core::faer::Mat;
use l0_core::gram::Gram;
use l0_core::kernels::dot;

use crate::model::{Model, Terms};

/// Finding λ holds two square matrices.
const MOST_COLUMNS: usize = 8192;
/// Inverse iteration is within about a twentieth of the least eigenvalue after so many steps.
const ITERATIONS: usize = 14;
/// The shares of that estimate that are tried, until a Cholesky factor proves one.
const SHARES: [f64; 3] = [0.88, 0.65, 0.3];
/// The shifted model is scaled by √(1 − λ), which magnifies rounding.
const MOST_SHIFT: f64 = 0.9;

pub(crate) struct Shift {
    pub lambda: f64,
    /// (G − λI)/(1 − λ), and the error allowed for in its entries.
    gram: Arc<Gram>,
    rounding: f64,
}

impl Shift {
    /// About the nanoseconds that [`find`](Self::find) takes, if there may be a λ.
    pub fn work(model: &Model) -> Option<f64> {
        let (rows, size) = (model.gram.matrix()?.rows(), model.size());
        let work = (size as f64).powi(2) * (30.0 + 0.012 * (rows + size) as f64);
        (rows >= size && size <= MOST_COLUMNS).then_some(work)
    }

    pub fn find(model: &Model, should_stop: &dyn Fn() -> bool) -> Option<Self> {
        let (matrix, scales, size) = (model.gram.matrix()?, model.gram.scales(), model.size());
        let products = dense::lower_gram(matrix.into(), should_stop)?;
        let scales =
            Vec::from_iter((0..size).map(|at| scales[at] * f64::from(model.terms.can_move(at))));
        let shifted = |lambda: f64| {
            let entry = |row: usize, col: usize| match row.cmp(&col) {
                std::cmp::Ordering::Less => 0.0,
                std::cmp::Ordering::Equal => 1.0 - lambda,
                std::cmp::Ordering::Greater => products[(row, col)] * scales[row] * scales[col],
            };
            dense::factor(Mat::from_fn(size, size, entry), should_stop)
        };
        let estimate = least_eigenvalue(&shifted(0.0)?).min(MOST_SHIFT);
        // The sums of `products` and of the factor are each off by at most their length in roundings.
        let rounding = (matrix.rows() + 8) as f64 * f64::EPSILON;
        let margin = 2.0 * size as f64 * rounding;
        let mut trials = SHARES.iter().map(|share| share * estimate).filter(|&it| it > margin);
        let lambda = trials.find(|lambda| shifted(lambda + margin).is_some())?;
        let gram = Gram::from_fn(size, |row, col| match row == col {
            true => 1.0,
            false => {
                products[(row.max(col), row.min(col))] * scales[row] * scales[col] / (1.0 - lambda)
            }
        });
        tracing::debug!(lambda, "shifted the Gram matrix");
        Some(Self { lambda, gram: Arc::new(gram), rounding: 2.0 * rounding / (1.0 - lambda) })
    }

    /// The same error as that of `model` in the box of `terms`, with λ moved to the ridge and x
    /// multiplied by √(1 − λ). Without its ridge it may be negative.
    pub fn model(&self, model: &Model, terms: &Terms) -> Model {
        let (mut terms, mut linear) = (terms.clone(), model.linear.clone());
        let scale = (1.0 - self.lambda).sqrt();
        terms.has_ridge = true;
        for variable in 0..model.size() {
            linear[variable] /= scale;
            terms.lower[variable] *= scale;
            terms.upper[variable] *= scale;
            terms.ridge[variable] = (terms.ridge[variable] + self.lambda) / (1.0 - self.lambda);
        }
        let derived = model.derived(self.gram.clone(), linear, model.constant);
        Model { terms, rounding: self.rounding, ..derived }
    }
}

/// An estimate from above, for the matrix with this Cholesky factor.
fn least_eigenvalue(factor: &Mat<f64>) -> f64 {
    let mut vector = Vec::from_iter((1..=factor.nrows()).map(|at| ((at * at) as f64).sin()));
    let mut norm = dot(&vector, &vector).sqrt();
    for _ in 0..ITERATIONS {
        vector.iter_mut().for_each(|value| *value /= norm);
        dense::solve_lower(factor, &mut vector);
        dense::solve_upper(factor, &mut vector);
        norm = dot(&vector, &vector).sqrt();
    }
    norm.recip()
}
