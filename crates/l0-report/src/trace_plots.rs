//! A trace with its fit, what makes that fit, and the residual, one above the other.

use std::ops::Range;

use l0solve::{Deconvolution, Event, Events, Stretch, Trace};

use crate::chart::{Axis, Chart, GREY, Series};
use crate::page::{Page, WIDTH};

/// Neighbouring events take these colours in turn.
const COLORS: [usize; 4] = [1, 0, 2, 4];

pub(crate) struct Plots<'a> {
    trace: &'a Trace,
    found: &'a Deconvolution,
    fit: Vec<f64>,
    baseline: &'a [f64],
    residual: Vec<f64>,
    doubts: &'a [Stretch],
    /// If these are drawn, the spikes are not.
    events: Option<&'a [Event]>,
}

impl<'a> Plots<'a> {
    /// Of the `events`, or else of the spikes.
    pub fn new(trace: &'a Trace, found: &'a Deconvolution, events: Option<&'a Events>) -> Self {
        let (fit, baseline, doubts) = match events {
            Some(events) => (events.fitted.clone(), &events.baseline, &[][..]),
            None => (found.fitted(trace), &found.baseline, &found.in_doubt[..]),
        };
        let residual = trace.signal().iter().zip(&fit).map(|(sample, fit)| sample - fit).collect();
        Self {
            trace,
            found,
            fit,
            baseline,
            residual,
            doubts,
            events: events.map(|it| &it.list[..]),
        }
    }

    pub fn whole(&self, page: &mut Page) {
        page.charts(&self.over(0..self.fit.len()));
    }

    pub fn closely(&self, page: &mut Page) {
        for (subject, samples) in self.close_ups() {
            page.heading(&format!("Close-up: {subject}"));
            page.charts(&self.over(samples));
        }
    }

    fn over(&self, samples: Range<usize>) -> [Chart; 3] {
        let (trace, spikes) = (self.trace, Vec::from_iter(places(self.trace, self.found)));
        let (mut from, mut to) = (samples.start as f64 - 0.5, samples.end as f64 - 0.5);
        if samples.len() == self.fit.len() {
            // In mode valid, spikes may lie beyond the signal's ends.
            from = spikes.first().map_or(from, |spike| from.min(spike.0));
            to = spikes.last().map_or(to, |spike| to.max(spike.0));
        }
        let chart = |is_named: bool, y_label: &str, height| {
            let chart = Chart::new(along(trace, is_named, from, to), Axis::linear(y_label));
            self.doubts.iter().fold(chart.size(WIDTH, height), |chart, doubt| {
                let [from, to] =
                    [doubt.samples.start, doubt.samples.end].map(|it| at(trace, it as f64));
                chart.span(from.min(to), from.max(to))
            })
        };
        let points = |first: usize, values: &[f64]| {
            let shown = (first..).zip(values).filter(|point| samples.contains(&point.0));
            Vec::from_iter(shown.map(|(sample, &value)| (at(trace, sample as f64), value)))
        };
        let line = |values: &[f64]| Series::line(points(0, values));
        let mut signal = chart(false, "signal", 230)
            .series(line(trace.signal()).name("signal").color(GREY).width(1.6))
            .series(line(&self.fit).name("fit").color(0).width(1.1));
        if !self.baseline.is_empty() {
            signal = signal.series(line(self.baseline).name("baseline").color(3).width(1.6));
        }
        let parts = match self.events {
            Some(events) => (0..COLORS.len()).fold(chart(false, "events", 190), |chart, turn| {
                let own = events.iter().skip(turn).step_by(COLORS.len());
                let own = own.flat_map(|it| {
                    points(it.first_sample, &it.wave).into_iter().chain([(f64::NAN, f64::NAN)])
                });
                chart.series(Series::line(own).color(COLORS[turn]).width(1.1))
            }),
            None => {
                let shown = spikes.into_iter().filter(|spike| (from..=to).contains(&spike.0));
                let stems = Series::stems(shown.map(|(place, size)| (at(trace, place), size)));
                chart(false, "spikes", 150).series(stems.color(1))
            }
        };
        [
            signal,
            parts,
            chart(true, "residual", 160).series(line(&self.residual).color(2).width(1.0)),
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
        let doubt = self.doubts.iter().max_by(|a, b| a.gap.total_cmp(&b.gap));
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

/// A sample in the trace's units.
pub(crate) fn at(trace: &Trace, sample: f64) -> f64 {
    trace.time(sample).unwrap_or(sample)
}

/// An axis in those units, between two samples.
pub(crate) fn along(trace: &Trace, is_named: bool, from: f64, to: f64) -> Axis {
    let label = if is_named { trace.time_name().unwrap_or("sample, from 0") } else { "" };
    let axis = if trace.time_name().is_some() { Axis::linear(label) } else { Axis::integer(label) };
    axis.range(at(trace, from), at(trace, to))
}

/// The place along the signal of a `position` in x. In every mode the two are centred on each other.
pub(crate) fn place(trace: &Trace, position: f64) -> f64 {
    position + (trace.signal().len() as f64 - trace.variables() as f64) / 2.0
}

/// Each spike's place along the signal, and its amplitude.
pub(crate) fn places(trace: &Trace, found: &Deconvolution) -> impl Iterator<Item = (f64, f64)> {
    let places = found.solution.support.iter().map(move |&index| place(trace, index as f64));
    places.zip(found.solution.coefficients.iter().copied())
}

/// The taps without the ends that are too small to see.
pub(crate) fn visible(kernel: &[f64]) -> Range<usize> {
    let least = 0.005 * kernel.iter().fold(0.0, |most: f64, tap| most.max(tap.abs()));
    let shows = |tap: &f64| tap.abs() > least;
    kernel.iter().position(shows).map_or(0, |first| first.saturating_sub(1))
        ..kernel.iter().rposition(shows).map_or(0, |last| last + 1)
}
