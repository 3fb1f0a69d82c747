//! The kernel as a function of continuous time, and what one event makes of it.

use std::f64::consts::PI;

use l0_core::kernels;

use crate::kernel::mode::Mode;
use crate::kernel::shape::Shape;
use crate::problem::event::Vary;
use crate::problem::trace::Trace;

/// The table has so many points for each `grain`, and at most so many for each sample.
const POINTS: f64 = 20.0;
const MOST_POINTS: f64 = 16.0;
/// Taps are interpolated by a windowed sinc that reaches so many samples.
const SINC_REACH: usize = 10;
/// The table, and a tail, end where they have fallen to this share.
const FAINT: f64 = 1e-6;
/// The Hilbert transform of a very long table takes only its nearer points, to keep to about this.
const MOST_PRODUCTS: usize = 1 << 28;
/// A kernel of one sign whose first tap is this share of its peak begins abruptly.
const ABRUPT: f64 = 0.3;

/// An event's unknowns, which the constants below index.
pub(super) type Unknowns = [f64; 5];
/// The sample under the pulse's anchor, plus the tail's delay.
pub(super) const PLACE: usize = 0;
/// The weights of the pulse, whose peak is 1, and of its Hilbert transform.
pub(super) const PLAIN: usize = 1;
pub(super) const TURNED: usize = 2;
/// The logarithm of the stretch.
pub(super) const STRETCH: usize = 3;
/// The tail's mean delay. It is negative if the tail comes first.
pub(super) const TAIL: usize = 4;

pub(super) struct Pulse {
    pub vary: Vary,
    /// The unknowns that are fitted.
    pub free: Vec<usize>,
    /// The pulse and its Hilbert transform. The first two points and the last two are zero.
    table: Vec<[f64; 2]>,
    /// Points for each sample.
    density: f64,
    /// The point about which it is stretched.
    anchor: f64,
    /// What to add to the anchor's sample to get a spike's position.
    pub shift: f64,
    /// The kernel's largest magnitude, by which the table is divided.
    pub scale: f64,
    /// The samples over which the pulse changes: its norm over that of its differences.
    pub grain: f64,
    /// The standard deviation of its energy in time.
    pub duration: f64,
}

/// Some values, from a sample on that may lie before the signal.
#[derive(Clone, Default)]
pub(super) struct Wave {
    pub first: isize,
    pub values: Vec<f64>,
}

impl Pulse {
    pub fn new(trace: &Trace, vary: Vary) -> Self {
        let scale = trace.kernel().iter().fold(0.0, |most: f64, tap| most.max(tap.abs()));
        let taps = Vec::from_iter(trace.kernel().iter().map(|tap| tap / scale));
        let onset = taps.iter().position(|tap| tap.abs() > FAINT).unwrap_or(0);
        let is_one_signed =
            taps.iter().all(|&tap| tap >= 0.0) || taps.iter().all(|&tap| tap <= 0.0);
        let is_abrupt =
            is_one_signed && (trace.mode() == Mode::Causal || taps[onset].abs() > ABRUPT);
        let energy = kernels::dot(&taps, &taps);
        let grain = (0.5 * energy / (energy - kernels::dot(&taps[1..], &taps))).sqrt();
        let density = if is_abrupt { 4.0 } else { (POINTS / grain).ceil().min(MOST_POINTS) };

        let formula = trace.shape().filter(|shape| shape.mode() == Mode::Same);
        let (mut points, lead) = match formula.and_then(|it| finer(it, density, trace)) {
            Some(points) => {
                let lead = 0.5 * ((points.len() - 1) as f64 - density * (taps.len() - 1) as f64);
                (points, lead)
            }
            None => interpolated(&taps, density as usize, is_abrupt),
        };
        let first = points.iter().position(|it| it.abs() > FAINT).unwrap_or(0);
        points.truncate(points.iter().rposition(|it| it.abs() > FAINT).map_or(1, |last| last + 1));
        let margin = 2 + if vary.phase { (points.len() - first) / 8 } else { 0 };
        let points = [&vec![0.0; margin], &points[first..], &vec![0.0; margin]].concat();
        let lead = lead + margin as f64 - first as f64;

        let moment = |of: &dyn Fn(f64) -> f64| {
            taps.iter().zip(0u32..).map(|(tap, at)| tap * tap * of(at.into())).sum::<f64>() / energy
        };
        let middle = moment(&|at| at);
        let anchor = if is_abrupt { onset as f64 } else { middle };
        let turned = if vary.phase { hilbert(&points, margin) } else { vec![0.0; points.len()] };
        let varies = [true, true, vary.phase, vary.width, vary.tail];
        Self {
            vary,
            free: (0..varies.len()).filter(|&at| varies[at]).collect(),
            table: points.into_iter().zip(turned).map(Into::into).collect(),
            density,
            anchor: lead + density * anchor,
            shift: trace.mode().skipped(taps.len()) as f64 - anchor,
            scale,
            grain: if is_abrupt { 1.0 } else { grain },
            duration: moment(&|at| (at - middle).powi(2)).sqrt().max(0.5),
        }
    }

    /// The samples over which an event has most of its energy, to either side of its place.
    pub fn spread(&self, event: &Unknowns) -> f64 {
        self.duration * event[STRETCH].exp() + 0.5 * event[TAIL].abs()
    }

    /// Whether an event can follow a change in width or in tail.
    pub fn is_pliant(&self) -> bool {
        self.vary.width || self.vary.tail
    }

    /// The table's points, and how many there are for each sample.
    pub fn points(&self) -> (&[[f64; 2]], f64) {
        (&self.table, self.density)
    }

    /// What an event adds to the signal.
    pub fn wave(&self, event: &Unknowns) -> Wave {
        let (first, [values]) = self.sampled(event, |_, [plain, turned], _| {
            [event[PLAIN] * plain + event[TURNED] * turned]
        });
        Wave { first, values: with_tail(values, event[TAIL]) }
    }

    /// Its derivative by each unknown that is free.
    pub fn slopes(&self, event: &Unknowns) -> Vec<Wave> {
        let narrowing = (-event[STRETCH]).exp();
        let (first, columns) = self.sampled(event, |time, [plain, turned], slopes| {
            let slope = -(event[PLAIN] * slopes[0] + event[TURNED] * slopes[1]);
            let value = event[PLAIN] * plain + event[TURNED] * turned;
            [slope * narrowing, plain, turned, slope * time, value]
        });
        let delay = event[TAIL];
        let columns = columns.into_iter().enumerate().filter(|it| self.free.contains(&it.0));
        let mut columns = Vec::from_iter(columns.map(|it| with_tail(it.1, delay)));
        if let (true, [by_place, .., tailed]) = (self.vary.tail, &mut columns[..]) {
            // The filter's derivative is minus its square, times a difference.
            let twice = with_tail(std::mem::take(tailed), delay);
            let at = |sample: usize| twice.get(sample).unwrap_or(&0.0);
            let change = |sample: usize| {
                let later = sample + usize::from(delay < 0.0);
                at(later.wrapping_sub(1)) - at(later) - by_place[sample]
            };
            *tailed = (0..twice.len()).map(change).collect();
        }
        columns.into_iter().map(|values| Wave { first, values }).collect()
    }

    /// The first sample that an event reaches, and `each` of its samples from the time since the
    /// anchor, the table's values and their slopes. Zeros leave room for the tail.
    #[inline(always)]
    fn sampled<const N: usize>(
        &self,
        event: &Unknowns,
        each: impl Fn(f64, [f64; 2], [f64; 2]) -> [f64; N],
    ) -> (isize, [Vec<f64>; N]) {
        let (centre, pace) = (event[PLACE] - event[TAIL], self.density / event[STRETCH].exp());
        let last_point = (self.table.len() - 3) as f64;
        let first = (centre + (1.0 - self.anchor) / pace).ceil();
        let count = (centre + (last_point + 1.0 - self.anchor) / pace - first).ceil() as usize;
        let room = (-FAINT.ln() / event[TAIL].abs().recip().ln_1p()) as usize;
        let before = if event[TAIL] < 0.0 { room } else { 0 };
        let mut columns = [(); N].map(|()| vec![0.0; count + room]);
        for sample in 0..count {
            let point = (first + sample as f64 - centre) * pace + self.anchor;
            let index = (point as usize).clamp(1, last_point as usize);
            let (near, t) = (&self.table[index - 1..index + 3], point - index as f64);
            let [plain, turned] = [0, 1].map(|part| {
                let [a, b, c, d] = [0, 1, 2, 3].map(|at| near[at][part]);
                let (slope, bend) = (0.5 * (c - a), a - 2.5 * b + 2.0 * c - 0.5 * d);
                let twist = 1.5 * (b - c) + 0.5 * (d - a);
                let change = slope + t * (2.0 * bend + 3.0 * t * twist);
                (b + t * (slope + t * (bend + t * twist)), self.density * change)
            });
            let time = (point - self.anchor) / self.density;
            let values = each(time, [plain.0, turned.0], [plain.1, turned.1]);
            columns
                .iter_mut()
                .zip(values)
                .for_each(|(column, value)| column[before + sample] = value);
        }
        (first as isize - before as isize, columns)
    }
}

impl Wave {
    pub fn end(&self) -> isize {
        self.first + self.values.len() as isize
    }

    /// Its product with other `values`, which begin at the sample `first`.
    pub fn dot(&self, first: isize, values: &[f64]) -> f64 {
        let (from, to) = (self.first.max(first), self.end().min(first + values.len() as isize));
        let shared = |first: isize| (from - first) as usize..(to - first) as usize;
        if from < to {
            kernels::dot(&self.values[shared(self.first)], &values[shared(first)])
        } else {
            0.0
        }
    }

    pub fn energy(&self) -> f64 {
        kernels::dot(&self.values, &self.values)
    }
}

/// The taps of a kernel that are not faint.
pub(super) fn length(kernel: &[f64]) -> usize {
    let least = FAINT * kernel.iter().fold(0.0, |most: f64, tap| most.max(tap.abs()));
    kernel.iter().filter(|tap| tap.abs() > least).count()
}

/// Convolves with the exponential that has a sum of one and this mean `delay`.
fn with_tail(mut values: Vec<f64>, delay: f64) -> Vec<f64> {
    let (fade, mut level) = (delay.abs() / (1.0 + delay.abs()), 0.0);
    let follow = |value: &mut f64| {
        level = fade * level + (1.0 - fade) * *value;
        *value = level;
    };
    if delay > 0.0 {
        values.iter_mut().for_each(follow);
    } else if delay < 0.0 {
        values.iter_mut().rev().for_each(follow);
    }
    values
}

/// A centred shape's own formula, with so many points for each sample.
fn finer(shape: Shape, density: f64, trace: &Trace) -> Option<Vec<f64>> {
    let finer = shape.with(&[shape.parameters().first()? * density])?;
    Some(finer.kernel(density as usize * trace.signal().len()))
}

/// So many points for each tap, and the point of the first tap. An abrupt kernel is joined by
/// straight lines, which is what samples that each gather a whole frame make of it.
fn interpolated(taps: &[f64], density: usize, is_abrupt: bool) -> (Vec<f64>, f64) {
    let reach = density * if is_abrupt { 1 } else { SINC_REACH };
    let weights = Vec::from_iter((0..=2 * reach).map(|at| {
        let (distance, turn) = (at.abs_diff(reach) as f64 / reach as f64, PI * SINC_REACH as f64);
        let window = 0.42 + 0.5 * (PI * distance).cos() + 0.08 * (2.0 * PI * distance).cos();
        let sinc = window * (turn * distance).sin() / (turn * distance);
        if is_abrupt || at == reach { 1.0 - distance } else { sinc }
    }));
    let mut points = vec![0.0; density * (taps.len() - 1) + weights.len()];
    for (at, &tap) in taps.iter().enumerate() {
        kernels::axpy(tap, &weights, &mut points[density * at..][..weights.len()]);
    }
    (points, reach as f64)
}

/// The Hilbert transform, faded out over a `margin` at each end.
fn hilbert(points: &[f64], margin: usize) -> Vec<f64> {
    let last = points.len() - 1;
    let weights = Vec::from_iter((0..=2 * last).map(|at| match last as isize - at as isize {
        lag if lag % 2 == 0 => 0.0,
        lag => 2.0 / (PI * lag as f64),
    }));
    let fade = |at: usize| (at.min(last - at).saturating_sub(1) as f64 / margin as f64).min(1.0);
    let reach = MOST_PRODUCTS / points.len();
    let turned = |at: usize| {
        let near = at.saturating_sub(reach)..points.len().min(at + reach);
        fade(at) * kernels::dot(&points[near.clone()], &weights[last - at + near.start..])
    };
    (0..=last).map(turned).collect()
}
