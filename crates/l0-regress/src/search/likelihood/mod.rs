//! The deviances outside least squares as the loss of the tree over terms.
//!
//! A fit is Newton's method (`newton`). Every bound is the minimum of the quadratic that matches the
//! objective at some point, less what duality says that it may overstate (`certificate`). That takes
//! one pass over the rows, and no fit.

mod additions;
pub(crate) mod boxed;
mod certificate;
mod curvature;
mod iterate;
pub(crate) mod loss;
mod newton;
pub(crate) mod risk;
mod rows;
mod series;

use std::sync::Arc;

use self::additions::{BATCH, add_each};
use self::certificate::Anchor;
use self::loss::Loss;
use self::newton::{Goal, Minimum, Newton};
use self::rows::Rows;
use super::terms::fitter::{Addition, Fitter, MOST_SURVEYED, Stop, Survey};
use super::terms::quadratic::Quadratic;
use crate::prepare::design::{Design, Fit, Likelihood};
use crate::problem::regression::Regression;
use l0_core::kernels::dot;
use l0_core::lanes::Lanes;
use l0_core::proof::Floor;
use l0_search::fit::Basis;

/// A quadratic is given up once its minimiser has moved the linear predictor by this mean square.
const FURTHEST: f64 = 0.1;

#[derive(Clone)]
pub(crate) struct Likelihoods<'a> {
    design: &'a Design,
    rows: Arc<Rows<'a>>,
    newton: Newton,
    basis: Basis,
    /// By column, its coefficient in the last fit that held it: where the next one starts.
    latest: Vec<f64>,
    null_deviance: f64,
}

impl<'a> Likelihoods<'a> {
    pub fn new(
        regression: &'a Regression,
        design: &'a Design,
        weights: Option<&[f64]>,
        loss: Loss,
    ) -> Self {
        let rows = Arc::new(Rows::new(regression, design, weights, loss));
        let (newton, latest) = (Newton::new(&rows), rows.start());
        let basis = Basis::default();
        let mut new = Self { design, rows, newton, basis, latest, null_deviance: 0.0 };
        let null = new.fit(&[], f64::INFINITY, &|| false).expect("nothing stops or cuts it off");
        new.null_deviance = null.objective;
        new
    }

    /// The deviance with no predictors.
    pub fn null_deviance(&self) -> f64 {
        self.null_deviance
    }

    /// The minimum over the intercept and these `variables`, from the latest coefficients.
    fn minimise(&mut self, variables: &[usize], goal: Goal, stop: Stop) -> Option<Minimum> {
        let columns = self.rows.with_intercept(variables);
        let start = columns.iter().map(|&column| self.latest[column]).collect();
        self.newton.minimise(&self.rows, columns, start, goal, stop)
    }

    /// A floor under the objective of the `forced` blocks, and the most that each `free` one can take
    /// off it in a [box](boxed) of this `side`.
    fn tangent(
        &mut self,
        (forced, free): (&[usize], &[usize]),
        side: f64,
        stop: Stop,
    ) -> (Floor, Vec<f64>) {
        let [variables, _] = self.design.independent(forced, &[], &mut self.basis);
        let minimum = self.minimise(&variables, Goal::Exact { cutoff: f64::INFINITY }, stop);
        let Some(anchor) = minimum.and_then(|minimum| self.newton.anchor(minimum)) else {
            return (Floor::ZERO, vec![0.0; free.len()]);
        };
        let (rows, (floor, slopes)) = (&self.rows, anchor.dual_point());
        // The columns have a mean square of 1. The margin allows for rounding in the dual point.
        let margin = 1e-5 * (slopes.iter().map(|slope| slope.abs()).sum::<f64>());
        let reach = 2.0 * side / self.design.weight.sqrt();
        let room = &mut Lanes::default();
        let mut gain = |block: usize| {
            let views =
                anchor.point.views(rows, &self.design.blocks.list[block].variables, room, stop)?;
            Some(views.iter().map(|view| reach * (dot(view, &slopes).abs() + margin)).sum())
        };
        let gains = free.iter().map(|&block| (!stop()).then(|| gain(block)).flatten());
        (floor, gains.map(|gain| gain.unwrap_or(f64::INFINITY)).collect())
    }

    fn remember(&mut self, minimum: &Minimum) {
        if minimum.diverging.is_empty() {
            minimum
                .columns
                .iter()
                .zip(&minimum.x)
                .for_each(|(&column, &x)| self.latest[column] = x);
        }
    }
}

impl Fitter for Likelihoods<'_> {
    type Anchor = Anchor;

    fn unit(&self) -> f64 {
        1.0
    }

    fn resolution(&self) -> f64 {
        self.rows.resolution
    }

    fn fit(&mut self, blocks: &[usize], cutoff: f64, stop: Stop) -> Option<Fit> {
        let [variables, _] = self.design.independent(blocks, &[], &mut self.basis);
        if self.design.is_flat && variables.len() < blocks.len() {
            return None;
        }
        let mut minimum = self.minimise(&variables, Goal::Exact { cutoff }, stop)?;
        self.remember(&minimum);
        if minimum.bound.prunes(cutoff) {
            return None;
        }
        let (rows, point) = (&self.rows, self.newton.finish(&self.rows, &mut minimum));
        let (intercept, slopes) = minimum.x.split_at(minimum.x.len() - variables.len());
        let likelihood = Likelihood {
            intercept: intercept.first().copied().unwrap_or(0.0),
            deviance: point.deviance,
            rss: point.response_rss(rows),
            separating: minimum.diverging.iter().map(|&column| rows.variable(column)).collect(),
        };
        Some(Fit {
            blocks: blocks.to_vec(),
            coefficients: variables.iter().zip(slopes).map(|(&v, x)| x / rows.scale(v)).collect(),
            variables,
            likelihood: Some(likelihood),
            objective: point.objective,
            least: minimum.bound.at_most(point.objective),
        })
    }

    fn additions(
        &mut self,
        forced: &[usize],
        all: &[usize],
        cutoff: f64,
        stop: Stop,
    ) -> Vec<Addition> {
        let [variables, _] = self.design.independent(forced, &[], &mut self.basis);
        let mut additions = Vec::new();
        if let Some(minimum) = self.minimise(&variables, Goal::Near, stop) {
            self.remember(&minimum);
            if let Some(anchor) = self.newton.anchor(minimum) {
                let list = &self.design.blocks.list;
                let candidates = Vec::from_iter(all.iter().map(|&it| &list[it].variables[..]));
                let add = |batch| add_each(&self.rows, &anchor, batch, cutoff, stop);
                additions.extend(candidates.chunks(BATCH).map_while(add).flatten());
            }
        }
        additions.resize(all.len(), Addition::UNKNOWN);
        additions
    }

    fn survey(
        &mut self,
        (forced, free): (&[usize], &[usize]),
        start: Option<(&Anchor, &Quadratic)>,
        stop: Stop,
    ) -> Survey<Anchor> {
        let (design, rows) = (self.design, &self.rows);
        let width = forced
            .iter()
            .chain(free)
            .map(|&it| design.blocks.list[it].variables.len())
            .sum::<usize>();
        let fits_exactly = design.ridge == 0.0 && !design.is_tall() && width >= design.dimension();
        if width > MOST_SURVEYED || fits_exactly {
            return Survey::bare(Floor::ZERO, None);
        }
        let [fixed, loose] = design.independent(forced, free, &mut self.basis);
        let columns = rows.with_intercept(&[&fixed[..], &loose].concat());
        if design.has_dependence() {
            let culprit = design.first_dependent(&[&fixed[..], &loose].concat(), &mut self.basis);
            if culprit.is_some() {
                return Survey::bare(Floor::ZERO, culprit);
            }
        }
        let mut known = self.latest.clone();
        if let Some((anchor, quadratic)) = start {
            anchor.place(&quadratic.x, &mut known);
        }
        let start = columns.iter().map(|&column| known[column]).collect();
        let Some(minimum) = self.newton.minimise(rows, columns, start, Goal::Near, stop) else {
            return Survey::bare(Floor::ZERO, None);
        };
        // The rows that a free block separates would count again without it.
        let (bound, is_free) = (minimum.bound, |column: &usize| loose.contains(column));
        let culprit = minimum.culprits.iter().copied().find(is_free);
        let Some(anchor) = self.newton.anchor(minimum).filter(|_| culprit.is_none()) else {
            return Survey::bare(bound, culprit);
        };
        let quadratic = anchor.quadratic(&design.blocks);
        Survey { bound, quadratic: Some((anchor, quadratic)), urgent: Vec::new() }
    }

    fn certify(&mut self, anchor: &Anchor, quadratic: &Quadratic, without: Option<usize>) -> Floor {
        let (value, x) = match without {
            Some(block) => quadratic.without(block),
            None => (quadratic.value, quadratic.x.clone()),
        };
        anchor.certify(&self.rows, value, &x, self.newton.scratch())
    }

    fn is_stale(&self, anchor: &Anchor, quadratic: &Quadratic, has_missed: bool) -> bool {
        has_missed || anchor.mean_square_move(quadratic.value) > FURTHEST
    }
}
