//! Solving a trace without its matrix, and saying what that proved.

use l0_core::{Solution, Sparsity, Status, kernels};

use super::{constrained, penalty};
use crate::place::train::Train;
use crate::problem::model::Model;
use crate::problem::model::slack;
use crate::problem::outcome::{Deconvolution, Stretch};
use crate::problem::region::Region;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;
use crate::prove::answer::Answer;

/// `start` is in the user's units, and has an entry for every variable.
pub(crate) fn solve(trace: &Trace, start: &[f64], watch: &Watch) -> Deconvolution {
    let Some(model) = Model::new(trace, watch) else { return unstarted(trace, watch) };
    let mut region = Region::new(&model, trace.bounds());
    let mut x: Vec<f64> = start.iter().map(|value| value / model.amplitude_unit).collect();
    let unit = model.objective_unit();
    loop {
        let train = Train::new(&model, &region, &x);
        let answer = match trace.sparsity() {
            Some(Sparsity::MaxNonzeros(budget)) => constrained::cardinality(train, budget, watch),
            Some(Sparsity::MaxError(most)) => constrained::error(train, most / unit, watch),
            Some(Sparsity::Penalty(price)) => penalty::solve(train, price / unit, watch),
            _ => penalty::solve_by_default(
                train,
                trace.noise().map(|noise| noise / model.signal_unit),
                watch,
            ),
        };
        // An x that asks for a wider box may have too many spikes, and is then no answer.
        let spikes = answer.x.iter().filter(|&&value| value != 0.0).count();
        let is_over_budget =
            matches!(trace.sparsity(), Some(Sparsity::MaxNonzeros(budget)) if spikes > budget);
        if (watch.is_over() && !is_over_budget) || !region.should_widen_for(&answer.x) {
            return conclude(trace, &model, &region, answer, watch);
        }
        region.widen();
        x = answer.x;
    }
}

/// The result when the time is up before any spike could be placed.
fn unstarted(trace: &Trace, watch: &Watch) -> Deconvolution {
    let mut solution =
        Solution::empty(watch.stop().unwrap_or(Status::TimeLimit), trace.variables());
    let energy = 0.5 * kernels::dot(trace.signal(), trace.signal());
    match trace.sparsity() {
        Some(Sparsity::MaxError(most)) if energy > most => {}
        Some(Sparsity::MaxError(_)) => (solution.objective, solution.error) = (0.0, energy),
        _ => (solution.objective, solution.error) = (energy, energy),
    }
    (solution.lower_bound, solution.elapsed) = (0.0, watch.clock.elapsed());
    Deconvolution {
        solution,
        noise: trace.noise(),
        penalty: trace.penalty(),
        windows: 0,
        in_doubt: Vec::new(),
    }
}

/// Goes back to the user's units, with the objective recomputed from the residual.
fn conclude(
    trace: &Trace,
    model: &Model,
    region: &Region,
    answer: Answer,
    watch: &Watch,
) -> Deconvolution {
    let (x, unit) = (&answer.x, model.objective_unit());
    let noise = trace.noise().or(answer.noise.map(|noise| noise * model.signal_unit));
    let penalty = trace.penalty().or(answer.price.map(|price| price * unit));

    let mut solution = Solution::empty(Status::NodeLimit, x.len());
    let support: Vec<usize> = (0..x.len()).filter(|&col| x[col] != 0.0).collect();
    let residual = model.residual(x);
    let (misfit, spikes) = (model.misfit(x, &residual), support.len() as f64);
    let (objective, lower_bound, floor) = match trace.sparsity() {
        Some(Sparsity::MaxError(most)) => {
            let is_feasible = misfit <= constrained::allowed_misfit(model, most / unit);
            (if is_feasible { spikes } else { f64::INFINITY }, answer.lower_bound, 0.0)
        }
        _ => {
            let objective = misfit * unit + penalty.unwrap_or(0.0) * spikes;
            (objective, answer.lower_bound * unit, slack(model, objective / unit, 0.0) * unit)
        }
    };
    (solution.objective, solution.lower_bound) = (objective, lower_bound.min(objective));
    if solution.is_feasible() {
        solution.error = 0.5 * kernels::dot(&residual, &residual) * unit;
        solution.support = support;
        let amplitude = |&col: &usize| x[col] * model.amplitude_unit;
        solution.coefficients = solution.support.iter().map(amplitude).collect();
    }
    solution.status = status(&solution, floor, region, answer.is_at_precision, watch);
    solution.least_error = (solution.status == Status::Infeasible).then_some(misfit * unit);
    solution.bound = region.size(model);
    (solution.nodes, solution.elapsed) = (watch.nodes(), watch.clock.elapsed());

    let shortfalls = answer.shortfalls.into_iter().filter(|_| !solution.status.is_optimal());
    let in_doubt = shortfalls.map(|(samples, gap)| Stretch { samples, gap: gap * unit }).collect();
    Deconvolution { solution, noise, penalty, windows: answer.windows, in_doubt }
}

/// The status follows from the objective and the bound alone, not from how the search went.
fn status(
    solution: &Solution,
    tolerance: f64,
    region: &Region,
    is_at_precision: bool,
    watch: &Watch,
) -> Status {
    if solution.lower_bound.is_infinite() {
        Status::Infeasible
    } else if solution.objective - solution.lower_bound <= tolerance {
        if region.is_chosen() { Status::OptimalWithinBound } else { Status::Optimal }
    } else if solution.is_feasible() && solution.gap() <= watch.gap() {
        Status::GapLimit
    } else {
        watch.stop().unwrap_or(if is_at_precision {
            Status::PrecisionLimit
        } else {
            Status::NodeLimit
        })
    }
}
