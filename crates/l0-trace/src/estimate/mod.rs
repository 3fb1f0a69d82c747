//! What the user left to be estimated: the kernel, the baseline, the noise and the penalty.

mod adjust;
mod crowding;
pub(crate) mod draft;
mod family;
mod guess;
pub(crate) mod noise;
pub(crate) mod penalty;
mod placer;
pub(crate) mod remarks;
mod spline;
mod variance;
mod width;
