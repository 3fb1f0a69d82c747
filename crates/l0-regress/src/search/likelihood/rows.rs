//! The rows of positive weight, laid out for passes over them.

use std::ops::Range;
use std::sync::OnceLock;

use l0_core::kernels::{dot, subtract_four};
use l0_core::lanes::Lanes;
use l0_core::vectorized;

use super::loss::Loss;
use super::risk::{self, Risks};
use crate::prepare::design::Design;
use crate::problem::regression::Regression;
use crate::search::terms::fitter::Stop;

/// The rows in a slab.
pub(super) const SLAB: usize = 1024;

/// A row whose response is on the edge of its range, and whose deviance is below this share of the
/// rate of events, counts as predicted without error. Its linear predictor is then beyond ±25.
const SETTLED: f64 = 2e-11;

/// Vectors are padded with rows of weight 0. The *columns* are the design's variables, centred and
/// scaled to a mean square of 1, and then the intercept.
pub(crate) struct Rows<'a> {
    regression: &'a Regression,
    design: &'a Design,
    /// The rows' places in the table.
    kept: Vec<usize>,
    /// Each is made when first needed, so that a time limit never waits for the whole table.
    columns: Vec<OnceLock<Lanes>>,
    pub loss: Loss,
    pub response: Lanes,
    /// The loss's [constant](Loss::constant) of each response.
    pub constants: Lanes,
    pub weights: Lanes,
    pub offsets: Lanes,
    /// The sum of the weights.
    weight: f64,
    /// The deviance below which a row is set aside.
    pub settled: f64,
    /// Deviances that differ by less than this are not told apart.
    pub resolution: f64,
    /// The objective at the [first guess](Self::first_guess).
    pub first_objective: OnceLock<f64>,
    /// The intercept that fits with no other column, or nearly.
    level: f64,
}

impl<'a> Rows<'a> {
    pub fn new(
        regression: &'a Regression,
        design: &'a Design,
        weights: Option<&[f64]>,
        loss: Loss,
    ) -> Self {
        let weights = regression.informative(weights);
        let (weights, all) = (weights.as_deref(), regression.response());
        let is_kept = |row: &usize| weights.is_none_or(|weights| weights[*row] > 0.0);
        let kept = match loss {
            Loss::Cox => risk::order(regression, weights),
            Loss::Logistic | Loss::Poisson => Vec::from_iter((0..all.len()).filter(is_kept)),
        };
        let trials = |row: usize| match (&regression.trials, regression.dispersion) {
            (Some(trials), _) => trials[row],
            (None, theta) => theta.map_or(1.0, |theta| all[row] + theta),
        };
        let shift = regression.dispersion.map_or(0.0, f64::ln);
        let outcome =
            |row: usize| if matches!(loss, Loss::Cox) { 0.0 } else { all[row] / trials(row) };
        let response = gather(&kept, outcome);
        let weights =
            gather(&kept, |row| trials(row) * weights.map_or(1.0, |weights| weights[row]));
        let offsets = gather(&kept, |row| regression.offset().map_or(0.0, |it| it[row]) - shift);
        let weight: f64 = weights.iter().sum();
        let average = |values: &[f64]| dot(values, &weights) / weight;
        let (mean, offsets_kept) = (average(&response), &offsets[..kept.len()]);
        let rate = Some(loss.rate(mean)).filter(|&rate| rate > 0.0);
        let settled = SETTLED * rate.unwrap_or(design.weight / weight);
        let level = loss.intercept((mean, settled), offsets_kept, average);
        Self {
            regression,
            design,
            columns: (0..=design.columns.len()).map(|_| OnceLock::new()).collect(),
            loss,
            first_objective: OnceLock::new(),
            constants: gather(&kept, |row| loss.constant(outcome(row))),
            weight,
            resolution: (5.0 * settled + 1e-13 * mean) * weight,
            kept,
            response,
            weights,
            offsets,
            settled,
            level,
        }
    }

    /// The length of a vector.
    pub fn len(&self) -> usize {
        self.weights.len()
    }

    /// The sum of the weights.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The negative binomial's θ.
    pub fn dispersion(&self) -> Option<f64> {
        self.regression.dispersion
    }

    /// The risk sets, in Cox's family.
    pub fn risks(&self) -> Option<Risks> {
        matches!(self.loss, Loss::Cox)
            .then(|| Risks::new(self.regression, &self.kept, &self.weights))
    }

    /// The variable of a column; `None` for the intercept.
    pub fn variable(&self, column: usize) -> Option<usize> {
        (column < self.design.columns.len()).then_some(column)
    }

    /// The columns of a model of these variables, the intercept first.
    pub fn with_intercept(&self, variables: &[usize]) -> Vec<usize> {
        let intercept = self.design.has_intercept.then_some(self.design.columns.len());
        intercept.into_iter().chain(variables.iter().copied()).collect()
    }

    /// By column, the coefficients of the model with no predictors, or nearly.
    pub fn start(&self) -> Vec<f64> {
        (0..self.columns.len()).map(|column| self.first_guess(column)).collect()
    }

    pub fn first_guess(&self, column: usize) -> f64 {
        self.variable(column).map_or(self.level, |_| 0.0)
    }

    /// What a variable was divided by.
    pub fn scale(&self, variable: usize) -> f64 {
        self.design.columns[variable].norm / self.design.weight.sqrt()
    }

    /// The ridge on the coefficient of a scaled column.
    pub fn ridge(&self, column: usize) -> f64 {
        match self.variable(column) {
            Some(variable) if self.design.ridge > 0.0 => {
                self.design.ridge / self.scale(variable).powi(2)
            }
            _ => 0.0,
        }
    }

    /// How far rounding may have moved a column, as a share of its norm.
    pub fn noise(&self, column: usize) -> f64 {
        let of_data = self.variable(column).map(|variable| self.design.columns[variable].noise);
        of_data.unwrap_or(l0_core::tolerance::DEPENDENT)
    }

    pub fn column(&self, column: usize) -> &[f64] {
        self.columns[column].get_or_init(|| match self.design.columns.get(column) {
            Some(source) => {
                let values = self.regression.predictors().column(source.index);
                let scale = self.scale(column).recip();
                gather(&self.kept, |row| (values[row] - source.mean) * scale)
            }
            None => gather(&self.kept, |_| 1.0),
        })
    }

    /// The rows, so many at a time that a few dozen columns of them stay in the cache.
    pub fn slabs(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.len()).step_by(SLAB).map(|top| top..self.len().min(top + SLAB))
    }

    /// Calls `take` with each slab of a few of the `columns` times the `factors`, and the place of
    /// the first of those. `None` if told to stop.
    pub(super) fn weigh(
        &self,
        columns: &[&[f64]],
        factors: &[f64],
        stop: Stop,
        take: &mut impl FnMut(Range<usize>, usize, &[&[f64]]),
    ) -> Option<()> {
        /// The columns that one tile of `inner_products` takes.
        const TILE: usize = 3;
        let mut weighted = Lanes::zeros(TILE * SLAB.min(self.len()));
        for slab in self.slabs() {
            for (first, tile) in (0..).step_by(TILE).zip(columns.chunks(TILE)) {
                for (products, column) in weighted.chunks_mut(slab.len()).zip(tile) {
                    let pairs = column[slab.start..].iter().zip(&factors[slab.start..]);
                    vectorized!(
                        |_simd| for (product, (x, factor)) in products.iter_mut().zip(pairs) {
                            *product = x * factor;
                        }
                    );
                }
                let parts = Vec::from_iter(weighted.chunks(slab.len()).take(tile.len()));
                take(slab.clone(), first, &parts);
            }
            if stop() {
                return None;
            }
        }
        Some(())
    }

    /// `sum` += Σ x·column, over the rows from `top` on.
    pub fn add_combination(&self, columns: &[usize], x: &[f64], top: usize, sum: &mut [f64]) {
        let mut terms = columns.iter().zip(x).filter(|(_, x)| **x != 0.0);
        while let Some((&column, &x)) = terms.next() {
            // A group that is short is filled with the same column, times 0.
            let (mut group, mut weights) = ([&self.column(column)[top..]; 4], [-x, 0.0, 0.0, 0.0]);
            for (at, (&column, x)) in (1..4).zip(&mut terms) {
                (group[at], weights[at]) = (&self.column(column)[top..], -x);
            }
            vectorized!(|simd| subtract_four(simd, group, weights, sum));
        }
    }
}

fn gather(rows: &[usize], value: impl Fn(usize) -> f64) -> Lanes {
    let mut values = Lanes::zeros(rows.len());
    values.iter_mut().zip(rows).for_each(|(entry, &row)| *entry = value(row));
    values
}
