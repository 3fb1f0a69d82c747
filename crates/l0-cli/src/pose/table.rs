//! From a table that was read to the regression that it states.

use l0_io::{Outcome, Table};
use l0solve::{Error, Family, Regression};

/// What the target of this family must hold.
pub fn outcome_of(family: Option<Family>) -> Outcome {
    match family {
        Some(Family::Binomial) => Outcome::Classes,
        Some(Family::Poisson) => Outcome::Counts,
        _ => Outcome::Numbers,
    }
}

/// The regression of a table, with all that the roles of its columns say.
///
/// # Errors
/// If groups overlap, the products are too many, or one that is named does not exist.
pub fn regression_of(table: Table, interactions: bool) -> Result<Regression, Error> {
    let mut regression = Regression::new(table.predictors, table.response)?
        .with_names(table.names)?
        .with_groups(table.groups)?;
    regression = table.weights.into_iter().try_fold(regression, Regression::with_weights)?;
    regression = table.offset.into_iter().try_fold(regression, Regression::with_offset)?;
    regression =
        table.fold_labels.into_iter().try_fold(regression, Regression::with_fold_labels)?;
    if interactions {
        regression = regression.with_interactions()?;
    }
    let included = [table.included, products(&regression, &table.products[0])?].concat();
    let excluded = products(&regression, &table.products[1])?;
    regression.with_included(included)?.with_excluded(excluded)
}

/// The columns of the products that are `wanted`, in any case and with their factors in any order.
fn products(regression: &Regression, wanted: &[String]) -> Result<Vec<usize>, Error> {
    let (names, terms) = (regression.names(), regression.terms());
    let mut columns = Vec::new();
    for typed in wanted {
        let (before, folded) = (columns.len(), typed.to_lowercase());
        let is_named = |a: &str, b: &str| {
            [format!("{a}:{b}"), format!("{b}:{a}")].iter().any(|it| it.to_lowercase() == folded)
        };
        for (term, [a, b]) in terms.iter().filter_map(|term| Some((term, term.parents?))) {
            let is_whole = is_named(&terms[a].name, &terms[b].name);
            columns.extend(term.columns.iter().filter(|&&column| {
                let sources = regression.sources(column);
                is_whole || is_named(&names[sources[0]], &names[sources[1]])
            }));
        }
        if columns.len() == before {
            let reason = format!(
                "there is no product {typed:?}; an excluded column has none, and a text column \
                 has one for each level unless factors are whole"
            );
            return Err(Error::invalid("interactions", reason));
        }
    }
    Ok(columns)
}
