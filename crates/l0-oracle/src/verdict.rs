//! Whether a solution keeps what its status promises.

use l0_core::{Problem, Solution, Sparsity, Status};

use crate::{enumerate, structure};

/// A little over the solver's documented tolerances.
const RELATIVE: f64 = 2e-9;
const ABSOLUTE: f64 = 2e-13;

fn half_square(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum::<f64>() / 2.0
}

/// The optimal objective, with `radius` for a box that the solver chooses; ∞ if infeasible.
pub fn optimum(problem: &Problem, radius: f64) -> f64 {
    let cols = problem.matrix().cols();
    let least_errors =
        if problem.is_plain() { enumerate::least_errors } else { structure::least_errors };
    match problem.sparsity() {
        Sparsity::MaxNonzeros(most) => {
            least_errors(problem, radius, most.min(cols))[most.min(cols)]
        }
        Sparsity::Penalty(price) => {
            let errors = least_errors(problem, radius, cols).into_iter().enumerate();
            errors.map(|(size, error)| error + price * size as f64).fold(f64::INFINITY, f64::min)
        }
        Sparsity::MaxError(most) => {
            let most = most * (1.0 + 1e-14) + 1e-26 * half_square(&problem.residual(&[], &[]));
            let size = least_errors(problem, radius, cols).iter().position(|&error| error <= most);
            size.map_or(f64::INFINITY, |size| size as f64)
        }
        _ => unreachable!("there are three formulations"),
    }
}

/// Checks that x is feasible and has the stated objective, that the lower bound holds, and that
/// a claim of optimality or infeasibility is true.
///
/// # Errors
/// A description of what is wrong.
pub fn check(problem: &Problem, solution: &Solution) -> Result<(), String> {
    let radius = solution.bound.filter(|_| solution.status != Status::Infeasible);
    let optimum = optimum(problem, radius.unwrap_or(f64::INFINITY));
    let energy = half_square(&problem.residual(&[], &[]));
    let slack = match problem.sparsity() {
        Sparsity::MaxError(_) => 0.0,
        _ if optimum.is_infinite() => 0.0,
        _ => RELATIVE * optimum + ABSOLUTE * energy,
    };
    let require = |holds: bool, what: &str| {
        holds
            .then_some(())
            .ok_or_else(|| format!("{what}; the optimum is {optimum:e}: {solution:?}"))
    };
    require(solution.lower_bound <= optimum + slack, "the lower bound is too high")?;
    require(solution.lower_bound <= solution.objective, "the lower bound is above the objective")?;
    require(
        !solution.status.is_optimal() || solution.objective <= optimum + slack,
        "it is not optimal",
    )?;
    require(solution.status != Status::Infeasible || optimum.is_infinite(), "it is feasible")?;
    if !solution.is_feasible() {
        return require(
            !solution.status.is_optimal() && solution.support.is_empty(),
            "it has no x",
        );
    }

    let (bounds, cols) = (problem.bounds(), problem.matrix().cols());
    let columns: Vec<usize> = solution.support.iter().map(|index| index % cols).collect();
    let count = structure::size(problem, |col| columns.contains(&col));
    require(count.is_some() && structure::is_kept(problem, solution), "x breaks a constraint")?;
    let count = count.unwrap_or_default();
    for (&variable, &value) in columns.iter().zip(&solution.coefficients) {
        let is_outside = bounds.lower(variable).is_some_and(|lower| value < lower)
            || bounds.upper(variable).is_some_and(|upper| value > upper);
        require(
            value != 0.0 && value.is_finite() && !is_outside,
            "a coefficient is out of bounds",
        )?;
    }
    require(solution.support.is_sorted_by(|a, b| a < b), "the support is not ascending")?;
    let misfit = half_square(&problem.residual(&solution.support, &solution.coefficients));
    let error = misfit + problem.ridge() * half_square(&solution.coefficients);
    let (objective, is_feasible) = match problem.sparsity() {
        Sparsity::MaxNonzeros(most) => (error, count <= most),
        Sparsity::Penalty(price) => (error + price * count as f64, true),
        Sparsity::MaxError(most) => {
            // Constraints may keep x off zero, and the solver takes a zero response to be of size 1.
            let scale = if energy > 0.0 { energy } else { 0.5 };
            (count as f64, error <= most * (1.0 + RELATIVE) + 1e-20 * scale)
        }
        _ => unreachable!("there are three formulations"),
    };
    // A residual that is summed in another order differs by a few roundings of its largest term,
    // which is far above y where coefficients cancel. That never excuses more than the tolerance.
    let largest = (columns.iter().zip(&solution.coefficients))
        .map(|(&variable, value)| value * value * half_square(problem.matrix().column(variable)))
        .fold(energy, f64::max);
    let rounding = (1e-14 * (misfit * largest).sqrt() + 1e-27 * largest).min(ABSOLUTE * energy);
    let agree = |a: f64, b: f64| (a - b).abs() <= 1e-12 * a.abs() + rounding;
    require(is_feasible, "x is not feasible")?;
    require(
        agree(objective, solution.objective) && agree(misfit, solution.error),
        "x has another objective",
    )
}

#[test]
fn cancelling_coefficients_excuse_rounding_in_the_error_and_no_more() {
    let matrix = l0_core::Matrix::from_rows(&[[1.0, 1.0], [0.0, 1e-6]]);
    let problem = Problem::new(matrix, [0.0, 1.0], Sparsity::MaxNonzeros(2))
        .and_then(|problem| problem.with_bounds(l0_core::Bounds::none()))
        .unwrap();
    let verdict = |error| {
        let mut solution = Solution::empty(Status::NodeLimit, 2);
        (solution.support, solution.coefficients) = (vec![0, 1], vec![-1e6, 1e6]);
        (solution.objective, solution.error, solution.lower_bound) = (error, error, 0.0);
        check(&problem, &solution)
    };
    assert_eq!(verdict(1e-20), Ok(()));
    assert!(verdict(1e-14).unwrap_err().starts_with("x has another objective"));
}
