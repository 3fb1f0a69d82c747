//! Binary formats: NumPy's, MATLAB's and Excel's.

pub mod archive;
pub mod mat;
pub mod npy;
mod shape;
pub mod xlsx;
