//! What is said of the selected model beyond its fit.

/// One coefficient of the selected model, as if that model had been chosen before seeing the data.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// Its column in the table; `None` for the intercept.
    pub variable: Option<usize>,
    /// In the table's own units.
    pub coefficient: f64,
    /// `None` under a ridge or limits, for a column that depends on others or separates, and if no
    /// degree of freedom is left.
    pub standard_error: Option<f64>,
    /// Wald's 95 % interval: by Student's t in least squares, and else by the normal distribution.
    pub interval: Option<[f64; 2]>,
    /// The exponential of the coefficient, if the family has a [ratio](crate::Family::ratio).
    pub ratio: Option<f64>,
}

/// How often the selection is repeated on [resamples](crate::Regression::with_bootstrap) of the rows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stability {
    /// How many were searched: all that were asked for, unless a limit came first.
    pub resamples: usize,
    /// For each of [`Regression::terms`](crate::Regression::terms), the share of them that selected it.
    pub terms: Vec<f64>,
    /// The share of them that selected exactly the terms of the selected model.
    pub selected: f64,
}
