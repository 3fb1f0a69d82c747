//! One Gauss–Newton step in the baseline and the kernel, with the spikes' places held.
//!
//! The amplitudes are eliminated by projection, so a baseline does not creep towards its place as
//! it would if the two were fitted in turn. Conjugate gradients solve for the rest.

use l0_core::kernels;

use super::family::Kernels;
use super::placer::Projector;
use super::spline::Spline;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;

/// The change in a parameter's logarithm by which the fit is differentiated.
const NUDGE: f64 = 1e-4;
const MOST_ITERATIONS: usize = 30;
/// Iteration ends when it gains less than this share of what the unknowns would gain from noise.
const LEAST_GAIN: f64 = 0.02;

/// The step for the spline's weights, then for the family's unknowns.
pub(crate) struct Step {
    pub baseline: Vec<f64>,
    pub kernel: Vec<f64>,
    /// By how much the misfit should fall.
    pub gain: f64,
}

/// How the fit changes with the unknowns.
struct Jacobian<'a> {
    trace: &'a Trace,
    spline: &'a Spline,
    spikes: Vec<(usize, f64)>,
    /// For parameters, their columns. For free taps, none.
    columns: Vec<Vec<f64>>,
    taps: usize,
}

pub(crate) fn step(
    trace: &Trace,
    x: &[f64],
    (spline, family): (&Spline, &Kernels),
    project: &Projector,
    watch: &Watch,
) -> Step {
    solve(&Jacobian::new(trace, x, spline, family), trace.misfits(x), project, watch)
}

/// The step in the baseline alone that best fits a `residual` whose samples have these `weights`.
pub(crate) fn baseline(
    trace: &Trace,
    residual: &[f64],
    weights: &[f64],
    spline: &Spline,
    watch: &Watch,
) -> Step {
    let weigh = |values: &mut [f64]| values.iter_mut().zip(weights).for_each(|(it, by)| *it *= by);
    solve(&Jacobian::new(trace, &[], spline, &Kernels::Fixed), residual.to_vec(), &weigh, watch)
}

fn solve(
    jacobian: &Jacobian,
    mut residual: Vec<f64>,
    project: &dyn Fn(&mut [f64]),
    watch: &Watch,
) -> Step {
    let spline = jacobian.spline;
    project(&mut residual);
    let (mut weights, mut pull) = (jacobian.inverse_squared_norms(), jacobian.correlate(&residual));
    for at in (0..spline.weights.len()).filter(|&at| spline.is_on_floor(at) && pull[at] < 0.0) {
        weights[at] = 0.0;
    }
    let least = LEAST_GAIN * 0.5 * kernels::dot(&residual, &residual) * weights.len() as f64
        / residual.len() as f64;
    let weighted = |pull: &[f64]| Vec::from_iter(pull.iter().zip(&weights).map(|(a, b)| a * b));
    let (mut direction, mut step, mut gain) = (weighted(&pull), vec![0.0; pull.len()], 0.0);
    let mut slope = kernels::dot(&pull, &direction);
    for _ in 0..MOST_ITERATIONS.min(2 * pull.len()) {
        let plain = jacobian.apply(&direction);
        let mut change = plain.clone();
        project(&mut change);
        let curvature = kernels::dot(&plain, &change);
        // What the spikes can do as well is left to them.
        if !(curvature > 1e-9 * kernels::dot(&plain, &plain) && slope > 0.0) || watch.is_over() {
            break;
        }
        let length = slope / curvature;
        kernels::axpy(length, &direction, &mut step);
        gain += 0.5 * length * slope;
        if 0.5 * length * slope < least {
            break;
        }
        kernels::axpy(-length, &jacobian.correlate(&change), &mut pull);
        let (former, mut next) = (slope, weighted(&pull));
        slope = kernels::dot(&pull, &next);
        kernels::axpy(slope / former, &direction, &mut next);
        direction = next;
    }
    let kernel = step.split_off(spline.weights.len());
    Step { baseline: step, kernel, gain }
}

impl<'a> Jacobian<'a> {
    fn new(trace: &'a Trace, x: &[f64], spline: &'a Spline, family: &Kernels) -> Self {
        let spikes = Vec::from_iter(x.iter().copied().enumerate().filter(|spike| spike.1 != 0.0));
        let (samples, unknowns) = (trace.signal().len(), family.unknowns());
        let taps = if matches!(family, Kernels::Free(_)) { unknowns } else { 0 };
        let fitted = |unknown: usize, change: f64| {
            let step =
                Vec::from_iter((0..unknowns).map(|it| if it == unknown { change } else { 0.0 }));
            let (kernel, shape) = family.moved(&step, samples).kernel(samples).unwrap_or_default();
            trace.convolved(&kernel, shape, spikes.iter().copied())
        };
        let column = |unknown: usize| {
            let pairs = fitted(unknown, NUDGE).into_iter().zip(fitted(unknown, -NUDGE));
            pairs.map(|(above, below)| (above - below) / (2.0 * NUDGE)).collect()
        };
        Self { columns: (0..unknowns - taps).map(column).collect(), trace, spline, spikes, taps }
    }

    /// Roughly, and 0 for a column of zeros.
    fn inverse_squared_norms(&self) -> Vec<f64> {
        let seen =
            Vec::from_iter(self.trace.signal().iter().map(|sample| f64::from(!sample.is_nan())));
        let parameters = self.columns.iter().map(|column| kernels::dot(column, column));
        let taps =
            std::iter::repeat_n(self.spikes.iter().map(|spike| spike.1 * spike.1).sum(), self.taps);
        let norms = self
            .spline
            .correlate(&seen)
            .into_iter()
            .map(|sum| sum + 1.0)
            .chain(parameters)
            .chain(taps);
        norms.map(|norm| if norm.is_normal() { norm.recip() } else { 0.0 }).collect()
    }

    fn apply(&self, step: &[f64]) -> Vec<f64> {
        let (weights, rest) = step.split_at(self.spline.weights.len());
        let mut change =
            self.trace.convolved(&rest[..self.taps], None, self.spikes.iter().copied());
        self.spline.add(weights, &mut change);
        self.columns
            .iter()
            .zip(rest)
            .for_each(|(column, &scale)| kernels::axpy(scale, column, &mut change));
        change
    }

    fn correlate(&self, values: &[f64]) -> Vec<f64> {
        let mut taps = vec![0.0; self.taps];
        for &(col, amplitude) in self.spikes.iter().filter(|_| self.taps > 0) {
            let skipped = self.trace.mode().skipped(self.taps);
            let (hidden, first) = (skipped.saturating_sub(col), col.saturating_sub(skipped));
            let count = (self.taps - hidden).min(values.len() - first);
            kernels::axpy(amplitude, &values[first..][..count], &mut taps[hidden..][..count]);
        }
        let parameters = self.columns.iter().map(|column| kernels::dot(column, values));
        self.spline.correlate(values).into_iter().chain(parameters).chain(taps).collect()
    }
}
