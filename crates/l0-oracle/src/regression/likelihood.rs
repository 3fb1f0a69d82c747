//! Fits in every family by a damped Newton's method, on columns made orthonormal in
//! double-double arithmetic.

use l0solve::Family;
use qd::Quad;

use super::{Modelled, survival};
use crate::enumerate::{dot, subtract};

/// The least objective of some columns, or under separation nearly so, and its linear predictor.
pub struct Fit {
    /// The deviance plus the ridge term.
    pub objective: f64,
    /// Without it.
    pub deviance: f64,
    /// For each row of positive weight.
    pub linear: Vec<f64>,
}

/// The deviance of one row of weight 1, and the first two derivatives of half of it. Cox's has none.
fn loss(modelled: &Modelled, row: usize, eta: f64) -> [f64; 3] {
    let (y, theta) = (modelled.case.response[row], modelled.dispersion);
    // k·ln(k / mean), from the logarithm of the mean.
    let surprise =
        |count: f64, log: f64| if count > 0.0 { count * (count.ln() - log) } else { 0.0 };
    let softplus = |x: f64| if x > 40.0 { x } else { x.exp().ln_1p() };
    match modelled.family {
        Family::Binomial => {
            let all = modelled.trials.get(row).copied().unwrap_or(1.0);
            let [hit, miss] = [-eta, eta].map(|against| -softplus(against));
            let deviance = surprise(y, all.ln() + hit) + surprise(all - y, all.ln() + miss);
            [2.0 * deviance, (all - y) * hit.exp() - y * miss.exp(), all * (hit + miss).exp()]
        }
        Family::Poisson => {
            let (mean, excess) = (eta.exp(), eta - y.ln());
            [2.0 * if y > 0.0 { y * (excess.exp_m1() - excess) } else { mean }, mean - y, mean]
        }
        Family::NegativeBinomial => {
            let (mean, spread) = (eta.exp(), softplus(eta - theta.ln()));
            let deviance = surprise(y, eta) + (y + theta) * (spread - (y / theta).ln_1p());
            let damping = (-spread).exp();
            [2.0 * deviance, (mean - y) * damping, (1.0 + y / theta) * mean * damping * damping]
        }
        Family::Cox => [0.0; 3],
        _ => [(y - eta).powi(2), eta - y, 1.0],
    }
}

/// The deviance of the `linear` predictors of the [rows](Modelled::rows), and the sum of the squares
/// of any further ones. Cox's is less its limit.
pub fn objective(modelled: &Modelled, linear: &[f64]) -> f64 {
    let rows = modelled.rows();
    let of_rows = rows
        .iter()
        .zip(linear)
        .map(|(&row, &eta)| modelled.case.weights[row] * loss(modelled, row, eta)[0]);
    let deviance = match modelled.family {
        Family::Cox => {
            survival::deviance(modelled, (&rows, linear), &[], &mut []) - survival::limit(modelled)
        }
        _ => of_rows.sum(),
    };
    deviance + linear[rows.len()..].iter().map(|eta| eta * eta).sum::<f64>()
}

/// Fits these `columns` of the case.
pub fn fit(modelled: &Modelled, columns: &[usize]) -> Fit {
    let (case, rows, directions) =
        (&modelled.case, modelled.rows(), orthonormal(modelled, columns));
    // Past the table's rows come those of the ridge, which are least squares on 0.
    let term = |at: usize, eta: f64| match rows.get(at) {
        Some(&row) => loss(modelled, row, eta).map(|it| it * case.weights[row]),
        None => [eta * eta, eta, 1.0],
    };
    let total = |linear: &[f64]| objective(modelled, linear);
    let mut linear = Vec::from_iter(rows.iter().map(|&row| modelled.offset[row]));
    linear.resize(rows.len() + columns.len(), 0.0);
    let (mut objective, mut damping) = (total(&linear), 1.0);
    for _ in 0..2000 {
        let terms = Vec::from_iter((0..).zip(&linear).map(|(at, &eta)| term(at, eta)));
        let equation = |(at, a): (usize, &Vec<f64>)| {
            let entry = |b: &Vec<f64>| (0..a.len()).map(|i| a[i] * b[i] * terms[i][2]).sum();
            let slope: f64 = (0..a.len()).map(|i| a[i] * terms[i][1]).sum();
            let mut equation: Vec<f64> = directions.iter().map(entry).chain([-slope]).collect();
            equation[at] += damping;
            equation
        };
        let mut equations = Vec::from_iter(directions.iter().enumerate().map(equation));
        if modelled.family == Family::Cox {
            survival::deviance(modelled, (&rows, &linear), &directions, &mut equations);
        }
        let mut next = linear.clone();
        for (x, direction) in solve(equations).zip(&directions) {
            next.iter_mut().zip(direction).for_each(|(eta, entry)| *eta += x * entry);
        }
        let gain = objective - total(&next);
        if gain >= -1e-14 * objective {
            (linear, objective) = (next, objective - gain);
            if gain <= 1e-15 * (1.0 + objective) && damping < 1e-12 {
                break;
            }
            damping = (0.03 * damping).max(1e-16);
        } else {
            damping *= 10.0;
        }
    }
    linear.truncate(rows.len());
    Fit { objective, deviance: total(&linear), linear }
}

/// How many of the intercept and these `columns` are independent.
pub fn rank(modelled: &Modelled, columns: &[usize]) -> usize {
    orthonormal(modelled, columns).len()
}

/// A basis of the intercept and the columns, each over its row of the ridge.
fn orthonormal(modelled: &Modelled, columns: &[usize]) -> Vec<Vec<f64>> {
    let (case, rows, is_cox) = (&modelled.case, modelled.rows(), modelled.family == Family::Cox);
    let mut basis: Vec<Vec<Quad>> = Vec::new();
    let places =
        (case.intercept || is_cox).then_some(None).into_iter().chain((0..columns.len()).map(Some));
    for place in places {
        let value = |&row: &usize| place.map_or(1.0, |at| case.columns[columns[at]][row]);
        let ridge = (0..columns.len()).map(|at| f64::from(place == Some(at)) * case.ridge.sqrt());
        let mut vector = Vec::from_iter(rows.iter().map(value).chain(ridge).map(Quad::from));
        let before = dot(&vector, &vector).0;
        for direction in basis.iter().chain(&basis) {
            let share = dot(direction, &vector);
            subtract(&mut vector, share, direction);
        }
        let after = dot(&vector, &vector);
        if after.0 > 1e-44 * before {
            basis.push(vector.iter().map(|&entry| entry / after.sqrt()).collect());
        }
    }
    // A constant changes nothing in Cox's family.
    basis
        .iter()
        .skip(usize::from(is_cox))
        .map(|vector| vector.iter().map(|entry| entry.0).collect())
        .collect()
}

/// Gauss–Jordan elimination of a positive definite system, with its right side in the last column.
fn solve(mut equations: Vec<Vec<f64>>) -> impl Iterator<Item = f64> {
    for at in 0..equations.len() {
        let pivot = equations[at].clone();
        for (_, equation) in equations.iter_mut().enumerate().filter(|(row, _)| *row != at) {
            let share = equation[at] / pivot[at];
            equation.iter_mut().zip(&pivot).for_each(|(entry, other)| *entry -= share * other);
        }
    }
    (0..)
        .zip(equations)
        .map(|(at, equation): (usize, _)| equation[equation.len() - 1] / equation[at])
}
