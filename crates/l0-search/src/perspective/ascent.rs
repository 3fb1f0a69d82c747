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

pub fn knob(name: &'static str, default: f64) -> f64 {
    thread_local!(static KNOBS: std::cell::RefCell<Vec<(&'static str, f64)>> = Default::default());
    KNOBS.with_borrow_mut(|knobs| {
        if let Some(it) = knobs.iter().find(|it| it.0 == name) {
            return it.1;
        }
        let value = std::env::var(name).ok().and_then(|it| it.parse().ok()).unwrap_or(default);
        knobs.push((name, value));
        value
    })
}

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
        let (reach, most_steps) = match effort {
            Effort::Decide => (knob("REACH", 1.0), knob("STEPS", 25.0) as usize),
            Effort::Thorough => (30.0, 60),
        };
        self.state.evaluate(node, &self.factor);
        let (mut barrier, mut is_centred) = (f64::NAN, false);
        for step in 0.. {
            self.steps = step;
            self.state.certify(node, &mut self.certificate);
            let lack = missing(&self.certificate, &mut budget);
            if step == 0 {
                barrier = knob("START", 0.5) * lack.abs().max(node.margin) / count;
            }
            let earlier = barrier;
            let is_hopeless = is_centred && lack > reach * count * barrier;
            if is_centred && !is_hopeless {
                barrier /= knob("FALL", 4.0);
            }
            if step == 0 || matches!(budget, Budget::Price(_)) {
                self.state.set_price(node, budget, barrier);
            }
            if lack.is_nan() || lack <= 0.0 {
                return;
            }
            self.direction.relax(node, &self.state, &self.factor, barrier);
            if is_hopeless || step == most_steps {
                return;
            }
            if self.is_strong {
                self.factor.invert(&mut self.direction.scratch, &mut self.direction.inverse);
            }
            let earlier = self.is_strong.then_some(earlier);
            let found = self.direction.find((node, &self.state), budget, barrier, earlier);
            let Some(decrement) = found else { return };
            let share = self.advance(node, budget, barrier);
            if knob("SHOW", 0.0) > 0.0 {
                eprintln!(
                    "m {count} step {step} lack {lack:.3e} mtau {:.3e} dec/tau {:.2} share {share:?} mu {:.3e}",
                    count * barrier,
                    decrement / barrier,
                    self.state.price
                );
            }
            if share.is_none() {
                return;
            }
            is_centred = decrement < barrier * (knob("CENTRE", 2.0) + knob("CENTREM", 0.0) * count);
        }
    }

    /// Moves along the direction, and returns the share of it that was taken if any was uphill.
    fn advance(&mut self, node: &Quadratic, budget: Budget, barrier: f64) -> Option<f64> {
        let Self { state, trial, direction, factor, .. } = self;
        let size = node.kept.len();
        // The share of the way to a wall that a whole step goes, as far as diagonals show.
        let walls = (0..size).map(|at| {
            let step = direction.d[at];
            (-step / state.d[at]).max(step * direction.inverse.get(at, at))
        });
        let closing = walls.fold(-direction.price / state.price, f64::max);
        let mut share = (knob("WALL", 0.8) / closing.max(1e-100)).min(1.0);
        let height = state.height(node, budget, barrier);
        for _ in 0..12 {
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
                    return Some(share);
                }
            }
            share *= knob("BACK", 0.5);
        }
        None
    }

    /// After an ascent that ended with something missing: the relaxed value of each kept variable.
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
