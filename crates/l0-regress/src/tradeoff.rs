//! The best fit of every size, for a matrix problem.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

use l0_core::gram::Gram;
use l0_core::{Bounds, Error, Problem, Solution, Sparsity, Status, kernels, tolerance};

use crate::problem::criterion::Criterion;
use crate::problem::regression::Regression;
use crate::problem::subsets::Model;
use crate::search::budget::{Budget, weakest};
use crate::search::choice;
use crate::search::plan::Plan;
use crate::search::scorer::Scorer;
use l0_search::settings::{Algorithm, Settings};

/// Up to this many columns, a proof with no box is about as quick as one inside a chosen box.
const FEW_COLUMNS: usize = 64;

/// How the misfit falls as more non-zeros are allowed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tradeoff {
    /// The weakest status of any point.
    pub status: Status,
    /// One point for each size from 0 to the problem's K, or to the number of columns if less.
    pub points: Vec<TradeoffPoint>,
    /// The number of nodes evaluated.
    pub nodes: u64,
    /// The time taken.
    pub elapsed: Duration,
}

/// The solution of the cardinality form at one size.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TradeoffPoint {
    /// The most non-zeros allowed.
    pub size: usize,
    /// The best x with so many. Its `nodes` and `elapsed` are those of the whole curve.
    pub solution: Solution,
    /// The penalties μ at which this point beats every other on the curve in the penalty form, or
    /// `None` if there are none. At size 0 the range ends at ∞.
    pub penalties: Option<RangeInclusive<f64>>,
}

/// Solves the cardinality form at every size up to the problem's own.
pub fn all_sizes(settings: &Settings, problem: &Problem) -> Result<Tradeoff, Error> {
    settings.validate()?;
    let Sparsity::MaxNonzeros(most) = problem.sparsity() else {
        return Err(Error::invalid("all sizes", "needs a maximum number of non-zeros"));
    };
    let (budget, most) = (Budget::new(settings, 0.5), most.min(problem.columns()));
    let solutions = match in_one_tree(problem, most, &budget)? {
        Some(solutions) => solutions,
        None => one_by_one(problem, most, &budget)?,
    };
    let objectives: Vec<f64> = solutions.iter().map(|solution| solution.objective).collect();
    let (nodes, elapsed) = (budget.nodes(), budget.clock.elapsed());
    // Constraints may rule out the smaller sizes, and that is proven too.
    let statuses = || solutions.iter().map(|it| it.status).filter(|&it| it != Status::Infeasible);
    let status = statuses().next().map_or(Status::Infeasible, |_| weakest(statuses()));
    let points = solutions.into_iter().enumerate().map(|(size, mut solution)| {
        (solution.nodes, solution.elapsed) = (nodes, elapsed);
        TradeoffPoint { size, solution, penalties: penalties(&objectives, size) }
    });
    Ok(Tradeoff { status, points: points.collect(), nodes, elapsed })
}

/// `None` unless the problem is a regression that the tree suits.
fn in_one_tree(
    problem: &Problem,
    most: usize,
    budget: &Budget,
) -> Result<Option<Vec<Solution>>, Error> {
    let (rows, cols, bounds) = (problem.matrix().rows(), problem.matrix().cols(), problem.bounds());
    let is_open = |limit: Option<f64>| limit.map_or(cols <= FEW_COLUMNS, f64::is_infinite);
    let has_no_box = (0..cols).all(|col| is_open(bounds.lower(col)) && is_open(bounds.upper(col)));
    if !has_no_box
        || !problem.is_plain()
        || problem.is_quadratic()
        || rows <= cols
        || budget.settings.algorithm == Algorithm::Paper
    {
        return Ok(None);
    }
    let regression =
        Regression::of(problem.clone()).with_intercept(false).with_bounds(Bounds::none())?;
    let Ok(design) =
        choice::design_in_time(&regression, &regression.candidates(), None, &budget.part(0.5))
    else {
        return Ok(None);
    };
    let scorer = Scorer::new(&regression, &design, Criterion::Bic);
    let plan = Plan::of_sizes(&regression, &design, &scorer, 0..=most);
    let searched = choice::search(&regression, (&design, None), &plan, budget)?;
    let at_size = |size: usize| {
        let model = searched.models.iter().rfind(|model| model.size <= size);
        let mut solution = solution_of(problem, model.unwrap_or(&searched.models[0]));
        if searched.is_cut_short && model.is_none_or(|model| model.size < size) {
            (solution.status, solution.lower_bound) = (searched.status, 0.0);
        }
        solution
    };
    Ok(Some((0..=most).map(at_size).collect()))
}

fn solution_of(problem: &Problem, model: &Model) -> Solution {
    let mut solution = Solution::empty(model.status, problem.matrix().cols());
    let terms = model.variables.iter().zip(&model.coefficients).filter(|term| *term.1 != 0.0);
    (solution.support, solution.coefficients) = terms.unzip();
    let residual = problem.residual(&solution.support, &solution.coefficients);
    solution.error = 0.5 * kernels::dot(&residual, &residual);
    solution.objective = solution.error + 0.5 * (model.objective - model.rss);
    solution.lower_bound = solution.objective.min(0.5 * model.lower_bound);
    solution
}

/// Each size starts from the solution of the one before.
fn one_by_one(problem: &Problem, most: usize, budget: &Budget) -> Result<Vec<Solution>, Error> {
    let mut solutions: Vec<Solution> = Vec::new();
    let mut gram = Arc::new(Gram::normalized(problem.matrix().clone()));
    for size in 0..=most {
        let last = solutions.last();
        if let Some((last, status)) =
            last.zip(budget.interruption()).filter(|_| budget.should_abandon())
        {
            solutions.push(carried_over(last, status, 0.0 - 2.0 * problem.offset()));
            continue;
        }
        let is_late = solutions.iter().any(|solution| solution.status == Status::TimeLimit);
        let problem = problem.clone().with_sparsity(Sparsity::MaxNonzeros(size))?;
        let (part, cols) = (budget.for_next_size(most + 1 - size, is_late), problem.columns());
        // The least squares that state a quadratic form may change with the size.
        if gram.matrix().is_none_or(|matrix| !std::ptr::eq(matrix, &**problem.matrix())) {
            gram = Arc::new(Gram::normalized(problem.matrix().clone()));
        }
        let start = &Vec::from_iter(last.iter().flat_map(|last| &last.support).map(|it| it % cols));
        let new = part.solve(&problem, gram.clone(), Vec::new(), start)?;
        let better = last.filter(|last| !new.status.is_optimal() && last.objective < new.objective);
        solutions.push(
            better.map(|last| carried_over(last, new.status, new.lower_bound)).unwrap_or(new),
        );
    }
    Ok(solutions)
}

/// The solution of a smaller size, with what is proven about a larger one.
fn carried_over(smaller: &Solution, status: Status, lower_bound: f64) -> Solution {
    let mut solution = smaller.clone();
    (solution.status, solution.lower_bound) = (status, lower_bound.min(smaller.objective));
    solution
}

/// The μ ≥ 0 at which `objectives[size] + μ·size` is the least, unless that is only a tie.
fn penalties(objectives: &[f64], size: usize) -> Option<RangeInclusive<f64>> {
    let floor =
        tolerance::ABSOLUTE_GAP * objectives[..=size].iter().find(|it| it.is_finite())?.abs();
    let slope = |smaller: usize, larger: usize| {
        let gain = objectives[smaller] - objectives[larger];
        let is_real = gain.is_infinite()
            || gain > floor.max(tolerance::RELATIVE_GAP * objectives[smaller].abs());
        if is_real { gain / (larger - smaller) as f64 } else { 0.0 }
    };
    let least = (size + 1..objectives.len()).map(|larger| slope(size, larger)).fold(0.0, f64::max);
    let most = (0..size).map(|smaller| slope(smaller, size)).fold(f64::INFINITY, f64::min);
    (least < most).then_some(least..=most)
}
