//! Scoring the models, to recommend one.

pub(crate) mod cross_validation;
pub(crate) mod defaults;
mod folds;
mod overfit;
pub(crate) mod pick;
pub(crate) mod remarks;
pub(crate) mod score;
