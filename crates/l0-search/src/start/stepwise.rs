//! A first incumbent: forward selection, backward elimination, and swaps at each size.

use l0_core::kernels::axpy;
use l0_core::lanes::Lanes;
use l0_core::tolerance::{ABSOLUTE_GAP, GRAM_PIVOT};

use super::pair_swap::best_pair_swap;
use crate::fit::{Fitter, refit};
use crate::model::{Goal, Incumbent, Model, Projection, Sparse, better};
use crate::settings::Clock;

/// Sizes past the best one that are tried. Two close spikes often pay only as a pair.
const OVERSHOOT: usize = 2;
/// Larger supports are only grown, because a round of swaps costs size² columns.
const LARGEST_SWAPPED: usize = 48;
/// Columns of G that are computed together.
const FETCHED: usize = 6;

struct Stepwise<'a> {
    model: &'a Model,
    clock: &'a Clock,
    fitter: Fitter<'a>,
    projection: Projection<'a>,
    current: Sparse,
    error: f64,
    best: Option<Incumbent>,
    trial: Vec<usize>,
    /// Row s is the weight of member s in the projection of each column.
    weights: Vec<f64>,
    scratch: Lanes,
}

/// The best solution that stepwise search finds, if it finds any.
pub(crate) fn stepwise(model: &Model, clock: &Clock) -> Option<Incumbent> {
    let mut search = Stepwise {
        model,
        clock,
        fitter: Fitter::new(model, clock),
        projection: Projection::new(model, (0.0, 0.0)),
        current: Sparse::default(),
        error: f64::INFINITY,
        best: None,
        trial: model.forced.clone(),
        weights: Vec::new(),
        scratch: Lanes::zeros(model.size()),
    };
    search.accept_trial(f64::INFINITY);
    search.swap();
    // A fit may drop variables, so the size alone does not end the loop.
    for _ in 0..4 * model.size() {
        if search.overshoot() >= OVERSHOOT || clock.is_up() || !search.grow() {
            break;
        }
        search.swap();
    }
    for _ in 0..OVERSHOOT + 2 {
        if clock.is_up() || !search.shrink() {
            break;
        }
        search.swap();
    }
    search.swap_pairs();
    let (_, found) = search.best?;
    let refitted = refit(&mut search.fitter, model, &found.support);
    if !clock.is_up() {
        return refitted;
    }
    // The clock may have cut that fit short, and left it far worse than the x in hand.
    let objective = search.fitter.error_at(&found).map(|it| model.objective(it, &found.support));
    better(refitted, objective.filter(|it| it.is_finite()).map(|objective| (objective, found)))
}

impl Stepwise<'_> {
    fn overshoot(&self) -> usize {
        let best_size = self.best.as_ref().map_or(usize::MAX, |best| best.1.support.len());
        self.current.support.len().saturating_sub(best_size)
    }

    fn is_optional(&self, position: usize) -> bool {
        !self.model.forced.contains(&self.current.support[position])
    }

    /// Moves to the trial support if its error is under `cutoff`.
    fn accept_trial(&mut self, cutoff: f64) -> bool {
        let Some(mut estimate) = self.fitter.fit_roughly(&self.trial, cutoff) else { return false };
        // The Gram matrix cannot tell an exact fit from a close one.
        if estimate.floor.value() <= 0.0 {
            estimate = self.fitter.fit_precisely(&self.trial).unwrap_or(estimate);
        }
        if estimate.error >= cutoff {
            return false;
        }
        self.error = estimate.error;
        self.current.copy_from(&self.fitter.solution);
        let objective = self.model.objective(self.error, &self.current.support);
        if objective < self.best.as_ref().map_or(f64::INFINITY, |best| best.0) {
            self.best = Some((objective, self.current.clone()));
        }
        true
    }

    /// An error must be under this to count as better.
    fn improvement(&self) -> f64 {
        let is_exact =
            !matches!(self.model.goal, Goal::Error(_)) && self.error.abs() < ABSOLUTE_GAP / 4.0;
        if is_exact { f64::NEG_INFINITY } else { self.error - 1e-11 * self.error.abs() }
    }

    fn grow(&mut self) -> bool {
        let (model, current) = (self.model, &self.current);
        self.projection.project(&current.support, GRAM_PIVOT);
        self.scratch.clone_from(&model.linear);
        model.gram.subtract_product(
            &current.support,
            &current.values,
            &mut self.scratch,
            &mut self.weights,
        );
        current.support.iter().for_each(|&member| self.scratch[member] = 0.0);
        let gain =
            |j: usize| self.model.terms.gain(j, self.scratch[j], self.projection.diagonal[j]);
        let gains = (0..model.size()).map(|j| (gain(j), j)).filter(|(gain, _)| *gain > 0.0);
        let Some((_, chosen)) = gains.reduce(|a, b| if b.0 > a.0 { b } else { a }) else {
            return false;
        };
        // The runners-up tend to be chosen next, and their columns cost little more in one pass over A.
        if !model.gram.has(chosen) {
            let mut best = Vec::from_iter((0..model.size()).map(|j| (-gain(j), j)));
            let count = FETCHED.min(best.len());
            best.select_nth_unstable_by(count - 1, |a, b| a.0.total_cmp(&b.0));
            model.gram.prefetch(best[..count].iter().map(|it| it.1));
        }
        self.trial.clone_from(&current.support);
        self.trial.push(chosen);
        self.accept_trial(self.improvement())
    }

    fn shrink(&mut self) -> bool {
        let costs = self.members().into_iter().map(|(value, inverse)| value * value / inverse);
        let Some((position, _)) = costs
            .enumerate()
            .filter(|&(at, _)| self.is_optional(at))
            .min_by(|a, b| a.1.total_cmp(&b.1))
        else {
            return false;
        };
        self.trial.clone_from(&self.current.support);
        self.trial.remove(position);
        self.accept_trial(f64::INFINITY)
    }

    /// Swaps a member for another variable until that no longer helps.
    fn swap(&mut self) {
        while !self.clock.is_up() {
            let Some((position, variable)) = self.best_swap() else { return };
            self.trial.clone_from(&self.current.support);
            self.trial.remove(position);
            self.trial.push(variable);
            if !self.accept_trial(self.improvement()) {
                return;
            }
        }
    }

    /// Goes back to the best support, and swaps similar members two at a time.
    fn swap_pairs(&mut self) {
        let Some((_, best)) = &self.best else { return };
        self.trial.clone_from(&best.support);
        let mut cutoff = f64::INFINITY;
        while self.trial.len() <= LARGEST_SWAPPED
            && !self.clock.is_up()
            && self.accept_trial(cutoff)
        {
            if cutoff.is_finite() {
                self.swap();
            }
            cutoff = self.improvement();
            match best_pair_swap(self.model, &mut self.projection, &self.current.support, cutoff) {
                Some(trial) => self.trial = trial,
                None => return,
            }
        }
    }

    fn best_swap(&mut self) -> Option<(usize, usize)> {
        let members = self.members();
        let (projection, len) = (&self.projection, self.scratch.len());
        let (mut best, mut most) = (None, 0.0);
        for (position, (&(value, inverse), weights)) in
            members.iter().zip(self.weights.chunks(len)).enumerate()
        {
            // Taking the member out gives back its share of each correlation and distance.
            let (pull, spread, cost) =
                (value / inverse, 1.0 / inverse, value * value / inverse / 2.0);
            let columns =
                weights.iter().zip(projection.correlation.iter()).zip(projection.diagonal.iter());
            for (variable, ((weight, correlation), diagonal)) in columns.enumerate() {
                let (correlation, distance) =
                    (correlation + weight * pull, diagonal + weight * weight * spread);
                if correlation * correlation > 2.0 * (cost + most) * distance
                    && self.model.terms.gain(variable, correlation, distance) > cost + most
                    && !self.current.support.contains(&variable)
                    && self.is_optional(position)
                {
                    most = self.model.terms.gain(variable, correlation, distance) - cost;
                    best = Some((position, variable));
                }
            }
        }
        best
    }

    /// Sets `weights`, and returns each member's value with no box and its entry on the diagonal
    /// of the inverse Gram block. Returns nothing for a large or dependent support.
    fn members(&mut self) -> Vec<(f64, f64)> {
        let (support, len) = (&self.current.support, self.scratch.len());
        if support.len() > LARGEST_SWAPPED || !self.projection.project(support, GRAM_PIVOT) {
            return Vec::new();
        }
        // Back substitution on the factor's rows, extended by the response and by the identity.
        let (size, projection) = (support.len(), &self.projection);
        self.weights.resize(size * len, 0.0);
        let mut extension = vec![0.0; size * (size + 1)];
        for at in (0..size).rev() {
            let row = projection.row(at);
            let (weights, later) = self.weights[at * len..].split_at_mut(len);
            let (extra, later_extra) = extension[at * (size + 1)..].split_at_mut(size + 1);
            weights.copy_from_slice(row);
            (extra[at], extra[size]) = (1.0, projection.component(at));
            let later = later.chunks(len).zip(later_extra.chunks(size + 1));
            for (&member, (later, later_extra)) in support[at + 1..].iter().zip(later) {
                axpy(-row[member], later, weights);
                axpy(-row[member], later_extra, extra);
            }
            let scale = 1.0 / row[support[at]];
            weights.iter_mut().chain(extra).for_each(|value| *value *= scale);
        }
        let rows = extension.chunks(size + 1);
        rows.map(|row| (row[size], row[..size].iter().map(|value| value * value).sum())).collect()
    }
}
