//! A problem as its files state it, on the rows that can be used.

use std::collections::BTreeMap;

use anyhow::{Result, bail, ensure};
use l0_io::Cube;
use l0_report::Report;
use l0solve::{Matrix, Problem, Solution};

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
    pub inequality_names: Option<Vec<String>>,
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
    /// With the problem's own response.
    pub(super) fn new(problem: Problem, names: Option<Vec<String>>) -> Self {
        let own = problem.response();
        let matrix = Matrix::from_fn(own.len(), 1, |row, _| own[row]);
        let responses = Responses { matrix, ..Responses::none(0) };
        Self { problem, names, responses, image: None, classes: Vec::new(), inequality_names: None }
    }

    /// How many rows a response lacks. A complex one is two of the problem's.
    pub fn dropped_rows(&self, index: usize) -> usize {
        self.responses.missing(index) >> u8::from(self.problem.is_complex())
    }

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
    let report = report.with_inequality_names(posed.inequality_names.iter().flatten());
    posed.response_name(0).into_iter().fold(report, Report::with_response_name)
}

/// The line of a summary on the inequalities that bind, if there are inequalities.
pub fn binding(posed: &Posed, solution: &Solution) -> Vec<(&'static str, String)> {
    /// The most that it names.
    const LISTED: usize = 12;
    let Some(rows) = solution.binding.as_ref().filter(|_| solution.is_feasible()) else {
        return Vec::new();
    };
    let count = posed.problem.structure().inequalities.len();
    let name = |row: &usize| {
        posed.inequality_names.as_ref().map_or(row.to_string(), |it| it[row % count].clone())
    };
    let names = Vec::from_iter(rows.iter().take(LISTED).map(name)).join(", ");
    let (all, more) = (
        count * solution.variables / posed.problem.columns(),
        if rows.len() > LISTED { ", …" } else { "" },
    );
    let which = if rows.is_empty() { String::new() } else { format!(": {names}{more}") };
    vec![("binding", format!("{} of {all} inequalities{which}", rows.len()))]
}
