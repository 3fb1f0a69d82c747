//! What a deconvolution returns.

use std::ops::Range;

use l0_core::Solution;

/// The spikes found in a [`Trace`](crate::Trace), and what is proven about them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Deconvolution {
    /// The spikes, the status, and a lower bound that holds for the whole trace.
    pub solution: Solution,
    /// The noise's standard deviation, stated or estimated. `None` if a sparsity was stated.
    pub noise: Option<f64>,
    /// The price of a spike, stated or chosen. `None` in the cardinality and error forms.
    pub penalty: Option<f64>,
    /// The number of windows whose bounds add up to the lower bound.
    pub windows: usize,
    /// Where the proof of the penalty form is incomplete, in ascending order. Empty if the
    /// solution is optimal, and in the other two forms.
    pub in_doubt: Vec<Stretch>,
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
