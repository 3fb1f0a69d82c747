//! The result of `l0solve solve --all-sizes`.

use l0_report::Report;
use l0_request::{Record, Value, record, solve};
use l0solve::{Tradeoff, TradeoffPoint};

use crate::coefficients::Coefficients;
use crate::pose::{Posed, with_names};
use crate::print::text::{duration, number, table};
use crate::print::{json, solution};
use crate::session::Outcome;

pub struct Curve<'a> {
    pub posed: &'a Posed,
    pub tradeoff: &'a Tradeoff,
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

    fn json(&self) -> Record {
        let point = |point: &TradeoffPoint| {
            record! { size: point.size }
                .and(json::solved(&point.solution, self.posed.names.as_deref()))
                .and(record! { penalty_range: penalty_range(point).map(Vec::from) })
        };
        record! {
            status: self.tradeoff.status.as_str(),
            nodes: self.tradeoff.nodes,
            seconds: self.tradeoff.elapsed.as_secs_f64(),
            models: Value::list(self.tradeoff.points.iter().map(point)),
        }
    }

    fn coefficients(&self) -> Option<Coefficients> {
        let vectors = self.tradeoff.points.iter().map(|point| solve::x(&point.solution)).collect();
        Some(Coefficients {
            names: self.posed.names.clone(),
            vectors,
            responses: None,
            is_complex: self.posed.problem.is_complex(),
        })
    }

    fn page(&self, report: Report) -> String {
        with_names(report, self.posed).tradeoff(&self.posed.problem, self.tradeoff)
    }
}

fn penalty_range(point: &TradeoffPoint) -> Option<[f64; 2]> {
    point.penalties.as_ref().map(|range| [*range.start(), *range.end()])
}
