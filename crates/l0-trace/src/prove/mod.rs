//! The lower bound of the penalty form.

pub(crate) mod answer;
pub(crate) mod convex;
pub(crate) mod cut;
#[cfg(test)]
mod laws;
pub(crate) mod ledger;
pub(crate) mod piece;
pub(crate) mod placement;
pub(crate) mod proof;
