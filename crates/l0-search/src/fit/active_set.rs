//! Bounded-variable least squares (Stark and Parker, 1995), over any factorisation.

use crate::model::Model;
use crate::settings::Clock;

/// Up to this many variables all start loose, which is right when no bound binds. Taking one out
/// of a factor is what costs, so more start loose only if few of them then leave the box.
const START_LOOSE: usize = 64;
/// More than this many are always let in one at a time, with a look at the clock for each.
const MOST_TRIED_LOOSE: usize = 640;

/// A factorisation of some of a support's columns. Members are positions in the support.
pub(super) trait Factor {
    /// Factors the first of `members`, in order, up to one that depends on those before it.
    /// Returns how many it factored.
    fn factor(&mut self, support: &[usize], members: &[usize]) -> usize;

    /// The best values of the members, with the others held at `held` (zero for members).
    fn minimize(&mut self, support: &[usize], held: &[f64], values: &mut Vec<f64>);

    /// The correlation of a position at `x`, the result of the last `minimize`.
    fn correlation(&self, support: &[usize], x: &[f64], position: usize) -> f64;

    /// A correlation that points out of the box by less than this may really point in.
    fn noise(&self) -> f64;
}

/// Factors the variables that will be tried loose, a few at a time. False if the time runs out.
pub(super) fn factor_in_time(
    factor: &mut impl Factor,
    model: &Model,
    support: &[usize],
    clock: &Clock,
) -> bool {
    if !(START_LOOSE..=MOST_TRIED_LOOSE).contains(&support.len()) {
        return true;
    }
    let loose = Vec::from_iter((0..support.len()).filter(|&at| model.terms.can_move(support[at])));
    for count in (START_LOOSE..loose.len()).step_by(8) {
        if clock.is_up() {
            return false;
        }
        if factor.factor(support, &loose[..count]) < count {
            break;
        }
    }
    true
}

#[derive(Default)]
pub(super) struct ActiveSet {
    /// The solution, by position in the support.
    pub x: Vec<f64>,
    loose: Vec<usize>,
    is_loose: Vec<bool>,
    /// Held variables that may want to move, with how strongly.
    pulls: Vec<(f64, usize)>,
    held: Vec<f64>,
    wanted: Vec<f64>,
}

impl ActiveSet {
    /// Minimises the error over the box. Returns whether it converged; x is in the box regardless.
    pub fn solve(
        &mut self,
        factor: &mut impl Factor,
        model: &Model,
        support: &[usize],
        clock: &Clock,
    ) -> bool {
        self.x.clear();
        self.x.resize(support.len(), 0.0);
        self.loose.clear();
        if support.len() <= MOST_TRIED_LOOSE {
            self.loose.extend((0..support.len()).filter(|&at| model.terms.can_move(support[at])));
        }
        if self.loose.len() > START_LOOSE && !self.is_nearly_unboxed(factor, model, support) {
            self.loose.clear();
        }
        for _ in 0..20 + 10 * support.len() {
            self.descend(factor, model, support);
            if support.len() > START_LOOSE && clock.is_up() {
                return false;
            }
            if !self.release(factor, model, support) {
                return true;
            }
        }
        false
    }

    fn is_nearly_unboxed(
        &mut self,
        factor: &mut impl Factor,
        model: &Model,
        support: &[usize],
    ) -> bool {
        if factor.factor(support, &self.loose) < self.loose.len() {
            return false;
        }
        self.minimize(factor, support);
        let is_outside =
            |&(&at, &value): &(&usize, &f64)| value.abs() > model.terms.reach(support[at], value);
        self.loose.iter().zip(&self.wanted).filter(is_outside).count() <= 4
    }

    /// Sets `wanted` to the best values of the loose variables. Dependent ones are held.
    fn minimize(&mut self, factor: &mut impl Factor, support: &[usize]) {
        loop {
            let factored = factor.factor(support, &self.loose);
            if factored == self.loose.len() {
                break;
            }
            self.loose.remove(factored);
        }
        self.held.clone_from(&self.x);
        self.loose.iter().for_each(|&position| self.held[position] = 0.0);
        factor.minimize(support, &self.held, &mut self.wanted);
    }

    /// Moves the loose variables towards their best values, holding each that meets a bound.
    fn descend(&mut self, factor: &mut impl Factor, model: &Model, support: &[usize]) {
        let limits = |at: usize| (model.terms.lower[support[at]], model.terms.upper[support[at]]);
        loop {
            self.minimize(factor, support);
            let mut first = None;
            for (index, (&at, &wanted)) in self.loose.iter().zip(&self.wanted).enumerate() {
                let end = wanted.clamp(limits(at).0, limits(at).1);
                let share = (end - self.x[at]) / (wanted - self.x[at]);
                if end != wanted && first.is_none_or(|(least, _, _)| share < least) {
                    first = Some((share, index, end));
                }
            }
            let Some((share, index, end)) = first else {
                return self.loose.iter().zip(&self.wanted).for_each(|(&at, &v)| self.x[at] = v);
            };
            for (&at, &wanted) in self.loose.iter().zip(&self.wanted) {
                let moved = self.x[at] + share * (wanted - self.x[at]);
                self.x[at] = moved.clamp(limits(at).0, limits(at).1);
            }
            self.x[self.loose.remove(index)] = end;
        }
    }

    /// Loosens one held variable that then moves into the box. Returns whether there was one.
    fn release(&mut self, factor: &mut impl Factor, model: &Model, support: &[usize]) -> bool {
        if self.loose.len() == support.len() {
            return false;
        }
        self.is_loose.clear();
        self.is_loose.resize(support.len(), false);
        self.loose.iter().for_each(|&at| self.is_loose[at] = true);
        let room = |x: &[f64], at: usize| {
            (x[at] > model.terms.lower[support[at]], x[at] < model.terms.upper[support[at]])
        };
        self.pulls.clear();
        for at in (0..support.len()).filter(|&at| !self.is_loose[at]) {
            let correlation = factor.correlation(support, &self.x, at);
            let pull = match room(&self.x, at) {
                (true, true) => correlation.abs(),
                (true, false) => -correlation,
                (false, true) => correlation,
                (false, false) => continue,
            };
            if pull > -factor.noise() {
                self.pulls.push((pull, at));
            }
        }
        self.pulls.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let count = self.loose.len();
        while let Some((_, at)) = self.pulls.pop() {
            self.loose.push(at);
            if factor.factor(support, &self.loose) > count {
                self.minimize(factor, support);
                let (step, (can_fall, can_rise)) =
                    (self.wanted[count] - self.x[at], room(&self.x, at));
                let least = model.rounding * self.wanted.iter().fold(1.0, |sum, v| sum + v.abs());
                if (can_rise && step > least) || (can_fall && step < -least) {
                    return true;
                }
            }
            self.loose.truncate(count);
        }
        false
    }
}
