//! Newton's method on the bound, with barriers that keep C − D and D positive definite.
//!
//! The barriers cost the bound about their weight τ for each variable. So τ starts in proportion to
//! what the bound lacks, falls whenever the steps grow short, and the ascent gives up once more is
//! missing than τ accounts for.

use l0_core::lanes::Lanes;

use super::certificate::Certificate;
use super::direction::Direction;
use super::quadratic::Quadratic;
use super::square::Square;
use super::state::{Budget, Point, State};

/// The barriers first cost this share of what the bound lacks. A child starts where its parent
/// ended, so with more than about 1 the barriers would grow from each node to the next.
const FIRST_SHARE: f64 = 0.5;
/// τ is divided by this once twice the promised rise is under τ·(2 + `CENTRED`·variables).
const FALL: f64 = 4.0;
const CENTRED: f64 = 0.5;
/// A step goes at most this share of the way to a wall, and is halved at most so many times.
const TO_WALL: f64 = 0.8;
const HALVINGS: usize = 12;
/// The most steps from an ancestor's point, from nothing, and for a thorough bound. A node that a
/// few steps leave undecided is cheaper to branch on, since its children go on from there.
const MOST_STEPS: [usize; 3] = [9, 25, 60];
/// A thorough ascent ends when the barriers cost this share of what is missing.
const THOROUGH_SHARE: f64 = 0.03;

/// How far an ascent is taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effort {
    /// Until nothing is missing, or it is clear that something will be.
    Decide,
    /// Until the bound is near its best, since it is to be reported.
    Thorough,
}

#[derive(Default)]
pub struct Ascent {
    /// What the point that the last ascent ended at proves.
    pub certificate: Certificate,
    /// The Newton steps of the last ascent.
    pub steps: usize,
    state: State,
    trial: State,
    factor: Square,
    direction: Direction,
    /// Whether d moves.
    is_strong: bool,
    /// Whether the start was an ancestor's point.
    is_warm: bool,
}

impl Ascent {
    /// Starts the strong form, which moves d, from an ancestor's point if there is one. Returns
    /// false if C is not positive definite.
    pub fn start(&mut self, node: &Quadratic, warm: Option<&Point>) -> bool {
        self.is_strong = true;
        self.load(node, warm);
        if warm.is_none() || !self.state.factor(node, &mut self.factor) {
            // C⁻¹ is below the diagonal matrix of its scaled row sums, so C is above their inverses.
            let size = node.kept.len();
            self.state.d.fill(f64::MIN_POSITIVE);
            if !self.state.factor(node, &mut self.factor) {
                return false;
            }
            let Direction { scratch, inverse, .. } = &mut self.direction;
            self.factor.invert(scratch, inverse);
            let roots = Vec::from_iter((0..size).map(|at| inverse.get(at, at).sqrt()));
            self.load(node, None);
            for at in 0..size {
                let row =
                    (0..size).map(|col| self.direction.inverse.get(at, col).abs() / roots[col]);
                self.state.d[at] = 0.5 / (roots[at] * row.sum::<f64>());
            }
            return self.state.factor(node, &mut self.factor);
        }
        true
    }

    /// Starts the cheap form, which holds d at these values.
    pub fn start_with(&mut self, node: &Quadratic, warm: Option<&Point>, d: &[f64]) -> bool {
        self.is_strong = false;
        self.load(node, warm);
        self.state.d[..d.len()].copy_from_slice(d);
        let is_definite = self.state.factor(node, &mut self.factor);
        if is_definite {
            self.factor.invert(&mut self.direction.scratch, &mut self.direction.inverse);
        }
        is_definite
    }

    fn load(&mut self, node: &Quadratic, warm: Option<&Point>) {
        let state = &mut self.state;
        (state.s, state.d) = (Lanes::zeros(node.kept.len()), Lanes::zeros(node.kept.len()));
        state.multipliers.clear();
        self.is_warm = warm.is_some();
        if let Some(point) = warm {
            for (at, &variable) in node.kept.iter().enumerate() {
                (state.s[at], state.d[at]) =
                    point.entries.get(variable).copied().unwrap_or_default();
            }
            state.multipliers.clone_from(&point.multipliers);
        }
        state.multipliers.resize(node.rows.len(), 0.0);
    }

    /// Raises the bound, after a start. `missing` says how far a certificate is from pruning the
    /// node, and may change the budget. The ascent ends as soon as that is not positive.
    pub fn climb(
        &mut self,
        node: &Quadratic,
        mut budget: Budget,
        effort: Effort,
        missing: &mut dyn FnMut(&Certificate, &mut Budget) -> f64,
    ) {
        let count = node.kept.len() as f64;
        let (share_left, most_steps) = match effort {
            Effort::Decide => (1.0, MOST_STEPS[usize::from(!self.is_warm)]),
            Effort::Thorough => (THOROUGH_SHARE, MOST_STEPS[2]),
        };
        self.state.evaluate(node, &self.factor);
        let (mut barrier, mut is_centred) = (f64::NAN, false);
        for step in 0.. {
            self.steps = step;
            self.state.certify(node, &mut self.certificate);
            let lack = missing(&self.certificate, &mut budget);
            if step == 0 {
                barrier = FIRST_SHARE * lack.abs().max(node.margin) / count;
            }
            let earlier = barrier;
            let is_hopeless = is_centred && share_left * lack > count * barrier;
            if is_centred && !is_hopeless {
                barrier /= FALL;
            }
            if step == 0 || matches!(budget, Budget::Price(_)) {
                self.state.set_price(node, budget, barrier);
            }
            self.direction.relax(node, &self.state, &self.factor, barrier);
            if lack.is_nan() || lack <= 0.0 || is_hopeless || step == most_steps {
                return;
            }
            if self.is_strong {
                self.factor.invert(&mut self.direction.scratch, &mut self.direction.inverse);
            }
            let earlier = self.is_strong.then_some(earlier);
            let found = self.direction.find((node, &self.state), budget, barrier, earlier);
            let Some(decrement) = found else { return };
            if !self.advance(node, budget, barrier) {
                return;
            }
            is_centred = decrement < barrier * (2.0 + CENTRED * count);
        }
    }

    /// Moves along the direction, and returns whether any step was uphill.
    fn advance(&mut self, node: &Quadratic, budget: Budget, barrier: f64) -> bool {
        let Self { state, trial, direction, factor, .. } = self;
        let size = node.kept.len();
        // The share of the way to a wall that a whole step goes, as far as diagonals show.
        let walls = (0..size).map(|at| {
            let step = direction.d[at];
            (-step / state.d[at]).max(step * direction.inverse.get(at, at))
        });
        let closing = walls.fold(-direction.price / state.price, f64::max);
        let mut share = (TO_WALL / closing.max(1e-100)).min(1.0);
        let height = state.height(node, budget, barrier);
        for _ in 0..HALVINGS {
            let moved = |from: &[f64], step: &[f64], to: &mut [f64]| {
                to.iter_mut().zip(from).zip(step).for_each(|((to, x), dx)| *to = x + share * dx);
            };
            trial.s.clone_from(&state.s);
            trial.d.clone_from(&state.d);
            trial.multipliers.clone_from(&state.multipliers);
            moved(&state.s, &direction.s, &mut trial.s);
            moved(&state.d, &direction.d, &mut trial.d);
            moved(&state.multipliers, &direction.multipliers, &mut trial.multipliers);
            (trial.price, trial.room) = (state.price + share * direction.price, state.room);
            if !self.is_strong || trial.factor(node, factor) {
                trial.evaluate(node, factor);
                if trial.height(node, budget, barrier) > height {
                    std::mem::swap(state, trial);
                    return true;
                }
            }
            share /= 2.0;
        }
        false
    }

    /// After an ascent: the relaxed value of each kept variable.
    pub fn x(&self) -> &[f64] {
        &self.direction.x
    }

    /// Likewise, the relaxed decision on each term, from 0 to 1.
    pub fn z(&self) -> &[f64] {
        &self.direction.z
    }

    /// Likewise W_ii·C_ii, which is large for a variable that others can stand in for.
    pub fn inflation(&self, node: &Quadratic, at: usize) -> f64 {
        self.direction.inverse.get(at, at) * node.matrix.get(at, at)
    }

    /// The multiplier of each equality.
    pub fn multipliers(&self) -> &[f64] {
        &self.state.multipliers
    }

    /// What a slot is worth.
    pub fn price(&self) -> f64 {
        self.state.price
    }

    /// Where the ascent ended.
    pub fn point(&self, node: &Quadratic) -> Point {
        let mut entries = vec![(0.0, 0.0); node.kept.iter().max().map_or(0, |last| last + 1)];
        for (at, &variable) in node.kept.iter().enumerate() {
            entries[variable] = (self.state.s[at], self.state.d[at]);
        }
        Point { entries, multipliers: self.state.multipliers.clone() }
    }
}
