//! What follows from the selected model: its standard errors, its dispersion, and doubts about it.

pub(crate) mod bootstrap;
pub(crate) mod dispersion;
pub(crate) mod doubts;
pub(crate) mod estimates;
