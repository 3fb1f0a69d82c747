//! Binary formats: arrays, recordings, images and workbooks.

pub mod archive;
mod dense;
mod element;
pub mod envi;
pub mod mat;
pub mod npy;
pub mod parquet;
mod raster;
pub mod segy;
mod sparse;
pub mod wav;
pub mod xlsx;

pub use dense::{Array, Dense};
pub use raster::Raster;
