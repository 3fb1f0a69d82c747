//! One (d, s), and what follows from it.

use l0_core::kernels::{axpy, dot};
use l0_core::lanes::Lanes;
use l0_core::proof::Floor;

use super::certificate::Certificate;
use super::quadratic::{Quadratic, Term};
use super::square::{Square, top};

/// What limits the terms in use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Budget {
    /// Their weights add up to at most this, which is positive.
    Slots(f64),
    /// Each adds this times its weight to the sum of squares.
    Price(f64),
}

/// Where an ascent ended. It is a good start for any node below that one.
#[derive(Clone, Debug, Default)]
pub struct Point {
    /// (s, d) by the source's number of each variable; d is 0 for one that was not kept.
    pub(super) entries: Vec<(f64, f64)>,
    pub(super) multipliers: Vec<f64>,
}

#[derive(Default)]
pub(super) struct State {
    pub s: Lanes,
    pub d: Lanes,
    /// ν, and then the price μ.
    pub multipliers: Vec<f64>,
    pub price: f64,
    /// L⁻¹(c − s), where L is the factor of C − D.
    pub half: Lanes,
    /// The value at which each h_i is reached, and the sum of h_i over each term.
    pub values: Vec<f64>,
    pub gains: Vec<f64>,
    /// t − (c − s)ᵀW(c − s), and ln det(C − D) + Σ ln d_i.
    pub base: f64,
    pub room: f64,
}

/// The smoothed max(0, a) of a term whose gain is `surplus` above its price: that cost, the
/// relaxed decision z, and the rate at which z grows with the gain.
#[inline(always)]
pub(super) fn decision(surplus: f64, barrier: f64) -> ([f64; 2], f64, f64) {
    let root = (surplus * surplus + 4.0 * barrier * barrier).sqrt();
    let (above, below) = (barrier + (root + surplus) / 2.0, barrier + (root - surplus) / 2.0);
    ([above, below], barrier / below, barrier / (above * above + below * below))
}

impl State {
    /// Sets `factor` to that of C − D. Returns false if that is not positive definite.
    pub fn factor(&mut self, node: &Quadratic, factor: &mut Square) -> bool {
        let size = node.kept.len();
        factor.set(size, |col, column| {
            column.copy_from_slice(&node.matrix.column(col)[top(col)..size]);
            column[col - top(col)] -= self.d[col];
        });
        if !self.d[..size].iter().all(|&d| d > 0.0) || !factor.factor() {
            return false;
        }
        self.room = log_of_product((0..size).map(|at| factor.get(at, at).powi(2) * self.d[at]));
        true
    }

    /// Works out the rest from s, d, the multipliers and the factor.
    pub fn evaluate(&mut self, node: &Quadratic, factor: &Square) {
        self.half.clone_from(&node.linear);
        axpy(-1.0, &self.s, &mut self.half[..node.kept.len()]);
        self.base = node.constant;
        for (row, &multiplier) in node.rows.iter().zip(&self.multipliers) {
            axpy(-multiplier, &row.weights, &mut self.half);
            self.base -= multiplier * (2.0 * row.value + dot(&row.softness, &self.multipliers));
        }
        factor.solve_lower(&mut self.half);
        self.base -= dot(&self.half, &self.half);
        let entries = node.domains.iter().zip(self.s.iter().zip(self.d.iter()));
        self.values.clear();
        self.values.extend(entries.map(|(domain, (s, d))| domain.nearest(s / d)));
        let gain = |at: usize| self.values[at] * (2.0 * self.s[at] - self.d[at] * self.values[at]);
        self.gains.clear();
        self.gains
            .extend(node.terms.iter().map(|term| term.members.clone().map(gain).sum::<f64>()));
    }

    /// The terms that are not forced, each with its gain above its price.
    pub fn surpluses<'a>(&'a self, node: &'a Quadratic) -> impl Iterator<Item = (&'a Term, f64)> {
        let terms = node.terms.iter().zip(&self.gains).filter(|(term, _)| term.weight > 0.0);
        terms.map(|(term, gain)| (term, gain - self.price * term.weight))
    }

    /// The concave function that the ascent climbs: the bound, with barriers of this weight.
    pub fn height(&self, node: &Quadratic, budget: Budget, barrier: f64) -> f64 {
        let forced = node.terms.iter().zip(&self.gains).filter(|(term, _)| term.weight == 0.0);
        let mut height = self.base - forced.map(|(_, gain)| gain).sum::<f64>();
        let sides = self.surpluses(node).map(|(_, surplus)| {
            let ([above, below], ..) = decision(surplus, barrier);
            height -= above;
            above * below
        });
        let mut room = self.room + log_of_product(sides);
        if let Budget::Slots(slots) = budget {
            (height, room) = (height - self.price * slots, room + self.price.ln());
        }
        height + barrier * room
    }

    /// Sets the price at which the relaxed decisions just fill the slots, if it is not given.
    pub fn set_price(&mut self, node: &Quadratic, budget: Budget, barrier: f64) {
        let slots = match budget {
            Budget::Price(price) => return self.price = price,
            Budget::Slots(slots) => slots,
        };
        let (count, mut low) = (node.terms.len() as f64, barrier / slots);
        let mut high = (self.gains.iter().map(|it| it.max(0.0)).sum::<f64>() + barrier * count)
            / slots
            + 2.0 * low;
        while high > 1.01 * low {
            self.price = low.sqrt() * high.sqrt();
            let taken = self.surpluses(node).map(|(term, a)| term.weight * decision(a, barrier).1);
            let is_over = taken.sum::<f64>() + barrier / self.price > slots;
            *(if is_over { &mut low } else { &mut high }) = self.price;
            if !self.price.is_normal() {
                return;
            }
        }
    }

    #[expect(clippy::disallowed_methods, reason = "the inequality at the head of this module")]
    pub fn certify(&self, node: &Quadratic, certificate: &mut Certificate) {
        let s = &self.s[..node.kept.len()];
        let pull: f64 =
            node.rows.iter().zip(&self.multipliers).map(|(r, m)| r.size * m.abs()).sum();
        let sizes = node.scale + dot(&self.half, &self.half) + dot(s, s) + pull * pull;
        let gain = |at: usize| node.domains[at].gain(s[at], self.d[at], node.margin);
        let terms =
            node.terms.iter().map(|it| (it.members.clone().map(gain).sum(), it.weight == 0.0));
        certificate.set(Floor::audited(self.base - node.margin * sizes), terms);
    }
}

/// With a logarithm only where the product is about to leave the range of a double.
#[inline(always)]
fn log_of_product(factors: impl Iterator<Item = f64>) -> f64 {
    let (log, rest) =
        factors.fold((0.0, 1.0), |(log, product): (f64, f64), factor| match product * factor {
            product if (1e-80..1e80).contains(&product) => (log, product),
            product => (log + product.ln(), 1.0),
        });
    log + rest.ln()
}
