//! The kernels that an estimate may choose among.

use l0_core::kernels;

use crate::kernel::shape::Shape;
use crate::problem::trace::LONGEST_KERNEL;

/// One step changes the logarithm of a parameter by at most this.
const LONGEST_STEP: f64 = 0.5;

#[derive(Clone)]
pub(crate) enum Kernels {
    /// Only the kernel that was given.
    Fixed,
    /// Its parameters vary.
    Shape(Shape),
    /// A kernel, made so many times as wide about its peak.
    Stretched(Vec<f64>, f64),
    /// Every tap varies, and the norm stays.
    Free(Vec<f64>),
}

impl Kernels {
    /// The number of its unknowns: taps, or the logarithms of parameters.
    pub fn unknowns(&self) -> usize {
        match self {
            Self::Fixed => 0,
            Self::Shape(shape) => shape.parameters().len(),
            Self::Stretched(..) => 1,
            Self::Free(taps) => taps.len(),
        }
    }

    /// The share of a `step` in the unknowns that may be taken at once.
    pub fn trust(&self, step: &[f64]) -> f64 {
        let longest = step.iter().fold(LONGEST_STEP, |most, change| most.max(change.abs()));
        if matches!(self, Self::Free(_)) { 1.0 } else { LONGEST_STEP / longest }
    }

    /// The member that a `step` leads to, for a signal of so many `samples`.
    pub fn moved(&self, step: &[f64], samples: usize) -> Self {
        match self {
            Self::Fixed => Self::Fixed,
            Self::Shape(shape) => {
                let (narrowest, widest) = widths(*shape, samples);
                let moved = shape
                    .parameters()
                    .into_iter()
                    .zip(step)
                    .map(|(value, change)| value * change.exp());
                let mut parameters =
                    Vec::from_iter(moved.map(|value| value.min(widest).max(narrowest)));
                if let [rise, tau] = &mut parameters[..] {
                    *rise = rise.min(0.9 * *tau);
                }
                Self::Shape(shape.with(&parameters).unwrap_or(*shape))
            }
            Self::Stretched(taps, ratio) => {
                Self::Stretched(taps.clone(), (ratio * step[0].exp()).clamp(0.25, 4.0))
            }
            Self::Free(taps) => {
                let moved = Vec::from_iter(taps.iter().zip(step).map(|(tap, change)| tap + change));
                let scale = (kernels::dot(taps, taps) / kernels::dot(&moved, &moved)).sqrt();
                Self::Free(if scale.is_normal() {
                    moved.iter().map(|tap| scale * tap).collect()
                } else {
                    taps.clone()
                })
            }
        }
    }

    /// Its kernel and shape, unless it is the one that was given.
    pub fn kernel(&self, samples: usize) -> Option<(Vec<f64>, Option<Shape>)> {
        match self {
            Self::Fixed => None,
            Self::Shape(shape) => Some((shape.kernel(samples), Some(*shape))),
            Self::Stretched(taps, ratio) => Some((stretched(taps, *ratio), None)),
            Self::Free(taps) => Some((taps.clone(), None)),
        }
    }
}

/// The range of a shape's parameters that a signal of so many `samples` can tell apart.
pub(crate) fn widths(shape: Shape, samples: usize) -> (f64, f64) {
    let narrowest = if matches!(shape, Shape::Ricker(_)) { 2.5 } else { 0.2 };
    let widest =
        if matches!(shape, Shape::Decay(_)) { samples } else { samples.min(LONGEST_KERNEL / 8) };
    (narrowest, (widest as f64 / 4.0).max(2.0 * narrowest))
}

/// Cubic interpolation of the taps between the first and the last that are not zero.
fn stretched(taps: &[f64], ratio: f64) -> Vec<f64> {
    let peak = (0..taps.len()).max_by(|&a, &b| taps[a].abs().total_cmp(&taps[b].abs())).unwrap_or(0)
        as f64;
    let first = taps.iter().position(|&tap| tap != 0.0).unwrap_or(0) as f64;
    let last = taps.iter().rposition(|&tap| tap != 0.0).unwrap_or(0) as f64;
    let tap = |at: usize| {
        let from = peak + (at as f64 - peak) / ratio;
        let near = |offset: f64| taps[(from.floor() + offset).clamp(first, last) as usize];
        let ([a, b, c, d], t) = ([-1.0, 0.0, 1.0, 2.0].map(near), from - from.floor());
        let value = b + 0.5
            * t
            * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)));
        // It fades out over the sample beyond each end, so that it changes smoothly with the ratio.
        value
            * (1.0 + (from - first).min(last - from)).clamp(0.0, 1.0)
            * f64::from(from >= first || peak > first)
    };
    (0..taps.len()).map(tap).collect()
}
