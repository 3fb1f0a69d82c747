//! Notes on numbers that are probably not data.

use l0_io::suspects::{Code, describe, labelling_columns};
use pyo3::prelude::*;

use crate::bad_input;
use crate::input::{self, Table};

type ColumnNote = (usize, String);

/// What the columns of `table` hold that looks like a no-data code, and which of them look like
/// an axis or an identifier.
#[pyfunction]
pub fn suspects(
    table: Table<'_>,
    names: Option<Vec<String>>,
) -> PyResult<(Option<String>, Vec<ColumnNote>)> {
    let matrix = input::matrix(&table).map_err(bad_input)?;
    let names = names.as_deref().filter(|names| names.len() == matrix.cols());
    let code = Code::find(&matrix, 1.0).map(Code::spelled);
    let said = |(col, kind)| (col, format!("{} looks like {kind}", describe(col, names)));
    Ok((code, labelling_columns(&matrix, names).into_iter().map(said).collect()))
}
