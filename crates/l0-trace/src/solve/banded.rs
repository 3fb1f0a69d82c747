//! Solving a trace by local search and the suffix search, without its matrix.

use l0_core::{Sparsity, kernels};

use super::claim::Claim;
use super::{constrained, penalty};
use crate::place::refit;
use crate::place::train::Train;
use crate::problem::model::Model;
use crate::problem::outcome::Stretch;
use crate::problem::region::Region;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;

/// `start` has an entry for every variable, and `floor` is a bound that is already known.
pub(crate) fn solve(trace: &Trace, start: &[f64], floor: f64, watch: &Watch) -> Claim {
    let Some(model) = Model::new(trace, watch) else { return Claim::empty(trace) };
    let region = Region::stated(&model, trace);
    let x: Vec<f64> = start.iter().map(|value| value / model.amplitude_unit).collect();
    let (mut train, unit) = (Train::new(&model, &region, &x), model.objective_unit());
    refit::all(&mut train, watch);
    let (answer, bound_unit) = match trace.sparsity() {
        Some(Sparsity::MaxNonzeros(budget)) => {
            (constrained::cardinality(train, budget, watch), unit)
        }
        Some(Sparsity::MaxError(most)) => (constrained::error(train, most / unit, watch), 1.0),
        _ => (
            penalty::solve(train, trace.penalty().unwrap_or(0.0) / unit, floor / unit, watch),
            unit,
        ),
    };
    let residual = model.residual(&answer.x);
    let claim = Claim {
        x: answer.x.iter().map(|value| value * model.amplitude_unit).collect(),
        error: 0.5 * kernels::dot(&residual, &residual) * unit,
        misfit: model.misfit(&answer.x, &residual) * unit,
        lower_bound: answer.lower_bound * bound_unit,
        chosen_box: answer
            .chosen
            .and_then(|region| region.radius())
            .map(|it| it * model.signal_unit),
        is_at_precision: answer.is_at_precision,
        windows: answer.windows,
        in_doubt: answer
            .shortfalls
            .into_iter()
            .map(|(samples, gap)| Stretch { samples, gap: gap * unit })
            .collect(),
    };
    if floor <= claim.lower_bound {
        return claim;
    }
    let spikes = claim.x.iter().filter(|&&value| value != 0.0).count() as f64;
    let gap = trace.penalty().map(|price| claim.misfit + price * spikes - floor);
    let in_doubt = Vec::from_iter(gap.map(|gap| Stretch { samples: 0..trace.signal().len(), gap }));
    Claim { lower_bound: floor, chosen_box: None, windows: 1, in_doubt, ..claim }
}
