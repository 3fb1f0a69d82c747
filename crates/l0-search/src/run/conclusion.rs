//! From a searched tree to a solution in the user's units, with the status that it has earned.

use bnb::Stop;
use l0_core::proof::{self, Allowance, Floor};
use l0_core::{Problem, Solution, Sparsity, Status, kernels, tolerance};

use super::state::Run;
use super::tree::Tree;
use crate::fit::Fitter;
use crate::model::{Goal, Sparse};

/// The x that is returned gets this many times the search's tolerance on the error, since changing
/// its units rounds it.
const RETURNED_SHARE: f64 = 7.0;

pub fn conclude(run: &Run, tree: &Tree) -> Solution {
    let model = &run.model;
    let mut solution = Solution::empty(Status::Interrupted, run.problem.variables());
    if let Some((_, x)) = &tree.best {
        set_coefficients(&mut solution, run, x);
        // Fitting from A gives coefficients twice the digits that the Gram matrix does.
        let mut fitter = Fitter::new(model, &run.clock);
        if run.rules.is_none() && !run.clock.is_up() && fitter.fit_precisely(&x.support).is_some() {
            let mut refitted = solution.clone();
            set_coefficients(&mut refitted, run, &fitter.solution);
            let slack = 1e-12 * solution.error
                + tolerance::feasible_error(0.0, 1.0) * model.unit * model.unit;
            if refitted.error <= solution.error + slack
                || model.terms.has_ridge && !run.clock.is_up()
            {
                solution = refitted;
            }
        }
    }
    if !solution.is_feasible() {
        solution = Solution::empty(Status::Interrupted, run.problem.variables());
    }
    solution.status = status(run, tree, solution.objective / model.objective_unit());
    let bound = match model.goal {
        Goal::Error(_) => tree.floor().value().ceil(),
        _ => tree.floor().value() * model.objective_unit(),
    };
    solution.lower_bound = if solution.status.is_optimal() {
        solution.objective
    } else {
        bound.min(solution.objective).max(0.0)
    };
    solution.bound =
        run.chosen_radius().map(|radius| radius * model.unit).or_else(|| stated_bound(run.problem));
    solution.nodes = tree.nodes;
    solution.elapsed = run.clock.elapsed();
    run.problem.restate(solution)
}

/// The status of a search that a limit stopped.
pub fn stopped(stop: Stop) -> Status {
    match stop {
        Stop::TimeLimit => Status::TimeLimit,
        Stop::NodeLimit => Status::NodeLimit,
        _ => Status::Interrupted,
    }
}

/// `attained` is the objective of x as it is returned.
fn status(run: &Run, tree: &Tree, attained: f64) -> Status {
    let stop = tree.stop.map(stopped).or((!tree.open.is_empty()).then_some(Status::Interrupted));
    let Some((objective, _)) = tree.best else {
        // With no rules, the root found that the error is within rounding of the least.
        let floor = if run.rules.is_some() { tree.floor() } else { Floor::NONE };
        return proof::status(f64::INFINITY, floor, Allowance { optimal: 0.0, gap: 0.0 }, stop);
    };
    let optimal = match run.model.goal {
        Goal::Error(_) => 1.0 - 1e-9,
        _ => {
            1.001
                * (tolerance::RELATIVE_GAP * (objective - run.model.origin).abs())
                    .max(tolerance::ABSOLUTE_GAP * run.model.constant)
        }
    };
    let allowance = Allowance { optimal, gap: objective - tree.unproven.by_gap };
    let floor = tree.floor().max(Floor::ZERO).within(run.chosen_radius());
    // Huge coefficients that cancel can lose the fit when they are rounded to doubles.
    proof::status(objective.max(attained - optimal / 2.0), floor, allowance, stop)
}

/// Sets x, and its error and objective from the residual. The objective is ∞ if x misses the error.
fn set_coefficients(solution: &mut Solution, run: &Run, x: &Sparse) {
    let (problem, terms) = (run.problem, &run.model.terms);
    let mut entries: Vec<(usize, f64)> = x.iter().collect();
    entries.sort_unstable_by_key(|entry| entry.0);
    let unscale = |(variable, value): (usize, f64)| {
        if run.rules.is_some() {
            return (variable, value);
        }
        let bounds = problem.bounds();
        let limit = if value > 0.0 { bounds.upper(variable) } else { bounds.lower(variable) };
        let size = value.abs() * run.model.coefficient_unit(variable);
        let size = match limit {
            Some(limit) if value.abs() == terms.reach(variable, value) => limit.abs(),
            Some(limit) => size.min(limit.abs()),
            None => size,
        };
        (variable, size.copysign(value))
    };
    (solution.support, solution.coefficients) = entries.into_iter().map(unscale).unzip();
    let half_square = |values: &[f64]| kernels::dot(values, values) / 2.0;
    solution.error = half_square(&problem.residual(&solution.support, &solution.coefficients));
    let ridge =
        if terms.has_ridge { problem.ridge() * half_square(&solution.coefficients) } else { 0.0 };
    let count = problem.size_of(&solution.support) as f64;
    let energy = run.model.unit * run.model.unit;
    let allowed = |most: f64| energy * tolerance::feasible_error(most / energy, RETURNED_SHARE);
    solution.objective = match problem.sparsity() {
        Sparsity::Penalty(price) => solution.error + ridge + price * count,
        Sparsity::MaxError(most) if solution.error + ridge > allowed(most) => f64::INFINITY,
        Sparsity::MaxError(_) => count,
        _ => solution.error + ridge,
    };
}

/// The largest limit of a box that the problem states in full, if it is finite.
fn stated_bound(problem: &Problem) -> Option<f64> {
    let bounds = problem.bounds();
    let mut largest: f64 = 0.0;
    for variable in 0..problem.matrix().cols() {
        largest = largest.max(bounds.upper(variable)?).max(-bounds.lower(variable)?);
    }
    largest.is_finite().then_some(largest)
}

/// The result when no x meets the error, and `least` is the least that any reaches.
pub fn infeasible(run: &Run, least: f64) -> Solution {
    let mut solution = Solution::empty(Status::Infeasible, run.model.size());
    solution.lower_bound = f64::INFINITY;
    solution.least_error = Some(least * run.model.unit * run.model.unit);
    solution.bound = stated_bound(run.problem);
    solution.elapsed = run.clock.elapsed();
    run.problem.restate(solution)
}
