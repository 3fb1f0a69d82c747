//! The pages of a matrix problem: one solution, or the best of every size.

use l0solve::{Problem, Solution, Status, Tradeoff, TradeoffPoint};

use crate::chart::{Axis, Chart, Series};
use crate::membership::{self, Members};
use crate::page::{Column, Page, WIDTH};
use crate::text::{coefficient, count, duration, number};
use crate::{Report, fit, proof};

impl Report {
    /// The page of one solution: what was proven, the coefficients, the fit and its residuals.
    ///
    /// # Panics
    /// If `solution` has a column that `problem` lacks.
    pub fn solution(&self, problem: &Problem, solution: &Solution) -> String {
        let mut page = self.start(problem);
        proof::summarise(&mut page, solution, &[]);
        if solution.is_feasible() && problem.shares_support() {
            self.shared_coefficients(&mut page, problem, solution);
        } else if solution.is_feasible() {
            self.coefficients_and_fit(&mut page, "Coefficients", problem, solution);
        }
        self.inequalities(&mut page, problem, solution);
        page.finish()
    }

    /// The page of the best fit of every size: the curve, which columns enter at each size, and
    /// the largest size's fit.
    ///
    /// # Panics
    /// If `tradeoff` has a column that `problem` lacks.
    pub fn tradeoff(&self, problem: &Problem, tradeoff: &Tradeoff) -> String {
        let points = &tradeoff.points;
        let mut page = self.start(problem);
        let detail = match tradeoff.status {
            Status::Optimal => "At each size, no x fits better.",
            Status::OptimalWithinBound => "At each size, no x in the solver's box fits better.",
            _ => "The table gives each size's own status and gap.",
        };
        page.verdict(tradeoff.status.is_optimal(), proof::headline(tradeoff.status), detail);
        page.facts(&[("Nodes", count(tradeoff.nodes)), ("Time", duration(tradeoff.elapsed))]);

        page.heading("Misfit against size");
        page.charts(&[curve(tradeoff)]);
        let numbers = ["Size", "Misfit", "Gap", "Best for penalties"].map(Column::Numbers);
        let columns = [&numbers[..], &[Column::Words("Status")]].concat();
        page.table(&columns, points.iter().map(row), None);

        let members: Vec<Members> = points.iter().map(members).collect();
        membership::section(&mut page, &members, |column| self.name(column));
        if let Some(TradeoffPoint { size, solution, .. }) =
            points.last().filter(|it| it.solution.is_feasible())
        {
            self.coefficients_and_fit(
                &mut page,
                &format!("Coefficients at size {size}"),
                problem,
                solution,
            );
        }
        page.finish()
    }

    fn start(&self, problem: &Problem) -> Page {
        let rows = problem.matrix().rows() / (problem.matrix().cols() / problem.columns());
        let (rows, cols, goal) = (count(rows), count(problem.columns()), proof::problem(problem));
        let rows = if problem.is_quadratic() { String::new() } else { format!("{rows} rows and ") };
        self.page(&format!("{rows}{cols} columns. {goal}"), [])
    }

    /// Each inequality, with the room that `solution` leaves in it.
    fn inequalities(&self, page: &mut Page, problem: &Problem, solution: &Solution) {
        let Some(binding) = solution.binding.as_ref().filter(|_| solution.is_feasible()) else {
            return;
        };
        let (x, all) = (solution.x(), &problem.structure().inequalities);
        let sides = x.chunks(problem.columns()).flat_map(|x| {
            all.iter()
                .map(move |row| (row.weights.iter().zip(x).map(|(it, x)| it * x).sum(), row.value))
        });
        let rows = sides.enumerate().map(|(at, (sum, limit))| {
            let name = self
                .inequality_names
                .get(at % all.len())
                .cloned()
                .unwrap_or((at % all.len()).to_string());
            vec![
                name,
                number(sum),
                number(limit),
                if binding.contains(&at) { "binds" } else { "" }.into(),
            ]
        });
        page.heading("Inequalities");
        let columns = [
            Column::Words("Row"),
            Column::Numbers("Cx"),
            Column::Numbers("Limit"),
            Column::Words(""),
        ];
        page.table(&columns, Vec::from_iter(rows).into_iter(), None);
    }

    /// Each response's coefficients, and the fit of all of them end to end.
    fn shared_coefficients(&self, page: &mut Page, problem: &Problem, solution: &Solution) {
        let cols = problem.columns();
        page.heading("Coefficients");
        let rows = solution.support.iter().enumerate().map(|(at, &index)| {
            vec![
                (index / cols).to_string(),
                self.name(index % cols),
                coefficient(solution, at, number),
            ]
        });
        let columns = [
            Column::Numbers("Response, from 0"),
            Column::Words("Variable"),
            Column::Numbers("Coefficient"),
        ];
        page.table(&columns, rows, None);
        let Solution { support, coefficients, .. } = &solution.in_parts();
        let (responses, residual) =
            (problem.residual(&[], &[]), problem.residual(support, coefficients));
        fit::section(page, "responses", &responses, &residual);
    }

    fn coefficients_and_fit(
        &self,
        page: &mut Page,
        heading: &str,
        problem: &Problem,
        solution: &Solution,
    ) {
        let Solution { support, coefficients, variables, .. } = solution;
        page.heading(heading);
        if support.is_empty() {
            page.paragraph("Every coefficient is zero.");
        } else {
            let size = |at: usize| {
                solution
                    .imaginary
                    .as_ref()
                    .map_or(coefficients[at], |it| it[at].hypot(coefficients[at]))
            };
            let index = Axis::integer("column, from 0").range(-0.5, *variables as f64 - 0.5);
            let stems = Series::stems((0..support.len()).map(|at| (support[at] as f64, size(at))));
            let height = Axis::linear(if problem.is_complex() { "modulus" } else { "coefficient" });
            page.charts(&[Chart::new(index, height).size(WIDTH, 220).series(stems)]);
            let rows = (0..support.len())
                .map(|at| vec![self.name(support[at]), coefficient(solution, at, number)]);
            page.table(&[Column::Words("Variable"), Column::Numbers("Coefficient")], rows, None);
        }
        if !problem.is_quadratic() {
            let parts = solution.in_parts();
            let residual = problem.residual(&parts.support, &parts.coefficients);
            fit::section(page, &self.response_name, problem.response(), &residual);
        }
    }
}

fn curve(tradeoff: &Tradeoff) -> Chart {
    let heights = |height: fn(&Solution) -> f64| {
        tradeoff
            .points
            .iter()
            .filter(|point| point.solution.is_feasible())
            .map(move |point| (point.size as f64, height(&point.solution)))
    };
    let chart = Chart::new(Axis::integer("non-zeros allowed"), Axis::linear("misfit"))
        .size(WIDTH, fit::HEIGHT)
        .series(Series::line(heights(|solution| solution.objective)).name("best found"))
        .series(Series::markers(heights(|solution| solution.objective)).color(0));
    if tradeoff.status.is_optimal() {
        return chart;
    }
    chart.series(
        Series::line(heights(|solution| solution.lower_bound))
            .name("lower bound")
            .color(1)
            .dashed(),
    )
}

fn row(point: &TradeoffPoint) -> Vec<String> {
    let penalties = point.penalties.as_ref().map_or("none".into(), |range| {
        format!("{} to {}", number(*range.start()), number(*range.end()))
    });
    let solution = &point.solution;
    let (misfit, gap) = (number(solution.objective), proof::gap(solution.status, solution.gap()));
    vec![point.size.to_string(), misfit, gap, penalties, solution.status.to_string()]
}

fn members(point: &TradeoffPoint) -> Members<'_> {
    let Solution { support, coefficients, .. } = &point.solution;
    Members { size: point.size, variables: support, coefficients, chosen: false }
}
