//! Logistic and Poisson fits by a damped Newton's method, on columns made orthonormal in
//! double-double arithmetic.

use l0solve::Family;
use qd::Quad;

use super::Case;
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

/// The deviance of one observation, and the first two derivatives of half of it.
pub fn loss(family: Family, y: f64, eta: f64) -> [f64; 3] {
    match family {
        Family::Binomial => {
            let against = if y > 0.0 { -eta } else { eta };
            let wrong = 1.0 / (1.0 + (-against).exp());
            let deviance = 2.0 * if against > 40.0 { against } else { against.exp().ln_1p() };
            [deviance, wrong * (1.0 - 2.0 * y), wrong / (1.0 + against.exp())]
        }
        Family::Poisson => {
            let (mean, excess) = (eta.exp(), eta - y.ln());
            [2.0 * if y > 0.0 { y * (excess.exp_m1() - excess) } else { mean }, mean - y, mean]
        }
        _ => [(y - eta).powi(2), eta - y, 1.0],
    }
}

/// Fits these `columns` of the case.
pub fn fit(case: &Case, family: Family, offset: &[f64], columns: &[usize]) -> Fit {
    let rows = Vec::from_iter((0..offset.len()).filter(|&row| case.weights[row] > 0.0));
    let directions = orthonormal(case, &rows, columns);
    // Past the table's rows come those of the ridge, which are least squares on 0.
    let term = |at: usize, eta: f64| match rows.get(at) {
        Some(&row) => loss(family, case.response[row], eta).map(|it| it * case.weights[row]),
        None => loss(Family::Gaussian, 0.0, eta),
    };
    let total = |linear: &[f64]| (0..).zip(linear).map(|(at, &eta)| term(at, eta)[0]).sum::<f64>();
    let mut linear = Vec::from_iter(rows.iter().map(|&row| offset[row]));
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
        let mut next = linear.clone();
        for (x, direction) in
            solve(directions.iter().enumerate().map(equation).collect()).zip(&directions)
        {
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
pub fn rank(case: &Case, columns: &[usize]) -> usize {
    let rows = Vec::from_iter((0..case.weights.len()).filter(|&row| case.weights[row] > 0.0));
    orthonormal(case, &rows, columns).len()
}

/// A basis of the intercept and the columns, each over its row of the ridge.
fn orthonormal(case: &Case, rows: &[usize], columns: &[usize]) -> Vec<Vec<f64>> {
    let mut basis: Vec<Vec<Quad>> = Vec::new();
    let places = case.intercept.then_some(None).into_iter().chain((0..columns.len()).map(Some));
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
    basis.iter().map(|vector| vector.iter().map(|entry| entry.0).collect()).collect()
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
