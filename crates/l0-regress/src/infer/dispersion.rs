//! The negative binomial's θ, by maximum likelihood under the selected model.

use l0_core::Error;
use special::Gamma;

use crate::prepare::design::Design;
use crate::problem::criterion::Criterion;
use crate::problem::method::Method;
use crate::problem::regression::Regression;
use crate::problem::response::DISPERSIONS;
use crate::problem::subsets::Model;
use crate::search::budget::Budget;
use crate::search::choice;
use crate::search::plan::{Goal, Plan};
use crate::search::scorer::Scorer;
use crate::select::defaults::Scope;

/// The most selections, each at the θ of the one before. Two nearly always agree.
const MOST_ROUNDS: usize = 5;

/// The first θ is that of all the columns, if there are no more than this and the rows suffice.
const MOST_COLUMNS: usize = 200;

/// The θ that is likeliest under a model which, as far as time allows, that θ selects.
pub(crate) fn estimate(
    regression: &Regression,
    design: &Design,
    budget: &Budget,
) -> Result<f64, Error> {
    let (scope, blocks) = (Scope::new(regression, design), &design.blocks);
    let criterion =
        regression.criterion.filter(|it| !matches!(it, Criterion::CrossValidation { .. }));
    let is_ample = design.columns.len() <= MOST_COLUMNS && design.rows >= 5 * design.columns.len();
    let mut members = Vec::from_iter(0..if is_ample { blocks.list.len() } else { blocks.included });
    let mut at = Regression { dispersion: Some(1.0), ..regression.clone() };
    for round in 0..=MOST_ROUNDS {
        // The fit and θ are nearly orthogonal, so taking them in turn converges in a few passes.
        for _ in 0..50 {
            let Some(model) = choice::fit_likelihood(&at, design, &members, budget) else { break };
            let (old, new) = (at.dispersion.unwrap_or(1.0), likeliest(&at, &model));
            at.dispersion = Some(new);
            if (new / old).ln().abs() < 1e-10 * old.max(1.0) {
                break;
            }
        }
        if round == MOST_ROUNDS || budget.exhaustion().is_some() {
            break;
        }
        let scorer = Scorer::new(&at, design, criterion.unwrap_or(scope.default_criterion));
        let plan = Plan::of_sizes(&at, design, &scorer, scope.sizes.clone());
        let plan = Plan {
            method: Method::Exhaustive,
            goal: Goal::Selection,
            is_open_ended: scope.is_open_ended,
            ..plan
        };
        let found = choice::search(&at, (design, at.weights()), &plan, &budget.part(0.4))?;
        let Some((model, _)) = found.selected.first() else { break };
        let is_held = |block: &usize| model.terms.contains(&blocks.list[*block].term);
        let selected = Vec::from_iter((0..blocks.list.len()).filter(is_held));
        if std::mem::replace(&mut members, selected) == members {
            break;
        }
    }
    Ok(at.dispersion.unwrap_or(1.0))
}

/// The θ at which the likelihood of the model's means has a slope of 0, or the nearest limit.
fn likeliest(regression: &Regression, model: &Model) -> f64 {
    let rows = regression.observations(model, regression.dispersion);
    let slope = |log: f64| {
        let theta = log.exp();
        let of_row = |y: f64, mean: f64| {
            // For a large θ the difference of digammas is below their rounding.
            let rise = match theta > 1e3 {
                true => {
                    (y / theta).ln_1p()
                        + y / (2.0 * theta * (theta + y))
                        + (theta.powi(-2) - (theta + y).powi(-2)) / 12.0
                }
                false => (y + theta).digamma() - theta.digamma(),
            };
            rise - (mean / theta).ln_1p() + (mean - y) / (mean + theta)
        };
        theta * rows.iter().map(|(_, it)| it.weight * of_row(it.observed, it.mean)).sum::<f64>()
    };
    // Steps of growing length bracket it, and false position (the Illinois way) closes in.
    let within = |log: f64| log.clamp(DISPERSIONS.start().ln(), DISPERSIONS.end().ln());
    let at = |log: f64| (log, slope(log));
    let mut new = at(regression.dispersion.unwrap_or(1.0).ln());
    let (mut old, mut step) = (new, 0.1_f64.copysign(new.1));
    while new.1 * old.1 > 0.0 && within(new.0 + step) != new.0 {
        (old, new, step) = (new, at(within(new.0 + step)), 4.0 * step);
    }
    for _ in 0..100 {
        if new.1 * old.1 >= 0.0 || (new.0 - old.0).abs() < 1e-11 {
            break;
        }
        let next = at(new.0 - new.1 * (new.0 - old.0) / (new.1 - old.1));
        (old, new) = (if next.1 * new.1 < 0.0 { new } else { (old.0, old.1 / 2.0) }, next);
    }
    new.0.exp().clamp(*DISPERSIONS.start(), *DISPERSIONS.end())
}
