//! Spectral images, read and written a block of pixels at a time.

mod layout;
mod maps;
mod pixels;

pub use maps::Maps;
pub use pixels::Cube;
