//! A problem with one response, in the units that the perspective bound works in.

use l0_core::kernels::dot;

use crate::model::{Model, Terms};
use crate::perspective::{Domain, Source};
use crate::structure::View;

/// What all nodes of a search share.
pub(crate) struct Frame<'a> {
    pub view: View<'a>,
    /// The problem's own model, or the loose one. Its heavy rows leave more room for d.
    pub model: &'a Model,
    /// The whole problem's error per unit of the sum of squares.
    pub weight: f64,
    /// The box that the search holds each variable to.
    terms: &'a Terms,
    /// The weights of each equality, of unit norm, and its value.
    pub rows: Vec<(Vec<f64>, f64)>,
}

/// A node, as this bound sees it.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    /// 0 for a free term.
    pub free: &'a [f64],
    pub forced: &'a [usize],
    /// Under rules, the interval of each column in the user's units.
    pub limits: Option<&'a [[f64; 2]]>,
    pub slots: usize,
    /// Whether added terms pay their price.
    pub is_priced: bool,
    /// The node can be pruned if its error and those prices reach this.
    pub cutoff: f64,
}

impl Query<'_> {
    pub fn free_terms(&self) -> impl Iterator<Item = usize> {
        (0..self.free.len()).filter(|&term| self.free[term] == 0.0)
    }
}

impl<'a> Frame<'a> {
    /// `terms` is a box that is narrower than the model's, if the search has one.
    pub fn new(view: View<'a>, terms: Option<&'a Terms>) -> Option<Self> {
        let [(model, weight)] = view.parts()[..] else { return None };
        let equalities = view.rules.iter().flat_map(|rules| &rules.parts[0].equalities);
        let rows = equalities.filter_map(|row| {
            let weights = row.weights.iter().zip(model.gram.scales());
            let weights = Vec::from_iter(weights.map(|(weight, scale)| weight * scale));
            let norm = Some(dot(&weights, &weights).sqrt()).filter(|norm| norm.is_normal())?;
            Some((weights.iter().map(|it| it / norm).collect(), row.value / norm / model.unit))
        });
        let (weight, terms) = (weight / 2.0, terms.unwrap_or(&model.terms));
        Some(Self { view, model, weight, terms, rows: rows.collect() })
    }

    /// The columns of a term that have any effect.
    pub fn members<'t>(&'t self, term: &'t usize) -> impl Iterator<Item = usize> + 't {
        let all = self.view.members(term).iter().copied();
        all.filter(|&column| self.model.gram.diagonal()[column] > 0.0)
    }

    /// The slacks, and the columns of the forced terms.
    pub fn forced(&self, query: &Query) -> Vec<usize> {
        self.view.slacks().chain(query.forced.iter().flat_map(|term| self.members(term))).collect()
    }

    /// The values of a column whose term is in use. For a forced one, they are an interval.
    pub fn domain(&self, column: usize, query: &Query, is_forced: bool) -> Domain {
        let (Some(rules), Some(limits)) = (self.view.rules, query.limits) else {
            return Domain { limits: self.terms.limits(column), least: 0.0 };
        };
        let has_gap = !is_forced && rules.needs_magnitude(column);
        let least = if has_gap { rules.structure().min_magnitude(column) } else { 0.0 };
        let unit = self.model.coefficient_unit(column);
        Domain { limits: limits[column].map(|limit| limit / unit), least: least / unit }
    }

    /// What an added term pays at this node, in units of the sum of squares.
    pub fn price(&self, term: usize, query: &Query) -> f64 {
        if query.is_priced { self.view.price(term) / self.weight } else { 0.0 }
    }
}

impl Source for Frame<'_> {
    fn constant(&self) -> f64 {
        2.0 * self.model.constant
    }

    fn linear(&self, variable: usize) -> f64 {
        self.model.linear[variable]
    }

    fn column(&self, variable: usize, rows: &[usize], entries: &mut [f64]) {
        let (gram, ridge) = (&self.model.gram, self.model.terms.ridge[variable]);
        let column =
            (gram.has(variable) || gram.size() < 2 * rows.len()).then(|| gram.column(variable));
        for (entry, &row) in entries.iter_mut().zip(rows) {
            let plain = column.as_ref().map_or_else(|| gram.entry(row, variable), |it| it[row]);
            *entry = plain + if row == variable { ridge } else { 0.0 };
        }
    }

    fn rounding(&self) -> f64 {
        self.model.rounding
    }

    fn equalities(&self) -> usize {
        self.rows.len()
    }

    fn equality(&self, row: usize, variable: Option<usize>) -> f64 {
        let (weights, value) = &self.rows[row];
        variable.map_or(*value, |variable| weights[variable])
    }
}
