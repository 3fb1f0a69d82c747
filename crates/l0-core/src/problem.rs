//! A validated sparse least-squares problem.

use std::sync::Arc;

use crate::quadratic::Form;
use crate::structure::Structure;
use crate::{Bounds, Error, Matrix, kernels, tolerance};

/// How sparsity is asked for. With f(x) = ½‖y − Ax‖² + ½ρ‖x‖², where ρ is the ridge:
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sparsity {
    /// The cardinality form: minimise f(x) with at most this many non-zeros.
    MaxNonzeros(usize),
    /// The penalty form: minimise f(x) plus this price for each non-zero.
    Penalty(f64),
    /// The error form: minimise the number of non-zeros with f(x) at most this.
    MaxError(f64),
}

/// A matrix A, a response y, a [`Sparsity`], [`Bounds`], a ridge and any further constraints, all
/// checked.
///
/// Clones share the matrix.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) matrix: Arc<Matrix>,
    pub(crate) response: Vec<f64>,
    pub(crate) sparsity: Sparsity,
    pub(crate) bounds: Bounds,
    pub(crate) ridge: f64,
    pub(crate) structure: Arc<Structure>,
    /// The square roots of the rows' weights, which the matrix and responses are multiplied by.
    pub(crate) roots: Option<Arc<[f64]>>,
    /// The responses that share a support, with NaN where they lack a row. `response` is the first.
    pub(crate) shared: Option<Arc<Matrix>>,
    pub(crate) form: Option<Box<Form>>,
    pub(crate) is_quadratic: bool,
    pub(crate) is_complex: bool,
}

impl Problem {
    /// A problem with [`Bounds::auto`] and no ridge.
    ///
    /// # Errors
    /// If the matrix is empty, the shapes disagree, an entry is not finite, a column's norm is
    /// not zero and outside 1e-100 to 1e100, or the penalty or error is negative.
    pub fn new(
        matrix: impl Into<Arc<Matrix>>,
        response: impl Into<Vec<f64>>,
        sparsity: Sparsity,
    ) -> Result<Self, Error> {
        let matrix = matrix.into();
        if matrix.rows() == 0 || matrix.cols() == 0 {
            return Err(Error::invalid("matrix", "it is empty"));
        }
        for col in 0..matrix.cols() {
            check_entries("matrix", matrix.column(col), Some(col))?;
        }
        let (bounds, ridge, structure, roots, shared, form, is_quadratic, is_complex) =
            Default::default();
        Self {
            matrix,
            response: Vec::new(),
            sparsity,
            bounds,
            ridge,
            structure,
            roots,
            shared,
            form,
            is_quadratic,
            is_complex,
        }
        .with_response(response)?
        .with_sparsity(sparsity)
    }

    /// Replaces the response.
    ///
    /// # Errors
    /// If its length is not the number of rows, or an entry is not finite.
    pub fn with_response(self, response: impl Into<Vec<f64>>) -> Result<Self, Error> {
        self.require_rows()?;
        let mut response = response.into();
        let (found, expected) = (response.len(), self.matrix.rows());
        if found != expected {
            return Err(Error::Length { what: "response", found, expected, dimension: "rows" });
        }
        check_entries("response", &response, None)?;
        if let Some(roots) = &self.roots {
            response.iter_mut().zip(roots.iter()).for_each(|(value, root)| *value *= root);
            check_entries("weighted response", &response, None)?;
        }
        Ok(Self { response, shared: None, ..self })
    }

    /// Replaces the response by one in which NaN is a missing value, and leaves those rows out.
    ///
    /// # Errors
    /// As [`Problem::with_response`]; also if every value is missing.
    pub fn with_partial_response(self, response: impl Into<Vec<f64>>) -> Result<Self, Error> {
        let mut response = response.into();
        let rows: Vec<usize> = (0..response.len()).filter(|&row| !response[row].is_nan()).collect();
        response.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = 0.0);
        let problem = self.with_response(response)?;
        match rows.len() {
            0 => Err(Error::invalid("response", "every value is missing")),
            count if count < problem.matrix.rows() => problem.on_rows(&rows),
            _ => Ok(problem),
        }
    }

    /// Replaces the formulation.
    ///
    /// # Errors
    /// If the penalty or error is negative or not finite.
    pub fn with_sparsity(mut self, sparsity: Sparsity) -> Result<Self, Error> {
        match sparsity {
            Sparsity::MaxNonzeros(_) => {}
            Sparsity::Penalty(price) => check_nonnegative("penalty", price)?,
            Sparsity::MaxError(error) if self.form.is_some() && error.is_finite() => {}
            Sparsity::MaxError(error) => check_nonnegative("maximum error", error)?,
        }
        self.form.iter_mut().for_each(|form| form.sparsity = sparsity);
        Ok(Self { sparsity, ..self }.lowered())
    }

    /// Replaces the bounds.
    ///
    /// # Errors
    /// See [`Bounds::validate`].
    pub fn with_bounds(self, bounds: Bounds) -> Result<Self, Error> {
        bounds.validate(self.matrix.cols())?;
        Ok(Self { bounds, ..self }.lowered())
    }

    /// Adds ½·`ridge`·‖x‖² to the misfit.
    ///
    /// # Errors
    /// If `ridge` is negative or not finite.
    pub fn with_ridge(self, ridge: f64) -> Result<Self, Error> {
        check_nonnegative("ridge", ridge)?;
        let Some(form) = self.form else { return Ok(Self { ridge, ..self }) };
        Ok(Self { form: Some(Box::new(form.with_ridge(ridge)?)), ..self }.lowered())
    }

    /// The same problem on these rows only.
    ///
    /// # Errors
    /// If there are none, or the norm of what is left of a column is out of range.
    ///
    /// # Panics
    /// If a row is out of range.
    pub fn on_rows(&self, rows: &[usize]) -> Result<Self, Error> {
        self.require_rows()?;
        let entry = |row: usize, col| self.matrix.column(col)[rows[row]];
        let matrix = Matrix::from_fn(rows.len(), self.matrix.cols(), entry);
        let response: Vec<f64> = rows.iter().map(|&row| self.response[row]).collect();
        let Self { matrix, response, .. } = Self::new(matrix, response, self.sparsity)?;
        let roots = self.roots.as_ref().map(|all| rows.iter().map(|&row| all[row]).collect());
        let shared = self.shared.as_ref().map(|all| {
            Arc::new(Matrix::from_fn(rows.len(), all.cols(), |row, col| all.column(col)[rows[row]]))
        });
        Ok(Self { matrix, response, roots, shared, ..self.clone() })
    }

    pub(crate) fn require_rows(&self) -> Result<(), Error> {
        let cause =
            "a quadratic form has no rows, so it takes no response, `weights` or `shared_support`";
        if self.is_quadratic { Err(Error::Usage(cause.into())) } else { Ok(()) }
    }

    /// The matrix A.
    pub fn matrix(&self) -> &Arc<Matrix> {
        &self.matrix
    }

    /// The response y.
    pub fn response(&self) -> &[f64] {
        &self.response
    }

    /// The formulation.
    pub fn sparsity(&self) -> Sparsity {
        self.sparsity
    }

    /// The box.
    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// The ridge ρ; 0 for none.
    pub fn ridge(&self) -> f64 {
        self.ridge
    }

    /// The groups, equalities, least magnitude and fixed columns.
    #[doc(hidden)]
    pub fn structure(&self) -> &Structure {
        &self.structure
    }

    /// Whether x is held to no more than a box, for one response.
    #[doc(hidden)]
    pub fn is_plain(&self) -> bool {
        self.shared.is_none() && *self.structure == Structure::default()
    }

    /// What the sparsity counts for an x with this `support`: its columns or its groups, and the
    /// included ones.
    pub fn size_of(&self, support: &[usize]) -> usize {
        self.structure.terms_in_use(support.iter().map(|index| index % self.matrix.cols())).len()
    }

    /// y − Ax for the x with these `coefficients` on `support`. With a shared support, it is that of
    /// each response in turn, and 0 where one lacks a row.
    ///
    /// # Panics
    /// If `support` names a column that the matrix lacks.
    pub fn residual(&self, support: &[usize], coefficients: &[f64]) -> Vec<f64> {
        let (rows, cols) = (self.matrix.rows(), self.matrix.cols());
        let responses = self.shared.as_ref().map_or(&self.response[..], |it| it.as_column_major());
        let mut residual = responses.to_vec();
        for (&index, &coefficient) in support.iter().zip(coefficients) {
            let part = &mut residual[index / cols * rows..][..rows];
            kernels::axpy(-coefficient, self.matrix.column(index % cols), part);
        }
        let gaps = residual.iter_mut().zip(responses).filter(|(_, response)| response.is_nan());
        gaps.for_each(|(value, _)| *value = 0.0);
        residual
    }
}

pub(crate) fn check_nonnegative(what: &'static str, value: f64) -> Result<(), Error> {
    if value.is_finite() && value >= 0.0 {
        Ok(())
    } else {
        Err(Error::invalid(what, format!("must be a finite number, at least 0; got {value}")))
    }
}

pub(crate) fn check_entries(
    what: &'static str,
    values: &[f64],
    col: Option<usize>,
) -> Result<(), Error> {
    // One vectorised pass settles the usual case: a NaN or ∞ spreads to the norm.
    let norm = kernels::dot(values, values).sqrt();
    if tolerance::NORM_RANGE.contains(&norm) || values.iter().all(|&value| value == 0.0) {
        return Ok(());
    }
    if let Some(row) = values.iter().position(|value| !value.is_finite()) {
        return Err(Error::NotFinite { what, row, col, value: values[row] });
    }
    let subject = col.map_or("its norm".into(), |col| format!("the norm of column {}", col + 1));
    Err(Error::invalid(what, format!("{subject} is outside 1e-100 to 1e100; rescale the data")))
}
