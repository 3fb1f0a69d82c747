//! The result of `l0solve solve --shared-support`.

use l0_report::Report;
use l0_request::{Record, Value, record};
use l0solve::Solution;

use crate::coefficients::Coefficients;
use crate::pose::{Posed, with_names};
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
    /// The x of each response.
    vectors: Vec<Vec<f64>>,
}

impl<'a> Shared<'a> {
    pub fn new(posed: &'a Posed, solution: &'a Solution) -> Self {
        let cols = posed.problem.matrix().cols();
        let vectors: Vec<Vec<f64>> = solution.x().chunks(cols).map(Vec::from).collect();
        let mut columns = solution.clone();
        columns.support = (0..cols).filter(|&col| vectors.iter().any(|x| x[col] != 0.0)).collect();
        (columns.coefficients, columns.variables) = (Vec::new(), cols);
        Self { posed, solution, columns, vectors }
    }
}

impl Outcome for Shared<'_> {
    fn summary(&self) -> String {
        let (names, count) = (self.posed.names.as_deref(), self.vectors.len());
        let figures = solution::summary(
            &self.columns,
            vec![("responses", count.to_string())],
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
            [col.to_string(), name]
                .into_iter()
                .chain(listed().map(|at| number(self.vectors[at][col])))
                .collect()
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
        let on_support =
            |x: &Vec<f64>| Vec::from_iter(self.columns.support.iter().map(|&col| x[col]));
        let each = Value::list(self.vectors.iter().map(on_support));
        let own = record! { coefficients: each, responses: self.posed.responses.names.as_deref() };
        json::solved(&self.columns, self.posed.names.as_deref()).and(own).optional(&["responses"])
    }

    fn coefficients(&self) -> Option<Coefficients> {
        let (names, vectors) = (self.posed.names.clone(), self.vectors.clone());
        let responses = self.posed.responses.names.clone();
        self.solution.is_feasible().then_some(Coefficients { names, vectors, responses })
    }

    fn page(&self, report: Report) -> String {
        with_names(report, self.posed).solution(&self.posed.problem, self.solution)
    }
}
