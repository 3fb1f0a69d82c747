//! What each free term would gain beside the forced ones, in all responses, with no limits.
//!
//! This is the sweep of the last slot for terms of several coefficients, and it ranks the terms for
//! branching. As in the other sweeps, the diagonal is lowered by more than all rounding.

use l0_core::lanes::Lanes;
use l0_core::proof::Floor;

use super::level::Level;
use crate::model::Projection;
use crate::structure::Rules;

pub(super) struct LastTerm<'a> {
    rules: &'a Rules,
    /// One for each response.
    projections: Vec<Projection<'a>>,
    /// The most columns whose rounding is allowed for.
    most_columns: usize,
    /// For each free term, at least what it lowers the error by; ∞ if its columns are dependent.
    pub gains: Lanes,
    columns: Vec<usize>,
    block: Vec<f64>,
}

impl<'a> LastTerm<'a> {
    pub fn new(rules: &'a Rules) -> Self {
        let (cols, gains) = (rules.limits.len(), Lanes::zeros(rules.limits.len()));
        let most_columns = cols.min(256);
        let projections = rules.parts.iter().map(|part| {
            let margin = part.loose.rounding * (most_columns + 1) as f64;
            Projection::new(&part.loose, (-margin, -margin))
        });
        let (columns, block) = Default::default();
        Self { rules, projections: projections.collect(), most_columns, gains, columns, block }
    }

    /// Sets `gains`, and returns a floor under the error of the forced terms, if there is one.
    #[expect(
        clippy::disallowed_methods,
        reason = "the least error with no limits, less its rounding"
    )]
    pub fn measure(&mut self, level: &Level) -> Option<Floor> {
        let rules = self.rules;
        self.gains.fill(0.0);
        self.columns.clear();
        self.columns.extend(rules.columns(&level.forced));
        let (room, mut error) = (self.most_columns.checked_sub(self.columns.len())?, 0.0);
        for (part, projection) in rules.parts.iter().zip(&mut self.projections) {
            projection.project(&self.columns, 0.0).then_some(())?;
            error += part.weight * projection.error;
            for term in level.free_terms() {
                let gain = match rules.terms[term][..] {
                    ref all if all.len() > room => None,
                    [one] => Some(projection.diagonal[one])
                        .filter(|&pivot| pivot > 0.0)
                        .map(|pivot| projection.correlation[one].powi(2) / pivot / 2.0),
                    ref all => projection.block_gain(all, &projection.correlation, &mut self.block),
                };
                self.gains[term] += gain.map_or(f64::INFINITY, |gain| part.weight * gain);
            }
        }
        Some(Floor::audited(error))
    }
}
