//! What is asked of a relaxation.

use crate::bound::dual::Question;
use crate::model::{Model, Terms};

/// How far a relaxation is taken.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// To its optimum.
    Full,
    /// To its optimum, or until it prunes.
    UntilPruned,
    /// Until it prunes, or it is clear that it cannot.
    UntilDecided,
}

/// One relaxation to be solved.
pub(super) struct Job<'a> {
    pub model: &'a Model,
    pub terms: &'a Terms,
    pub question: Question<'a>,
    pub effort: Effort,
    /// The weight of the norm at which each variable pays its own price.
    pub price: f64,
    pub should_stop: &'a dyn Fn() -> bool,
}

impl Job<'_> {
    /// What this node charges for an added variable, if all prices are equal.
    pub fn paid(&self) -> f64 {
        if self.question.is_priced { self.price } else { 0.0 }
    }
}
