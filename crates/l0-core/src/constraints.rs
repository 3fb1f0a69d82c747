//! Stating a problem's groups, linear constraints, least magnitudes and fixed columns.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;

use crate::problem::{check_entries, check_nonnegative};
use crate::structure::{Equality, Structure};
use crate::{Error, Matrix, Problem};

impl Problem {
    /// Puts the columns with equal labels in one group. The sparsity then counts groups in use.
    ///
    /// # Errors
    /// If there is not one label for each column.
    pub fn with_groups<L: Hash + Eq>(
        self,
        labels: impl IntoIterator<Item = L>,
    ) -> Result<Self, Error> {
        let mut numbers = HashMap::new();
        let number = |label| {
            let next = numbers.len();
            *numbers.entry(label).or_insert(next)
        };
        let groups: Vec<usize> = labels.into_iter().map(number).collect();
        self.check_length("list of groups", groups.len())?;
        self.restructure(|structure| structure.groups = groups)
    }

    /// After [`with_groups`](Self::with_groups): the sparsity counts columns, and a group holds at
    /// most this many of them.
    ///
    /// # Errors
    /// If there are no groups.
    pub fn with_max_per_group(self, most: usize) -> Result<Self, Error> {
        if self.structure.groups.is_empty() {
            return Err(Error::invalid("maximum per group", "it needs groups"));
        }
        self.restructure(|structure| structure.max_per_group = Some(most))
    }

    /// Adds the constraint Σx = `sum`.
    ///
    /// # Errors
    /// If `sum` is not finite.
    pub fn with_sum(self, sum: f64) -> Result<Self, Error> {
        if !sum.is_finite() {
            return Err(Error::invalid("sum", format!("must be a finite number; got {sum}")));
        }
        let ones = Matrix::from_fn(1, self.matrix().cols(), |_, _| 1.0);
        self.with_equalities(&ones, &[sum])
    }

    /// Adds the constraints Cx = d, for C = `matrix` and d = `values`. Rows may be redundant.
    /// Each holds to about twelve digits of its terms.
    ///
    /// # Errors
    /// If the shapes disagree, or an entry is not finite.
    pub fn with_equalities(self, matrix: &Matrix, values: &[f64]) -> Result<Self, Error> {
        let rows = self.rows(["equalities", "row of an equality"], matrix, values)?;
        self.restructure(|structure| structure.equalities.extend(rows))
    }

    /// Adds the constraints Cx ≤ d, for C = `matrix` and d = `values`. Each holds to about twelve
    /// digits of its terms.
    ///
    /// # Errors
    /// If the shapes disagree, or an entry is not finite.
    pub fn with_inequalities(self, matrix: &Matrix, values: &[f64]) -> Result<Self, Error> {
        let rows = self.rows(["inequalities", "row of an inequality"], matrix, values)?;
        self.restructure(|structure| structure.inequalities.extend(rows))
    }

    /// Every non-zero has |x_i| ≥ `least`.
    ///
    /// # Errors
    /// If `least` is negative or not finite.
    pub fn with_min_magnitude(self, least: f64) -> Result<Self, Error> {
        let each = vec![least; self.matrix().cols()];
        self.with_min_magnitudes(&each)
    }

    /// Every non-zero has |x_i| ≥ `least[i]`.
    ///
    /// # Errors
    /// If there is not one for each column, or one is negative or not finite.
    pub fn with_min_magnitudes(self, least: &[f64]) -> Result<Self, Error> {
        self.check_length("list of minimum magnitudes", least.len())?;
        least.iter().try_for_each(|&least| check_nonnegative("minimum magnitude", least))?;
        let least = if least.iter().any(|&least| least > 0.0) { least } else { &[] };
        self.restructure(|structure| structure.min_magnitudes = least.to_vec())
    }

    /// These columns always count as in use, so they take their place in the sparsity even where
    /// their best value is zero. With a minimum magnitude they are not zero.
    ///
    /// # Errors
    /// If a column is out of range, or excluded.
    pub fn with_included(self, columns: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let columns = self.column_set("included columns", columns)?;
        self.restructure(|structure| structure.included = columns)
    }

    /// These columns are zero.
    ///
    /// # Errors
    /// If a column is out of range, or included.
    pub fn with_excluded(self, columns: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let columns = self.column_set("excluded columns", columns)?;
        self.restructure(|structure| structure.excluded = columns)
    }

    fn restructure(mut self, change: impl FnOnce(&mut Structure)) -> Result<Self, Error> {
        let structure = Arc::make_mut(&mut self.structure);
        change(structure);
        if let Some(both) = structure.included.iter().find(|&&col| structure.excludes(col)) {
            let reason = format!("column {} is also excluded", both + 1);
            return Err(Error::invalid("included columns", reason));
        }
        Ok(self.lowered())
    }

    fn rows(
        &self,
        [what, one]: [&'static str; 2],
        matrix: &Matrix,
        values: &[f64],
    ) -> Result<Vec<Equality>, Error> {
        self.check_length(one, matrix.cols())?;
        if values.len() != matrix.rows() {
            let (rows, found) = (matrix.rows(), values.len());
            return Err(Error::invalid(what, format!("{rows} rows have {found} values")));
        }
        for col in 0..matrix.cols() {
            check_entries(what, matrix.column(col), Some(col))?;
        }
        check_entries(what, values, Some(matrix.cols()))?;
        let rows = values.iter().enumerate().map(|(row, &value)| Equality {
            weights: (0..matrix.cols()).map(|col| matrix.column(col)[row]).collect(),
            value,
        });
        Ok(rows.collect())
    }

    fn check_length(&self, what: &'static str, found: usize) -> Result<(), Error> {
        match self.matrix().cols() {
            expected if expected == found => Ok(()),
            expected => Err(Error::Length { what, found, expected, dimension: "columns" }),
        }
    }

    fn column_set(
        &self,
        what: &'static str,
        columns: impl IntoIterator<Item = usize>,
    ) -> Result<Vec<usize>, Error> {
        let (mut columns, cols) = (Vec::from_iter(columns), self.matrix().cols());
        columns.sort_unstable();
        columns.dedup();
        match columns.last().filter(|&&last| last >= cols) {
            Some(last) => {
                Err(Error::invalid(what, format!("index {last} is past the {cols} columns")))
            }
            None => Ok(columns),
        }
    }
}
