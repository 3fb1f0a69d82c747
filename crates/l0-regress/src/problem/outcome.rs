//! What is said of the response and the rows: the family, the offset and the folds.

use l0_core::{Error, Matrix};

use super::criterion::Criterion;
use super::family::Family;
use super::regression::Regression;
use super::subsets::Model;

impl Regression {
    /// The distribution of the response. Default: [`Family::Gaussian`].
    ///
    /// The others minimise the deviance. They take no limits on the coefficients, and neither Cp
    /// nor adjusted R².
    ///
    /// # Errors
    /// If a binomial response is not 0 or 1 and no trials were given, or a count is negative.
    pub fn with_family(self, family: Family) -> Result<Self, Error> {
        let refusal = |(&y, row)| Some((family.refuses(y)?, y, row));
        let refused = self.response().iter().zip(1..).find_map(refusal);
        let Some((wanted, found, row)) = refused.filter(|_| self.trials.is_none()) else {
            return Ok(Self { family: Some(family), ..self });
        };
        let reason = format!("the {family} family needs {wanted}; got {found} at row {row}");
        Err(Error::invalid("response", reason))
    }

    /// Adds this to each row's linear predictor, with no coefficient. For counts it is the
    /// logarithm of the exposure. Default: none.
    ///
    /// # Errors
    /// If there is not one value per row, or one is not finite.
    pub fn with_offset(self, offset: impl Into<Vec<f64>>) -> Result<Self, Error> {
        let offset = offset.into();
        self.check_each_row("offset", &offset)?;
        if offset.iter().any(|value| value.abs() > 1e90) {
            return Err(Error::invalid("offset", "it has a value beyond 1e90; rescale it"));
        }
        Ok(Self { offset: Some(offset), ..self })
    }

    /// Makes cross-validation keep the rows that have the same label in one fold.
    ///
    /// # Errors
    /// If there is not one label per row, or all are the same.
    pub fn with_fold_labels(self, labels: impl Into<Vec<usize>>) -> Result<Self, Error> {
        let (what, labels) = ("list of fold labels", labels.into());
        let (found, expected) = (labels.len(), self.response().len());
        if found != expected {
            return Err(Error::Length { what, found, expected, dimension: "rows" });
        } else if labels.iter().all(|&label| label == labels[0]) {
            return Err(Error::invalid(
                "fold labels",
                "all are the same, so no row can be held out",
            ));
        }
        Ok(Self { fold_labels: Some(labels), ..self })
    }

    /// The distribution of the response.
    pub fn family(&self) -> Family {
        self.family.unwrap_or_default()
    }

    /// The rows' offsets, if any were given.
    pub fn offset(&self) -> Option<&[f64]> {
        self.offset.as_deref()
    }

    /// The mean response that `model` gives to new rows, with these `offset`s.
    ///
    /// `rows` has the columns of the table as it was given, with no products. A row with NaN in a
    /// column of the model gets NaN.
    ///
    /// # Errors
    /// If the shapes disagree, or there is an offset here and none in the regression, or the
    /// other way round.
    pub fn predict(
        &self,
        model: &Model,
        rows: &Matrix,
        offset: Option<&[f64]>,
    ) -> Result<Vec<f64>, Error> {
        let (what, width) = ("new rows", self.names.len() - self.products.len());
        if rows.cols() != width {
            let reason = format!("they have {} columns, but the table had {width}", rows.cols());
            return Err(Error::invalid(what, reason));
        } else if offset.is_some() != self.offset.is_some() {
            return Err(Error::invalid(what, "they need an offset just if the regression has one"));
        }
        let sources = model.variables.iter().map(|&column| self.sources(column));
        let terms = model.coefficients.iter().copied().zip(sources);
        self.family().predict(model.intercept, terms, rows, offset)
    }

    /// Refuses what does not apply to the family.
    pub(crate) fn check_family(&self) -> Result<(), Error> {
        self.check_response()?;
        let family = self.family();
        let refused = |what| format!("{what} to least squares only, not to the {family} family");
        match self.criterion {
            _ if family.is_least_squares() => Ok(()),
            Some(criterion @ (Criterion::Cp | Criterion::AdjustedR2)) => {
                let reason = refused(format!("{} applies", criterion.as_str()));
                Err(Error::invalid("criterion", reason + "; use bic, ebic, aic, aicc or cv"))
            }
            _ if self.nonnegative => {
                Err(Error::invalid("nonnegative", refused("it applies".into())))
            }
            _ if self.has_stated_limits() => {
                Err(Error::invalid("bounds on the coefficients", refused("they apply".into())))
            }
            _ => Ok(()),
        }
    }
}
