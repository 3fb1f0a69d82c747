//! Notes on numbers that are probably not data.

use l0_io::suspects::{Code, describe, labelling_columns};
use pyo3::prelude::*;

use crate::input::{self, Table};

type ColumnNote = (usize, String);

/// What the columns of `table` hold that looks like a no-data code, and which of them look like
/// an axis or an identifier.
#[pyfunction]
pub fn suspects(table: Table<'_>, names: Option<Vec<String>>) -> (Option<String>, Vec<ColumnNote>) {
    let matrix = input::matrix(&table);
    let names = names.as_deref().filter(|names| names.len() == matrix.cols());
    let code = Code::find(&matrix, 1.0).map(Code::spelled);
    let said = |(col, kind)| (col, format!("{} looks like {kind}", describe(col, names)));
    (code, labelling_columns(&matrix, names).into_iter().map(said).collect())
}
