//! From an x and a bound to the status that they earn.

use l0_core::{Solution, Sparsity, Status, tolerance};

use crate::problem::outcome::{Deconvolution, Stretch};
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;

/// What one method found and proved, in the user's units.
#[derive(Clone, Default)]
pub(crate) struct Claim {
    /// The best x, or in the error form the nearest to feasible.
    pub x: Vec<f64>,
    /// ½‖y − Ax‖², and the same with the ridge.
    pub error: f64,
    pub misfit: f64,
    /// In the error form, a number of spikes, and ∞ if no x is feasible.
    pub lower_bound: f64,
    /// The size of the box that the bound holds in, if that was chosen.
    pub chosen_box: Option<f64>,
    /// Whether only rounding keeps the bound from the objective.
    pub is_at_precision: bool,
    pub windows: usize,
    pub in_doubt: Vec<Stretch>,
}

/// The maximum error, with room for rounding: an exact fit must be able to meet 0.
pub(crate) fn allowed_misfit(energy: f64, most: f64) -> f64 {
    let scale = (2.0 * energy).max(f64::MIN_POSITIVE);
    most.max(scale * tolerance::feasible_error((most / scale).min(1.0), 1.0))
}

impl Claim {
    /// x = 0, with nothing proven.
    pub fn empty(trace: &Trace) -> Self {
        let energy = trace.energy();
        Self { x: vec![0.0; trace.variables()], error: energy, misfit: energy, ..Self::default() }
    }

    /// The status follows from the objective and the bound alone, not from how the search went.
    pub fn conclude(self, trace: &Trace, watch: &Watch) -> Deconvolution {
        let (x, energy) = (&self.x, trace.energy());
        let support: Vec<usize> = (0..x.len()).filter(|&col| x[col] != 0.0).collect();
        let (objective, tolerance) = match trace.sparsity() {
            Some(Sparsity::MaxError(most)) if self.misfit > allowed_misfit(energy, most) => {
                (f64::INFINITY, 0.0)
            }
            Some(Sparsity::MaxError(_)) => (support.len() as f64, 0.0),
            _ => {
                let objective = self.misfit + trace.penalty().unwrap_or(0.0) * support.len() as f64;
                (
                    objective,
                    (tolerance::RELATIVE_GAP * objective).max(tolerance::ABSOLUTE_GAP * energy),
                )
            }
        };
        let mut solution = Solution::empty(Status::NodeLimit, x.len());
        (solution.objective, solution.lower_bound) = (objective, self.lower_bound.min(objective));
        if solution.is_feasible() {
            solution.coefficients = support.iter().map(|&col| x[col]).collect();
            (solution.support, solution.error) = (support, self.error);
        }
        solution.status = if solution.lower_bound.is_infinite() {
            solution.least_error = Some(self.misfit);
            Status::Infeasible
        } else if objective - solution.lower_bound <= tolerance {
            if self.chosen_box.is_some() { Status::OptimalWithinBound } else { Status::Optimal }
        } else if solution.is_feasible() && solution.gap() <= watch.gap() {
            Status::GapLimit
        } else {
            watch.stop().unwrap_or(if self.is_at_precision {
                Status::PrecisionLimit
            } else {
                Status::NodeLimit
            })
        };
        solution.bound = self.chosen_box.or_else(|| stated_box(trace));
        (solution.nodes, solution.elapsed) = (watch.nodes(), watch.clock.elapsed());
        let in_doubt = if solution.status.is_optimal() { Vec::new() } else { self.in_doubt };
        Deconvolution {
            penalty: trace.penalty(),
            windows: self.windows,
            in_doubt,
            ..Deconvolution::of(solution)
        }
    }
}

/// The largest stated limit, if no side is open.
fn stated_box(trace: &Trace) -> Option<f64> {
    let mut sides = (0..trace.variables())
        .flat_map(|col| [trace.bounds().lower(col), trace.bounds().upper(col)]);
    sides.try_fold(0.0, |most: f64, side| Some(most.max(side.filter(|it| it.is_finite())?.abs())))
}
