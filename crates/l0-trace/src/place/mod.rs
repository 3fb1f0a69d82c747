//! Local search for the spikes.

pub(crate) mod band;
pub(crate) mod descent;
pub(crate) mod exchange;
pub(crate) mod frontier;
pub(crate) mod refit;
pub(crate) mod train;
