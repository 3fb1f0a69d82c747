//! Levenberg and Marquardt's method on a few events, which have been taken out of the sheet.

use l0_core::{dense, kernels};

use super::pulse::{PLACE, PLAIN, STRETCH, TAIL, TURNED, Unknowns, Wave};
use super::sheet::Sheet;

/// An event is between these times as wide as the kernel.
const STRETCHES: [f64; 2] = [0.2, 12.0];
/// Its tail is between these times its own duration. A shorter one would be a mere shift.
const TAILS: [f64; 2] = [0.05, 10.0];
/// Two events that cancel more than this share of their energies only mimic another shape, and make
/// no fit. The second is for shapes that are exact.
const CANCELLING: [f64; 2] = [0.4, 0.92];
/// The damping at the start, its least, its greatest, and the factor by which it changes.
const DAMPING: [f64; 3] = [1e-3, 1e-9, 1e4];
const DAMPING_STEP: f64 = 6.0;

/// How far to go: the most steps, and the least gain of one that is worth another, as a share of the
/// noise's variance and as a share of the misfit that is left.
#[derive(Clone, Copy)]
pub(super) struct Care(usize, f64, f64);

impl Care {
    pub const ROUGH: Self = Self(25, 0.05, 2e-3);
    pub const FINE: Self = Self(60, 1e-4, 1e-6);
}

/// Some events, and by how much they lower the sheet's misfit.
#[derive(Clone)]
pub(super) struct Fit {
    pub events: Vec<Unknowns>,
    pub gain: f64,
    pub sum: Wave,
}

/// The Gauss–Newton equations at a fit, for the unknowns that can move, each scaled to a unit column.
pub(super) struct Equations {
    /// The event, the unknown, and the norm of its column.
    pub unknowns: Vec<(usize, usize, f64)>,
    products: Vec<f64>,
    pulls: Vec<f64>,
}

impl Fit {
    pub fn of(sheet: &Sheet, mut events: Vec<Unknowns>) -> Self {
        for event in &mut events {
            for &which in &sheet.pulse.free {
                let [lower, upper] = limits(sheet, event, which);
                event[which] = event[which].max(lower).min(upper);
            }
        }
        let waves = Vec::from_iter(events.iter().map(|event| sheet.pulse.wave(event)));
        let (sum, most) = (sheet.sum_of(&waves), CANCELLING[usize::from(sheet.is_exact)]);
        let cancel = |a: &Wave, b: &Wave| {
            -2.0 * a.dot(b.first, &b.values) > most * (a.energy() + b.energy())
        };
        if (1..waves.len()).any(|at| waves[..at].iter().any(|it| cancel(it, &waves[at]))) {
            return Self { events, gain: f64::NEG_INFINITY, sum };
        }
        let sizes: f64 = events.iter().map(|it| it[PLAIN].powi(2) + it[TURNED].powi(2)).sum();
        let gain = sum.dot(0, &sheet.residual) - 0.5 * (sum.energy() + sheet.ridge * sizes);
        Self { events, gain, sum }
    }

    pub fn refined(mut self, sheet: &Sheet, Care(steps, of_noise, of_misfit): Care) -> Self {
        let mut damping = DAMPING[0];
        for _ in 0..steps {
            let (equations, former) = (Equations::at(sheet, &self), self.gain);
            let rows = &sheet.residual[self.sum.first as usize..self.sum.end() as usize];
            let least =
                of_noise * sheet.variance + of_misfit * (0.5 * kernels::dot(rows, rows) - former);
            while damping < DAMPING[2] && self.gain == former {
                let step = equations.solve(damping, &equations.pulls).unwrap_or_default();
                let mut events = self.events.clone();
                for (&(event, which, norm), change) in equations.unknowns.iter().zip(&step) {
                    let [lower, upper] = limits(sheet, &events[event], which);
                    let moved = events[event][which] + change / norm;
                    events[event][which] =
                        if which == TAIL { moved.max(lower).min(upper) } else { moved };
                }
                let moved = Self::of(sheet, events);
                if moved.gain > former {
                    (self, damping) = (moved, (damping / DAMPING_STEP).max(DAMPING[1]));
                } else if kernels::dot(&step, &equations.pulls) <= least {
                    return self;
                } else {
                    damping *= DAMPING_STEP * DAMPING_STEP;
                }
            }
            if self.gain - former <= least {
                break;
            }
        }
        self
    }
}

impl Equations {
    pub fn at(sheet: &Sheet, fit: &Fit) -> Self {
        let (mut unknowns, mut columns, mut pulls) = (Vec::new(), Vec::new(), Vec::new());
        for (index, event) in fit.events.iter().enumerate() {
            for (&which, slope) in sheet.pulse.free.iter().zip(sheet.pulse.slopes(event)) {
                let (column, [lower, upper]) = (sheet.seen(slope), limits(sheet, event, which));
                let ridge = if matches!(which, PLAIN | TURNED) { sheet.ridge } else { 0.0 };
                let pull = column.dot(0, &sheet.residual)
                    - column.dot(fit.sum.first, &fit.sum.values)
                    - ridge * event[which];
                let can_move = if pull < 0.0 { event[which] > lower } else { event[which] < upper };
                let norm = (column.energy() + ridge).sqrt();
                if can_move && norm.is_normal() {
                    unknowns.push((index, which, norm));
                    pulls.push(pull / norm);
                    columns.push(column);
                }
            }
        }
        let size = columns.len();
        let product = |at: usize| match (at / size, at % size) {
            (row, col) if row <= col => 0.0,
            (row, col) => {
                let other: &Wave = &columns[col];
                columns[row].dot(other.first, &other.values) / unknowns[row].2 / unknowns[col].2
            }
        };
        Self { products: (0..size * size).map(product).collect(), unknowns, pulls }
    }

    /// The solution for these `pulls`, with the diagonal raised by `damping`.
    pub fn solve(&self, damping: f64, pulls: &[f64]) -> Option<Vec<f64>> {
        let size = self.unknowns.len();
        let entry =
            |row, col| if row == col { 1.0 + damping } else { self.products[row * size + col] };
        let (factor, mut step) = (dense::cholesky(size, &entry, 0.0)?, pulls.to_vec());
        dense::solve_lower(&factor, &mut step);
        for at in (0..size).rev() {
            let column = &factor.col_as_slice(at)[at..];
            step[at] = (step[at] - kernels::dot(&column[1..], &step[at + 1..])) / column[0];
        }
        Some(step)
    }
}

/// The interval of one of an event's unknowns.
pub(super) fn limits(sheet: &Sheet, event: &Unknowns, which: usize) -> [f64; 2] {
    let (pulse, trace) = (sheet.pulse, sheet.trace);
    let last = (trace.variables() - 1) as f64;
    match which {
        PLACE => [-0.5, last + 0.5].map(|position| position - pulse.shift),
        PLAIN if !pulse.vary.phase => {
            let (bounds, col) =
                (trace.bounds(), (event[PLACE] + pulse.shift).round().min(last) as usize);
            [
                bounds.lower(col).unwrap_or(f64::NEG_INFINITY),
                bounds.upper(col).unwrap_or(f64::INFINITY),
            ]
            .map(|limit| limit * pulse.scale)
        }
        STRETCH => STRETCHES.map(f64::ln),
        TAIL => {
            let [least, most] = TAILS.map(|times| times * pulse.duration * event[STRETCH].exp());
            if event[TAIL] < 0.0 { [-most, -least] } else { [least, most] }
        }
        _ => [f64::NEG_INFINITY, f64::INFINITY],
    }
}
