//! Least squares within limits that hold zero, by the active-set method of Stark and Parker.

use l0_core::kernels::{axpy, dot};

use crate::prepare::basis::Basis;
use crate::search::terms::fitter::Stop;
use crate::search::tree::system::{System, distance_error};

/// A correlation with the residual above this is no rounding, whatever the other columns are.
const CLEAR: f64 = 1e-7;

pub(super) struct Fit {
    pub x: Vec<f64>,
    pub distance: f64,
    /// False if rounding made the method cycle.
    pub is_proven: bool,
}

/// `None` if told to stop.
pub(super) fn fit(
    system: &System,
    limits: &[[f64; 2]],
    basis: &mut Basis,
    stop: Stop,
) -> Option<Fit> {
    basis.clear();
    let mut state = State { system, limits, basis, x: vec![0.0; limits.len()], moving: Vec::new() };
    let mut distance = state.descend();
    for _ in 0..10 * (limits.len() + 1) {
        if stop() {
            return None;
        }
        let Some(variable) = state.best_to_move(distance) else {
            return Some(Fit { x: state.x, distance, is_proven: true });
        };
        state.moving.push(variable);
        distance = state.descend();
    }
    Some(Fit { x: state.x, distance, is_proven: false })
}

struct State<'a> {
    system: &'a System,
    limits: &'a [[f64; 2]],
    /// Holds the moving variables.
    basis: &'a mut Basis,
    x: Vec<f64>,
    /// The variables that are being fitted. The others are held where they are.
    moving: Vec<usize>,
}

impl State<'_> {
    /// Fits the moving variables, holding each that meets a limit, and returns the distance left.
    fn descend(&mut self) -> f64 {
        let Self { system, limits, basis, x, moving } = self;
        loop {
            while let Some(&next) = moving.get(basis.len()) {
                if !basis.try_push(system.column(next), system.noise[next]) {
                    moving.remove(basis.len());
                }
            }
            let mut target = system.response().to_vec();
            for held in (0..x.len()).filter(|held| x[*held] != 0.0 && !moving.contains(held)) {
                axpy(-x[held], system.column(held), &mut target);
            }
            let distance = basis.project(&target);
            let goals = basis.coefficients();
            let blocked =
                moving.iter().zip(goals).enumerate().filter_map(|(place, (&v, &goal))| {
                    let limit = goal.clamp(limits[v][0], limits[v][1]);
                    (limit != goal).then(|| (place, limit, (limit - x[v]) / (goal - x[v])))
                });
            let blocked = blocked.min_by(|a, b| a.2.total_cmp(&b.2));
            let Some((place, limit, share)) = blocked else {
                moving.iter().zip(goals).for_each(|(&v, &goal)| x[v] = goal);
                return distance;
            };
            for (&v, goal) in moving.iter().zip(goals) {
                x[v] = (x[v] + share * (goal - x[v])).clamp(limits[v][0], limits[v][1]);
            }
            x[moving.remove(place)] = limit;
            basis.truncate(place);
        }
    }

    /// A held variable that would lower the distance if it moved the way that it can.
    fn best_to_move(&mut self, distance: f64) -> Option<usize> {
        let Self { system, limits, basis, x, moving } = self;
        let residual = basis.residual().to_vec();
        let held = || (0..x.len()).filter(|variable| !moving.contains(variable));
        let useful = |variable: usize, correlation: f64| {
            let limit = limits[variable][usize::from(correlation > 0.0)];
            (if x[variable] == limit { 0.0 } else { correlation.abs() }, variable)
        };
        let strongest = |a: (f64, usize), b: (f64, usize)| if b.0 > a.0 { b } else { a };
        let plain =
            held().map(|it| useful(it, dot(system.column(it), &residual))).reduce(strongest);
        if plain?.0 > CLEAR {
            return plain.map(|best| best.1);
        }
        // A column that is nearly dependent on the moving ones can gain much from little.
        let apart = held().filter_map(|variable| {
            let length = basis.project(system.column(variable));
            let correlation = dot(basis.residual(), &residual);
            let rounding =
                distance * distance_error(basis.coefficients()) + length * distance_error(x);
            let is_real = basis.is_independent(length, system.noise[variable]);
            (is_real && correlation.abs() > rounding)
                .then(|| useful(variable, correlation / length))
        });
        apart.reduce(strongest).filter(|best| best.0 > 0.0).map(|best| best.1)
    }
}
