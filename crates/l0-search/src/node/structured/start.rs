//! A first incumbent for a structured problem.

use crate::model::{Goal, Incumbent, Model, better};
use crate::settings::Clock;
use crate::start::explorer::Explorer;
use crate::start::stepwise::stepwise;
use crate::structure::{Leaves, Rules, View};

/// The best x on the terms of `columns`, if it is feasible.
pub(crate) fn refit(
    model: &Model,
    rules: &Rules,
    columns: &[usize],
    clock: &Clock,
) -> Option<Incumbent> {
    let terms = rules.structure().terms_in_use(columns.iter().map(|it| it % model.size()));
    let fits = !matches!(model.goal, Goal::Cardinality(most) if terms.len() > most);
    fits.then(|| Leaves::new(model, rules, clock).fit(&terms, f64::INFINITY).1)?
}

/// The better of the included terms alone and one descent of the local search. Where the loose
/// model holds nearly all the rules, its stepwise search is the quicker, and is tried first.
pub(crate) fn guess(model: &Model, rules: &Rules, clock: &Clock) -> Option<Incumbent> {
    let least = refit(model, rules, &[], clock);
    let is_loose = rules.is_scalar() && rules.slacks.is_empty() && rules.groups.is_empty();
    let found = is_loose.then(|| by_stepwise(model, rules, clock)).flatten().or_else(|| {
        Explorer::new(View { model, rules: Some(rules) }, clock, &[], 0).round(f64::INFINITY)
    });
    better(least, found)
}

fn by_stepwise(model: &Model, rules: &Rules, clock: &Clock) -> Option<Incumbent> {
    let part = &rules.parts[0];
    let mut loose = part.loose.clone();
    loose.goal = match model.goal {
        Goal::Error(most) => Goal::Error(most / part.weight),
        goal => goal,
    };
    loose.terms.price.fill(model.terms.price[0] / part.weight);
    loose.force(&rules.included);
    let (_, x) = stepwise(&loose, clock)?;
    let is_large = |&(at, x): &(usize, f64)| {
        2.0 * x.abs() * loose.coefficient_unit(at) >= rules.structure().min_magnitude(at)
    };
    refit(model, rules, &Vec::from_iter(x.iter().filter(is_large).map(|it| it.0)), clock)
}
