//! Good first models of every size, by stepwise selection with exchanges.
//!
//! Nothing here has to be accurate: each model is fitted again before it counts.

use std::ops::Range;

use l0_core::{kernels, tolerance};

use super::system::System;

/// Calls `offer` with a model of each of `sizes`, which holds the first `included` variables. If
/// it cannot go on, it offers the model that it has.
pub fn suggest(
    system: &System,
    included: usize,
    sizes: Range<usize>,
    should_stop: impl Fn() -> bool,
    mut offer: impl FnMut(Vec<usize>),
) {
    let mut model = Stepwise::new(system);
    for variable in 0..included {
        if should_stop() {
            return offer((0..included).collect());
        }
        model.toggle(variable);
    }
    for size in included..sizes.end {
        // Each exchange lowers the rss. The count only guards against rounding.
        for _ in included..size {
            let exchange = model.best_exchange(included).filter(|_| !should_stop());
            let Some((old, new)) = exchange else { break };
            model.toggle(old);
            model.toggle(new);
        }
        let next = model.best_addition().filter(|_| !should_stop());
        if sizes.contains(&size) || next.is_none() {
            offer(model.members(true).collect());
        }
        let Some(next) = next else { return };
        model.toggle(next);
    }
}

/// The Gram matrix of the columns and the response, swept on the model's variables: there it
/// holds −H and the coefficients, and elsewhere the Schur complement.
struct Stepwise {
    order: usize,
    swept: Vec<f64>,
    is_member: Vec<bool>,
}

impl Stepwise {
    fn new(system: &System) -> Self {
        let variables = system.variables();
        Self {
            order: variables + 1,
            swept: system.gram().to_vec(),
            is_member: vec![false; variables],
        }
    }

    fn at(&self, row: usize, col: usize) -> f64 {
        self.swept[row * self.order + col]
    }

    fn members(&self, inside: bool) -> impl Iterator<Item = usize> {
        (0..self.is_member.len()).filter(move |&variable| self.is_member[variable] == inside)
    }

    /// Adds or removes a variable.
    fn toggle(&mut self, variable: usize) {
        let pivots = self.swept[variable * self.order..][..self.order].to_vec();
        let scale = pivots[variable].recip();
        for (row, &entry) in self.swept.chunks_exact_mut(self.order).zip(&pivots) {
            kernels::axpy(-entry * scale, &pivots, row);
        }
        for (other, entry) in pivots.iter().enumerate() {
            let entry = if other == variable { -scale } else { entry * scale.abs() };
            self.swept[variable * self.order + other] = entry;
            self.swept[other * self.order + variable] = entry;
        }
        self.is_member[variable] ^= true;
    }

    fn best_addition(&self) -> Option<usize> {
        let gain = |&new: &usize| self.at(self.order - 1, new).powi(2) / self.at(new, new);
        self.members(false)
            .filter(|&new| self.at(new, new) > tolerance::GRAM_PIVOT)
            .map(|new| (new, gain(&new)))
            .reduce(|best, next| if next.1 > best.1 { next } else { best })
            .map(|(new, _)| new)
    }

    /// The member and the outsider whose exchange lowers the rss most, if any does.
    fn best_exchange(&self, included: usize) -> Option<(usize, usize)> {
        let y = self.order - 1;
        let mut best_gain = tolerance::ABSOLUTE_GAP + 1e-6 * self.at(y, y).abs();
        let mut best = None;
        for old in self.members(true).filter(|&old| old >= included) {
            let (x, scale) = (self.at(y, old), -self.at(old, old).recip());
            for new in self.members(false) {
                let link = self.at(old, new);
                let diagonal = self.at(new, new) + link * link * scale;
                let gain = (self.at(y, new) + link * x * scale).powi(2) / diagonal - x * x * scale;
                if gain > best_gain && diagonal > tolerance::GRAM_PIVOT {
                    (best_gain, best) = (gain, Some((old, new)));
                }
            }
        }
        best
    }
}
