//! Which box and which relaxation suit a problem.

use crate::bound::curvature::Shift;
use crate::bound::ellipsoid::Ellipsoid;
use crate::bound::proven_box;
use crate::model::{Model, Terms};
use crate::settings::{Acceleration, Accelerations, Clock};

/// The usual box is about this wide, and the ellipsoid is not worth computing to narrow it.
const NARROW: f64 = 4.0;
/// In a wider box than this, the homotopy gains too little over the exclusions' bound for its cost.
const WIDE: f64 = 4.0;
/// Up to this many columns, the homotopy's steps are cheap however dense the solution.
pub(super) const FEW_COLUMNS: usize = 128;
/// Coordinate descent converges in a few passes on columns that are less correlated than this.
const INCOHERENT: f64 = 0.6;

/// The terms of a relaxation in a finite box, or else the inverse for the exclusions' bound.
pub(super) fn choose_bound(
    model: &Model,
    (ceiling, has_signs): (f64, bool),
    shift: Option<&Shift>,
    accelerations: Accelerations,
    clock: &Clock,
) -> (Option<Terms>, Option<Model>) {
    let tightens = accelerations.has(Acceleration::ProvenBox);
    let mut terms = proven_box::cheap_terms(model, model.chosen, ceiling, tightens);
    if let Some(shift) = shift {
        proven_box::limit_by_shift(&mut terms, model, shift.lambda, ceiling);
    }
    let ellipsoid = (terms.radius() > NARROW && shift.is_none())
        .then(|| Ellipsoid::new(model, clock))
        .flatten();
    if let Some(ellipsoid) = ellipsoid {
        if tightens {
            proven_box::limit_by_ellipsoid(&mut terms, &ellipsoid, ceiling);
        }
        let is_wide = terms.radius() > if has_signs { proven_box::WIDEST } else { WIDE };
        if is_wide && accelerations.has(Acceleration::Exclusion) {
            return (None, Some(ellipsoid.inverse(model)));
        }
    }
    (proven_box::for_relaxation(model, terms), None)
}

/// The homotopy cannot follow the perspective relaxation, so it only serves a slight ridge.
pub(super) fn has_stiff_ridge(model: &Model, terms: &Terms, ceiling: f64) -> bool {
    let ridge_cost = |i: usize| terms.ridge[i] * terms.upper[i].max(-terms.lower[i]).powi(2) / 2.0;
    2 * (0..model.size()).filter(|&i| ridge_cost(i) > 0.02 * ceiling).count() > model.size()
}

/// Whether coordinate descent should beat the homotopy, judged on the incumbent's columns.
pub(super) fn is_incoherent(model: &Model, support: &[usize]) -> bool {
    let coherence = |&member: &usize| {
        let column = model.gram.column(member);
        let others = column.iter().enumerate().filter(|&(other, _)| other != member);
        others.fold(0.0, |most: f64, (_, entry)| most.max(entry.abs()))
    };
    let sample = if support.is_empty() { &[0] } else { &support[..support.len().min(16)] };
    model.size() > FEW_COLUMNS
        && sample.iter().map(coherence).sum::<f64>() < INCOHERENT * sample.len() as f64
}
