//! The page of a deconvolved trace.

use std::ops::Range;

use l0solve::{Deconvolution, Mode, Remark, Sparsity, Stretch, Trace};

use crate::chart::{Axis, Chart, GREY, Series};
use crate::fit::indexed;
use crate::page::{Column, Page, WIDTH};
use crate::text::{count, number, percent};
use crate::{Report, model, proof};

impl Report {
    /// The page of a trace: what was proven, the signal, fit, spikes and residual, and the
    /// stretches in doubt. A long trace also gets close-ups.
    pub fn deconvolution(&self, trace: &Trace, found: &Deconvolution) -> String {
        let solution = &found.solution;
        let (samples, taps, mode) = (trace.signal().len(), found.kernel.len(), trace.mode());
        let sparsity = trace.sparsity().or(found.penalty.map(Sparsity::Penalty));
        let goal =
            sparsity.map(|sparsity| proof::goal(sparsity, trace.ridge())).unwrap_or_default();
        let subtitle =
            format!("{} samples, a kernel of {}, mode {mode}. {goal}", count(samples), count(taps));
        let mut page = self.page(&subtitle, found.remarks.iter().map(Remark::notice));
        let model = model::facts(trace, found);
        let labels =
            Vec::from_iter(model.iter().map(|fact| fact.0[..1].to_uppercase() + &fact.0[1..]));
        let facts = labels.iter().zip(model).map(|(label, fact)| (&label[..], fact.1));
        proof::summarise(&mut page, solution, &facts.collect::<Vec<_>>());

        let plots = Plots::new(trace, found);
        page.heading("The whole trace");
        let part = if mode == Mode::Causal { "start" } else { "middle" };
        page.paragraph(&format!("Each spike is drawn under the {part} of its kernel."));
        page.charts(&plots.over(0..samples));
        for (subject, samples) in plots.close_ups() {
            page.heading(&format!("Close-up: {subject}"));
            page.charts(&plots.over(samples));
        }
        if trace.estimates_kernel() {
            draw_kernel(&mut page, "The estimated kernel", &found.kernel);
        }
        list_doubts(&mut page, found);
        list_spikes(&mut page, found, trace.sample_rate());
        page.finish()
    }
}

struct Plots<'a> {
    trace: &'a Trace,
    found: &'a Deconvolution,
    fit: Vec<f64>,
    residual: Vec<f64>,
    /// Each spike's place along the signal, and its amplitude.
    spikes: Vec<(f64, f64)>,
}

impl<'a> Plots<'a> {
    fn new(trace: &'a Trace, found: &'a Deconvolution) -> Self {
        let fit = found.fitted(trace);
        let residual = trace.signal().iter().zip(&fit).map(|(sample, fit)| sample - fit).collect();
        Self { trace, found, fit, residual, spikes: places(trace, found).collect() }
    }

    /// The signal with its fit, the spikes and the residual, one above the other.
    fn over(&self, samples: Range<usize>) -> [Chart; 3] {
        let (mut from, mut to) = (samples.start as f64 - 0.5, samples.end as f64 - 0.5);
        if samples.len() == self.fit.len() {
            // In mode valid, spikes may lie beyond the signal's ends.
            from = self.spikes.first().map_or(from, |spike| from.min(spike.0));
            to = self.spikes.last().map_or(to, |spike| to.max(spike.0));
        }
        let chart = |x_label: &str, y_label: &str, height| {
            let chart = Chart::new(Axis::integer(x_label).range(from, to), Axis::linear(y_label));
            self.found.in_doubt.iter().fold(chart.size(WIDTH, height), |chart, doubt| {
                chart.span(doubt.samples.start as f64, doubt.samples.end as f64)
            })
        };
        let line = |values: &[f64]| Series::line(indexed(samples.start, &values[samples.clone()]));
        let spikes = self.spikes.iter().copied().filter(|spike| (from..=to).contains(&spike.0));
        let mut signal = chart("", "signal", 230)
            .series(line(self.trace.signal()).name("signal").color(GREY).width(1.6))
            .series(line(&self.fit).name("fit").color(0).width(1.1));
        if !self.found.baseline.is_empty() {
            signal = signal.series(line(&self.found.baseline).name("baseline").color(3).width(1.6));
        }
        [
            signal,
            chart("", "spikes", 150).series(Series::stems(spikes).color(1)),
            chart("sample, from 0", "residual", 160)
                .series(line(&self.residual).color(2).width(1.0)),
        ]
    }

    /// The places most worth a look, if the whole trace is too long to show its wavelets.
    fn close_ups(&self) -> Vec<(&'static str, Range<usize>)> {
        let (samples, length) = (self.fit.len(), 400.max(6 * visible(&self.found.kernel).len()));
        if samples <= 2 * length {
            return Vec::new();
        }
        let peak = |values: &[f64]| {
            (0..samples)
                .filter(|&at| !values[at].is_nan())
                .max_by(|&a, &b| values[a].abs().total_cmp(&values[b].abs()))
        };
        let doubt = self.found.in_doubt.iter().max_by(|a, b| a.gap.total_cmp(&b.gap));
        let centres = [
            ("the strongest signal", peak(self.trace.signal())),
            ("the largest residual", peak(&self.residual)),
            (
                "the stretch most in doubt",
                doubt.map(|doubt| doubt.samples.start.midpoint(doubt.samples.end)),
            ),
        ];
        let mut views: Vec<(&str, Range<usize>)> = Vec::new();
        for (subject, centre) in centres {
            let is_new = |centre: &usize| !views.iter().any(|(_, view)| view.contains(centre));
            if let Some(centre) = centre.filter(is_new) {
                let start = centre.saturating_sub(length / 2).min(samples - length);
                views.push((subject, start..start + length));
            }
        }
        views
    }
}

/// Each spike's place along the signal, and its amplitude.
pub(crate) fn places(trace: &Trace, found: &Deconvolution) -> impl Iterator<Item = (f64, f64)> {
    // In every mode, x and the signal are centred on each other.
    let offset = (trace.signal().len() as f64 - trace.variables() as f64) / 2.0;
    let places = found.solution.support.iter().map(move |&index| index as f64 + offset);
    places.zip(found.solution.coefficients.iter().copied())
}

/// The taps without the ends that are too small to see.
fn visible(kernel: &[f64]) -> Range<usize> {
    let least = 0.005 * kernel.iter().fold(0.0, |most: f64, tap| most.max(tap.abs()));
    let shows = |tap: &f64| tap.abs() > least;
    kernel.iter().position(shows).map_or(0, |first| first.saturating_sub(1))
        ..kernel.iter().rposition(shows).map_or(0, |last| last + 1)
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

fn list_spikes(page: &mut Page, found: &Deconvolution, rate: Option<f64>) {
    let solution = &found.solution;
    page.heading("Spikes");
    if solution.support.is_empty() {
        return page.paragraph("There are none.");
    }
    let rows = solution.support.iter().zip(&solution.coefficients).map(|(&index, &amplitude)| {
        let time = rate.map(|rate| number(index as f64 / rate));
        [count(index), number(amplitude)].into_iter().chain(time).collect()
    });
    let columns = ["Index in x, from 0", "Amplitude", "Seconds"].map(Column::Numbers);
    page.table(&columns[..2 + usize::from(rate.is_some())], rows, None);
}
