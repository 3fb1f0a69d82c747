//! What a status proves, in words.

use l0solve::{Problem, Solution, Sparsity, Status};

use crate::page::Page;
use crate::text::{count, duration, error, number, percent};

/// The first sentence of the verdict.
pub(crate) fn headline(status: Status) -> &'static str {
    match status {
        Status::Optimal => "Proven optimal.",
        Status::OptimalWithinBound => "Proven optimal within a box.",
        Status::Infeasible => "Proven infeasible.",
        Status::TimeLimit => "Not proven: the time limit was reached.",
        Status::NodeLimit => "Not proven: the limit on work was reached.",
        Status::GapLimit => "Proven to be within the requested gap.",
        Status::Interrupted => "Not proven: the search was interrupted.",
        Status::Separated => "The subsets are proven, but some have no finite coefficients.",
        Status::PrecisionLimit => "Not proven: double precision ran out.",
        Status::Unproven => "Not proven: a stepwise method was asked for.",
        _ => "Not proven.",
    }
}

/// A relative gap. That of an optimum is only the tolerance, and is shown as none.
pub(crate) fn gap(status: Status, gap: f64) -> String {
    percent(if status.is_optimal() { 0.0 } else { gap })
}

/// The formulation as a sentence.
pub(crate) fn goal(sparsity: Sparsity, ridge: f64) -> String {
    goal_of(error(false), sparsity, ridge)
}

/// The same for a matrix problem, with its constraints.
pub(crate) fn problem(problem: &Problem) -> String {
    let (sparsity, ridge) = problem.stated();
    goal_of(error(problem.is_quadratic()), sparsity, ridge) + &constraints(problem)
}

fn goal_of(error: &str, sparsity: Sparsity, ridge: f64) -> String {
    let ridge =
        if ridge > 0.0 { format!(" + ½·{}·‖x‖²", number(ridge)) } else { String::new() };
    let misfit = format!("{error}{ridge}");
    match sparsity {
        Sparsity::MaxNonzeros(most) => format!("Minimise {misfit} with at most {most} non-zeros."),
        Sparsity::Penalty(price) => format!("Minimise {misfit} + {} per non-zero.", number(price)),
        Sparsity::MaxError(most) => {
            format!("Minimise the number of non-zeros with {misfit} ≤ {}.", number(most))
        }
        _ => String::new(),
    }
}

/// A sentence for each kind of constraint, each after a space.
fn constraints(problem: &Problem) -> String {
    let it = problem.structure();
    let responses = problem.variables() / problem.matrix().cols();
    let sentences = [
        problem.shares_support().then(|| format!("{responses} responses share their columns.")),
        problem.is_complex().then(|| "The data are complex.".into()),
        (it.counts_groups() && !(problem.is_complex() && it.group_count() == problem.columns()))
            .then(|| format!("Each of {} groups counts as one.", it.group_count())),
        it.max_per_group.map(|most| format!("A group holds at most {most}.")),
        (!it.equalities.is_empty()).then(|| format!("Equalities: {}.", it.equalities.len())),
        (!it.inequalities.is_empty()).then(|| format!("Inequalities: {}.", it.inequalities.len())),
        it.common_min_magnitude().map_or(Some("Each column has a least size.".into()), |least| {
            (least > 0.0).then(|| format!("No non-zero is under {}.", number(least)))
        }),
        (!it.included.is_empty()).then(|| format!("Included columns: {}.", it.included.len())),
        (!it.excluded.is_empty()).then(|| format!("Excluded columns: {}.", it.excluded.len())),
        problem.is_weighted().then(|| "Each row is multiplied by the root of its weight.".into()),
    ];
    sentences.into_iter().flatten().fold(String::new(), |all, sentence| all + " " + &sentence)
}

/// Writes the verdict on a solution and its figures, followed by `more`.
pub(crate) fn summarise(page: &mut Page, solution: &Solution, more: &[(&str, String)]) {
    page.verdict(solution.status.is_optimal(), headline(solution.status), &detail(solution));
    let mut facts = Vec::new();
    if solution.is_feasible() {
        facts.extend([
            ("Non-zeros", count(solution.support.len())),
            ("Objective", number(solution.objective)),
            ("Lower bound", number(solution.lower_bound)),
            ("Gap", gap(solution.status, solution.gap())),
            (error(solution.is_quadratic), number(solution.error)),
        ]);
    }
    facts.extend_from_slice(more);
    facts.extend(solution.bound.map(|bound| ("Box", number(bound))));
    facts.extend([("Nodes", count(solution.nodes)), ("Time", duration(solution.elapsed))]);
    page.facts(&facts);
}

fn detail(solution: &Solution) -> String {
    let within = if solution.bound.is_some() { " within the box" } else { "" };
    let lower_bound = number(solution.lower_bound);
    match (solution.status, solution.least_error) {
        (Status::Optimal, _) => "No x does better on the problem as stated.".into(),
        (Status::OptimalWithinBound, _) => {
            "No x does better inside the box that the solver chose, which limits each coefficient \
             times the norm of its column."
                .into()
        }
        (Status::Infeasible, Some(least)) => {
            format!(
                "No x{within} meets the maximum error. The least possible is {}.",
                number(least)
            )
        }
        (Status::Infeasible, None) => {
            "No x meets the constraints and the sparsity together.".into()
        }
        _ if !solution.is_feasible() => {
            "No x that meets the maximum error and any constraints was found.".into()
        }
        _ if solution.lower_bound == 0.0 => {
            "This is the best x found. Nothing is proven about how near the optimum it is.".into()
        }
        _ => format!(
            "This is the best x found. No x{within} has an objective below {lower_bound}, so none is \
             more than {} better.",
            percent(solution.gap())
        ),
    }
}
