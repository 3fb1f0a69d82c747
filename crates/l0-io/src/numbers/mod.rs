//! From a file's contents to a matrix, a vector, responses or traces.

pub mod blanks;
mod extract;
mod pairing;
mod responses;
mod traces;

pub use extract::Accept;
pub use pairing::compare_wavelengths;
pub use traces::Traces;
