//! ENVI's images and spectral libraries: a text header beside a file of bare numbers.

pub mod files;
mod frames;
mod header;
mod read;

pub use header::is_header;
pub use read::{describes, read};
