//! A node's bound: the fit on all the terms that it does not exclude, as if there were room for all.

use l0_core::proof::Floor;

use super::level::Level;
use crate::bound::convex::Convex;
use crate::fit::Estimate;
use crate::model::Model;
use crate::settings::Clock;
use crate::structure::Rules;
use crate::structure::exact::Support;

/// With a ridge every column is non-zero, and a fit of more than this many is too dear.
const MOST_RIDGED: usize = 1500;

pub(super) struct Relaxer<'a> {
    model: &'a Model,
    rules: &'a Rules,
    clock: &'a Clock,
    convex: Convex,
    /// Whether some column may take only one sign.
    pub has_signs: bool,
}

impl<'a> Relaxer<'a> {
    pub fn new(model: &'a Model, rules: &'a Rules, clock: &'a Clock) -> Self {
        let own = &rules.limits[..rules.slacks.start];
        let has_signs = own.iter().any(|[lower, upper]| (*lower == 0.0) != (*upper == 0.0));
        Self { model, rules, clock, convex: Convex::default(), has_signs }
    }

    fn open_columns(level: &Level) -> impl Iterator<Item = usize> {
        (0..level.limits.len()).filter(|&column| level.limits[column] != [0.0; 2])
    }

    /// Whether the columns are too few to fit anything, and few enough to be fitted.
    pub fn can_bound(&self, level: &Level) -> bool {
        let problem = &self.rules.problem;
        let count = || Self::open_columns(level).count();
        match problem.ridge() {
            0.0 => self.has_signs || count() < problem.matrix().rows(),
            _ => count() <= MOST_RIDGED,
        }
    }

    /// The fit on the loose models, which it leaves in the level's fits.
    pub fn loosely(&mut self, level: &mut Level) -> Estimate {
        if let Some(known) = level.fitted {
            return known;
        }
        let mut total = Estimate { error: 0.0, floor: Floor::ZERO };
        for (part, fit) in self.rules.parts.iter().zip(&mut level.fits) {
            let (loose, limits) = (&part.loose, &mut self.convex.active_set.limits);
            limits.clear();
            let scales = loose.gram.scales().iter().zip(loose.gram.diagonal());
            limits.extend(level.limits.iter().zip(scales).map(|(limits, (scale, &diagonal))| {
                let scale = (scale * loose.unit).recip();
                if diagonal > 0.0 { limits.map(|limit| limit * scale) } else { [0.0; 2] }
            }));
            let estimate = self.convex.solve(loose, fit, &|| self.clock.is_up());
            total.error += part.weight * estimate.error;
            total.floor = total.floor + estimate.floor.times(part.weight);
        }
        *level.fitted.insert(total)
    }

    /// A floor that loses nothing to loose equalities, and half as many digits to rounding.
    pub fn exactly(&self, level: &Level, cutoff: f64) -> Floor {
        let unit = self.model.unit * self.model.unit;
        let (columns, limits) = Self::support(level);
        self.rules.parts.iter().fold(Floor::ZERO, |sum, part| {
            let support = Support::new(part, &columns, &limits, self.clock);
            let floor = |it: Support| it.fit((cutoff - sum.value()) * unit).floor;
            sum + support.map_or(Floor::EMPTY, floor).times(unit.recip())
        })
    }

    /// Whether it is proven that the node's columns cannot meet the equalities.
    pub fn is_infeasible(&self, level: &Level) -> bool {
        let (columns, limits) = Self::support(level);
        Support::new(&self.rules.parts[0], &columns, &limits, self.clock).is_none()
    }

    fn support(level: &Level) -> (Vec<usize>, Vec<[f64; 2]>) {
        Self::open_columns(level).map(|column| (column, level.limits[column])).unzip()
    }
}
