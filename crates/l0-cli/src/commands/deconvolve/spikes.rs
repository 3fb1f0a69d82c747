//! The spikes of one trace, in each form of output.

use l0_report::Report;
use l0solve::{Baseline, Deconvolution, Trace};
use serde::Serialize;

use crate::coefficients::Coefficients;
use crate::print::text::number;
use crate::print::{json, solution};
use crate::session::Outcome;

/// The most stretches in doubt that a summary lists.
const LISTED: usize = 6;

pub struct Spikes<'a> {
    /// The trace as it was posed.
    pub trace: &'a Trace,
    pub found: &'a Deconvolution,
}

#[derive(Serialize)]
pub struct SpikesJson<'a> {
    #[serde(flatten)]
    solution: json::Solved<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    times: Option<Vec<f64>>,
    noise: Option<f64>,
    penalty: Option<f64>,
    windows: usize,
    in_doubt: Vec<StretchJson>,
    estimated: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sample_rate: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shape: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kernel: Option<&'a [f64]>,
    #[serde(skip_serializing_if = "<[f64]>::is_empty")]
    baseline: &'a [f64],
}

#[derive(Serialize)]
struct StretchJson {
    start: usize,
    end: usize,
    gap: f64,
}

impl<'a> Spikes<'a> {
    pub fn to_json(&self) -> SpikesJson<'a> {
        let (trace, found) = (self.trace, self.found);
        let stretches = found.in_doubt.iter().map(|it| StretchJson {
            start: it.samples.start,
            end: it.samples.end,
            gap: it.gap,
        });
        let parts = [
            ("kernel", trace.estimates_kernel()),
            ("baseline", trace.baseline() != Baseline::None),
            ("noise", found.noise.is_some() && trace.noise().is_none()),
        ];
        SpikesJson {
            solution: json::Solved::new(&found.solution, None),
            times: trace
                .sample_rate()
                .map(|rate| found.solution.support.iter().map(|&at| at as f64 / rate).collect()),
            noise: found.noise,
            penalty: found.penalty,
            windows: found.windows,
            in_doubt: stretches.collect(),
            estimated: parts.into_iter().filter(|part| part.1).map(|part| part.0).collect(),
            sample_rate: trace.sample_rate(),
            shape: found.shape.map(|shape| shape.to_string()),
            kernel: trace.estimates_kernel().then_some(&found.kernel),
            baseline: &found.baseline,
        }
    }
}

impl Outcome for Spikes<'_> {
    fn summary(&self) -> String {
        let (trace, found) = (self.trace, self.found);
        let mut more = l0_report::model::facts(trace, found);
        if !found.in_doubt.is_empty() {
            let spans = found.in_doubt.iter().take(LISTED).map(|stretch| &stretch.samples);
            let spans: Vec<_> = spans.map(|it| format!("{} to {}", it.start, it.end - 1)).collect();
            let rest = match found.in_doubt.len() - spans.len() {
                0 => String::new(),
                rest => format!(", and {rest} more"),
            };
            more.push(("in doubt", format!("samples {}{rest}", spans.join(", "))));
        }
        let time = |at: usize| {
            trace.sample_rate().map(|rate| number(at as f64 / rate)).unwrap_or_default()
        };
        let headings =
            ["position", if trace.sample_rate().is_some() { "seconds" } else { "" }, "amplitude"];
        solution::figures(&found.solution, more)
            + &solution::listing(&found.solution, headings, time)
    }

    fn json(&self) -> impl Serialize {
        self.to_json()
    }

    fn coefficients(&self) -> Option<Coefficients> {
        let solution = &self.found.solution;
        solution.is_feasible().then(|| Coefficients::of(solution.x(), None))
    }

    fn page(&self, report: Report) -> String {
        report.deconvolution(self.trace, self.found)
    }
}
