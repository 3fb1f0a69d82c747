//! Parquet tables, through the parquet crate.

mod cells;
mod metadata;
mod pages;
mod table;

pub use table::{MAGIC, read};
