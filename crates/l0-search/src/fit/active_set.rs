//! Bounded-variable least squares (Stark and Parker, 1995), over any factorisation.
//!
//! The *loose* variables are those that it solves for. The others are *held*, usually at a limit.

/// Up to this many variables all start loose, which is right when no bound binds. Taking one out
/// of a factor is what costs, so more start loose only if few of them then leave the box.
const START_LOOSE: usize = 64;
/// More than this many are always let in one at a time, with a look at the clock for each.
const MOST_TRIED_LOOSE: usize = 640;
/// Smaller fits look at the clock once in so many rounds.
const CLOCK_INTERVAL: usize = 32;

/// A factorisation of some of the columns of one fit. Variables are positions among those.
pub trait Factor {
    /// Factors the first of `members`, in order, up to one that depends on those before it.
    /// Returns how many it factored. Consecutive lists mostly begin alike.
    fn factor(&mut self, members: &[usize]) -> usize;

    /// The best values of the members, with the others held at `held` (zero for members).
    fn minimize(&mut self, held: &[f64], values: &mut Vec<f64>);

    /// Called at `x`, the result of the last `minimize`, before its correlations are asked for.
    /// Returns the least pull into the box that is worth acting on. That is negative if rounding
    /// may have turned the sign of a pull that matters.
    fn correlate(&mut self, x: &[f64]) -> f64;

    /// The correlation of a variable with the residual at that `x`.
    fn correlation(&self, x: &[f64], variable: usize) -> f64;

    /// A step under this share of 1 + ‖x‖₁ is rounding.
    fn rounding(&self) -> f64;
}

#[derive(Default)]
pub struct ActiveSet {
    /// The interval of each variable, which the caller sets. It need not hold zero.
    pub limits: Vec<[f64; 2]>,
    /// The solution. It is within the limits however the fit ends.
    pub x: Vec<f64>,
    pub loose: Vec<usize>,
    /// Whether a variable was held because it depends on the loose ones. Unless the factor tells
    /// dependence to the last digit, x may then be far from the best, and only
    /// [`tangent_fall`](super::tangent_fall) gives a floor.
    pub has_dropped: bool,
    is_loose: Vec<bool>,
    /// Held variables that may want to move, with how strongly.
    pulls: Vec<(f64, usize)>,
    held: Vec<f64>,
    wanted: Vec<f64>,
}

impl ActiveSet {
    /// Minimises the error within the limits, from their point that is nearest to zero. Returns
    /// whether it converged.
    pub fn solve(&mut self, factor: &mut impl Factor, is_late: &dyn Fn() -> bool) -> bool {
        let limits = &self.limits;
        self.x.clear();
        self.x.extend(limits.iter().map(|&[lower, upper]| lower.max(0.0).min(upper)));
        self.loose.clear();
        if limits.len() <= MOST_TRIED_LOOSE {
            self.loose.extend((0..limits.len()).filter(|&at| limits[at][0] < limits[at][1]));
        }
        if self.loose.len() > START_LOOSE && !self.is_nearly_unboxed(factor, is_late) {
            self.loose.clear();
        }
        self.resume(factor, is_late)
    }

    /// The same from `x` and `loose` as they are. `x` must be within the limits.
    pub fn resume(&mut self, factor: &mut impl Factor, is_late: &dyn Fn() -> bool) -> bool {
        self.has_dropped = false;
        self.minimize(factor);
        for round in 1..=20 + 10 * self.x.len() {
            while !self.step() {
                if self.loose.len() > START_LOOSE && is_late() {
                    return false;
                }
                self.minimize(factor);
            }
            if (self.loose.len() > START_LOOSE || round % CLOCK_INTERVAL == 0) && is_late() {
                return false;
            }
            if !self.release(factor) {
                return true;
            }
        }
        false
    }

    fn is_nearly_unboxed(&mut self, factor: &mut impl Factor, is_late: &dyn Fn() -> bool) -> bool {
        let mut counts = (START_LOOSE..self.loose.len()).step_by(8).chain([self.loose.len()]);
        if counts.any(|count| is_late() || factor.factor(&self.loose[..count]) < count) {
            return false;
        }
        self.minimize(factor);
        let is_outside = |&(&at, value): &(&usize, &f64)| {
            !(self.limits[at][0]..=self.limits[at][1]).contains(value)
        };
        self.loose.iter().zip(&self.wanted).filter(is_outside).count() <= 4
    }

    /// Sets `wanted` to the best values of the loose variables. Dependent ones are held.
    fn minimize(&mut self, factor: &mut impl Factor) {
        loop {
            let factored = factor.factor(&self.loose);
            if factored == self.loose.len() {
                break;
            }
            self.loose.remove(factored);
            self.has_dropped = true;
        }
        self.held.clone_from(&self.x);
        self.loose.iter().for_each(|&at| self.held[at] = 0.0);
        factor.minimize(&self.held, &mut self.wanted);
    }

    /// Moves the loose variables towards their best values, and returns whether they got there.
    /// If not, the first that met a limit is held.
    fn step(&mut self) -> bool {
        let within = |at: usize, value: f64| value.clamp(self.limits[at][0], self.limits[at][1]);
        let mut first = None;
        for (index, (&at, &wanted)) in self.loose.iter().zip(&self.wanted).enumerate() {
            let end = within(at, wanted);
            let share = (end - self.x[at]) / (wanted - self.x[at]);
            if end != wanted && first.is_none_or(|(least, _, _)| share < least) {
                first = Some((share, index, end));
            }
        }
        let Some((share, index, end)) = first else {
            self.loose.iter().zip(&self.wanted).for_each(|(&at, &wanted)| self.x[at] = wanted);
            return true;
        };
        for (&at, &wanted) in self.loose.iter().zip(&self.wanted) {
            self.x[at] = within(at, self.x[at] + share * (wanted - self.x[at]));
        }
        self.x[self.loose.remove(index)] = end;
        false
    }

    /// Loosens one held variable that then moves into the box, and sets `wanted`. Returns whether
    /// there was one.
    fn release(&mut self, factor: &mut impl Factor) -> bool {
        if self.loose.len() == self.x.len() {
            return false;
        }
        self.is_loose.clear();
        self.is_loose.resize(self.x.len(), false);
        self.loose.iter().for_each(|&at| self.is_loose[at] = true);
        let least_pull = factor.correlate(&self.x);
        self.pulls.clear();
        let variables = self.x.iter().zip(&self.limits).zip(&self.is_loose);
        for (at, ((&x, &[lower, upper]), &is_loose)) in variables.enumerate() {
            if !is_loose && lower < upper {
                let correlation = factor.correlation(&self.x, at);
                let up = if x < upper { correlation } else { f64::NEG_INFINITY };
                let pull = if x > lower && -correlation > up { -correlation } else { up };
                if pull > least_pull {
                    self.pulls.push((pull, at));
                }
            }
        }
        let count = self.loose.len();
        while !self.pulls.is_empty() {
            let strongest = (1..self.pulls.len())
                .fold(0, |best, at| if self.pulls[at].0 > self.pulls[best].0 { at } else { best });
            let (_, at) = self.pulls.swap_remove(strongest);
            self.loose.push(at);
            if factor.factor(&self.loose) > count {
                self.minimize(factor);
                let (x, step) = (self.x[at], self.wanted[count] - self.x[at]);
                let least =
                    factor.rounding() * self.wanted.iter().fold(1.0, |sum, v| sum + v.abs());
                if (x < self.limits[at][1] && step > least)
                    || (x > self.limits[at][0] && step < -least)
                {
                    return true;
                }
            } else {
                self.has_dropped = true;
            }
            self.loose.truncate(count);
        }
        false
    }
}
