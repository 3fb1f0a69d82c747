//! The fit of all of a node's variables, and what leaving one out would cost.
//!
//! With H the inverse of their Gram matrix and x the fit, leaving out variable i raises the rss
//! by x_i² / H_ii and turns H into its Schur complement.

use l0_core::proof::Floor;
use l0_core::{dense, tolerance};
use l0_search::fit::Basis;

use super::system::{System, distance_error};

/// An inverse is not used if rounding could change an rss taken from it by this share.
const WORST_DRIFT: f64 = 1e-4;

/// The share taken off the rss of dependent columns, whose fit says nothing of how large the
/// coefficients of a subset are. It covers the rounding of subsets of condition up to 1e12.
const DEPENDENT_DRIFT: f64 = 1e12 * tolerance::ROUNDING;

/// The rounding in a computed residual norm: the true one is at least norm / `factor` − `amount`.
#[derive(Clone, Copy, Default)]
pub struct Rounding {
    factor: f64,
    amount: f64,
}

impl Rounding {
    fn new(share: f64, amount: f64) -> Self {
        Self { factor: (1.0 - share).max(0.0).recip(), amount }
    }

    /// The least that a computed `rss` could truly be.
    #[inline(always)]
    #[expect(clippy::disallowed_methods, reason = "no subset fits better than all its columns")]
    pub fn lower(self, rss: f64) -> Floor {
        Floor::audited((rss.sqrt() / self.factor - self.amount).max(0.0).powi(2))
    }

    /// A computed rss of this much or more is truly at least `cutoff`.
    #[inline(always)]
    pub fn raise(self, cutoff: f64) -> f64 {
        ((cutoff.sqrt() + self.amount) * self.factor).powi(2)
    }
}

/// H and x on the free variables, and the rss.
pub struct Inverse {
    pub entries: Vec<f64>,
    pub x: Vec<f64>,
    pub rss: f64,
}

/// The result of factoring a node's columns from scratch.
pub enum Factored {
    Inverse(Inverse, Rounding),
    /// The free columns are too nearly dependent for an inverse, `culprit` among them.
    Unstable {
        bound: Floor,
        culprit: usize,
    },
    /// The forced columns are dependent, so the node holds no model.
    Empty,
    Interrupted,
}

pub fn factor(
    system: &System,
    forced: &[usize],
    free: &[usize],
    basis: &mut Basis,
    should_stop: impl Fn() -> bool,
) -> Factored {
    let (first_free, count) = (forced.len(), forced.len() + free.len());
    // R⁻¹, row after row. H is its product with its transpose.
    let mut root = vec![0.0; count * count];
    let mut dependent = None;
    basis.clear();
    for (col, &variable) in forced.iter().chain(free).enumerate() {
        if col % 16 == 15 && should_stop() {
            return Factored::Interrupted;
        }
        let distance = basis.project(system.column(variable));
        if dependent.is_none() && !basis.is_independent(distance, system.noise[variable]) {
            if col < first_free {
                return Factored::Empty;
            }
            dependent = Some(variable);
        }
        for (row, coefficient) in basis.coefficients().iter().chain(&[-1.0]).enumerate() {
            root[row * count + col] = -coefficient / distance;
        }
        basis.append(distance, system.noise[variable]);
    }
    let rss = basis.project(system.response()).powi(2);
    if let Some(culprit) = dependent {
        let rounding = Rounding::new(DEPENDENT_DRIFT, tolerance::ABSOLUTE_GAP.sqrt());
        return Factored::Unstable { bound: rounding.lower(rss), culprit };
    }

    let inverse = dense::gram(count, &root);
    let inverse = |row: usize, col: usize| inverse[col * count + row];
    let spreads: Vec<f64> = (0..count).map(|row| inverse(row, row).sqrt()).collect();
    // A subset's coefficients are within spread·√rss of x, which bounds the effect of rounding
    // in the columns. Rounding in H itself acts through multipliers of size at most √rss.
    let share = tolerance::ROUNDING * spreads.iter().sum::<f64>();
    let drift = tolerance::ROUNDING * spreads[first_free..].iter().sum::<f64>().powi(2);
    let amount = distance_error(basis.coefficients());
    let worst = spreads[first_free..].iter().zip(free).max_by(|a, b| a.0.total_cmp(b.0));
    if let Some((_, &culprit)) = worst.filter(|_| drift > WORST_DRIFT) {
        return Factored::Unstable { bound: Rounding::new(share, amount).lower(rss), culprit };
    }
    let x = basis.coefficients()[first_free..].to_vec();
    let row = |row| (first_free..count).map(move |col| inverse(col, row));
    let entries = (first_free..count).flat_map(row).collect();
    Factored::Inverse(Inverse { entries, x, rss }, Rounding::new(share + drift, amount))
}
