//! From a file's contents to a matrix, a vector, responses or traces.

pub mod blanks;
mod extract;
mod pairing;
mod per_column;
mod responses;
mod row_index;
mod traces;

pub use extract::Accept;
pub use pairing::compare_wavelengths;
pub use row_index::RowIndex;
pub use traces::Traces;
