//! The least-squares system that the tree searches, scaled to unit norms.

use l0_core::kernels::dot;
use l0_core::{Matrix, dense, tolerance};

use super::tableau::Tableau;
use crate::prepare::basis::Basis;
use crate::prepare::design::Design;

/// The design's columns and response, with the ridge as extra rows, each of norm 1.
pub struct System {
    /// The columns, then the response.
    matrix: Matrix,
    /// What each of them was divided by.
    pub norms: Vec<f64>,
    pub noise: Vec<f64>,
    /// The Gram matrix of `matrix`, column after column.
    pub gram: Vec<f64>,
}

/// A subset, fitted in the system's units.
#[derive(Clone)]
pub struct Fit {
    /// Ascending.
    pub variables: Vec<usize>,
    pub coefficients: Vec<f64>,
    pub rss: f64,
    /// The least that `rss` could be without rounding.
    pub least_rss: f64,
}

impl System {
    pub fn new(design: &Design) -> Self {
        let ridge = design.ridge;
        let (rows, variables) = (design.matrix.rows(), design.matrix.cols());
        let source =
            |col| if col < variables { design.matrix.column(col) } else { &design.response[..] };
        let extra = |col| if col < variables { ridge } else { 0.0 };
        let norms: Vec<f64> = (0..=variables)
            .map(|col| (dot(source(col), source(col)) + extra(col)).sqrt())
            .map(|norm| if norm > 0.0 { norm } else { 1.0 })
            .collect();
        let height = if ridge > 0.0 { rows + variables } else { rows };
        let matrix =
            Matrix::from_fn(height, variables + 1, |row, col| match source(col).get(row) {
                Some(entry) => entry / norms[col],
                None if row - rows == col => ridge.sqrt() / norms[col],
                None => 0.0,
            });
        let gram = dense::gram(height, matrix.as_column_major());
        let noise = design.columns.iter().map(|column| column.noise).collect();
        Self { matrix, norms, noise, gram }
    }

    pub fn variables(&self) -> usize {
        self.noise.len()
    }

    pub fn column(&self, variable: usize) -> &[f64] {
        self.matrix.column(variable)
    }

    pub fn response(&self) -> &[f64] {
        self.matrix.column(self.variables())
    }

    /// The tableau of rss(x) − δ(1 + ‖x‖²), where δ outweighs all rounding in the Gram matrix and
    /// in eliminating up to `largest` variables from it.
    ///
    /// So whatever is computed from it is a lower bound on the true rss, as long as the pivots are
    /// positive, with no further allowance.
    pub fn lowered_gram(&self, largest: usize) -> Tableau {
        let count = self.variables();
        let shift = tolerance::ROUNDING * (largest + 2) as f64;
        let entry = |row: usize, col: usize| {
            self.gram[row * (count + 1) + col] - if row == col { shift } else { 0.0 }
        };
        let border = &self.gram[count * (count + 1)..][..count];
        Tableau::new(&Vec::from_iter(0..count), border, entry(count, count), entry)
    }

    /// Least squares on `variables` by QR, or `None` if they are dependent.
    pub fn fit(&self, mut variables: Vec<usize>, basis: &mut Basis) -> Option<Fit> {
        variables.sort_unstable();
        basis.clear();
        if !variables.iter().all(|&v| basis.try_push(self.column(v), self.noise[v])) {
            return None;
        }
        let distance = basis.project(self.response());
        let least = (distance - distance_error(basis.coefficients())).max(0.0);
        let coefficients = basis.coefficients().to_vec();
        Some(Fit { variables, coefficients, rss: distance * distance, least_rss: least * least })
    }
}

/// How far ‖y − Ax‖ can move when rounding moves y and each column of A.
pub fn distance_error(x: &[f64]) -> f64 {
    tolerance::ROUNDING * (1.0 + x.iter().map(|x| x.abs()).sum::<f64>())
}
