//! The result of `l0solve solve --shared-support`.

use std::collections::BTreeSet;

use l0_report::Report;
use l0_report::text::coefficient;
use l0_request::{Record, Value, record};
use l0solve::Solution;

use crate::coefficients::Coefficients;
use crate::pose::{Posed, binding, with_names};
use crate::print::text::{number, table};
use crate::print::{json, solution};
use crate::session::Outcome;

/// The most responses that a summary lists.
const LISTED: usize = 8;

pub struct Shared<'a> {
    posed: &'a Posed,
    solution: &'a Solution,
    /// The solution's figures, with the columns in use as its support and no coefficients.
    columns: Solution,
}

impl<'a> Shared<'a> {
    pub fn new(posed: &'a Posed, solution: &'a Solution) -> Self {
        let (cols, mut columns) = (posed.problem.columns(), solution.clone());
        columns.support =
            BTreeSet::from_iter(solution.support.iter().map(|at| at % cols)).into_iter().collect();
        (columns.coefficients, columns.variables) = (Vec::new(), cols);
        Self { posed, solution, columns }
    }

    fn count(&self) -> usize {
        self.posed.responses.matrix.cols()
    }

    /// The place in the solution's support of a column in a response, unless it is zero there.
    fn place(&self, response: usize, col: usize) -> Option<usize> {
        self.solution.support.binary_search(&(response * self.columns.variables + col)).ok()
    }
}

impl Outcome for Shared<'_> {
    fn summary(&self) -> String {
        let (names, count) = (self.posed.names.as_deref(), self.count());
        let figures = solution::summary(
            &self.columns,
            [vec![("responses", count.to_string())], binding(self.posed, self.solution)].concat(),
            ["", ""],
            None,
        );
        if self.columns.support.is_empty() {
            return figures;
        }
        let listed = || 0..count.min(LISTED);
        let heading =
            |at| self.posed.response_name(at).map_or(format!("response {at}"), String::from);
        let header = ["index", if names.is_some() { "variable" } else { "" }].map(String::from);
        let rows = self.columns.support.iter().map(|&col| {
            let name = names.map(|names| names[col].clone()).unwrap_or_default();
            let value = |at| {
                self.place(at, col).map_or("0".into(), |it| coefficient(self.solution, it, number))
            };
            [col.to_string(), name].into_iter().chain(listed().map(value)).collect()
        });
        let header = header.into_iter().chain(listed().map(heading)).collect();
        let rest = match count.saturating_sub(LISTED) {
            0 => String::new(),
            rest => format!("… and {rest} more responses; --output or --json gives them all\n"),
        };
        let alignment = format!("><{}", ">".repeat(listed().len()));
        format!("{figures}\n{}{rest}", table(&alignment, [header].into_iter().chain(rows)))
    }

    fn json(&self) -> Record {
        let each = |values: &Vec<f64>| {
            let value = |at, col| self.place(at, col).map_or(0.0, |it| values[it]);
            let of = |at| Vec::from_iter(self.columns.support.iter().map(|&col| value(at, col)));
            Value::list((0..self.count()).map(of))
        };
        let own = record! {
            coefficients: each(&self.solution.coefficients),
            imaginary: self.solution.imaginary.as_ref().map(each),
            responses: self.posed.responses.names.as_deref(),
        };
        json::solved(&self.columns, self.posed.names.as_deref())
            .and(own)
            .optional(&["imaginary", "responses"])
    }

    fn coefficients(&self) -> Option<Coefficients> {
        let (problem, x) = (&self.posed.problem, self.solution.in_parts().x());
        self.solution.is_feasible().then(|| Coefficients {
            names: self.posed.names.clone(),
            vectors: x.chunks(problem.matrix().cols()).map(Vec::from).collect(),
            responses: self.posed.responses.names.clone(),
            is_complex: problem.is_complex(),
        })
    }

    fn page(&self, report: Report) -> String {
        with_names(report, self.posed).solution(&self.posed.problem, self.solution)
    }
}
