//! l0solve's spikes in a signal of any length.
//!
//! This crate has no supported interface of its own: use `l0solve`.

mod decay;
mod deconvolve;
mod estimate;
mod kernel;
mod many;
mod place;
mod problem;
mod prove;
mod solve;

pub use deconvolve::deconvolve;
pub use kernel::convolution::Convolution;
pub use kernel::mode::Mode;
pub use kernel::shape::Shape;
pub use many::{deconvolve_many, share_kernel};
pub use problem::baseline::Baseline;
pub use problem::outcome::{Deconvolution, Stretch};
pub use problem::remark::Remark;
pub use problem::trace::Trace;
pub use solve::in_matrix::search_with_tree;
