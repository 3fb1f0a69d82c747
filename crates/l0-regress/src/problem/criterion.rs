//! Choosing among the sizes.

use std::fmt;

/// How the recommended model is chosen. [`Model`](super::Model) gives the formulas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Criterion {
    /// The Bayesian information criterion.
    #[default]
    Bic,
    /// Akaike's information criterion.
    Aic,
    /// Mallows' Cp.
    Cp,
    /// Adjusted R².
    AdjustedR2,
    /// The error on held-out rows, with the whole search repeated inside each fold.
    CrossValidation {
        /// The number of folds; a table with fewer rows gets one fold per row.
        folds: usize,
        /// Decides which rows share a fold, in the same way on every platform.
        seed: u64,
    },
    /// The extended BIC of Chen and Chen (2008), which also charges for the number of subsets of
    /// a size.
    Ebic,
    /// AIC with Hurvich and Tsai's (1989) correction for few rows.
    Aicc,
}

impl Criterion {
    /// The name used on the command line: `bic`, `ebic`, `aic`, `aicc`, `cp`, `adjr2` or `cv`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Bic => "bic",
            Self::Ebic => "ebic",
            Self::Aic => "aic",
            Self::Aicc => "aicc",
            Self::Cp => "cp",
            Self::AdjustedR2 => "adjr2",
            Self::CrossValidation { .. } => "cv",
        }
    }
}

/// The name for a person to read, such as "adjusted R²".
impl fmt::Display for Criterion {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Bic => "BIC",
            Self::Ebic => "EBIC",
            Self::Aic => "AIC",
            Self::Aicc => "AICc",
            Self::Cp => "Cp",
            Self::AdjustedR2 => "adjusted R²",
            Self::CrossValidation { .. } => "CV error",
        })
    }
}
