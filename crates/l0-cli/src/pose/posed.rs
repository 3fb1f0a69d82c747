//! A problem as its files state it, on the rows that can be used.

use std::collections::BTreeMap;

use anyhow::{Result, bail, ensure};
use l0_io::Cube;
use l0_report::Report;
use l0solve::{Matrix, Problem};

pub struct Posed {
    /// With the response if there is one, and with zeros in its place if there are several.
    pub problem: Problem,
    /// The names of the matrix's columns.
    pub names: Option<Vec<String>>,
    /// There are none if there is an image.
    pub responses: Responses,
    pub image: Option<Image>,
    /// The label of each column's group, if there are groups.
    pub classes: Vec<String>,
}

pub struct Responses {
    /// One a column, with NaN for the values that only some of them lack.
    pub matrix: Matrix,
    pub names: Option<Vec<String>>,
    /// Where and why, for each that cannot be used.
    pub faults: BTreeMap<usize, String>,
}

/// One response a pixel.
pub struct Image {
    pub cube: Cube,
    /// The bands that are the problem's rows.
    pub bands: Vec<usize>,
}

impl Posed {
    /// The name of a response, if its file has a header.
    pub fn response_name(&self, index: usize) -> Option<&str> {
        self.responses.names.as_ref().map(|names| &names[index][..])
    }

    /// Makes one problem of all the responses.
    pub(super) fn sharing_support(self) -> Result<Self> {
        ensure!(self.image.is_none(), "--shared-support takes responses as columns, not an image");
        if let Some(fault) = self.responses.faults.values().next() {
            bail!("--shared-support needs every response: {fault}");
        }
        Ok(Self { problem: self.problem.with_shared_support(&self.responses.matrix)?, ..self })
    }

    /// Refuses several responses, for the sake of an option or command that takes one.
    pub fn require_one_response(&self, by: &str) -> Result<()> {
        let count = self.responses.matrix.cols();
        ensure!(self.image.is_none(), "{by} takes one response, not an image");
        ensure!(
            count == 1 || self.problem.shares_support(),
            "{by} takes one response, not {count}; pick one with FILE:NAME"
        );
        Ok(())
    }
}

impl Responses {
    pub(super) fn none(rows: usize) -> Self {
        Self { matrix: Matrix::from_fn(rows, 0, |_, _| 0.0), names: None, faults: BTreeMap::new() }
    }

    /// How many rows a response lacks, if it can be used.
    pub fn missing(&self, col: usize) -> usize {
        let count = || self.matrix.column(col).iter().filter(|value| value.is_nan()).count();
        if self.faults.contains_key(&col) { 0 } else { count() }
    }
}

pub fn take_rows(matrix: &Matrix, rows: &[usize]) -> Matrix {
    Matrix::from_fn(rows.len(), matrix.cols(), |row, col| matrix.column(col)[rows[row]])
}

/// The report, with whatever names the files gave.
pub fn with_names(report: Report, posed: &Posed) -> Report {
    let report = report.with_names(posed.names.iter().flatten());
    posed.response_name(0).into_iter().fold(report, Report::with_response_name)
}
