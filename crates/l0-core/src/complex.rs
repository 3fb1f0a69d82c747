//! Complex least squares, stated in real numbers. A complex column is two real ones in one group.

use std::sync::Arc;

use crate::structure::{Equality, Structure};
use crate::{Bounds, Error, Matrix, Problem, Solution};

impl Problem {
    /// Makes A, y and x complex. `matrix` and `response` are the imaginary parts; responses that
    /// share a support have theirs in turn. Call this last, after the constraints and weights.
    ///
    /// A solution has its [`imaginary`](Solution::imaginary) parts, and a complex coefficient
    /// counts once. An equality holds for the real parts, and with the value 0 for the others.
    /// From here on, each row and column is two, the real part and then the imaginary: that is how
    /// [`response`](Self::response) gives y, and how any other response must be given.
    ///
    /// ```
    /// use l0_core::{Matrix, Problem, Sparsity};
    ///
    /// // (1 + 2i)·x = 3 + 4i
    /// let problem = Problem::new(Matrix::from_rows(&[[1.0]]), [3.0], Sparsity::MaxNonzeros(1))?
    ///     .with_imaginary(&Matrix::from_rows(&[[2.0]]), &[4.0])?;
    /// assert_eq!((problem.columns(), problem.response()), (1, &[3.0, 4.0][..]));
    /// # Ok::<(), l0_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the shapes disagree or an entry is not finite. Also if there are limits or signs,
    /// inequalities, a least magnitude or a maximum per group.
    pub fn with_imaginary(self, matrix: &Matrix, response: &[f64]) -> Result<Self, Error> {
        self.require_rows()?;
        self.check_real_only()?;
        let (rows, cols) = (self.matrix.rows(), self.matrix.cols());
        let real = self.shared.as_ref().map_or(&self.response[..], |it| it.as_column_major());
        if (matrix.rows(), matrix.cols(), response.len()) != (rows, cols, real.len())
            || self.is_complex
        {
            return Err(Error::invalid(
                "imaginary parts",
                "they must have the shapes of the real ones",
            ));
        }
        let root = |row: usize| self.roots.as_ref().map_or(1.0, |roots| roots[row % rows]);
        let stacked = Matrix::from_fn(2 * rows, 2 * cols, |row, col| match (row % 2, col % 2) {
            (0, 1) => -matrix.column(col / 2)[row / 2] * root(row / 2),
            (1, 0) => matrix.column(col / 2)[row / 2] * root(row / 2),
            _ => self.matrix.column(col / 2)[row / 2],
        });
        let pair = |row: usize| {
            [real[row], if real[row].is_nan() { real[row] } else { response[row] * root(row) }]
        };
        let responses = Vec::from_iter((0..real.len()).flat_map(pair));
        let mut problem = Self::new(stacked, vec![0.0; 2 * rows], self.sparsity)?;
        problem = match &self.shared {
            Some(all) => problem.with_shared_support(&Matrix::from_column_major(
                2 * rows,
                all.cols(),
                responses,
            )?)?,
            None => problem.with_response(responses)?,
        };
        Ok(Self {
            bounds: if self.bounds.is_chosen() { Bounds::auto() } else { Bounds::none() },
            ridge: self.ridge,
            structure: Arc::new(doubled(&self.structure, cols)),
            roots: self.roots.map(|roots| roots.iter().flat_map(|&root| [root; 2]).collect()),
            is_complex: true,
            ..problem
        })
    }

    fn check_real_only(&self) -> Result<(), Error> {
        let (bounds, it, mut all) = (&self.bounds, &self.structure, 0..self.matrix.cols());
        let is_limited =
            |col| [bounds.lower(col), bounds.upper(col)].into_iter().flatten().any(f64::is_finite);
        let options = [
            (all.clone().all(|col| bounds.lower(col) == Some(0.0)), "`nonnegative`"),
            (all.any(is_limited), "`bound`, `lower` or `upper`"),
            (!it.inequalities.is_empty(), "`inequalities`"),
            (!it.min_magnitudes.is_empty(), "`min_magnitude`"),
            (it.max_per_group.is_some(), "`max_per_group`"),
        ];
        let refuse =
            |(_, name)| Err(Error::Usage(format!("{name} cannot be used with complex data")));
        options.into_iter().find(|option| option.0).map_or(Ok(()), refuse)
    }

    /// Whether [`with_imaginary`](Self::with_imaginary) made it so.
    pub fn is_complex(&self) -> bool {
        self.is_complex
    }

    /// The number of columns, of which a complex one is one.
    pub fn columns(&self) -> usize {
        self.matrix.cols() / (1 + usize::from(self.is_complex))
    }
}

fn doubled(structure: &Structure, cols: usize) -> Structure {
    let both = |columns: &[usize]| columns.iter().flat_map(|col| [2 * col, 2 * col + 1]).collect();
    let on_part = |row: &Equality, part: usize| Equality {
        weights: (0..2 * cols)
            .map(|at| if at % 2 == part { row.weights[at / 2] } else { 0.0 })
            .collect(),
        value: [row.value, 0.0][part],
    };
    Structure {
        groups: (0..2 * cols).map(|at| structure.term(at / 2)).collect(),
        equalities: structure
            .equalities
            .iter()
            .flat_map(|row| [on_part(row, 0), on_part(row, 1)])
            .collect(),
        included: both(&structure.included),
        excluded: both(&structure.excluded),
        ..Structure::default()
    }
}

impl Solution {
    /// The same solution with each complex coefficient as two real ones, the real part first, as
    /// the problem's [`matrix`](Problem::matrix) has its columns. A real solution stays as it is.
    #[must_use]
    pub fn in_parts(&self) -> Self {
        let Some(imaginary) = &self.imaginary else { return self.clone() };
        let terms = self.support.iter().zip(&self.coefficients).zip(imaginary);
        let parts = terms.flat_map(|((at, &real), &other)| [(2 * at, real), (2 * at + 1, other)]);
        let (support, coefficients) = parts.filter(|part| part.1 != 0.0).unzip();
        Self {
            support,
            coefficients,
            imaginary: None,
            variables: 2 * self.variables,
            ..self.clone()
        }
    }

    /// The reverse of [`in_parts`](Self::in_parts).
    pub(crate) fn join_parts(&mut self) {
        let x = self.x();
        self.support.iter_mut().for_each(|at| *at /= 2);
        self.support.dedup();
        let part = |part: usize| self.support.iter().map(|at| x[2 * at + part]).collect();
        (self.coefficients, self.imaginary) = (part(0), Some(part(1)));
        self.variables /= 2;
    }
}
