//! Excel workbooks, streamed a cell at a time through calamine.

mod book;
mod cells;
mod merges;
mod rows;

pub use book::read;
