//! What one (d, s) proves about every support of a node.

use l0_core::proof::Floor;

/// No x has a sum of squares below `base`, less the gains of the terms that it uses.
#[derive(Clone, Debug, Default)]
pub struct Certificate {
    /// The forced terms' gains are taken off already.
    pub base: Floor,
    /// For each term, in order; 0 for a forced one. None is NaN, and only a least
    /// magnitude makes one negative.
    pub gains: Vec<f64>,
}

impl Certificate {
    /// Sets the certificate from the gain of each term and whether it is forced.
    pub(crate) fn set(&mut self, base: Floor, terms: impl Iterator<Item = (f64, bool)>) {
        self.base = base;
        self.gains.clear();
        for (gain, is_forced) in terms {
            if is_forced || gain.is_nan() {
                self.base = self.base.plus(-gain);
            }
            self.gains.push(if is_forced || gain.is_nan() { 0.0 } else { gain });
        }
    }
}
