//! The columns of a file, with their names and the places that they came from.

use l0_core::notice::Notice;

use super::column::Column;
use super::convention::Convention;
use super::request::Request;
use crate::columns::Columns;
use crate::error::{Result, fail, quote};
use crate::missing::Codes;
use crate::names;

#[derive(Debug, Default)]
pub struct Grid {
    /// The header, if there is one. A column without a name has the empty one.
    pub header: Option<Vec<String>>,
    pub columns: Vec<Column>,
    pub rows: usize,
    /// The blank lines that have data below them.
    pub blanks: Vec<Blank>,
    /// Whether nothing but blank lines, and at least one, are above the data.
    pub opens_with_blank: bool,
    /// The first label and the step, if the file numbers the rows outside any column.
    pub numbering: Option<(i64, i64)>,
    pub notes: Vec<Notice>,
    /// What messages call a row.
    pub unit: &'static str,
    /// The number of empty columns to the left of the first.
    pub(super) margin: usize,
    pub(super) jumps: Vec<(usize, usize)>,
    pub(super) convention: Convention,
    pub(super) codes: Codes,
}

/// A run of blank lines.
#[derive(Clone, Copy, Debug)]
pub struct Blank {
    pub line: usize,
    /// The row of data below them.
    pub row: usize,
    pub count: usize,
    /// Whether each has an empty cell for every column.
    pub has_cells: bool,
}

impl Grid {
    pub fn from_array(array: Columns) -> Self {
        let Columns { matrix, names: header, .. } = array;
        let column = |col| Column::of_numbers(matrix.column(col).to_vec());
        let columns = (0..matrix.cols()).map(column).collect();
        Self { header, columns, rows: matrix.rows(), unit: "row", ..Self::default() }
    }

    /// Named columns of equal length, of which there is at least one.
    pub fn from_columns(
        names: Vec<String>,
        columns: Vec<Column>,
        notes: Vec<Notice>,
        request: Request<'_>,
    ) -> Self {
        Self {
            header: Some(names),
            rows: columns[0].values.len(),
            convention: Convention::new(&columns, request, None),
            codes: Codes::among(&request.options.missing),
            columns,
            notes,
            unit: "row",
            ..Self::default()
        }
    }

    /// A column's name: `x1`, `x2` and so on where there is none.
    pub fn name(&self, col: usize) -> String {
        match self.header.as_ref().map(|names| &names[col]) {
            Some(name) if !name.is_empty() => name.clone(),
            _ => format!("x{}", col + 1),
        }
    }

    pub fn names(&self) -> Vec<String> {
        (0..self.columns.len()).map(|col| self.name(col)).collect()
    }

    pub fn find(&self, wanted: &str) -> Result<usize> {
        match names::find_column(&self.names(), wanted) {
            Err(_) if self.header.is_none() => fail!(
                "there is no column {}: no header was found, so the columns go by their numbers, \
                 1 to {} (see --header and --skip-rows)",
                quote(wanted),
                self.columns.len()
            ),
            found => found,
        }
    }

    /// A column as messages refer to it: `column 3 ("size")`.
    pub fn describe(&self, col: usize) -> String {
        let number = self.margin + col + 1;
        match self.header.as_ref().map(|names| &names[col]) {
            Some(name) if !name.is_empty() => format!("column {number} ({})", quote(name)),
            _ => format!("column {number}"),
        }
    }

    /// The line of the file that a row starts on.
    pub fn line(&self, row: usize) -> usize {
        let jumps = &self.jumps[..self.jumps.partition_point(|&(first, _)| first <= row)];
        jumps.last().map_or(row + 1, |(first, line)| line + row - first)
    }

    /// A cell as messages refer to it: `line 5, column 3 ("size")`.
    pub fn place(&self, row: usize, col: usize) -> String {
        format!("{} {}, {}", self.unit, self.line(row), self.describe(col))
    }
}
