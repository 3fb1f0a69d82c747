//! The same regression on other rows: resamples, and values that were filled in.

use std::borrow::Cow;

use l0_core::{Error, Matrix, Problem, Sparsity};

use super::regression::Regression;

/// The most resamples that may be asked for.
const MOST_RESAMPLES: usize = 1_000_000;

impl Regression {
    /// Repeats the selection on so many `resamples` of the rows, for
    /// [`Subsets::stability`](crate::Subsets::stability). The `seed` decides them, in the same way
    /// on every platform and with any number of threads.
    ///
    /// # Errors
    /// If `resamples` is not between 1 and a million.
    pub fn with_bootstrap(self, resamples: usize, seed: u64) -> Result<Self, Error> {
        if !(1..=MOST_RESAMPLES).contains(&resamples) {
            let reason = format!("must be between 1 and {MOST_RESAMPLES}; got {resamples}");
            return Err(Error::invalid("number of resamples", reason));
        }
        Ok(Self { bootstrap: Some((resamples, seed)), ..self })
    }

    /// Says that these rows of these columns were missing, and hold the median of the others. Each
    /// fold and each resample then fills them from its own rows.
    ///
    /// # Errors
    /// If a column or a row does not exist.
    pub fn with_imputed(
        self,
        cells: impl IntoIterator<Item = (usize, Vec<usize>)>,
    ) -> Result<Self, Error> {
        let (imputed, width) = (Vec::from_iter(cells), self.names.len() - self.products.len());
        let is_inside = |(column, rows): &(usize, Vec<usize>)| {
            *column < width && rows.iter().all(|&row| row < self.response().len())
        };
        if !imputed.iter().all(is_inside) {
            return Err(Error::invalid("imputed cells", "one is outside the table"));
        }
        Ok(Self { imputed, ..self })
    }

    /// The regression with each imputed cell set to the median of the rows that are there so many `times`.
    pub(crate) fn refilled(&self, times: impl Fn(usize) -> usize) -> Result<Cow<'_, Self>, Error> {
        if self.imputed.is_empty() {
            return Ok(Cow::Borrowed(self));
        }
        let (table, height) = (self.predictors(), self.response().len());
        let mut entries = table.as_column_major().to_vec();
        for (column, gaps) in &self.imputed {
            let values = &mut entries[column * height..][..height];
            let mut known = values.to_vec();
            gaps.iter().for_each(|&row| known[row] = f64::NAN);
            let rows = (0..height).flat_map(|row| std::iter::repeat_n(known[row], times(row)));
            if let Some(median) = l0_core::median(rows) {
                gaps.iter().for_each(|&row| values[row] = median);
            }
        }
        for (column, [a, b]) in (table.cols() - self.products.len()..).zip(&self.products) {
            for row in 0..height {
                entries[column * height + row] =
                    entries[a * height + row] * entries[b * height + row];
            }
        }
        let table = Matrix::from_column_major(height, table.cols(), entries)?;
        let problem = Problem::new(table, self.response(), Sparsity::MaxNonzeros(0))?;
        Ok(Cow::Owned(Self { problem: problem.with_ridge(self.problem.ridge())?, ..self.clone() }))
    }

    /// The regression on a table that has each row so many `times`.
    pub(crate) fn resampled(&self, times: &[usize]) -> Result<Self, Error> {
        let scaled = |values: &Option<Vec<f64>>| {
            let value = |row: usize| values.as_ref().map_or(1.0, |all| all[row]);
            Some((0..times.len()).map(|row| value(row) * times[row] as f64).collect())
        };
        let (weights, counts) = (scaled(&self.weights), scaled(&self.counts));
        Ok(Self {
            weights,
            counts,
            bootstrap: None,
            ..self.refilled(|row| times[row])?.into_owned()
        })
    }
}
