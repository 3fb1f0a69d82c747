//! l0solve's spikes in a signal of any length.
//!
//! This crate has no supported interface of its own: use `l0solve`.

mod decay;
mod deconvolve;
mod estimate;
mod events;
mod kernel;
mod many;
mod place;
mod problem;
mod prove;
mod solve;
mod stages;

pub use deconvolve::{deconvolve, deconvolve_many};
pub use kernel::convolution::Convolution;
pub use kernel::mode::Mode;
pub use kernel::shape::Shape;
pub use many::share_kernel;
pub use problem::axis::SampleAxis;
pub use problem::baseline::Baseline;
pub use problem::event::{Event, Events, Measured, Vary};
pub use problem::outcome::{Deconvolution, Stretch};
pub use problem::preset::Preset;
pub use problem::remark::Remark;
pub use problem::trace::Trace;
pub use solve::in_matrix::search_with_tree;
