//! Scoring the models, to recommend one.

pub(crate) mod cross_validation;
pub(crate) mod score;
