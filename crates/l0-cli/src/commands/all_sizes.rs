//! The result of `l0solve solve --all-sizes`.

use l0_report::Report;
use l0solve::{Solution, Tradeoff, TradeoffPoint};
use serde::Serialize;

use crate::coefficients::Coefficients;
use crate::pose::{Posed, with_names};
use crate::print::text::{duration, number, table};
use crate::print::{json, solution};
use crate::session::Outcome;

pub struct Curve<'a> {
    pub posed: &'a Posed,
    pub tradeoff: &'a Tradeoff,
}

#[derive(Serialize)]
struct CurveJson<'a> {
    status: &'static str,
    nodes: u64,
    seconds: f64,
    models: Vec<PointJson<'a>>,
}

#[derive(Serialize)]
struct PointJson<'a> {
    size: usize,
    #[serde(flatten)]
    solution: json::Solved<'a>,
    penalty_range: Option<[f64; 2]>,
}

impl Outcome for Curve<'_> {
    fn summary(&self) -> String {
        let (tradeoff, names) = (self.tradeoff, self.posed.names.as_deref());
        let header = ["size", "objective", "status", "best for penalties", "non-zeros"];
        let row = |point: &TradeoffPoint| {
            let penalties = match penalty_range(point) {
                Some([least, f64::INFINITY]) => format!("{} and above", number(least)),
                Some([least, most]) => format!("{} to {}", number(least), number(most)),
                None => "none".into(),
            };
            vec![
                point.size.to_string(),
                number(point.solution.objective),
                point.solution.status.to_string(),
                penalties,
                solution::support(&point.solution, names),
            ]
        };
        let rows = tradeoff.points.iter().map(row);
        format!(
            "{}, {} nodes in {}\n\n{}",
            solution::verdict(tradeoff.status),
            tradeoff.nodes,
            duration(tradeoff.elapsed),
            table(">><<<", [header.map(String::from).to_vec()].into_iter().chain(rows))
        )
    }

    fn json(&self) -> impl Serialize {
        let points = self.tradeoff.points.iter().map(|point| PointJson {
            size: point.size,
            solution: json::Solved::new(&point.solution, self.posed.names.as_deref()),
            penalty_range: penalty_range(point),
        });
        CurveJson {
            status: self.tradeoff.status.as_str(),
            nodes: self.tradeoff.nodes,
            seconds: self.tradeoff.elapsed.as_secs_f64(),
            models: points.collect(),
        }
    }

    fn coefficients(&self) -> Option<Coefficients> {
        // Zeros would pass for a solution.
        let x =
            |it: &Solution| if it.is_feasible() { it.x() } else { vec![f64::NAN; it.variables] };
        let vectors = self.tradeoff.points.iter().map(|point| x(&point.solution)).collect();
        Some(Coefficients { names: self.posed.names.clone(), vectors, responses: None })
    }

    fn page(&self, report: Report) -> String {
        with_names(report, self.posed).tradeoff(&self.posed.problem, self.tradeoff)
    }
}

fn penalty_range(point: &TradeoffPoint) -> Option<[f64; 2]> {
    point.penalties.as_ref().map(|range| [*range.start(), *range.end()])
}
