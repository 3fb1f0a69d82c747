//! The least-squares system that the tree searches, scaled to unit norms.

use std::sync::OnceLock;

use l0_core::kernels::dot;
use l0_core::proof::Floor;
use l0_core::{Matrix, dense, tolerance};
use l0_search::fit::Basis;

use super::tableau::Tableau;
use crate::prepare::design::{Design, Fit};

/// The design's columns and response, with the ridge as extra rows, each of norm 1.
pub struct System {
    /// The columns, then the response.
    matrix: Matrix,
    /// What each of them was divided by.
    pub norms: Vec<f64>,
    pub noise: Vec<f64>,
    gram: OnceLock<Vec<f64>>,
}

impl System {
    pub fn whole(design: &Design) -> Self {
        Self::new(design, &Vec::from_iter(0..design.columns.len()))
    }

    /// The system of these of the design's `variables`, which it numbers from 0.
    pub fn new(design: &Design, variables: &[usize]) -> Self {
        let (ridge, rows, count) = (design.ridge, design.matrix.rows(), variables.len());
        let height = if ridge > 0.0 { rows + count } else { rows };
        let (mut entries, mut norms) = (vec![0.0; height * (count + 1)], Vec::new());
        for (col, column) in entries.chunks_exact_mut(height).enumerate() {
            let (source, extra) = match variables.get(col) {
                Some(&variable) => (design.matrix.column(variable), ridge),
                None => (&design.response[..], 0.0),
            };
            let norm = Some((dot(source, source) + extra).sqrt()).filter(|&norm| norm > 0.0);
            let norm = norm.unwrap_or(1.0);
            column.iter_mut().zip(source).for_each(|(entry, value)| *entry = value / norm);
            if extra > 0.0 {
                column[rows + col] = extra.sqrt() / norm;
            }
            norms.push(norm);
        }
        let matrix = Matrix::from_column_major(height, count + 1, entries);
        let matrix = matrix.expect("the shape is the entries'");
        let noise = variables.iter().map(|&variable| design.columns[variable].noise).collect();
        Self { matrix, norms, noise, gram: OnceLock::new() }
    }

    /// The Gram matrix of the columns and the response, column after column.
    pub fn gram(&self) -> &[f64] {
        self.gram.get_or_init(|| dense::gram(self.matrix.rows(), self.matrix.as_column_major()))
    }

    /// A coefficient of 1 in the system, in the table's units.
    pub fn scale(&self, variable: usize) -> f64 {
        self.norms[self.variables()] / self.norms[variable]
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
        let (count, gram) = (self.variables(), self.gram());
        let shift = tolerance::ROUNDING * (largest + 2) as f64;
        let entry = |row: usize, col: usize| {
            gram[row * (count + 1) + col] - if row == col { shift } else { 0.0 }
        };
        let border = &gram[count * (count + 1)..][..count];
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
        let scaled = variables.iter().zip(basis.coefficients());
        Some(Fit {
            coefficients: scaled.map(|(&variable, x)| x * self.scale(variable)).collect(),
            blocks: variables.clone(),
            variables,
            likelihood: None,
            objective: distance * distance,
            least: least_rss(distance, basis.coefficients()),
        })
    }
}

/// The least that the rss of the coefficients `x`, which leave this `distance`, could truly be.
#[expect(clippy::disallowed_methods, reason = "QR is exact for columns a few roundings away")]
pub fn least_rss(distance: f64, x: &[f64]) -> Floor {
    Floor::audited((distance - distance_error(x)).max(0.0).powi(2))
}

/// How far ‖y − Ax‖ can move when rounding moves y and each column of A.
pub fn distance_error(x: &[f64]) -> f64 {
    tolerance::ROUNDING * (1.0 + x.iter().map(|x| x.abs()).sum::<f64>())
}
