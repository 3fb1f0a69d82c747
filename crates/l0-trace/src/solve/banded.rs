//! Solving a trace by local search and the suffix search, without its matrix.

use l0_core::Sparsity;
use l0_core::proof::Floor;

use super::{constrained, penalty};
use crate::place::refit;
use crate::place::train::Train;
use crate::problem::outcome::Stretch;
use crate::problem::region::Region;
use crate::problem::scaled::Scaled;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;
use crate::prove::answer::Answer;

/// `start` has an entry for every variable, and `floor` is a bound that is already known.
pub(crate) fn solve(trace: &Trace, start: &[f64], floor: Floor, watch: &Watch) -> Answer {
    let Some(model) = Scaled::new(trace, watch) else {
        let is_kept = trace.penalty().is_some() && trace.admits(start);
        return Answer {
            x: if is_kept { start.to_vec() } else { vec![] },
            floor,
            ..Answer::default()
        };
    };
    let (region, unit) = (Region::stated(&model, trace), model.objective_unit());
    let mut train = Train::in_user_units(&model, &region, start);
    refit::all(&mut train, watch);
    let price = trace.penalty().unwrap_or(0.0);
    let (mut answer, floor_unit) = match trace.sparsity() {
        Some(Sparsity::MaxNonzeros(most)) => (constrained::cardinality(train, most, watch), unit),
        Some(Sparsity::MaxError(most)) => (constrained::error(train, most / unit, watch), 1.0),
        _ => (penalty::solve(train, price / unit, floor.times(unit.recip()), watch), unit),
    };
    answer.floor = answer.floor.times(floor_unit);
    answer.in_doubt.iter_mut().for_each(|stretch| stretch.gap *= unit);
    if !answer.floor.prunes(floor.value()) {
        let gap = Train::new(&model, &region, &answer.x).cost(price / unit) * unit - floor.value();
        let whole = trace.penalty().map(|_| Stretch { samples: 0..trace.signal().len(), gap });
        (answer.floor, answer.windows, answer.in_doubt) = (floor, 1, Vec::from_iter(whole));
    }
    answer.x.iter_mut().for_each(|value| *value *= model.amplitude_unit);
    answer
}
