//! Reads matrices, vectors and tables from files as people save them.
//!
//! A [`Reader`] takes delimited or whitespace text, workbooks, Parquet, NumPy's and MATLAB's
//! arrays, WAV, SEG-Y and ENVI, with or without gzip, and tells them apart by their contents.
//! Whatever it leaves out it mentions in a note; whatever has two readings is an [`Error`] that
//! names the option to settle it.
//!
//! ```
//! use l0_io::{Reader, Roles, Source};
//!
//! let text = "House sales\n\nsize;town;price\n80,5;Lyon;310\n64;Nantes;215\n;Lyon;400\n";
//! let source = Source::from_bytes("houses.csv", text);
//! let table = Reader::new().table(&source, &Roles::new("Price"))?;
//! assert_eq!(table.names, ["size", "town=Nantes"]);
//! assert_eq!(table.predictors.column(0), [80.5, 64.0]);
//! assert_eq!(table.dropped_rows, 1);
//! # Ok::<(), l0_io::Error>(())
//! ```

#[macro_use]
extern crate l0_core;

mod binary;
mod charset;
mod column_index;
mod columns;
mod cube;
mod error;
pub mod export;
mod format;
mod grid;
mod guard;
mod gzip;
mod labels;
mod limits;
mod load;
mod missing;
mod names;
mod numbers;
mod options;
mod output;
mod reader;
mod segy_headers;
mod source;
mod spool;
#[doc(hidden)]
pub mod suspects;
mod table;
mod text;

pub use columns::Columns;
pub use cube::{Cube, Maps};
pub use error::Error;
pub use l0_core::Matrix;
pub use numbers::{RowIndex, Traces};
pub use options::{Decimal, Options};
pub use output::OutputFile;
pub use reader::{Reader, Responses};
pub use source::Source;
pub use table::{Outcome, Roles, Table};

#[doc(hidden)]
pub use binary::npy::{
    write_complex_header as write_complex_npy_header, write_header as write_npy_header,
};
#[doc(hidden)]
pub use column_index::ColumnIndex;
#[doc(hidden)]
pub use error::flag;
#[doc(hidden)]
pub use labels::find_columns;
#[doc(hidden)]
pub use segy_headers::SegyHeaders;
#[doc(hidden)]
pub use source::Cells;
#[doc(hidden)]
pub use table::{Encoding, Input, NewRows};
