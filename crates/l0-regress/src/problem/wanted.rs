//! Which models are wanted, and how they are searched for.

use l0_core::Error;

use super::criterion::Criterion;
use super::method::Method;
use super::regression::{Regression, Sizes};

/// The most models of one size that may be asked for. Each is fitted and kept in memory.
const MOST_BEST: usize = 10_000;

impl Regression {
    /// Finds the best models of every size up to `size`.
    ///
    /// By default a table of up to 50 candidates gets every size, and a larger one the sizes up to
    /// just past the selected one. Few rows limit the sizes. The search then ends after 20 seconds,
    /// unless the solver has its own time limit.
    #[must_use]
    pub fn with_max_size(self, size: usize) -> Self {
        Self { sizes: Sizes::UpTo(size), ..self }
    }

    /// Finds the best models of this size only, or of the largest size below it that has any.
    #[must_use]
    pub fn with_size(self, size: usize) -> Self {
        Self { sizes: Sizes::Only(size), ..self }
    }

    /// Finds the `count` best models of each size. Default: 1.
    ///
    /// # Errors
    /// If `count` is not between 1 and 10,000.
    pub fn with_best(self, count: usize) -> Result<Self, Error> {
        if !(1..=MOST_BEST).contains(&count) {
            let reason = format!("must be between 1 and {MOST_BEST}; got {count}");
            return Err(Error::invalid("number of best models", reason));
        }
        Ok(Self { best: count, ..self })
    }

    /// Whether to find only the selected model or, [with more](Self::with_best), the best few by
    /// the criterion. Default: false.
    #[must_use]
    pub fn with_selected_only(self, is_selected_only: bool) -> Self {
        Self { is_selected_only, ..self }
    }

    /// What the selected model is the best by. Default: [`Criterion::Bic`], or
    /// [`Criterion::Ebic`] with fewer than two rows for each column.
    ///
    /// # Errors
    /// If cross-validation has fewer than two folds.
    pub fn with_criterion(self, criterion: Criterion) -> Result<Self, Error> {
        if let Criterion::CrossValidation { folds: folds @ 0..2, .. } = criterion {
            return Err(Error::invalid("folds", format!("must be at least 2; got {folds}")));
        }
        Ok(Self { criterion: Some(criterion), ..self })
    }

    /// How the subsets are searched. Default: [`Method::Exhaustive`].
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    pub(crate) fn check_size(&self) -> Result<(), Error> {
        let included = self.included_terms().len();
        match self.sizes {
            Sizes::UpTo(size) | Sizes::Only(size) if size < included => {
                let what = if self.is_flat() { "columns" } else { "terms" };
                let reason =
                    format!("{size} is less than the {included} included {what}, which count");
                Err(Error::invalid("size", reason))
            }
            _ => Ok(()),
        }
    }
}
