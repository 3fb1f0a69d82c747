//! What is asked of a deconvolution, its limits, and what it returns.

pub(crate) mod budget;
pub(crate) mod model;
pub(crate) mod outcome;
pub(crate) mod region;
pub(crate) mod trace;
pub(crate) mod watch;
