//! A few promising columns, for when there is no time to prepare them all.

use std::collections::BTreeSet;

use l0_core::kernels::dot;

use super::budget::Budget;
use crate::prepare::reduce::reduce;
use crate::problem::regression::Regression;

/// The length of the list. Preparing so few columns takes little longer than reading them.
pub(crate) const LENGTH: usize = 64;

/// Those of `candidates` that are most correlated with the response, ascending. Only the ones that
/// are measured in time compete, and each brings the rest of its term.
pub(crate) fn shortlist(
    regression: &Regression,
    candidates: &[usize],
    budget: &Budget,
) -> Vec<usize> {
    let strength = |&index: &usize| {
        let pair = [regression.predictors().column(index), regression.response()];
        let reduced =
            reduce(&pair, regression.weights(), regression.intercept, &|| budget.should_abandon())?;
        let [column, response] = [0, 1].map(|place| reduced.matrix.column(place));
        let signed = dot(column, response) / dot(column, column).sqrt().max(f64::MIN_POSITIVE);
        Some((if regression.nonnegative { signed } else { signed.abs() }, index))
    };
    let mut measured: Vec<(f64, usize)> = candidates.iter().map_while(strength).collect();
    measured.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (owners, mut strongest) = (regression.owners(), BTreeSet::new());
    for (_, index) in measured {
        let terms = regression.needs(owners[index]).chain([owners[index]]);
        let columns = terms.flat_map(|term| &regression.terms[term].columns);
        strongest.extend(columns.filter(|column| candidates.binary_search(column).is_ok()));
        if strongest.len() >= LENGTH {
            break;
        }
    }
    strongest.into_iter().collect()
}
