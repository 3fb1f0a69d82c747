//! From an x and a bound to the status that they earn.

use l0_core::proof::{self, Allowance, Floor};
use l0_core::{Solution, Sparsity, Status, tolerance};

use crate::problem::outcome::Deconvolution;
use crate::problem::scaled::slack;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;
use crate::prove::answer::Answer;

/// The maximum error, with room for rounding: an exact fit must be able to meet 0.
pub(crate) fn allowed_misfit(energy: f64, most: f64) -> f64 {
    let scale = (2.0 * energy).max(f64::MIN_POSITIVE);
    most.max(scale * tolerance::feasible_error((most / scale).min(1.0), 1.0))
}

/// The fewest spikes with which a misfit can be at most `most`, if misfit plus `price` for each
/// spike is never under `cost`. At price 0 that may be ∞.
pub(crate) fn spikes_needed(cost: f64, price: f64, most: f64) -> f64 {
    if cost > most { ((cost - most) / price).ceil() } else { 0.0 }
}

/// The same for a floor under that cost.
#[expect(clippy::disallowed_methods, reason = "f + μk ≥ L and f ≤ ε give k ≥ (L − ε)/μ")]
pub(crate) fn floor_of_spikes(cost: Floor, price: f64, most: f64) -> Floor {
    Floor::audited(spikes_needed(cost.value(), price, most)).within(cost.chosen_box())
}

/// One spike, if x = 0 with this `energy` fits worse than `most`.
#[expect(clippy::disallowed_methods, reason = "x = 0 is the only x with no spike")]
pub(crate) fn at_least_one(energy: f64, most: f64) -> Floor {
    Floor::audited(f64::from(energy > most))
}

/// The status follows from the objective and the floor alone, not from how the search went. The
/// `answer` is in the user's units, and an x that it lacks is 0.
pub(crate) fn conclude(answer: Answer, trace: &Trace, watch: &Watch) -> Deconvolution {
    let (x, energy) = (&answer.x, trace.energy());
    let support = Vec::from_iter((0..x.len()).filter(|&col| x[col] != 0.0));
    let (error, root) = (trace.error(x), trace.ridge().sqrt());
    let misfit = error + support.iter().map(|&col| 0.5 * (root * x[col]).powi(2)).sum::<f64>();
    let cost = misfit + trace.penalty().unwrap_or(0.0) * support.len() as f64;
    let (objective, optimal) = match trace.sparsity() {
        Some(Sparsity::MaxError(most)) if misfit > allowed_misfit(energy, most) => {
            (f64::INFINITY, 0.0)
        }
        Some(Sparsity::MaxError(_)) => (support.len() as f64, 0.0),
        _ => (cost, slack(energy, cost, 0.0)),
    };
    let is_accepted = trace.bounds().is_chosen() || answer.floor.chosen_box().is_none();
    let floor = if is_accepted { Floor::ZERO.max(answer.floor) } else { Floor::ZERO };
    let stop = watch.stop().or((!answer.is_at_precision).then_some(Status::NodeLimit));
    let allowance = Allowance { optimal, gap: watch.gap() * objective };
    let status = proof::status(objective, floor, allowance, stop);
    let mut solution = Solution::empty(status, trace.variables());
    (solution.objective, solution.lower_bound) = (objective, floor.value().min(objective));
    if solution.is_feasible() {
        solution.coefficients = support.iter().map(|&col| x[col]).collect();
        (solution.support, solution.error) = (support, error);
    }
    solution.least_error = (status == Status::Infeasible).then_some(misfit);
    solution.bound = floor.chosen_box().or_else(|| stated_box(trace));
    (solution.nodes, solution.elapsed) = (watch.nodes(), watch.clock.elapsed());
    let in_doubt = if status.is_optimal() { Vec::new() } else { answer.in_doubt };
    let (penalty, windows) = (trace.penalty(), answer.windows);
    Deconvolution {
        penalty,
        ridge: trace.ridge(),
        windows,
        in_doubt,
        ..Deconvolution::of(solution)
    }
}

/// The largest stated limit, if no side is open.
fn stated_box(trace: &Trace) -> Option<f64> {
    let mut sides = (0..trace.variables())
        .flat_map(|col| [trace.bounds().lower(col), trace.bounds().upper(col)]);
    sides.try_fold(0.0, |most: f64, side| Some(most.max(side.filter(|it| it.is_finite())?.abs())))
}
