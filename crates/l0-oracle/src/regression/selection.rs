//! Whether the selected models are the best by their criterion, among all that are allowed.

use l0solve::{Criterion, Family, Model, Status, Subsets};

use super::subsets::{Mask, mask, members};
use super::terms::{Truth, columns_of, from_limit, included_terms};
use super::{Modelled, likelihood};

/// One allowed set of terms.
struct Rival {
    set: Mask,
    deviance: f64,
    /// The fitted coefficients, the intercept included.
    fitted: f64,
}

/// Checks the selection's score, lower bound and status and, if it `is_alone`, its runners-up.
///
/// # Errors
/// A description of what is wrong.
pub fn check_selected(modelled: &Modelled, found: &Subsets, is_alone: bool) -> Result<(), String> {
    let (found, truth) = (&from_limit(modelled, found), Truth::new(modelled, &found.notes));
    let rivals = rivals(modelled, &truth);
    let scores = Scores::new(modelled, found, &truth);
    // Each rival gets the benefit of the documented tolerance.
    let mut ranked =
        Vec::from_iter(rivals.iter().map(|it| scores.of(it, truth.raised(it.deviance))));
    ranked.sort_by(f64::total_cmp);
    let (selection, model) = (found.selection, found.selected_model());
    let sign = if found.criterion == Criterion::AdjustedR2 { -1.0 } else { 1.0 };
    let is_above = |score: f64, rank: usize| {
        ranked.get(rank).is_some_and(|best| sign * score > best + 1e-12 * (1.0 + best.abs()))
    };
    let is_proven = |status| matches!(status, Status::Optimal | Status::Separated);
    let is_wrong = |(rank, model): (usize, &Model)| {
        is_proven(model.status) && model.score(found.criterion).is_some_and(|it| is_above(it, rank))
    };
    let own = Rival {
        set: mask(&model.terms),
        deviance: model.deviance,
        fitted: model.parameters as f64,
    };
    let stated = scores.of(&own, own.deviance);
    let due = ranked.iter().filter(|score| score.is_finite()).count().min(modelled.case.best);
    let fault = if is_above(selection.lower_bound, 0) {
        "the lower bound is too high"
    } else if is_proven(selection.status) && is_above(selection.score, 0) {
        "the selected model is not the best"
    } else if stated.is_finite()
        && (sign * selection.score - stated).abs() > 1e-5 * (1.0 + stated.abs())
    {
        "its score is not that of its deviance"
    } else if is_alone && found.models.iter().enumerate().any(is_wrong) {
        "a runner-up does not hold its rank"
    } else if is_alone && is_proven(found.status) && found.models.len() < due {
        "a runner-up is missing"
    } else {
        return Ok(());
    };
    Err(format!("{fault}; the best scores are {:?}: {found:?}", &ranked[..ranked.len().min(5)]))
}

fn rivals(modelled: &Modelled, truth: &Truth) -> Vec<Rival> {
    let case = &modelled.case;
    let has_limits = case.limits != (f64::NEG_INFINITY, f64::INFINITY);
    let rival = |&(set, objective): &(Mask, f64)| {
        let mut columns = columns_of(modelled, set);
        columns.retain(|column| !truth.left_out.contains(column));
        let mut rival = Rival { set, deviance: objective, fitted: 0.0 };
        rival.fitted = match has_limits {
            true => columns.len() + usize::from(case.intercept),
            false => likelihood::rank(modelled, &columns),
        } as f64;
        if case.ridge > 0.0 {
            rival.deviance = likelihood::fit(modelled, &columns).deviance;
        }
        rival
    };
    truth.counted.iter().map(rival).collect()
}

/// The criteria, from their definitions. Lower is better.
struct Scores {
    criterion: Criterion,
    family: Family,
    rows: f64,
    included: Mask,
    candidates: u32,
    /// What the likelihood of a perfect fit adds, or the least rss that counts.
    constant: f64,
    /// The variances that Cp and adjusted R² divide by.
    noise: f64,
    whole: f64,
}

impl Scores {
    fn new(modelled: &Modelled, found: &Subsets, truth: &Truth) -> Self {
        let (case, model) = (&modelled.case, found.selected_model());
        let counts = |row: &usize| modelled.events.get(*row) != Some(&false);
        let (rows, fitted) =
            (modelled.rows().into_iter().filter(counts).count() as f64, model.parameters as f64);
        let floor = (1e-13 * truth.total).max(1e-280);
        let is_squares = modelled.family == Family::Gaussian;
        let included = included_terms(modelled);
        let is_live = |term: &usize| {
            columns_of(modelled, 1 << term).iter().any(|it| !truth.left_out.contains(it))
        };
        let is_candidate = |term: &usize| {
            let parents = mask(&modelled.terms[*term].1) & !included;
            included >> term & 1 == 0
                && is_live(term)
                && (!modelled.hierarchy
                    || members(parents).all(|it| is_live(&(it.trailing_zeros() as usize))))
        };
        Self {
            criterion: found.criterion,
            family: modelled.family,
            rows,
            included,
            candidates: (0..modelled.terms.len()).filter(is_candidate).count() as u32,
            // These two are the same for every model, so any values rank them rightly.
            constant: if is_squares { floor } else { model.aic - model.deviance - 2.0 * fitted },
            noise: model.rss.max(floor) / (model.cp.unwrap_or(0.0) + rows - 2.0 * fitted),
            whole: truth.total.max(floor) / (rows - f64::from(case.intercept)),
        }
    }

    fn of(&self, rival: &Rival, deviance: f64) -> f64 {
        let (n, d, rss) = (self.rows, rival.fitted, deviance.max(self.constant));
        let (misfit, scales) = match self.family {
            Family::Gaussian => (n * (rss / n).ln(), 1.0),
            _ => (deviance + self.constant, 0.0),
        };
        let chosen = 0..(rival.set & !self.included).count_ones();
        let subsets = chosen.map(|k| f64::from(self.candidates - k) / f64::from(k + 1));
        let all = d + scales;
        match self.criterion {
            _ if d >= n => f64::INFINITY,
            Criterion::Aic => misfit + 2.0 * d,
            Criterion::Aicc if all + 1.0 >= n => f64::INFINITY,
            Criterion::Aicc => misfit + 2.0 * d + 2.0 * all * (all + 1.0) / (n - all - 1.0),
            Criterion::Ebic => misfit + d * n.ln() + 2.0 * subsets.product::<f64>().ln(),
            Criterion::Cp => rss / self.noise - n + 2.0 * d,
            Criterion::AdjustedR2 => rss / (n - d) / self.whole - 1.0,
            _ => misfit + d * n.ln(),
        }
    }
}
