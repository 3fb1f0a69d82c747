//! Good models of every size, with no proof: stepwise selection, exchanges and tabu search.
//!
//! Nothing here has to be accurate. Each model is fitted again before it counts.

pub(crate) mod explorer;
pub(crate) mod moves;
pub(crate) mod projection;
pub(crate) mod refit;
mod span;
mod tabu;
