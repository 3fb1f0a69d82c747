//! Takes the columns of numbers out of a file's contents.

use std::collections::BTreeMap;

use l0_core::Matrix;

use crate::binary::{Array, Dense};
use crate::columns::Columns;
use crate::error::{Fault, Result, fail};
use crate::grid::{Grid, Kind};
use crate::load::Contents;
use crate::table::Variables;
use crate::{limits, names};

/// What a file may hold besides finite numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Accept {
    Finite,
    Infinities,
    /// Missing values, which stay in place as NaN. The rows keep their labels.
    Gaps,
}

impl Accept {
    /// The first value that is not accepted, and why.
    fn refuse(self, values: &[f64]) -> Option<(usize, &'static str)> {
        let is_refused = |value: &f64| match self {
            Self::Finite => !value.is_finite(),
            Self::Infinities => value.is_nan(),
            Self::Gaps => value.is_infinite(),
        };
        let row = values.iter().position(is_refused)?;
        Some((row, if values[row].is_nan() { MISSING } else { "the value is infinite" }))
    }
}

const MISSING: &str = "the value is missing (empty, NA or NaN)";
const NOT_FINITE: &str = "the value is not a finite number";

impl Columns {
    /// A matrix to fit with. Labels are left out, and other text becomes indicators.
    pub(crate) fn of_predictors(grid: &mut Grid, accept: Accept) -> Result<Self> {
        let row_labels = if accept == Accept::Gaps { grid.row_labels() } else { None };
        let (mut variables, labels) = (Variables::new(grid.rows), grid.label_column());
        for col in 0..grid.columns.len() {
            let kind = grid.kind_beside(col, labels)?;
            variables.add(grid, col, kind)?;
        }
        if accept == Accept::Gaps {
            variables.keep_all_rows();
        } else if let Some(gap) = variables.gaps().iter().min_by_key(|gap| gap.first_row) {
            fail!("{}: {MISSING}", grid.place(gap.first_row, gap.col));
        }
        let crate::table::Laid { matrix, names, .. } = variables.into_matrix(grid, &[])?;
        Ok(Self { names: grid.header.is_some().then_some(names), row_labels, ..Self::new(matrix) })
    }

    /// The columns of numbers, or the one named, with each value that is not accepted a fault.
    pub(crate) fn of(
        contents: &mut Contents,
        column: Option<&str>,
        accept: Accept,
    ) -> Result<Self> {
        let mut columns = match contents {
            Contents::Grid(grid) => return Self::of_grid(grid, column, accept),
            Contents::Array(Array::Matrix(columns)) => columns.take(),
            Contents::Array(Array::Cube(raster)) => return Err(Dense::no_matrix(&raster.axes)),
        };
        if let Some(wanted) = column {
            columns = columns.picked(wanted, "the array's columns")?;
        }
        let fault = |col: usize| {
            let (row, cause) = accept.refuse(columns.matrix.column(col))?;
            Some((col, format!("row {}, column {}: {cause}", row + 1, col + 1)))
        };
        columns.faults = (0..columns.matrix.cols()).filter_map(fault).collect();
        Ok(columns)
    }

    /// The one column that has this name or number. They are called `what`.
    pub(super) fn picked(self, wanted: &str, what: &str) -> Result<Self> {
        let numbers = 1..=self.matrix.cols();
        let col = match (&self.names, wanted.parse()) {
            (Some(names), Ok(number))
                if numbers.contains(&number) && !names.iter().any(|it| it == wanted) =>
            {
                number - 1
            }
            (Some(names), _) => names::find_column(names, wanted)?,
            (None, Ok(number)) if numbers.contains(&number) => number - 1,
            _ => fail!("{what} go by their numbers, 1 to {}", numbers.end()),
        };
        Ok(self.retain(|other| other == col))
    }

    fn of_grid(grid: &mut Grid, column: Option<&str>, accept: Accept) -> Result<Self> {
        let mut used: Vec<usize> = (0..grid.columns.len()).collect();
        if let Some(wanted) = column {
            used = vec![grid.find(wanted)?];
        } else if used.len() > 1 {
            let labels = grid.label_column();
            used.retain(|&col| {
                let column = &grid.columns[col];
                let is_text = !column.is_logical() && column.numbers().next().is_none();
                let reason = match grid.kind_beside(col, labels) {
                    Ok(Kind::Ignored(reason)) => reason,
                    Ok(Kind::Category) if is_text && grid.header.is_some() => "is text",
                    _ => return true,
                };
                grid.notes.push(grid.left_out(col, reason));
                false
            });
        }
        if used.is_empty() {
            fail!("there is no column of numbers");
        }
        let row_labels = if accept == Accept::Gaps { grid.row_labels() } else { None };
        // A word must not pass for a missing value, even once the rows have become columns.
        let spoilt = if accept == Accept::Gaps { f64::INFINITY } else { f64::NAN };
        let mut values = limits::allocate(grid.rows, used.len())?;
        let mut faults = BTreeMap::new();
        for (index, &col) in used.iter().enumerate() {
            match grid.take_numbers(col) {
                Ok(numbers) => {
                    if let Some((row, cause)) = accept.refuse(&numbers) {
                        faults.insert(index, format!("{}: {cause}", grid.place(row, col)));
                    }
                    values.extend(numbers);
                }
                Err(fault) => {
                    faults.insert(index, fault.to_string());
                    values.extend(grid.salvage_numbers(col, spoilt));
                }
            }
        }
        let names = grid.header.is_some().then(|| used.iter().map(|&col| grid.name(col)).collect());
        let matrix = limits::shaped(grid.rows, used.len(), values)?;
        Ok(Self { names, faults, row_labels, ..Self::new(matrix) })
    }

    /// The same numbers with the rows as columns.
    pub(super) fn turned(self, accept: Accept) -> Result<Self> {
        let (rows, cols) = (self.matrix.rows(), self.matrix.cols());
        let turn = |it: &Matrix| Matrix::from_fn(cols, rows, |row, col| it.column(row)[col]);
        let (matrix, imaginary) = (turn(&self.matrix), self.imaginary.as_ref().map(turn));
        let fault = |row: usize| {
            let (col, _) = accept.refuse(matrix.column(row))?;
            let cause = if matrix.column(row)[col].is_nan() { MISSING } else { NOT_FINITE };
            Some((row, format!("row {}, column {}: {cause}", row + 1, col + 1)))
        };
        let faults: BTreeMap<_, _> = (0..rows).filter_map(fault).collect();
        // The faults of the file's own columns name their lines.
        let original = if faults.len() == rows { self.sound()? } else { self };
        let (names, row_labels) = (original.row_labels, original.names);
        Ok(Self { names, row_labels, faults, imaginary, ..Self::new(matrix) })
    }

    /// These columns, if none has a fault.
    pub(crate) fn sound(mut self) -> Result<Self> {
        match self.faults.pop_first() {
            Some((_, cause)) => Err(Fault::new(cause)),
            None => Ok(self),
        }
    }

    /// These columns, if some have no fault. One with no value at all has a fault.
    pub(super) fn with_hope(mut self) -> Result<Self> {
        for col in 0..self.matrix.cols() {
            if self.matrix.column(col).iter().all(|value| value.is_nan()) {
                self.faults.entry(col).or_insert_with(|| "every value is missing".into());
            }
        }
        if self.faults.len() == self.matrix.cols() { self.sound() } else { Ok(self) }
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
}
