//! What is reported of an event, with standard errors by the delta method.

use std::f64::consts::{PI, TAU};

use l0_core::kernels;

use super::pulse::{PLACE, PLAIN, Pulse, STRETCH, TAIL, TURNED, Unknowns};
use super::refine::{Equations, Fit};
use super::sheet::Sheet;
use crate::estimate::draft::redundancy;
use crate::problem::event::{Event, Measured};

/// An unknown is moved by this share of its scale to differentiate the figures.
const NUDGE: f64 = 1e-3;
/// This much damping leaves an error that the data do not settle large, but finite.
const DAMPING: f64 = 1e-12;
/// The misfit that noise cannot account for is taken over so many spreads to either side.
const WINDOW: f64 = 3.0;

/// The position, amplitude, height, area, width, phase, stretch and tail.
type Figures = [f64; 8];
const PHASE: usize = 5;

/// The highest point of a curve, its height, and the full width at half of that.
#[derive(Clone, Copy)]
struct Outline {
    top: f64,
    height: f64,
    width: f64,
}

pub(super) fn events(sheet: &mut Sheet) -> Vec<Event> {
    let (pulse, redundancy) = (sheet.pulse, redundancy(sheet.trace.kernel()));
    let (points, density) = pulse.points();
    let sizes = Vec::from_iter(points.iter().map(|it| it[0].hypot(it[1])));
    let plain = Outline::of(&sizes);
    let sign = if pulse.vary.phase { 1.0 } else { points[plain.top.round() as usize][0].signum() };
    let plain = Outline { height: sign * plain.height, width: plain.width / density, ..plain };
    let all = sheet.events();
    let measure = |event: Unknowns| {
        let group = sheet.take_group(event[PLACE], pulse.spread(&event));
        let fit = Fit::of(sheet, group.clone());
        let (equations, values) = (Equations::at(sheet, &fit), figures(pulse, plain, &event));
        // A misfit above the noise's is the shape's error, which has far fewer independent samples.
        let window = sheet.around(event[PLACE], WINDOW * pulse.spread(&event));
        let independent = (window.len() as f64 / redundancy).max(1.0);
        let variance = sheet.variance + 2.0 * sheet.left(window, &fit.sum).1 / independent;
        sheet.insert(&group);

        let slopes = Vec::from_iter(equations.unknowns.iter().map(|&(index, which, norm)| {
            if group[index] == event {
                slopes(pulse, plain, &event, which).map(|it| it / norm)
            } else {
                [0.0; 8]
            }
        }));
        let [position, amplitude, height, area, width, phase, stretch, tail] =
            std::array::from_fn(|at| {
                let slopes = Vec::from_iter(slopes.iter().map(|it| it[at]));
                let spread = equations
                    .solve(DAMPING, &slopes)
                    .map_or(f64::NAN, |it| kernels::dot(&it, &slopes));
                Measured { value: values[at], error: (variance * spread).sqrt() }
            });
        let (wave, samples) = (pulse.wave(&event), sheet.residual.len() as isize);
        let [from, to] = [wave.first, wave.end()].map(|it| it.clamp(0, samples));
        Event {
            position,
            amplitude,
            height,
            area,
            width,
            phase: pulse.vary.phase.then_some(phase),
            stretch: pulse.vary.width.then_some(stretch),
            tail: pulse.vary.tail.then_some(tail),
            first_sample: from as usize,
            wave: (from..to).map(|at| wave.values[(at - wave.first) as usize]).collect(),
        }
    };
    let mut events = Vec::from_iter(all.into_iter().map(measure));
    events.sort_by(|a, b| a.position.value.total_cmp(&b.position.value));
    events
}

fn figures(pulse: &Pulse, plain: Outline, event: &Unknowns) -> Figures {
    let weight = if pulse.vary.phase { event[PLAIN].hypot(event[TURNED]) } else { event[PLAIN] };
    let (mut position, mut size) = (event[PLACE] + pulse.shift, weight);
    let (stretch, tail) = (event[STRETCH].exp(), event[TAIL]);
    let mut width = plain.width * stretch;
    if pulse.vary.tail {
        let [bare, tailed] = [0.0, tail].map(|tail| {
            let [plain, turned] = [[1.0, 0.0], [0.0, 1.0]]
                .map(|[plain, turned]| pulse.wave(&[tail, plain, turned, event[STRETCH], tail]));
            let sizes = plain.values.iter().zip(&turned.values).map(|(a, b)| a.hypot(*b));
            let outline = Outline::of(&Vec::from_iter(sizes));
            Outline { top: outline.top + plain.first as f64, ..outline }
        });
        position += tailed.top - bare.top - tail;
        (size, width) = (size * tailed.height / bare.height, width * tailed.width / bare.width);
    }
    let (area, phase) =
        (pulse.wave(event).values.iter().sum(), (-event[TURNED]).atan2(event[PLAIN]));
    [position, size / pulse.scale, size * plain.height, area, width, phase, stretch, tail]
}

/// The derivatives of the figures by one unknown.
fn slopes(pulse: &Pulse, plain: Outline, event: &Unknowns, which: usize) -> Figures {
    let scales = [pulse.grain, event[PLAIN].hypot(event[TURNED]), 1.0, event[TAIL]];
    let nudge = NUDGE * scales[which - usize::from(which >= TURNED)];
    let [above, below] = [nudge, -nudge].map(|change| {
        let mut moved = *event;
        moved[which] += change;
        figures(pulse, plain, &moved)
    });
    let mut changes: Figures = std::array::from_fn(|at| above[at] - below[at]);
    changes[PHASE] = (changes[PHASE] + PI).rem_euclid(TAU) - PI;
    changes.map(|change| change / (2.0 * nudge))
}

impl Outline {
    /// Of some sizes, with zeros on either side.
    fn of(sizes: &[f64]) -> Self {
        let size = |at: usize| sizes.get(at).copied().unwrap_or(0.0);
        let peak = (0..sizes.len()).max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(0);
        let [before, middle, after] = [peak.wrapping_sub(1), peak, peak + 1].map(size);
        let bend = 2.0 * middle - before - after;
        let offset = if bend > 0.0 { 0.5 * (after - before) / bend } else { 0.0 };
        let height = middle + 0.25 * (after - before) * offset;
        let is_high = |size: &f64| *size >= 0.5 * height;
        let first = sizes.iter().position(is_high).unwrap_or(peak);
        let last = sizes.iter().rposition(is_high).unwrap_or(peak);
        let beyond =
            |inner: usize, outer: usize| (size(inner) - 0.5 * height) / (size(inner) - size(outer));
        let width =
            (last - first) as f64 + beyond(first, first.wrapping_sub(1)) + beyond(last, last + 1);
        Self { top: peak as f64 + offset, height, width }
    }
}
