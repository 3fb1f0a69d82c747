//! What the local search needs from a loss.

use crate::prepare::design::Fit;
use crate::search::terms::fitter::Stop;

/// A model that was visited. Objectives are in the search's units.
#[derive(Clone)]
pub(crate) struct Trial {
    /// Ascending.
    pub blocks: Vec<usize>,
    pub objective: f64,
    /// How many coefficients it fits.
    pub variables: usize,
    /// Its exact fit, if the visit made one.
    pub fit: Option<Fit>,
}

impl Trial {
    pub fn of(fit: Fit) -> Self {
        let (blocks, variables) = (fit.blocks.clone(), fit.variables.len());
        Self { blocks, objective: fit.objective, variables, fit: Some(fit) }
    }

    pub fn holds(&self, block: usize) -> bool {
        self.blocks.binary_search(&block).is_ok()
    }

    /// Its blocks, with each of `changes` taken out if it is there and else put in.
    pub fn toggled(&self, changes: &[usize]) -> Vec<usize> {
        let mut blocks = self.blocks.clone();
        for &block in changes {
            match blocks.binary_search(&block) {
                Ok(place) => _ = blocks.remove(place),
                Err(place) => blocks.insert(place, block),
            }
        }
        blocks
    }
}

/// The estimate of a model once a block is added or removed.
#[derive(Clone, Copy)]
pub(crate) struct Toggle {
    pub block: usize,
    pub objective: f64,
    pub variables: usize,
}

pub(crate) trait Moves {
    /// Whether estimates are right but for rounding.
    fn is_exact(&self) -> bool;

    /// `None` if the ascending `blocks` make no model, or are shown to reach the `cutoff`.
    fn visit(&mut self, blocks: Vec<usize>, cutoff: f64, stop: Stop) -> Option<Trial>;

    /// The toggles of `blocks`, but for those that are known to make no model.
    fn toggles(&mut self, from: &Trial, blocks: &[usize], stop: Stop) -> Vec<Toggle>;

    /// The member and the outsider whose exchange gains most, or nothing if none gains. `None` if
    /// that takes a visit for each member.
    fn best_exchange(&mut self, _from: &Trial, _: Stop) -> Option<Vec<usize>> {
        None
    }

    /// The exact fit of the ascending `blocks`.
    fn fit(&mut self, blocks: &[usize], stop: Stop) -> Option<Fit>;
}
