//! What every proof passes through: a floor, and the status that it earns.

use std::ops::Add;

use crate::Status;

/// A number that no solution of some set is below, with rounding allowed for.
///
/// Searches prune on floors, never on bare numbers. Only [`Floor::audited`] makes one from a number,
/// and clippy refuses each call to it that does not say why the bound holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Floor {
    value: f64,
    /// The size of the chosen box that it holds in; ∞ if it holds for the problem as stated.
    chosen_box: f64,
}

impl Default for Floor {
    fn default() -> Self {
        Self::NONE
    }
}

impl Floor {
    /// Nothing is known. This is what a numerical failure gives.
    pub const NONE: Self = Self { value: f64::NEG_INFINITY, chosen_box: f64::INFINITY };
    /// The floor of a sum of squares.
    pub const ZERO: Self = Self { value: 0.0, ..Self::NONE };
    /// The floor of a set with no solution in it.
    pub const EMPTY: Self = Self { value: f64::INFINITY, ..Self::NONE };

    /// A floor that the caller vouches for. NaN gives none.
    #[inline]
    pub fn audited(value: f64) -> Self {
        Self { value: value.max(f64::NEG_INFINITY), ..Self::NONE }
    }

    /// The same floor, known only inside a box of this size that the solver chose.
    #[inline]
    #[must_use]
    pub fn within(self, chosen_box: Option<f64>) -> Self {
        Self { chosen_box: self.chosen_box.min(chosen_box.unwrap_or(f64::INFINITY)), ..self }
    }

    /// The size of the chosen box that it holds in, if it needs one.
    pub fn chosen_box(self) -> Option<f64> {
        Some(self.chosen_box).filter(|size| size.is_finite())
    }

    /// The number, to report or to store.
    #[inline]
    pub fn value(self) -> f64 {
        self.value
    }

    /// Whether the set holds nothing below `cutoff`.
    #[inline]
    pub fn prunes(self, cutoff: f64) -> bool {
        self.value >= cutoff
    }

    /// The better of two floors of one set.
    #[inline]
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        if other.value > self.value { other } else { self }
    }

    /// The floor of two sets together.
    #[inline]
    #[must_use]
    pub fn min(self, other: Self) -> Self {
        Self { value: self.value.min(other.value), ..self }.within(Some(other.chosen_box))
    }

    /// A floor that is no higher than `most`.
    #[inline]
    #[must_use]
    pub fn at_most(self, most: f64) -> Self {
        Self { value: self.value.min(most), ..self }
    }

    /// The floor once every solution of the set pays this `price` more.
    #[inline]
    #[must_use]
    pub fn plus(self, price: f64) -> Self {
        Self { value: (self.value + price).max(f64::NEG_INFINITY), ..self }
    }

    /// The floor in other units. `factor` must be positive.
    #[inline]
    #[must_use]
    pub fn times(self, factor: f64) -> Self {
        Self { value: (self.value * factor).max(f64::NEG_INFINITY), ..self }
    }
}

/// The floor of a sum, from those of its parts.
impl Add for Floor {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        self.plus(other.value).within(Some(other.chosen_box))
    }
}

/// How far an objective may be above its floor, in the objective's units.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    /// To count as optimal.
    pub optimal: f64,
    /// To be within the gap that the user asked for.
    pub gap: f64,
}

/// The one place where a result is declared optimal or infeasible. `objective` is that of the x
/// that is returned, or ∞ if there is none. `stop` is the limit, if any, that ended the work.
pub fn status(objective: f64, floor: Floor, allowance: Allowance, stop: Option<Status>) -> Status {
    let is_within = |allowed: f64| objective.is_finite() && objective - floor.value <= allowed;
    if objective == f64::INFINITY && floor == Floor::EMPTY {
        Status::Infeasible
    } else if is_within(allowance.optimal) {
        floor.chosen_box().map_or(Status::Optimal, |_| Status::OptimalWithinBound)
    } else if is_within(allowance.gap) {
        Status::GapLimit
    } else {
        stop.unwrap_or(Status::PrecisionLimit)
    }
}

#[cfg(test)]
#[expect(clippy::disallowed_methods, reason = "these floors bound nothing")]
mod tests {
    use super::*;

    const ALLOWANCE: Allowance = Allowance { optimal: 0.01, gap: 0.5 };

    #[test]
    fn a_numerical_failure_proves_nothing() {
        for floor in [Floor::audited(f64::NAN), Floor::EMPTY + Floor::NONE, Floor::EMPTY.times(0.0)]
        {
            assert!(!floor.prunes(f64::MIN));
            assert_eq!(status(1.0, floor, ALLOWANCE, None), Status::PrecisionLimit);
        }
        assert_eq!(status(f64::NAN, Floor::EMPTY, ALLOWANCE, None), Status::PrecisionLimit);
    }

    #[test]
    fn a_chosen_box_follows_its_floor_into_the_status() {
        let (boxed, free) = (Floor::audited(1.0).within(Some(3.0)), Floor::audited(1.0));
        assert_eq!(status(1.0, free, ALLOWANCE, None), Status::Optimal);
        for floor in [free.min(boxed), Floor::ZERO + boxed, Floor::ZERO.max(boxed)] {
            assert_eq!(status(1.0, floor, ALLOWANCE, None), Status::OptimalWithinBound);
        }
        let stop = Some(Status::TimeLimit);
        assert_eq!(status(1.2, boxed, ALLOWANCE, stop), Status::GapLimit);
        assert_eq!(status(2.0, boxed, ALLOWANCE, stop), Status::TimeLimit);
        assert_eq!(status(f64::INFINITY, Floor::EMPTY, ALLOWANCE, None), Status::Infeasible);
        let in_a_box = Floor::EMPTY.within(Some(3.0));
        assert_eq!(status(f64::INFINITY, in_a_box, ALLOWANCE, None), Status::PrecisionLimit);
    }
}
