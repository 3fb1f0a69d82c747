//! The kernel, and the matrix that it makes.

pub(crate) mod convolution;
pub(crate) mod mode;
pub(crate) mod shape;
