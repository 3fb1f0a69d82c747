//! Each formulation for a kernel that is one exponential.

use l0_core::Sparsity;
use l0_core::proof::Floor;

use super::conclusion::{allowed_misfit, at_least_one, floor_of_spikes};
use crate::decay::{Decay, Segments};
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;
use crate::prove::answer::Answer;

/// The most prices tried. Each about halves the range of the number of spikes.
const MOST_PRICES: usize = 100;

/// The best x for the exponential, and a bound that holds for the trace. The x may break a limit on
/// its amplitudes. `None` if the time runs out first.
pub(crate) fn solve(
    trace: &Trace,
    decay: &Decay,
    sparsity: Sparsity,
    watch: &Watch,
) -> Option<Answer> {
    let energy = trace.energy();
    let (fit, floor) = match sparsity {
        Sparsity::MaxNonzeros(most) => {
            let mut bound = Floor::ZERO;
            let mut implied = |price: f64, cost: f64, ceiling: f64| {
                bound = bound.max(decay.bound_for_kernel(cost, ceiling).plus(-price * most as f64));
            };
            let (sparse, mut dense) =
                bracket(decay, watch, &|spikes, _| spikes > most, &mut implied)?;
            while dense.spikes() > most && !watch.is_over() {
                dense = dense.thinned();
            }
            let is_better = dense.spikes() <= most && dense.misfit() < sparse.misfit();
            (if is_better { dense } else { sparse }, bound)
        }
        Sparsity::MaxError(most) => {
            let most = allowed_misfit(energy, most);
            let mut bound = at_least_one(energy, most);
            let mut implied = |price: f64, cost: f64, _: f64| {
                bound = bound.max(floor_of_spikes(decay.bound_for_kernel(cost, most), price, most));
            };
            let (_, mut fit) = bracket(decay, watch, &|_, misfit| misfit <= most, &mut implied)?;
            while fit.spikes() as f64 > bound.value() && !watch.is_over() {
                let Some(fewer) = Some(fit.thinned()).filter(|fewer| fewer.misfit() <= most) else {
                    break;
                };
                fit = fewer;
            }
            (fit, bound)
        }
        _ => {
            let (fit, cost) = decay.best(trace.penalty().unwrap_or(0.0), watch)?;
            (fit, decay.bound_for_kernel(cost, cost))
        }
    };
    let (x, windows) = (fit.x(trace.variables()), fit.spikes() + 1);
    Some(Answer { x, floor, windows, ..Answer::default() })
}

/// The two neighbours on the convex hull of misfit against spikes between which `crosses` turns
/// true; the best fit of all, twice, if it never does.
///
/// `proven` is told each price, the least cost at it, and a misfit that the optimum does not exceed
/// if spikes are what is limited.
fn bracket<'a>(
    decay: &'a Decay,
    watch: &Watch,
    crosses: &dyn Fn(usize, f64) -> bool,
    proven: &mut dyn FnMut(f64, f64, f64),
) -> Option<(Segments<'a>, Segments<'a>)> {
    let measured = |fit: Segments<'a>| (fit.misfit(), fit);
    let (mut sparse, mut dense) = (
        measured(Segments::of(decay, &[])),
        decay.best(0.0, watch).map(|(fit, cost)| (cost, fit))?,
    );
    proven(0.0, dense.0, dense.0);
    if crosses(0, sparse.0) {
        return Some((sparse.1.clone(), sparse.1));
    } else if !crosses(dense.1.spikes(), dense.0) {
        return Some((dense.1.clone(), dense.1));
    }
    for _ in 0..MOST_PRICES {
        let between = sparse.1.spikes() + 1..dense.1.spikes();
        let price = ((sparse.0 - dense.0) / (between.len() + 1) as f64).max(0.0);
        let Some((fit, cost)) = decay.best(price, watch) else { break };
        proven(price, cost, sparse.0);
        if !between.contains(&fit.spikes()) {
            break;
        }
        let point = measured(fit);
        let side = if crosses(point.1.spikes(), point.0) { &mut dense } else { &mut sparse };
        *side = point;
    }
    Some((sparse.1, dense.1))
}
