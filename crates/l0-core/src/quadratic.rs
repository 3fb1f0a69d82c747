//! The error ½xᵀQx − cᵀx, stated as least squares less a constant, the *offset*.
//!
//! With AᵀA = Q and Aᵀy = c, it is ½‖y − Ax‖² − ½‖y‖². If there is no such y, or it is too large to
//! compute with, A gets the row εcᵀ and y is 1/ε there and 0 elsewhere. That adds ½(εcᵀx)² to the
//! error, which limits on x keep under a known *excess*.

use std::sync::Arc;

use crate::problem::check_entries;
use crate::semidefinite::{Factor, check_symmetric};
use crate::tolerance::{ABSOLUTE_GAP, LOOSEST_GAP};
use crate::{Error, Matrix, Problem, Solution, Sparsity, Status, kernels};

/// A form with a linear term. One with none is plain least squares.
#[derive(Clone, Debug)]
pub(crate) struct Form {
    quadratic: Arc<Matrix>,
    linear: Vec<f64>,
    /// As they were stated. The factor holds the ridge, which brings y into being.
    pub ridge: f64,
    pub sparsity: Sparsity,
    factor: Arc<Factor>,
    preimage: Option<Vec<f64>>,
    /// The most that |cᵀx| can be.
    reach: f64,
    /// ε, if there is such a row.
    border: Option<f64>,
}

impl Form {
    pub fn with_ridge(self, ridge: f64) -> Result<Self, Error> {
        let factor = Arc::new(Factor::of(&self.quadratic, ridge)?);
        Ok(Self { preimage: factor.preimage(&self.linear), factor, ridge, ..self })
    }
}

fn matrix_of(rows: &[&[f64]], cols: usize) -> Arc<Matrix> {
    let entry = |row: usize, col: usize| rows.get(row).map_or(0.0, |row| row[col]);
    Arc::new(Matrix::from_fn(rows.len().max(1), cols, entry))
}

impl Problem {
    /// The problem whose error is ½xᵀQx − cᵀx, for Q = `quadratic` and c = `linear`. That may be
    /// negative, and so may a maximum error. It has no rows to weigh or to replace.
    ///
    /// [`matrix`](Self::matrix), [`response`](Self::response), [`ridge`](Self::ridge) and
    /// [`sparsity`](Self::sparsity) then give the least squares that the solver sees.
    ///
    /// ```
    /// use l0_core::{Matrix, Problem, Sparsity};
    ///
    /// let covariance = Matrix::from_rows(&[[2.0, 1.0], [1.0, 3.0]]);
    /// Problem::quadratic(covariance, [0.1, 0.2], Sparsity::MaxNonzeros(1))?.with_sum(1.0)?;
    /// # Ok::<(), l0_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If Q is not symmetric and positive semidefinite, the shapes disagree, or an entry is not
    /// finite. Q may be singular; if c is then outside its range, solving needs a ridge or limits.
    pub fn quadratic(
        quadratic: impl Into<Arc<Matrix>>,
        linear: impl Into<Vec<f64>>,
        sparsity: Sparsity,
    ) -> Result<Self, Error> {
        let (quadratic, linear): (Arc<Matrix>, Vec<f64>) = (quadratic.into(), linear.into());
        check_symmetric(&quadratic)?;
        let (what, found, expected) = ("linear term", linear.len(), quadratic.cols());
        if found != expected {
            return Err(Error::Length { what, found, expected, dimension: "columns" });
        }
        check_entries(what, &linear, None)?;
        let factor = Arc::new(Factor::of(&quadratic, 0.0)?);
        let matrix = matrix_of(&Vec::from_iter(factor.0.iter().map(|it| &it.1[..])), expected);
        let zeros = vec![0.0; matrix.rows()];
        let mut problem = Self::new(matrix, zeros, Sparsity::MaxNonzeros(0))?;
        problem.is_quadratic = true;
        if linear.iter().any(|&it| it != 0.0) {
            let (preimage, ridge, reach, border) = (factor.preimage(&linear), 0.0, 0.0, None);
            let form = Form { quadratic, linear, ridge, sparsity, factor, preimage, reach, border };
            problem.form = Some(Box::new(form));
        }
        problem.with_sparsity(sparsity)
    }

    /// Brings the least squares up to date with the rest of the problem.
    pub(crate) fn lowered(mut self) -> Self {
        let Some(mut form) = self.form.take() else { return self };
        form.reach = self.reach(&form);
        // Rounding hides a share of the offset 1/2ε², and this ε makes that equal to the excess.
        let squared = ABSOLUTE_GAP.sqrt() / form.reach;
        let is_exact = form.preimage.as_ref().is_some_and(|y| kernels::dot(y, y) * squared <= 1.0);
        let may_border = squared.is_normal() && !matches!(form.sparsity, Sparsity::MaxError(_));
        form.border = (may_border && !is_exact).then(|| squared.sqrt());
        let last = form.border.map(|it| Vec::from_iter(form.linear.iter().map(|c| it * c)));
        let rows = Vec::from_iter(form.factor.0.iter().map(|it| &it.1[..]).chain(last.as_deref()));
        let matrix = matrix_of(&rows, form.linear.len());
        if matrix != self.matrix {
            self.matrix = matrix;
        }
        let exact = form.preimage.clone().filter(|_| last.is_none() && form.reach > 0.0);
        self.response = exact.unwrap_or_default();
        self.response.resize(self.matrix.rows(), 0.0);
        form.border.iter().for_each(|it| self.response[rows.len() - 1] = it.recip());
        self.sparsity = form.sparsity;
        self.form = Some(form);
        if let Sparsity::MaxError(most) = self.sparsity {
            self.sparsity = Sparsity::MaxError((most + self.offset()).max(0.0));
        }
        self
    }

    fn reach(&self, form: &Form) -> f64 {
        let (bounds, structure, cols) = (&self.bounds, &self.structure, form.linear.len());
        let is_nonnegative = |col| bounds.lower(col) == Some(0.0);
        let implied = structure.implied_upper(cols, is_nonnegative);
        let mut used = Vec::from_iter((0..cols).filter(|&col| form.linear[col] != 0.0));
        used.retain(|&col| !structure.excludes(col));
        let mut each = Vec::from_iter(used.iter().map(|&col| {
            let upper = bounds.upper(col).unwrap_or(f64::INFINITY).min(implied[col]);
            form.linear[col].abs() * upper.max(bounds.lower(col).map_or(f64::INFINITY, f64::abs))
        }));
        each.sort_by(|a, b| b.total_cmp(a));
        if let (Sparsity::MaxNonzeros(most), false) = (form.sparsity, structure.counts_groups()) {
            each.truncate(most);
        }
        // A budget is spent on one column at most.
        let rows = structure.equalities.iter().chain(&structure.inequalities);
        let budgets =
            rows.filter(|row| (0..cols).all(|it| row.weights[it] > 0.0 && is_nonnegative(it)));
        let spent = budgets.map(|row| {
            let gains = used.iter().map(|&col| form.linear[col].abs() / row.weights[col]);
            row.value.max(0.0) * gains.fold(0.0, f64::max)
        });
        spent.fold(each.iter().sum(), f64::min)
    }

    /// Whether [`quadratic`](Self::quadratic) stated it.
    pub fn is_quadratic(&self) -> bool {
        self.is_quadratic
    }

    /// What the least squares are above the error as it was stated.
    #[doc(hidden)]
    pub fn offset(&self) -> f64 {
        self.form.as_ref().map_or(0.0, |_| kernels::dot(&self.response, &self.response) / 2.0)
    }

    /// The sparsity and the ridge, as they were stated.
    #[doc(hidden)]
    pub fn stated(&self) -> (Sparsity, f64) {
        self.form.as_ref().map_or((self.sparsity, self.ridge), |form| (form.sparsity, form.ridge))
    }

    /// c if it is not zero, and how many of the matrix's first rows are the factor of Q.
    #[doc(hidden)]
    pub fn linear(&self) -> Option<(&[f64], usize)> {
        let form = self.form.as_ref()?;
        Some((&form.linear, self.matrix.rows() - usize::from(form.border.is_some())))
    }

    /// Refuses a linear term that no least squares can state.
    #[doc(hidden)]
    pub fn check_stated(&self) -> Result<(), Error> {
        let Some(form) = self.form.as_ref().filter(|it| it.reach > 0.0) else { return Ok(()) };
        let remedy = match form.sparsity {
            _ if form.preimage.is_some() || form.border.is_some() => return Ok(()),
            Sparsity::MaxError(_) => "`max_error` then needs a `ridge`",
            _ => "the error may then fall without end, so give a `ridge` or a `bound`",
        };
        let cause = "the quadratic form is singular, and the linear term lies outside its range";
        Err(Error::Usage(format!("{cause}; {remedy}")))
    }

    /// Turns the figures of the least squares into those of the form.
    pub(crate) fn shift(&self, solution: &mut Solution) {
        let Some(form) = &self.form else { return };
        let (offset, status) = (self.offset(), solution.status);
        let excess = form.border.map_or(0.0, |it| (it * form.reach).powi(2) / 2.0);
        let terms = || solution.support.iter().copied().zip(solution.coefficients.iter().copied());
        let along = |vector: &[f64]| terms().map(|(col, x)| vector[col] * x).sum::<f64>();
        let curved: f64 = terms().map(|(col, x)| x * along(form.quadratic.column(col))).sum();
        let (gained, squares) = (along(&form.linear), terms().map(|it| it.1 * it.1).sum::<f64>());
        if solution.is_feasible() {
            solution.error = curved / 2.0 - gained;
        }
        solution.least_error = solution.least_error.map(|least| least - offset);
        let price = match form.sparsity {
            Sparsity::MaxError(most)
                if most < -offset * (1.0 + ABSOLUTE_GAP) && solution.is_feasible() =>
            {
                *solution = Solution::empty(Status::Infeasible, solution.variables);
                (solution.lower_bound, solution.least_error) = (f64::INFINITY, Some(-offset));
                return;
            }
            Sparsity::MaxError(_) => return,
            Sparsity::Penalty(price) => price * self.size_of(&solution.support) as f64,
            Sparsity::MaxNonzeros(_) => 0.0,
        };
        let unseen = ABSOLUTE_GAP * offset + excess;
        solution.lower_bound -= offset + unseen;
        if !solution.is_feasible() {
            return;
        }
        solution.objective = solution.error + form.ridge * squares / 2.0 + price;
        // What one column could gain gives an objective of zero its scale.
        let alone =
            |(col, c): (usize, &f64)| c * c / (form.quadratic.column(col)[col] + form.ridge) / 2.0;
        let alone = form.linear.iter().enumerate().map(alone).fold(0.0, f64::max).min(form.reach);
        if unseen > LOOSEST_GAP * solution.objective.abs().max(gained.abs()).max(alone)
            && status.is_optimal()
        {
            solution.status = Status::PrecisionLimit;
        }
        let bound = if solution.status.is_optimal() { f64::INFINITY } else { solution.lower_bound };
        solution.lower_bound = bound.min(solution.objective);
    }
}
