//! What a solve returns, and what it proves.

use std::fmt;
use std::time::Duration;

/// What a result proves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// Proven, to the gap tolerance, for the problem exactly as stated.
    Optimal,
    /// Proven among the vectors inside a box that the solver chose.
    OptimalWithinBound,
    /// Proven that no x within the bounds meets the constraints and the maximum error.
    Infeasible,
    /// Stopped by the time limit.
    TimeLimit,
    /// Stopped by the node limit.
    NodeLimit,
    /// Proven to be within the requested gap, and no closer.
    GapLimit,
    /// Cancelled.
    Interrupted,
    /// The search ended, but double precision cannot tell whether some nearly dependent columns
    /// fit better. The lower bound allows for them.
    PrecisionLimit,
    /// Outside least squares, no other subset has a lower deviance, but this one's
    /// falls for ever as some coefficients grow. Those given are large enough to reach its limit.
    Separated,
    /// Found by a stepwise method, which was asked for and proves nothing.
    Unproven,
}

impl Status {
    /// The name used in JSON and in Python, such as `optimal_within_bound`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::OptimalWithinBound => "optimal_within_bound",
            Self::Infeasible => "infeasible",
            Self::TimeLimit => "time_limit",
            Self::NodeLimit => "node_limit",
            Self::GapLimit => "gap_limit",
            Self::Interrupted => "interrupted",
            Self::PrecisionLimit => "precision_limit",
            Self::Separated => "separated",
            Self::Unproven => "unproven",
        }
    }

    /// Whether this is [`Status::Optimal`] or [`Status::OptimalWithinBound`].
    pub fn is_optimal(self) -> bool {
        matches!(self, Self::Optimal | Self::OptimalWithinBound)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.as_str())
    }
}

/// The best x found, and what is proven about it.
///
/// Only the error form, or a problem with constraints, can end with no x. Then `objective` is ∞ and `support` is empty.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// What is proven.
    pub status: Status,
    /// The formulation's objective at x. In the error form, the number of non-zeros.
    pub objective: f64,
    /// No x (within [`bound`](Self::bound), if the solver chose it) has a lower objective.
    pub lower_bound: f64,
    /// ½‖y − Ax‖² or ½xᵀQx − cᵀx, without the ridge.
    pub error: f64,
    /// The indices of the non-zeros, ascending.
    pub support: Vec<usize>,
    /// The non-zeros, lined up with `support`.
    pub coefficients: Vec<f64>,
    /// If x is complex, the imaginary parts of the non-zeros. `coefficients` has the real ones.
    pub imaginary: Option<Vec<f64>>,
    /// If there are inequalities, those that x meets with no room to spare, counted from 0. With a
    /// shared support, the count runs through those of each response in turn.
    pub binding: Option<Vec<usize>>,
    #[doc(hidden)]
    pub is_quadratic: bool,
    /// The length of x.
    pub variables: usize,
    /// The size of the box, or `None` if there is none. A stated box reports its largest limit.
    /// A chosen box reports the M of ‖a_i‖·|x_i| ≤ M, where a_i is the column of x_i.
    pub bound: Option<f64>,
    /// With [`Status::Infeasible`], the least f(x) that any x reaches. `None` under groups,
    /// equalities, a least magnitude or a shared support.
    pub least_error: Option<f64>,
    /// The number of nodes evaluated.
    pub nodes: u64,
    /// The time taken, the Gram matrix included.
    pub elapsed: Duration,
}

impl Solution {
    /// A result with no x and nothing proven, for a solver to fill in.
    #[doc(hidden)]
    pub fn empty(status: Status, variables: usize) -> Self {
        Self {
            status,
            objective: f64::INFINITY,
            lower_bound: 0.0,
            error: f64::INFINITY,
            support: Vec::new(),
            coefficients: Vec::new(),
            imaginary: None,
            binding: None,
            is_quadratic: false,
            variables,
            bound: None,
            least_error: None,
            nodes: 0,
            elapsed: Duration::ZERO,
        }
    }

    /// Whether an x was found.
    pub fn is_feasible(&self) -> bool {
        self.objective.is_finite()
    }

    /// (objective − lower bound) over the larger of their sizes: 0 when they meet, 1 with no x.
    pub fn gap(&self) -> f64 {
        if self.lower_bound >= self.objective {
            0.0
        } else if self.is_feasible() {
            (self.objective - self.lower_bound) / self.objective.max(-self.lower_bound)
        } else {
            1.0
        }
    }

    /// With a shared support on so many `columns`: the support and coefficients of each response.
    pub fn split(&self, columns: usize) -> Vec<(Vec<usize>, Vec<f64>)> {
        let mut parts = vec![(Vec::new(), Vec::new()); self.variables.div_ceil(columns)];
        for (&index, &coefficient) in self.support.iter().zip(&self.coefficients) {
            parts[index / columns].0.push(index % columns);
            parts[index / columns].1.push(coefficient);
        }
        parts
    }

    /// x with its zeros; if it is complex, its real parts.
    pub fn x(&self) -> Vec<f64> {
        let mut x = vec![0.0; self.variables];
        for (&index, &coefficient) in self.support.iter().zip(&self.coefficients) {
            x[index] = coefficient;
        }
        x
    }
}
