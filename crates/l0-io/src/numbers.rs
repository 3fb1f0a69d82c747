//! From a file's contents to a matrix, a vector or a set of responses.

use std::collections::BTreeMap;

use l0_core::Matrix;

use crate::error::{Fault, Result, counted, fail};
use crate::grid::{Grid, Kind};
use crate::limits::shaped;
use crate::load::Contents;
use crate::table::Variables;
use crate::{limits, names};

/// A matrix, and the names of its columns if its file has a header.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Columns {
    /// The numbers.
    pub matrix: Matrix,
    /// One name for each column.
    pub names: Option<Vec<String>>,
    /// Where and why, for each column that is not all finite numbers. Only
    /// [`Reader::responses`](crate::Reader::responses) lets such columns through.
    pub faults: BTreeMap<usize, String>,
}

impl Columns {
    /// A matrix to fit with. Labels are left out, and other text becomes indicators.
    pub(crate) fn of_predictors(grid: &mut Grid) -> Result<Self> {
        let mut variables = Variables::new(grid.rows);
        for col in 0..grid.columns.len() {
            let kind = grid.kind(col)?;
            variables.add(grid, col, kind)?;
        }
        if let Some(gap) = variables.gaps().iter().min_by_key(|gap| gap.first_row) {
            fail!("{}: {}", grid.place(gap.first_row, gap.col), complaint(f64::NAN));
        }
        let (matrix, names, _) = variables.into_matrix(grid, &[])?;
        Ok(Self { matrix, names: grid.header.is_some().then_some(names), faults: BTreeMap::new() })
    }

    /// The columns of numbers, or the one named, with each value that `is_valid` refuses a fault.
    pub(crate) fn of(
        contents: &mut Contents,
        column: Option<&str>,
        is_valid: fn(f64) -> bool,
    ) -> Result<Self> {
        match contents {
            Contents::Grid(grid) => Self::of_grid(grid, column, is_valid),
            Contents::Array(array) => {
                let mut matrix = std::mem::replace(array, Matrix::from_fn(0, 0, |_, _| 0.0));
                if let Some(wanted) = column {
                    let numbers = 1..=matrix.cols();
                    let Some(number) = wanted.parse().ok().filter(|it| numbers.contains(it)) else {
                        fail!("the array's columns go by their numbers, 1 to {}", numbers.end());
                    };
                    let column = matrix.column(number - 1);
                    matrix = Matrix::from_fn(column.len(), 1, |row, _| column[row]);
                }
                Ok(Self::of_array(matrix, is_valid))
            }
        }
    }

    fn of_array(matrix: Matrix, is_valid: fn(f64) -> bool) -> Self {
        let fault = |col: usize| {
            let values = matrix.column(col);
            let row = values.iter().position(|&value| !is_valid(value))?;
            Some((col, format!("row {}, column {}: {}", row + 1, col + 1, complaint(values[row]))))
        };
        Self { faults: (0..matrix.cols()).filter_map(fault).collect(), names: None, matrix }
    }

    fn of_grid(grid: &mut Grid, column: Option<&str>, is_valid: fn(f64) -> bool) -> Result<Self> {
        let mut used: Vec<usize> = (0..grid.columns.len()).collect();
        if let Some(wanted) = column {
            used = vec![grid.find(wanted)?];
        } else if used.len() > 1 {
            used.retain(|&col| {
                let Ok(Kind::Ignored(reason)) = grid.kind(col) else { return true };
                grid.notes.push(format!("left out {}, which {reason}", grid.describe(col)));
                false
            });
        }
        if used.is_empty() {
            fail!("there is no column of numbers");
        }
        let mut values = limits::allocate(grid.rows, used.len())?;
        let mut faults = BTreeMap::new();
        for (index, &col) in used.iter().enumerate() {
            match grid.take_numbers(col) {
                Ok(numbers) => {
                    if let Some(row) = numbers.iter().position(|&value| !is_valid(value)) {
                        let cause = complaint(numbers[row]);
                        faults.insert(index, format!("{}: {cause}", grid.place(row, col)));
                    }
                    values.extend(numbers);
                }
                Err(Fault(cause)) => {
                    faults.insert(index, cause);
                    // Words are NaN already; an unsettled decimal mark spoils the whole column.
                    let is_unsettled = grid.columns[col].words.is_none();
                    let kept = grid.columns[col].values.iter();
                    values.extend(kept.map(|&value| if is_unsettled { f64::NAN } else { value }));
                }
            }
        }
        let names = grid.header.is_some().then(|| used.iter().map(|&col| grid.name(col)).collect());
        Ok(Self { matrix: shaped(grid.rows, used.len(), values)?, names, faults })
    }

    /// These columns, if none has a fault.
    pub(crate) fn sound(mut self) -> Result<Self> {
        match self.faults.pop_first() {
            Some((_, cause)) => Err(Fault(cause)),
            None => Ok(self),
        }
    }

    /// The one column, or the one row.
    pub(crate) fn into_vector(self) -> Result<Vec<f64>> {
        let (rows, cols) = (self.matrix.rows(), self.matrix.cols());
        if rows > 1 && cols > 1 {
            let choices = self.names.as_deref().map_or(format!("1 to {cols}"), names::list);
            fail!(
                "one column is needed, but there are {cols} ({choices}); pick one with FILE:NAME"
            );
        }
        Ok(self.sound()?.matrix.into_column_major())
    }

    /// These numbers as columns of `length` values, however they were saved.
    pub(crate) fn into_responses(self, length: usize, notes: &mut Vec<String>) -> Result<Self> {
        let (rows, cols) = (self.matrix.rows(), self.matrix.cols());
        let is_numbered = || (0..cols).all(|col| self.matrix.column(col)[0] == col as f64);
        let responses = if rows == length {
            self
        } else if rows == 1 && cols == length {
            let values = self.into_vector()?;
            Self::of_array(shaped(length, 1, values)?, f64::is_finite)
        } else if cols == length {
            notes.push(format!("took each of the {rows} rows for a response"));
            let turned = Matrix::from_fn(cols, rows, |row, col| self.matrix.column(row)[col]);
            Self::of_array(turned, f64::is_finite)
        } else {
            let hint = match (&self.names, self.faults.values().next()) {
                (None, _) if rows == length + 1 && is_numbered() => {
                    "; if the first row is the header that pandas writes, pass --header=others"
                        .into()
                }
                (Some(names), _) if rows + 1 == length => {
                    format!("; {} was taken for the header", names::list(names))
                }
                (_, Some(fault)) => format!("; and at {fault}"),
                _ => String::new(),
            };
            let found = match (rows, cols) {
                (1, count) | (count, 1) => counted(count, "value"),
                _ => format!("{rows} rows and {cols} columns"),
            };
            fail!("the response has {found}, but the matrix has {}{hint}", counted(length, "row"));
        };
        let is_hopeless = responses.faults.len() == responses.matrix.cols();
        if is_hopeless { responses.sound() } else { Ok(responses) }
    }
}

fn complaint(value: f64) -> &'static str {
    if value.is_nan() { "the value is missing (empty, NA or NaN)" } else { "the value is infinite" }
}
