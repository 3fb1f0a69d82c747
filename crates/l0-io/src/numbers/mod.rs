//! From a file's contents to a matrix, a vector, responses or traces.

mod axis;
pub mod blanks;
mod extract;
mod pairing;
mod per_column;
mod responses;
mod row_index;
mod trace_axis;
mod traces;

pub use axis::Axis;
pub use extract::Accept;
pub use row_index::RowIndex;
pub use traces::Traces;
