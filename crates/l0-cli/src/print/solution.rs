//! A solution, as a short summary.

use l0_report::text::{coefficient, error};
use l0solve::{Solution, Status};

use super::text::{duration, number, percent, table};
use crate::console;

/// The most coefficients that a summary lists.
const LISTED: usize = 40;

/// A status, and what it promises.
pub fn verdict(status: Status) -> String {
    let meaning = match status {
        Status::Optimal => "proven",
        Status::OptimalWithinBound => "proven inside a box that the program chose",
        Status::Infeasible => "proven",
        Status::GapLimit => "proven to be within the requested gap",
        Status::Separated => "the subsets are proven, but some have no finite coefficients",
        Status::PrecisionLimit => "not proven: double precision ran out",
        Status::Unproven => "a stepwise method proves nothing",
        _ => "stopped early, so not proven",
    };
    format!("{status} ({meaning})")
}

/// Why there is no x, if there is none.
pub fn failure(solution: &Solution) -> Option<String> {
    match solution.least_error {
        _ if solution.is_feasible() => None,
        Some(least) => Some(format!(
            "no x within the bounds meets --max-error; the least error possible is {}",
            number(least)
        )),
        None if solution.status == Status::Infeasible => {
            Some("no x meets the constraints, the bounds and the sparsity together".into())
        }
        None => Some(
            "no x that meets --max-error and any constraints was found before the search stopped"
                .into(),
        ),
    }
}

/// Says on standard error why there is no x, if there is none.
pub fn explain_failure(solution: &Solution) {
    failure(solution).into_iter().for_each(|why| console::say(solution.status.as_str(), why));
}

/// The figures, followed by `more`, and then the non-zeros under `headings`.
pub fn summary(
    solution: &Solution,
    more: Vec<(&str, String)>,
    headings: [&str; 2],
    names: Option<&[String]>,
) -> String {
    let headings = [headings[0], if names.is_some() { "variable" } else { "" }, headings[1]];
    let name = |index: usize| names.map(|names| names[index].clone()).unwrap_or_default();
    figures(solution, more) + &listing(solution, headings, name)
}

/// The figures, followed by `more`.
pub fn figures(solution: &Solution, more: Vec<(&str, String)>) -> String {
    let mut facts = vec![("status", verdict(solution.status))];
    if solution.is_feasible() {
        facts.extend([
            ("objective", number(solution.objective)),
            ("lower bound", number(solution.lower_bound)),
            ("gap", percent(solution.gap())),
            ("error", format!("{} ({})", number(solution.error), error(solution.is_quadratic))),
            ("non-zeros", format!("{} of {}", solution.support.len(), solution.variables)),
        ]);
    } else if let Some(least) = solution.least_error {
        facts.push(("least error", number(least)));
    } else if solution.status != Status::Infeasible {
        facts.push(("lower bound", number(solution.lower_bound)));
    }
    facts.extend(more);
    facts.extend(solution.bound.map(|bound| ("bound", number(bound))));
    facts.extend([("nodes", solution.nodes.to_string()), ("time", duration(solution.elapsed))]);
    table("<<", facts.into_iter().map(|(name, value)| vec![name.into(), value]))
}

/// Each non-zero's index, `label` and value, under `headings`.
pub fn listing(
    solution: &Solution,
    headings: [&str; 3],
    label: impl Fn(usize) -> String,
) -> String {
    if solution.coefficients.is_empty() {
        return String::new();
    }
    let rows = solution.support.iter().enumerate();
    let rows = rows.map(|(at, &index)| {
        vec![index.to_string(), label(index), coefficient(solution, at, number)]
    });
    let header = headings.map(String::from).to_vec();
    let mut text = format!("\n{}", table("><>", [header].into_iter().chain(rows.take(LISTED))));
    if solution.support.len() > LISTED {
        let rest = solution.support.len() - LISTED;
        text += &format!("… and {rest} more; --output or --json gives them all\n");
    }
    text
}

/// The names or indices of the non-zeros, on one line.
pub fn support(solution: &Solution, names: Option<&[String]>) -> String {
    let name = |&index: &usize| names.map_or(index.to_string(), |names| names[index].clone());
    solution.support.iter().map(name).collect::<Vec<_>>().join(", ")
}
