//! The spikes of one trace, in each form of output.

use l0_report::Report;
use l0_report::text::significant;
use l0_request::{Record, Value, deconvolve, record};
use l0solve::{Baseline, Deconvolution, Trace};

use crate::coefficients::Coefficients;
use crate::console;
use crate::print::solution;
use crate::print::text::table;
use crate::session::Outcome;

/// The most stretches in doubt that a summary lists.
const LISTED: usize = 6;
/// And the most events.
const LISTED_EVENTS: usize = 40;

pub struct Spikes<'a> {
    /// The trace as it was posed.
    pub trace: &'a Trace,
    pub found: &'a Deconvolution,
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
        let figures = solution::figures(&found.solution, more);
        let Some(events) = &found.events else {
            let time =
                |at: usize| trace.time(at as f64).map(|it| significant(it, 7)).unwrap_or_default();
            let name = console::plain(trace.time_name().unwrap_or_default());
            return figures
                + &solution::listing(&found.solution, ["position", &name, "amplitude"], time);
        };
        let count = events.list.len();
        let mut rows = l0_report::model::events(trace, &events.list[..count.min(LISTED_EVENTS)]);
        rows[0].iter_mut().for_each(|heading| *heading = console::plain(heading));
        let mut text =
            if count == 0 { "no events\n".into() } else { table(&">".repeat(rows[0].len()), rows) };
        if count > LISTED_EVENTS {
            text += &format!(
                "… and {} more; --output or --json gives them all\n",
                count - LISTED_EVENTS
            );
        }
        format!("{text}\n{}\n\n{figures}", l0_report::model::LOCAL_OPTIMUM.replace(". ", ".\n"))
    }

    fn json(&self) -> Record {
        let (trace, found) = (self.trace, self.found);
        let parts = [
            ("kernel", trace.estimates_kernel()),
            ("baseline", trace.baseline() != Baseline::None),
            ("noise", found.noise.is_some() && trace.noise().is_none()),
        ];
        let own = record! {
            estimated: Value::texts(parts.into_iter().filter(|part| part.1).map(|part| part.0)),
            sample_rate: trace.sample_rate(),
            axis: trace.time_name().filter(|_| trace.sample_rate().is_none()),
            kernel: trace.estimates_kernel().then_some(&found.kernel[..]),
            message: solution::failure(&found.solution),
        };
        let optional = [
            "events",
            "times",
            "sample_rate",
            "axis",
            "shape",
            "kernel",
            "baseline",
            "least_error",
            "message",
        ];
        deconvolve::answer(trace, found).and(own).optional(&optional)
    }

    fn coefficients(&self) -> Option<Coefficients> {
        let solution = &self.found.solution;
        solution.is_feasible().then(|| Coefficients::of(solution.x(), None))
    }

    fn page(&self, report: Report) -> String {
        report.deconvolution(self.trace, self.found)
    }
}
