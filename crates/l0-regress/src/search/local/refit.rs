//! Moves under any loss: estimated by a fitter's quadratics, and made by its fits.

use super::moves::{Moves, Toggle, Trial};
use crate::prepare::blocks::Blocks;
use crate::prepare::design::Fit;
use crate::search::terms::fitter::{Fitter, Stop};

pub(crate) struct Refit<'a, F> {
    pub blocks: &'a Blocks,
    pub fitter: F,
}

impl<F: Fitter> Moves for Refit<'_, F> {
    fn is_exact(&self) -> bool {
        false
    }

    fn visit(&mut self, blocks: Vec<usize>, cutoff: f64, stop: Stop) -> Option<Trial> {
        self.fitter.fit(&blocks, cutoff, stop).map(Trial::of)
    }

    fn toggles(&mut self, from: &Trial, blocks: &[usize], stop: Stop) -> Vec<Toggle> {
        let (members, outsiders): (Vec<usize>, Vec<usize>) =
            blocks.iter().partition(|&&block| from.holds(block));
        let width = |block: usize| self.blocks.list[block].variables.len();
        let mut toggles = Vec::with_capacity(blocks.len());
        if !outsiders.is_empty() {
            let additions = self.fitter.additions(&from.blocks, &outsiders, f64::INFINITY, stop);
            toggles.extend(outsiders.into_iter().zip(additions).map(|(block, addition)| Toggle {
                block,
                objective: addition.estimate.min(from.objective),
                variables: from.variables + width(block),
            }));
        }
        if !members.is_empty() {
            let survey = self.fitter.survey(from.blocks.split_at(self.blocks.included), None, stop);
            let cost = |block: usize| match &survey.quadratic {
                Some((_, it)) => it.value_without(block, &mut Vec::new()) - it.value,
                None => 0.0,
            };
            toggles.extend(members.into_iter().map(|block| Toggle {
                block,
                objective: from.objective + cost(block),
                variables: from.variables.saturating_sub(width(block)),
            }));
        }
        toggles
    }

    fn fit(&mut self, blocks: &[usize], stop: Stop) -> Option<Fit> {
        self.fitter.fit(blocks, f64::INFINITY, stop)
    }
}
