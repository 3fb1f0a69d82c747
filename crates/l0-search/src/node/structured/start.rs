//! A first incumbent for a structured problem.

use crate::model::{Goal, Incumbent, Model, better};
use crate::settings::Clock;
use crate::start::stepwise::stepwise;
use crate::structure::{Leaves, Rules};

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

/// The included terms alone, or what stepwise search finds on the loose model, less whatever
/// breaks a rule. The first dive of the tree does the rest.
pub(crate) fn guess(model: &Model, rules: &Rules, clock: &Clock) -> Option<Incumbent> {
    let least = refit(model, rules, &[], clock);
    if !rules.is_scalar() || !rules.slacks.is_empty() {
        return least;
    }
    let part = &rules.parts[0];
    let mut loose = part.loose.clone();
    loose.goal = match model.goal {
        Goal::Error(most) => Goal::Error(most / part.weight),
        goal => goal,
    };
    loose.terms.price.fill(model.terms.price[0] / part.weight);
    loose.force(&rules.included);
    let Some((_, x)) = stepwise(&loose, clock) else { return least };
    let mut found =
        Vec::from_iter(x.iter().map(|(at, x)| (at, x.abs() * loose.coefficient_unit(at))));
    found.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut terms = rules.included.clone();
    for (term, size) in found {
        let is_large = 2.0 * size >= rules.structure().min_magnitude(term);
        if is_large && !terms.contains(&term) && rules.room_in_group(term, &terms) != Some(0) {
            terms.push(term);
        }
    }
    better(least, refit(model, rules, &terms, clock))
}
