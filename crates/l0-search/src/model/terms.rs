//! The box, the ridge and the prices.

use l0_core::lanes::Lanes;
use l0_core::tolerance::GRAM_PIVOT;

/// What each variable may be and what it costs.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    pub lower: Lanes,
    pub upper: Lanes,
    /// All zero, or all positive.
    pub ridge: Lanes,
    pub price: Lanes,
    pub has_ridge: bool,
}

impl Terms {
    /// The largest size that any variable may have.
    pub fn radius(&self) -> f64 {
        self.upper.iter().zip(self.lower.iter()).fold(0.0, |most, (u, l)| u.max(-l).max(most))
    }

    pub fn can_move(&self, variable: usize) -> bool {
        self.lower[variable] < self.upper[variable]
    }

    #[inline]
    pub fn limits(&self, variable: usize) -> [f64; 2] {
        [self.lower[variable], self.upper[variable]]
    }

    /// The fall in error from adding a variable with this correlation and distance², within its box.
    #[inline]
    pub fn gain(&self, variable: usize, correlation: f64, distance: f64) -> f64 {
        let reach = self.reach(variable, correlation);
        let step = (correlation.abs() / distance.max(GRAM_PIVOT)).min(reach);
        step * (correlation.abs() - step * distance / 2.0)
    }

    /// How far a variable can go from zero in the direction of `sign`.
    #[inline]
    pub fn reach(&self, variable: usize, sign: f64) -> f64 {
        if sign > 0.0 { self.upper[variable] } else { -self.lower[variable] }
    }
}
