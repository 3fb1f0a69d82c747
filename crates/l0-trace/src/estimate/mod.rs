//! What the user left to be estimated: the kernel, the baseline, the noise and the penalty.

pub(crate) mod adjust;
mod crowding;
pub(crate) mod draft;
mod family;
pub(crate) mod guess;
pub(crate) mod noise;
pub(crate) mod penalty;
mod placer;
pub(crate) mod remarks;
pub(crate) mod ridge;
pub(crate) mod spectrum;
pub(crate) mod spline;
pub(crate) mod steps;
mod variance;
mod width;
