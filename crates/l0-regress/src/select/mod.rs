//! Scoring the models, to recommend one.

pub(crate) mod cross_validation;
mod folds;
pub(crate) mod overfit;
pub(crate) mod score;
