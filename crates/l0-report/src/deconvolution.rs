//! The page of a deconvolved trace.

use std::ops::Range;

use l0solve::{Deconvolution, Mode, Remark, Sparsity, Stretch, Trace};

use crate::chart::{Axis, Chart, Series};
use crate::fit::indexed;
use crate::page::{Column, Page, WIDTH};
use crate::text::{count, number, percent, significant};
use crate::trace_plots::{Plots, visible};
use crate::{Report, model, proof};

impl Report {
    /// The page of a trace: what was proven, the signal, fit, spikes and residual, and the
    /// stretches in doubt. A long trace also gets close-ups.
    pub fn deconvolution(&self, trace: &Trace, found: &Deconvolution) -> String {
        let solution = &found.solution;
        let (samples, taps, mode) = (trace.signal().len(), found.kernel.len(), trace.mode());
        let sparsity = trace.sparsity().or(found.penalty.map(Sparsity::Penalty));
        let goal = sparsity.map(|sparsity| proof::goal(sparsity, found.ridge)).unwrap_or_default();
        let subtitle =
            format!("{} samples, a kernel of {}, mode {mode}. {goal}", count(samples), count(taps));
        let mut page = self.page(&subtitle, found.remarks.iter().map(Remark::notice));
        if let Some(events) = &found.events {
            let plots = Plots::new(trace, found, Some(events));
            page.heading("Events");
            page.paragraph(model::LOCAL_OPTIMUM);
            plots.whole(&mut page);
            list_events(&mut page, model::events(trace, &events.list));
            plots.closely(&mut page);
            page.heading("The spikes that they came from");
        }
        let model = model::facts(trace, found);
        let labels =
            Vec::from_iter(model.iter().map(|fact| fact.0[..1].to_uppercase() + &fact.0[1..]));
        let facts = labels.iter().zip(model).map(|(label, fact)| (&label[..], fact.1));
        proof::summarise(&mut page, solution, &facts.collect::<Vec<_>>());

        let plots = Plots::new(trace, found, None);
        page.heading("The whole trace");
        let part = if mode == Mode::Causal { "start" } else { "middle" };
        page.paragraph(&format!("Each spike is drawn under the {part} of its kernel."));
        plots.whole(&mut page);
        if found.events.is_none() {
            plots.closely(&mut page);
        }
        if trace.estimates_kernel() {
            draw_kernel(&mut page, "The estimated kernel", &found.kernel);
        }
        list_doubts(&mut page, found);
        list_spikes(&mut page, found, trace);
        page.finish()
    }
}

pub(crate) fn draw_kernel(page: &mut Page, heading: &str, kernel: &[f64]) {
    let (taps, chart) =
        (visible(kernel), Chart::new(Axis::integer("tap, from 0"), Axis::linear("")));
    page.heading(heading);
    page.charts(&[chart
        .size(WIDTH / 2, 200)
        .series(Series::line(indexed(taps.start, &kernel[taps])))]);
}

fn list_doubts(page: &mut Page, found: &Deconvolution) {
    if found.in_doubt.is_empty() {
        return;
    }
    let mut doubts: Vec<&Stretch> = found.in_doubt.iter().collect();
    doubts.sort_by(|a, b| b.gap.total_cmp(&a.gap));
    let total: f64 = doubts.iter().map(|doubt| doubt.gap).sum();
    page.heading("Stretches in doubt");
    page.paragraph("The gap comes from these stretches, which are shaded in the plots. The largest come first.");
    let row = |doubt: &Stretch| {
        let Range { start, end } = doubt.samples;
        vec![count(start), count(end - 1), number(doubt.gap), percent(doubt.gap / total)]
    };
    let columns = ["First sample", "Last sample", "Gap", "Share"].map(Column::Numbers);
    page.table(&columns, doubts.into_iter().map(row), None);
}

fn list_spikes(page: &mut Page, found: &Deconvolution, trace: &Trace) {
    let solution = &found.solution;
    page.heading("Spikes");
    if solution.support.is_empty() {
        return page.paragraph("There are none.");
    }
    let rows = solution.support.iter().zip(&solution.coefficients).map(|(&index, &amplitude)| {
        let time = trace.time(index as f64).map(|time| significant(time, 7));
        [count(index), number(amplitude)].into_iter().chain(time).collect()
    });
    let time = trace.time_name().map(|name| if name == "seconds" { "Seconds" } else { name });
    let columns = ["Index in x, from 0", "Amplitude"].into_iter().chain(time);
    page.table(&Vec::from_iter(columns.map(Column::Numbers)), rows, None);
}

/// `rows` begin with their headings.
pub(crate) fn list_events(page: &mut Page, rows: Vec<Vec<String>>) {
    let columns = Vec::from_iter(rows[0].iter().map(|name| Column::Numbers(name)));
    match &rows[1..] {
        [] => page.paragraph("There are none."),
        events => page.table(&columns, events.iter().cloned(), None),
    }
}
