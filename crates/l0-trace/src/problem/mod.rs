//! What is asked of a deconvolution, its limits, and what it returns.

pub(crate) mod axis;
pub(crate) mod baseline;
pub(crate) mod budget;
pub(crate) mod event;
mod fitted;
mod options;
pub(crate) mod outcome;
pub(crate) mod preset;
pub(crate) mod region;
pub(crate) mod remark;
pub(crate) mod samples;
pub(crate) mod scaled;
pub(crate) mod trace;
pub(crate) mod watch;
