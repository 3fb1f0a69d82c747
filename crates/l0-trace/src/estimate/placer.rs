//! What estimation asks of the spikes, answered by the exact method or else by local search.

use crate::decay::{Decay, Segments};
use crate::kernel::shape::Shape;
use crate::place::band::BandFactor;
use crate::place::descent::{Descent, best_addition};
use crate::place::exchange::Exchange;
use crate::place::refit;
use crate::place::train::Train;
use crate::problem::region::Region;
use crate::problem::samples::scattered;
use crate::problem::scaled::Scaled;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;

/// About so many places are probed for their innovations.
const PROBES: usize = 4096;

/// Takes from some values their best fit by the spikes, and makes them 0 on the missing rows.
pub(crate) type Projector<'a> = Box<dyn Fn(&mut [f64]) + 'a>;

/// It takes and gives the user's units.
pub(crate) enum Placer {
    Exact(Decay),
    Local(Box<Scaled>, Region),
}

impl Placer {
    /// `None` if the time runs out first.
    pub fn new(trace: &Trace, watch: &Watch) -> Option<Self> {
        let suits = |decay: &Decay| decay.is_exact() || decay.is_long();
        if let Some(decay) = Decay::of(trace).filter(suits) {
            return Some(Self::Exact(decay));
        }
        let model = Scaled::new(trace, watch)?;
        let region = Region::stated(&model, trace);
        Some(Self::Local(Box::new(model), region))
    }

    /// Improves `x` at this `price`; with none, only its amplitudes.
    pub fn place(&self, x: &mut Vec<f64>, price: Option<f64>, watch: &Watch) {
        match self {
            Self::Exact(decay) => {
                let best = price.and_then(|price| decay.best(price, watch));
                *x = best.map_or_else(|| Segments::of(decay, x), |best| best.0).x(x.len());
            }
            Self::Local(model, region) => {
                let mut train = Train::in_user_units(model, region, x);
                refit::all(&mut train, watch);
                if let Some(price) = price {
                    Descent::new(&train, price / model.objective_unit(), watch)
                        .hasty()
                        .run(&mut train);
                }
                *x = train.x().iter().map(|value| value * model.amplitude_unit).collect();
            }
        }
    }

    /// The kernel's shape, if it is one exponential.
    pub fn decay(&self) -> Option<Shape> {
        let Self::Exact(decay) = self else { return None };
        Shape::Decay(Some(decay.time())).validate().ok()
    }

    /// The most that one more spike gains, if the search must come down to a price in stages.
    pub fn best_addition(&self, x: &[f64]) -> Option<f64> {
        let Self::Local(model, region) = self else { return None };
        Some(best_addition(&Train::in_user_units(model, region, x)) * model.objective_unit())
    }

    pub fn projector(&self, x: &[f64]) -> Projector<'_> {
        match self {
            Self::Exact(decay) => {
                let segments = Segments::of(decay, x);
                Box::new(move |values| segments.project(values))
            }
            Self::Local(model, _) => {
                let support = Vec::from_iter((0..x.len()).filter(|&col| x[col] != 0.0));
                let (matrix, factor) = (&model.matrix, BandFactor::new(model, &support));
                Box::new(move |values| {
                    matrix.missing_in(0..matrix.rows).iter().for_each(|&row| values[row] = 0.0);
                    let support = &factor.columns;
                    let mut fit =
                        Vec::from_iter(support.iter().map(|&col| matrix.correlate(col, values)));
                    factor.solve(&mut fit);
                    let rest = matrix.residual(values, support.iter().copied().zip(fit));
                    values.copy_from_slice(&rest);
                })
            }
        }
    }

    /// For places spread over the trace: twice what a spike there would gain, with its neighbours
    /// refitted. Under white noise that is σ² times a χ².
    pub fn innovations(&self, x: &[f64]) -> Vec<f64> {
        let every = x.len().div_ceil(PROBES);
        match self {
            Self::Exact(decay) => Segments::of(decay, x).innovations(every),
            Self::Local(model, region) => {
                let train = Train::in_user_units(model, region, x);
                let (mut exchange, mut found) = (Exchange::default(), Vec::new());
                for first in scattered(x.len(), every * model.reach, model.reach) {
                    let tile =
                        exchange.innovations(&train, first..x.len().min(first + model.reach));
                    found.extend(tile.map(|square| square * model.objective_unit()));
                }
                found
            }
        }
    }
}
