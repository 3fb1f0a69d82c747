//! Weighted rows, and responses that share a support.

use std::sync::Arc;

use crate::problem::check_entries;
use crate::{Error, Matrix, Problem};

impl Problem {
    /// Makes the misfit ½Σ w_i·(y − Ax)_i², for this response and for any that replaces it.
    ///
    /// The [`matrix`](Self::matrix), [`response`](Self::response) and
    /// [`residual`](Self::residual) are then those with each row multiplied by √w_i.
    ///
    /// # Errors
    /// If there is not one weight for each row, one is negative or not finite, or all are zero.
    pub fn with_weights(self, weights: &[f64]) -> Result<Self, Error> {
        self.require_rows()?;
        let (what, found, expected) = ("list of weights", weights.len(), self.matrix.rows());
        if found != expected {
            return Err(Error::Length { what, found, expected, dimension: "rows" });
        }
        if let Some(row) = weights.iter().position(|weight| !weight.is_finite() || *weight < 0.0) {
            let (weight, row) = (weights[row], row + 1);
            let reason = format!("must be finite and at least 0; got {weight} for row {row}");
            return Err(Error::invalid("weights", reason));
        } else if weights.iter().all(|&weight| weight == 0.0) {
            return Err(Error::invalid("weights", "all are zero"));
        }
        let weigh = |values: &[f64]| -> Vec<f64> {
            values
                .iter()
                .zip(weights.iter().cycle())
                .map(|(it, weight)| it * weight.sqrt())
                .collect()
        };
        let weighed =
            |it: &Matrix| Matrix::from_column_major(found, it.cols(), weigh(it.as_column_major()));
        let Self { matrix, response, .. } =
            Self::new(weighed(&self.matrix)?, weigh(&self.response), self.sparsity())?;
        let roots = weigh(self.roots.as_deref().unwrap_or(&vec![1.0; found]));
        let shared = self.shared.as_deref().map(weighed).transpose()?.map(Arc::new);
        Ok(Self { matrix, response, roots: Some(roots.into()), shared, ..self })
    }

    /// Whether the rows have weights.
    pub fn is_weighted(&self) -> bool {
        self.roots.is_some()
    }

    /// Replaces the response by the columns of `responses`, which all use the same columns of A.
    /// Their errors add up, and NaN leaves its row out for that response.
    ///
    /// The x of a solution is then that of each response in turn: with n columns, index r·n + j is
    /// column j in response r. [`Solution::split`](crate::Solution::split) takes it apart.
    ///
    /// # Errors
    /// If there is no response, or one is refused by [`Problem::with_partial_response`].
    pub fn with_shared_support(self, responses: &Matrix) -> Result<Self, Error> {
        let (rows, count) = (responses.rows(), responses.cols());
        let (mut values, mut first) = (Vec::with_capacity(rows * count), None);
        for col in 0..count {
            let column = responses.column(col);
            let filled =
                Vec::from_iter(column.iter().map(|&it| if it.is_nan() { 0.0 } else { it }));
            check_entries("response", &filled, Some(col))?;
            if column.iter().all(|value| value.is_nan()) {
                let reason = format!("every value of column {} is missing", col + 1);
                return Err(Error::invalid("response", reason));
            }
            let part = self.clone().with_response(filled)?;
            let weighted = column.iter().zip(&part.response);
            values.extend(weighted.map(|(&given, &it)| if given.is_nan() { given } else { it }));
            first.get_or_insert(part);
        }
        let first = first.ok_or_else(|| Error::invalid("response", "there is none"))?;
        Ok(Self {
            shared: Some(Arc::new(Matrix::from_column_major(rows, count, values)?)),
            ..first
        })
    }

    /// Whether [`with_shared_support`](Self::with_shared_support) gave the responses.
    pub fn shares_support(&self) -> bool {
        self.shared.is_some()
    }

    /// The responses that share a support.
    #[doc(hidden)]
    pub fn shared_responses(&self) -> Option<&Matrix> {
        self.shared.as_deref()
    }

    /// The length of x: the number of columns, for each response that shares them.
    pub fn variables(&self) -> usize {
        self.matrix.cols() * self.shared.as_ref().map_or(1, |responses| responses.cols())
    }

    /// The problem of each response alone, on the rows that it has.
    #[doc(hidden)]
    pub fn parts(&self) -> Result<Vec<Self>, Error> {
        let Some(responses) = &self.shared else { return Ok(vec![self.clone()]) };
        let unweighted = Self { roots: None, ..self.clone() };
        let part = |col| unweighted.clone().with_partial_response(responses.column(col));
        (0..responses.cols()).map(part).collect()
    }
}
