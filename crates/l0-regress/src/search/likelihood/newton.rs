//! Newton's method, with a lower bound at every step.
//!
//! Under separation the steps never end. But the rows that cause them are soon set aside, the
//! columns that only those rows told apart are then held, and the rest converges as usual.

use l0_core::lanes::Lanes;
use l0_core::proof::Floor;
use l0_core::tolerance;

use super::certificate::{Anchor, Moments};
use super::curvature::{self, Inverse, Split};
use super::iterate::Iterate;
use super::rows::Rows;
use crate::search::terms::fitter::Stop;

const MOST_STEPS: usize = 200;

/// A fit has converged when a step would gain less than this share of the objective. That step is
/// still taken, and squares the error.
const CONVERGED: f64 = 1e-11;

/// A last step of this reach leaves the linear predictors right to eight digits.
const SHORT: f64 = 1e-4;

/// A quadratic is close to the objective if its step takes no mean further than this toward an edge.
const NEAR: f64 = 0.3;

/// Rows are set aside with up to this many times the usual deviance, if they will go no further.
const MOST_LENIENCY: f64 = 1000.0;

/// A row with less than this share of the mean deviance may pull less than the others' rounding.
const UNFELT: f64 = 1e-12;

/// When to stop.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// At the minimum, or as soon as it is shown to reach the cutoff.
    Exact { cutoff: f64 },
    /// As soon as the quadratic is close to the objective.
    Near,
}

/// Where the method stopped.
pub(super) struct Minimum {
    pub columns: Vec<usize>,
    pub x: Vec<f64>,
    /// On the least objective of the columns; 0 if none was found.
    pub bound: Floor,
    /// The columns that take part in a separation.
    pub diverging: Vec<usize>,
    /// The columns that were held, and one that was too nearly dependent for an inverse.
    pub culprits: Vec<usize>,
    /// The places of the columns that were not held, and the step that they would take next.
    kept: Vec<usize>,
    step: Vec<f64>,
    inverse: Option<Inverse>,
    estimate: f64,
    error: f64,
}

/// Scratch memory.
#[derive(Clone)]
pub(super) struct Newton {
    point: Iterate,
    trial: Iterate,
    /// What the step adds to each linear predictor.
    moves: Lanes,
}

impl Newton {
    pub fn new(rows: &Rows) -> Self {
        let point = Iterate::new(rows);
        Self { trial: point.clone(), point, moves: Lanes::zeros(rows.len()) }
    }

    pub fn scratch(&mut self) -> &mut Lanes {
        &mut self.moves
    }

    /// Minimises over `columns`, from `x` unless that is worse than no model. `None` if told to stop.
    pub fn minimise(
        &mut self,
        rows: &Rows,
        columns: Vec<usize>,
        mut x: Vec<f64>,
        goal: Goal,
        stop: Stop,
    ) -> Option<Minimum> {
        if !columns.iter().all(|&column| !stop() && !rows.column(column).is_empty()) {
            return None;
        }
        (self.point.leniency, self.trial.leniency) = (1.0, 1.0);
        self.point.set(rows, &columns, &x);
        let guess = Vec::from_iter(columns.iter().map(|&column| rows.first_guess(column)));
        let first = *rows.first_objective.get_or_init(|| {
            self.trial.set(rows, &columns, &guess);
            self.trial.objective
        });
        if !(0.0..=first).contains(&self.point.objective) {
            x = guess;
            self.point.set(rows, &columns, &x);
        }
        let (mut bound, mut split): (_, Option<Split>) = (Floor::ZERO, None);
        let mut was_flat = false;
        for steps in 1.. {
            let mut here = self.step(rows, &columns, &x, &mut split, stop)?;
            let moving = Vec::from_iter(here.kept.iter().map(|&place| columns[place]));
            self.moves.fill(0.0);
            rows.add_combination(&moving, &here.step, 0, &mut self.moves);
            let (point, moments) = (&self.point, Moments::of(&self.point, &self.moves));
            let ridge =
                moving.iter().zip(&here.step).map(|(&it, step)| rows.ridge(it) * step * step);
            let gain = moments.square + ridge.sum::<f64>();
            here.error = point.error(rows, x.iter().chain(&here.step).map(|x| x.abs()).sum());
            here.estimate = point.active_objective - gain;
            bound = bound.max(moments.bound(point.active_objective, here.estimate, here.error));
            let is_near = moments.reach <= NEAR;
            let is_done = match goal {
                Goal::Near => is_near && gain <= NEAR * NEAR * point.curvature,
                Goal::Exact { cutoff } => {
                    let negligible = CONVERGED * point.objective + 0.01 * rows.resolution;
                    let is_flat = is_near && gain <= negligible + here.error;
                    // Where the objective is nearly flat, a small gain may still be a long step.
                    let is_short =
                        std::mem::replace(&mut was_flat, is_flat) || moments.reach <= SHORT;
                    bound.prunes(cutoff) || is_flat && is_short
                }
            };
            let aside = point.aside;
            // Steps that ignore the rows set aside can bring them back, and so go round for ever.
            // Once the rows that still move have no deviance to speak of, they are set aside too.
            if !is_done && !is_near && gain <= rows.resolution && point.leniency < MOST_LENIENCY {
                self.point.leniency *= 4.0;
                self.trial.leniency = self.point.leniency;
                self.point.set(rows, &columns, &x);
                split = None;
                continue;
            }
            // Rounding can turn the step of such rows back, which would hide their separation.
            let unfelt = UNFELT * point.objective / rows.weight() / rows.settled;
            let is_wanted = matches!(goal, Goal::Exact { cutoff } if !bound.prunes(cutoff));
            if is_done && is_wanted && here.inverse.is_none() && point.leniency < unfelt / 2.0 {
                (self.point.leniency, self.trial.leniency) = (unfelt, unfelt);
                self.point.set(rows, &columns, &x);
                if self.point.aside > aside {
                    split = None;
                    continue;
                }
            }
            if is_done || steps >= MOST_STEPS || !self.advance(rows, &columns, &mut x, &here, stop)
            {
                return (!stop()).then_some(Minimum { columns, x, bound, ..here });
            }
            let is_same = |(new, old): (&f64, &f64)| (*new > 0.0) == (*old > 0.0);
            if split.is_some()
                && (aside != self.point.aside
                    || !self.point.falls.iter().zip(&*self.trial.falls).all(is_same))
            {
                split = None;
            }
        }
        None
    }

    /// Newton's step in the columns that the rows not set aside tell apart, which `split` remembers.
    fn step(
        &self,
        rows: &Rows,
        columns: &[usize],
        x: &[f64],
        split: &mut Option<Split>,
        stop: Stop,
    ) -> Option<Minimum> {
        loop {
            let kept = split.as_ref().map_or((0..columns.len()).collect(), |it| it.kept.clone());
            let (moving, at): (Vec<usize>, Vec<f64>) =
                kept.iter().map(|&it| (columns[it], x[it])).unzip();
            let quick = curvature::step(rows, &self.point, (&moving, &at), stop);
            if quick.is_none() && split.is_none() && self.point.aside > 0.0 {
                *split = Some(curvature::split(rows, &self.point, columns, stop)?);
                continue;
            }
            let held = (0..columns.len()).filter(|place| kept.binary_search(place).is_err());
            let mut culprits = Vec::from_iter(held.map(|place| columns[place]));
            let (step, inverse) = match quick {
                Some((step, inverse)) => (step, Some(inverse)),
                None => {
                    let (step, worst) =
                        curvature::careful_step(rows, &self.point, (&moving, &at), stop)?;
                    culprits.push(moving[worst]);
                    (step, None)
                }
            };
            let diverging =
                split.iter().flat_map(|it| &it.involved).map(|&it| columns[it]).collect();
            let (columns, x, bound) = (Vec::new(), Vec::new(), Floor::ZERO);
            return Some(Minimum {
                columns,
                x,
                bound,
                diverging,
                culprits,
                kept,
                step,
                inverse,
                estimate: 0.0,
                error: 0.0,
            });
        }
    }

    /// Takes as much of the step as lowers the objective, and leaves the old point in `trial`. False
    /// if none does.
    fn advance(
        &mut self,
        rows: &Rows,
        columns: &[usize],
        x: &mut Vec<f64>,
        here: &Minimum,
        stop: Stop,
    ) -> bool {
        // The deviance of a count that fits well is a difference of terms as large as the count.
        let highest = self.point.objective
            + self.point.error(rows, x.iter().map(|x| x.abs()).sum())
            + tolerance::ROUNDING * self.point.curvature;
        let longest = here.step.iter().fold(0.0, |most: f64, step| most.max(step.abs()));
        let mut share = 1.0;
        while share * longest > 1e-14 && longest.is_finite() && !stop() {
            let mut next = x.clone();
            here.kept.iter().zip(&here.step).for_each(|(&place, step)| next[place] += share * step);
            self.trial.set(rows, columns, &next);
            if self.trial.objective <= highest {
                std::mem::swap(&mut self.point, &mut self.trial);
                *x = next;
                return true;
            }
            // Far from the minimum a step can be too long by many powers of ten.
            share *= if share * longest > 1e3 { 0.1 } else { 0.5 };
        }
        false
    }

    /// Takes the last step of the latest `minimum`, unless that does harm, and returns its point.
    pub fn finish(&mut self, rows: &Rows, minimum: &mut Minimum) -> &Iterate {
        let mut x = std::mem::take(&mut minimum.x);
        self.advance(rows, &minimum.columns, &mut x, minimum, &|| false);
        minimum.x = x;
        &self.point
    }

    /// The quadratic of the latest `minimum`, if it has a stable one.
    pub fn anchor(&self, minimum: Minimum) -> Option<Anchor> {
        let Minimum { columns, x, kept, step, inverse, estimate, error, .. } = minimum;
        let held = (0..columns.len()).filter(|place| kept.binary_search(place).is_err());
        Some(Anchor {
            inverse: inverse?,
            point: self.point.clone(),
            others: held.map(|place| (columns[place], x[place])).collect(),
            columns: kept.iter().map(|&place| columns[place]).collect(),
            value: estimate,
            x: kept.iter().zip(&step).map(|(&place, step)| x[place] + step).collect(),
            step,
            moves: self.moves.clone(),
            error,
        })
    }
}
