//! Least squares as the loss of the tree over terms. Its quadratics are exact but for rounding.

mod ceiling;
mod limited;

use l0_core::proof::Floor;
use l0_core::tolerance;
use l0_search::fit::Basis;

use self::ceiling::Ceiling;
use super::terms::fitter::{Addition, Fitter, MOST_SURVEYED, Stop, Survey};
use super::terms::quadratic::Quadratic;
use super::tree::inverse::{Factored, Inverse, Rounding, factor};
use super::tree::system::{System, least_rss};
use crate::prepare::design::{Design, Fit};
use crate::problem::regression::Regression;

/// Candidates that share one system. With a ridge, each of their variables adds a row to it.
const BATCH: usize = 64;

type Anchor = (Rounding, Option<Ceiling>);

#[derive(Clone)]
pub(crate) struct Squares<'a> {
    regression: &'a Regression,
    design: &'a Design,
    has_limits: bool,
    basis: Basis,
}

impl<'a> Squares<'a> {
    pub fn new(regression: &'a Regression, design: &'a Design) -> Self {
        Self { regression, design, has_limits: regression.has_bounds(), basis: Basis::default() }
    }

    /// The fit of these `variables` within their limits, in the units of their system.
    fn within_limits(&self, variables: &[usize], stop: Stop) -> Option<(System, limited::Fit)> {
        let system = System::new(self.design, variables);
        let limits = variables.iter().enumerate().map(|(place, &variable)| {
            let limits = self.regression.limits_of(self.design.columns[variable].index);
            limits.map(|limit| limit / system.scale(place))
        });
        let fit = limited::fit(&system, limits.collect(), stop)?;
        Some((system, fit))
    }

    /// The survey that ignores the limits.
    fn survey_freely(&mut self, forced: &[usize], free: &[usize], stop: Stop) -> Survey<Anchor> {
        let [fixed, loose] = self.design.independent(forced, free, &mut self.basis);
        let variables = [&fixed[..], &loose].concat();
        let (system, places) =
            (System::new(self.design, &variables), Vec::from_iter(0..variables.len()));
        let (first, rest) = places.split_at(fixed.len());
        match factor(&system, first, rest, &mut self.basis, stop) {
            Factored::Inverse(Inverse { entries, x, rss }, rounding) => {
                let quadratic = Quadratic::new(&self.design.blocks, &loose, (rss, x), entries);
                // Under limits a quadratic serves one node only.
                let pays = !self.has_limits && free.len() > 3 && !stop();
                let ceiling = pays.then(|| Ceiling::new(&quadratic, free)).flatten();
                Survey {
                    quadratic: Some(((rounding, ceiling), quadratic)),
                    ..Survey::bare(rounding.lower(rss), None)
                }
            }
            Factored::Unstable { bound, culprit } => Survey::bare(bound, [variables[culprit]]),
            Factored::Empty | Factored::Interrupted => Survey::bare(Floor::ZERO, None),
        }
    }
}

impl Fitter for Squares<'_> {
    type Anchor = Anchor;

    fn unit(&self) -> f64 {
        self.design.unit()
    }

    fn resolution(&self) -> f64 {
        tolerance::ABSOLUTE_GAP
    }

    fn fit(&mut self, blocks: &[usize], _: f64, stop: Stop) -> Option<Fit> {
        let mut variables = self.design.blocks.variables(blocks);
        let (system, (x, distance, least)) = if self.has_limits {
            self.within_limits(&variables, stop)?
        } else {
            let (mut system, basis) = (System::new(self.design, &variables), &mut self.basis);
            basis.clear();
            let mut places = 0..;
            variables.retain(|_| {
                let place = places.next().unwrap_or_default();
                !stop() && basis.try_push(system.column(place), system.noise[place])
            });
            let distance = basis.project(system.response());
            if stop() {
                return None;
            } else if variables.len() < system.variables() {
                system = System::new(self.design, &variables);
            }
            (
                system,
                (
                    basis.coefficients().to_vec(),
                    distance,
                    least_rss(distance, basis.coefficients()),
                ),
            )
        };
        // A single column that adds nothing makes no model.
        let is_idle =
            |(&variable, &x): (&usize, &f64)| x == 0.0 && variable >= self.design.included;
        if self.design.is_flat
            && (variables.len() < blocks.len()
                || self.has_limits && variables.iter().zip(&x).any(is_idle))
        {
            return None;
        }
        let in_table = |(place, (&variable, x)): (usize, (&usize, &f64))| {
            let [lower, upper] = self.regression.limits_of(self.design.columns[variable].index);
            (x * system.scale(place)).clamp(lower, upper)
        };
        Some(Fit {
            blocks: blocks.to_vec(),
            coefficients: variables.iter().zip(&x).enumerate().map(in_table).collect(),
            variables,
            likelihood: None,
            objective: distance * distance,
            least,
        })
    }

    fn additions(&mut self, forced: &[usize], all: &[usize], _: f64, stop: Stop) -> Vec<Addition> {
        let (blocks, basis) = (&self.design.blocks, &mut self.basis);
        let (fixed, mut additions) = (blocks.variables(forced), Vec::new());
        for candidates in all.chunks(BATCH).take_while(|_| !stop()) {
            let system =
                System::new(self.design, &[&fixed[..], &blocks.variables(candidates)].concat());
            let push = |basis: &mut Basis, places: std::ops::Range<usize>| {
                places.for_each(|at| _ = basis.try_push(system.column(at), system.noise[at]));
            };
            basis.clear();
            push(basis, 0..fixed.len());
            let (rank, mut first) = (basis.len(), fixed.len());
            for &block in candidates.iter().take_while(|_| !stop()) {
                let end = first + blocks.list[block].variables.len();
                basis.truncate(rank);
                push(basis, std::mem::replace(&mut first, end)..end);
                let distance = basis.project(system.response());
                let bound = least_rss(distance, basis.coefficients());
                additions.push(Addition { estimate: distance * distance, bound });
            }
        }
        additions.resize(all.len(), Addition::UNKNOWN);
        additions
    }

    fn survey(
        &mut self,
        (forced, free): (&[usize], &[usize]),
        _: Option<(&Anchor, &Quadratic)>,
        stop: Stop,
    ) -> Survey<Anchor> {
        let design = self.design;
        let variables = design.blocks.variables(&[forced, free].concat());
        if variables.len() > MOST_SURVEYED {
            return Survey::bare(Floor::ZERO, None);
        }
        let fits_exactly = !design.is_tall() && variables.len() >= design.dimension();
        let mut survey = match design.ridge == 0.0 && fits_exactly {
            true => Survey::bare(Floor::ZERO, None),
            false => self.survey_freely(forced, free, stop),
        };
        if self.has_limits
            && let Some((_, (x, _, least))) = self.within_limits(&variables, stop)
        {
            survey.bound = survey.bound.max(least);
            // To exclude a block that the limits keep at 0 would not raise the bound.
            let mut used = Vec::from_iter(x.iter().zip(variables).filter(|it| *it.0 != 0.0));
            used.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
            survey.urgent = used.into_iter().map(|it| it.1).collect();
        }
        survey
    }

    fn certify(
        &mut self,
        (rounding, _): &Anchor,
        quadratic: &Quadratic,
        without: Option<usize>,
    ) -> Floor {
        let rss = without.map(|block| quadratic.value_without(block, &mut Vec::new()));
        rounding.lower(rss.unwrap_or(quadratic.value))
    }

    fn joint_floor(
        &self,
        (rounding, ceiling): &Anchor,
        quadratic: &Quadratic,
        (free, slots): (&[usize], usize),
        cutoff: f64,
    ) -> Floor {
        let target = rounding.raise(cutoff);
        let ceiling = ceiling.as_ref().filter(|_| slots + 1 < free.len() && target.is_finite());
        ceiling.map_or(Floor::ZERO, |it| rounding.lower(it.bound(quadratic, (free, slots), target)))
    }

    fn is_stale(&self, _: &Anchor, _: &Quadratic, _: bool) -> bool {
        self.has_limits
    }
}
