//! The problem with the forced variables projected out: rows of a Cholesky factor, carried across
//! all columns. Consecutive nodes force mostly the same variables, so rows are kept.

use l0_core::kernels::{axpy_with, subtract_four, vectors, vectors_mut};
use l0_core::lanes::Lanes;
use pulp::Simd;

use super::scaled::Model;

pub(crate) struct Projection<'a> {
    model: &'a Model,
    /// Added to the diagonal of G, and half of it to the constant; see the sweeps.
    shift: (f64, f64),
    variables: Vec<usize>,
    rows: Lanes,
    /// The response's entry in each row.
    components: Vec<f64>,
    /// The diagonal of the Schur complement C.
    pub diagonal: Lanes,
    /// The correlations after the fit, with no box, on the forced variables.
    pub correlation: Lanes,
    /// The error of that fit.
    pub error: f64,
}

impl<'a> Projection<'a> {
    /// For the model with `shift.0` added to the diagonal of G and `shift.1` to the constant.
    pub fn new(model: &'a Model, shift: (f64, f64)) -> Self {
        let zeros = || Lanes::zeros(model.size());
        let (variables, rows, components, error) = Default::default();
        let (diagonal, correlation) = (zeros(), zeros());
        let mut projection =
            Self { model, shift, variables, rows, components, diagonal, correlation, error };
        l0_core::vectorized!(|simd| projection.truncate(simd, 0));
        projection
    }

    pub fn variables(&self) -> &[usize] {
        &self.variables
    }

    /// The row of the `index`-th forced variable. C is G less the rows' outer products.
    #[inline(always)]
    pub fn row(&self, index: usize) -> &[f64] {
        &self.rows[index * self.diagonal.len()..][..self.diagonal.len()]
    }

    /// The response's entry in the `index`-th row.
    pub fn component(&self, index: usize) -> f64 {
        self.components[index]
    }

    /// Projects out `forced`. Returns false if a pivot is not above `least_pivot`.
    pub fn project(&mut self, forced: &[usize], least_pivot: f64) -> bool {
        l0_core::vectorized!(|simd| self.project_with(simd, forced, least_pivot))
    }

    #[inline(always)]
    fn project_with<S: Simd>(&mut self, simd: S, forced: &[usize], least_pivot: f64) -> bool {
        let kept = self.variables.iter().zip(forced).take_while(|(a, b)| a == b).count();
        if kept < self.variables.len() {
            self.truncate(simd, kept);
        }
        for &variable in &forced[kept..] {
            if self.diagonal[variable] <= least_pivot {
                return false;
            }
            self.push(simd, variable);
        }
        true
    }

    #[inline(always)]
    fn truncate<S: Simd>(&mut self, simd: S, kept: usize) {
        let model = self.model;
        self.variables.truncate(kept);
        self.components.truncate(kept);
        let (len, shift) = (self.diagonal.len(), simd.splat_f64s(self.shift.0));
        self.correlation.copy_from_slice(&model.linear);
        self.diagonal[..model.size()].copy_from_slice(model.gram.diagonal());
        let ridges = vectors::<S>(&model.terms.ridge[..len]);
        for (diagonal, &ridge) in vectors_mut::<S>(&mut self.diagonal).iter_mut().zip(ridges) {
            *diagonal = simd.add_f64s(simd.add_f64s(*diagonal, ridge), shift);
        }
        self.diagonal[model.size()..].fill(0.0);
        self.error = model.constant + self.shift.1;
        for index in 0..kept {
            self.eliminate(simd, index);
        }
    }

    #[inline(always)]
    fn push<S: Simd>(&mut self, simd: S, variable: usize) {
        let (count, len) = (self.variables.len(), self.diagonal.len());
        l0_core::work::count_bytes((count + 6) * len * size_of::<f64>());
        self.rows.grow((count + 1) * len);
        let (earlier, row) = self.rows[..(count + 1) * len].split_at_mut(count * len);
        row.copy_from_slice(&self.model.gram.column(variable));
        subtract_outer_products(simd, earlier, variable, row);
        row[variable] = self.diagonal[variable];
        let scale = 1.0 / self.diagonal[variable].sqrt();
        for entries in vectors_mut::<S>(row) {
            *entries = simd.mul_f64s(*entries, simd.splat_f64s(scale));
        }
        self.variables.push(variable);
        self.components.push(self.correlation[variable] * scale);
        self.eliminate(simd, count);
    }

    #[inline(always)]
    fn eliminate<S: Simd>(&mut self, simd: S, index: usize) {
        let (len, component) = (self.diagonal.len(), self.components[index]);
        let row = &self.rows[index * len..][..len];
        let sums = vectors_mut::<S>(&mut self.diagonal)
            .iter_mut()
            .zip(vectors_mut::<S>(&mut self.correlation));
        let weight = simd.splat_f64s(component);
        for ((diagonal, correlation), &entry) in sums.zip(vectors::<S>(row)) {
            *correlation = simd.negate_mul_add_e_f64s(weight, entry, *correlation);
            *diagonal = simd.negate_mul_add_e_f64s(entry, entry, *diagonal);
        }
        self.error -= component * component / 2.0;
    }

    /// ½cᵀC⁻¹c on `columns`, by a Cholesky factor of C bordered by c. `None` if a pivot fails.
    pub fn block_gain(
        &self,
        columns: &[usize],
        correlation: &[f64],
        block: &mut Vec<f64>,
    ) -> Option<f64> {
        let (size, forced) = (columns.len(), self.variables().len());
        block.clear();
        block.resize((size + 1) * size, 0.0);
        for (col, &j) in columns.iter().enumerate() {
            let mut root = 0.0;
            for row in col..=size {
                let plain = match columns.get(row) {
                    None => correlation[j],
                    Some(_) if row == col => self.diagonal[j],
                    Some(&i) => {
                        let rows = (0..forced).map(|at| self.row(at));
                        self.model.gram.entry(i, j) - rows.map(|row| row[i] * row[j]).sum::<f64>()
                    }
                };
                let known: f64 =
                    (0..col).map(|k| block[row * size + k] * block[col * size + k]).sum();
                if row == col {
                    root = Some(plain - known).filter(|&pivot| pivot > 0.0)?.sqrt();
                }
                block[row * size + col] = (plain - known) / root;
            }
        }
        Some(block[size * size..].iter().map(|value| value * value).sum::<f64>() / 2.0)
    }

    /// Writes column `variable` of the Schur complement of the first `count` forced variables.
    /// Its diagonal entry lacks the ridge and the shift.
    #[inline(always)]
    pub fn schur_column<S: Simd>(
        &self,
        simd: S,
        count: usize,
        variable: usize,
        column: &mut [f64],
    ) {
        column.copy_from_slice(&self.model.gram.column(variable));
        subtract_outer_products(simd, &self.rows[..count * column.len()], variable, column);
    }
}

/// `column` −= Σ row[variable]·row over `rows`, which are each as long as it.
#[inline(always)]
fn subtract_outer_products<S: Simd>(simd: S, rows: &[f64], variable: usize, column: &mut [f64]) {
    let len = column.len();
    let mut groups = rows.chunks_exact(4 * len);
    for group in &mut groups {
        let four = [group, &group[len..], &group[2 * len..], &group[3 * len..]];
        let weights = [four[0][variable], four[1][variable], four[2][variable], four[3][variable]];
        subtract_four(simd, four, weights, column);
    }
    for row in groups.remainder().chunks_exact(len) {
        axpy_with(simd, -row[variable], row, column);
    }
}
