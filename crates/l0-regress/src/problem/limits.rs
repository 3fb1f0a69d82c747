//! Limits and the ridge on a regression's coefficients.

use l0_core::{Bounds, Error};

use super::regression::Regression;

impl Regression {
    /// Limits the coefficients, in the table's own units.
    ///
    /// Default: no limits where the result can be proven without them, and otherwise
    /// [`Bounds::auto`].
    ///
    /// # Errors
    /// See [`Bounds::validate`].
    pub fn with_bounds(self, bounds: Bounds) -> Result<Self, Error> {
        bounds.validate(self.names.len())?;
        Ok(Self { bounds: Some(bounds), ..self })
    }

    /// Whether to replace the lower limits by 0. Default: false.
    #[must_use]
    pub fn with_nonnegative(self, nonnegative: bool) -> Self {
        Self { nonnegative, ..self }
    }

    /// Minimises the residual sum of squares, or the deviance, plus `ridge`·‖x‖², with x in the
    /// table's own units. Default: 0.
    ///
    /// # Errors
    /// If `ridge` is negative or not finite.
    pub fn with_ridge(self, ridge: f64) -> Result<Self, Error> {
        Ok(Self { problem: self.problem.with_ridge(ridge)?, ..self })
    }

    /// The lower and upper limit of every column; `None` where the solver is to choose.
    fn limits(&self) -> impl Iterator<Item = Option<f64>> {
        let sides = |bounds: &Bounds, column| {
            [if self.nonnegative { Some(0.0) } else { bounds.lower(column) }, bounds.upper(column)]
        };
        let columns = 0..self.names.len();
        self.bounds
            .iter()
            .flat_map(move |bounds| columns.clone().flat_map(move |c| sides(bounds, c)))
    }

    /// Whether the coefficients are limited at all.
    pub(crate) fn has_bounds(&self) -> bool {
        // Only the general solver ever chooses a box.
        let may_choose = self.is_flat() && self.family().is_least_squares();
        self.has_stated_limits() || may_choose && self.limits().any(|limit| limit.is_none())
    }

    /// Whether a ridge or a stated limit other than 0 can make dependent columns useful together.
    pub(crate) fn copies_count(&self) -> bool {
        self.problem.ridge() > 0.0 || self.limits().flatten().any(f64::is_normal)
    }

    /// Whether there is a limit other than those that the solver chooses.
    pub(crate) fn has_stated_limits(&self) -> bool {
        self.nonnegative || self.limits().flatten().any(f64::is_finite)
    }

    /// The stated lower and upper limit of a column.
    pub(crate) fn limits_of(&self, column: usize) -> [f64; 2] {
        let side = |limit: fn(&Bounds, usize) -> Option<f64>| limit(self.bounds.as_ref()?, column);
        let lower = if self.nonnegative { Some(0.0) } else { side(Bounds::lower) };
        [lower.unwrap_or(f64::NEG_INFINITY), side(Bounds::upper).unwrap_or(f64::INFINITY)]
    }
}
