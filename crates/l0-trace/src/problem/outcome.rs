//! What a deconvolution returns.

use std::ops::Range;

use l0_core::Solution;

use super::event::Events;
use super::remark::Remark;
use super::trace::Trace;
use crate::kernel::shape::Shape;

/// The spikes found in a [`Trace`], and what is proven about them.
///
/// The proof holds for the kernel and the baseline that stand here, whether stated or estimated.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Deconvolution {
    /// The spikes, the status, and a lower bound that holds for the whole trace.
    pub solution: Solution,
    /// The noise's standard deviation, stated or estimated. `None` if a sparsity was stated.
    pub noise: Option<f64>,
    /// The price of a spike, stated or chosen. `None` in the cardinality and error forms.
    pub penalty: Option<f64>,
    /// The ridge ρ in the objective, stated or chosen; 0 for none.
    pub ridge: f64,
    /// The number of stretches into which the proof divides the trace, where no spike is active.
    pub windows: usize,
    /// Where the proof of the penalty form is incomplete, in ascending order. Empty if the
    /// solution is optimal, and in the other two forms.
    pub in_doubt: Vec<Stretch>,
    /// The kernel, stated or estimated.
    pub kernel: Vec<f64>,
    /// Its shape with every parameter, if it has one.
    pub shape: Option<Shape>,
    /// The baseline under each sample. Empty if there is none.
    pub baseline: Vec<f64>,
    /// What was left out, and any sign that the model does not suit the signal.
    pub remarks: Vec<Remark>,
    /// The events, if they were asked for. They are a local optimum, and nothing is proven of them.
    pub events: Option<Events>,
}

impl Deconvolution {
    pub(crate) fn of(solution: Solution) -> Self {
        let (noise, penalty, windows, in_doubt, kernel, shape, baseline, remarks) =
            Default::default();
        let (ridge, events) = Default::default();
        Self {
            solution,
            noise,
            penalty,
            ridge,
            windows,
            in_doubt,
            kernel,
            shape,
            baseline,
            remarks,
            events,
        }
    }

    /// The spikes convolved with the kernel, plus the baseline, at each sample of their `trace`.
    pub fn fitted(&self, trace: &Trace) -> Vec<f64> {
        let spikes =
            self.solution.support.iter().copied().zip(self.solution.coefficients.iter().copied());
        let mut fitted = trace.convolved(&self.kernel, self.shape, spikes);
        fitted.iter_mut().zip(&self.baseline).for_each(|(value, level)| *value += level);
        fitted
    }
}

/// A part of the signal where a better fit has not been ruled out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stretch {
    /// The samples of the signal, counted from 0.
    pub samples: Range<usize>,
    /// This stretch's part of the objective less the lower bound, in the objective's units.
    pub gap: f64,
}
