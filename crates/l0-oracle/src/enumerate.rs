//! The least error of every size, by trying every support.

use std::collections::BTreeSet;

use l0_core::Problem;
use qd::Quad;

/// Columns closer than this to a dependent set count as dependent, as they do for the solver.
const DEPENDENT: f64 = 16.0 * f64::EPSILON;

/// Columns at a limit, and whether it is the upper one.
type Held = BTreeSet<(usize, bool)>;

pub(crate) struct Enumeration {
    /// Unit-norm columns, with a ridge as extra rows, and the box for each.
    pub columns: Vec<Vec<Quad>>,
    pub limits: Vec<[f64; 2]>,
}

/// An orthonormal basis of some columns, and the residual of a target in it.
#[derive(Clone)]
pub(crate) struct Factor {
    members: Vec<usize>,
    basis: Vec<Vec<Quad>>,
    /// The columns of R.
    triangle: Vec<Vec<Quad>>,
    components: Vec<Quad>,
    residual: Vec<Quad>,
    dependents: Vec<usize>,
}

/// Entry s is the least ½‖y − Ax‖² + ½ρ‖x‖² with at most s non-zeros, for s up to `largest`.
///
/// A side of the box that the problem leaves open to choice is `radius` on unit-norm columns.
pub fn least_errors(problem: &Problem, radius: f64, largest: usize) -> Vec<f64> {
    let (matrix, bounds) = (problem.matrix(), problem.bounds());
    let height = matrix.rows() + if problem.ridge() > 0.0 { matrix.cols() } else { 0 };
    let widen = |values: &[f64]| -> Vec<Quad> {
        (0..height).map(|row| Quad::from(values.get(row).copied().unwrap_or(0.0))).collect()
    };
    let mut all = Enumeration { columns: Vec::new(), limits: Vec::new() };
    for col in 0..matrix.cols() {
        let mut column = widen(matrix.column(col));
        let plain_norm = dot(&column, &column).0.sqrt();
        if plain_norm == 0.0 {
            continue;
        }
        if problem.ridge() > 0.0 {
            column[matrix.rows() + col] = Quad::from(problem.ridge()).sqrt();
        }
        let norm = dot(&column, &column).0.sqrt();
        all.columns.push(column.iter().map(|&value| value / Quad::from(norm)).collect());
        let chosen = radius / plain_norm;
        let limits = [bounds.lower(col).unwrap_or(-chosen), bounds.upper(col).unwrap_or(chosen)];
        all.limits.push(limits.map(|limit| limit * norm));
    }
    let response = widen(problem.response());
    let mut least = vec![f64::INFINITY; largest + 1];
    all.extend(&Factor::new(response.clone()), 0, &response, &mut least);
    least
}

impl Enumeration {
    fn extend(&self, factor: &Factor, next: usize, response: &[Quad], least: &mut [f64]) {
        let size = factor.members.len() + factor.dependents.len();
        let error = self.within_box(factor, response, least[size]);
        least[size..].iter_mut().for_each(|least| *least = least.min(error));
        for col in (next..self.columns.len()).filter(|_| size + 1 < least.len()).collect::<Vec<_>>()
        {
            let mut larger = factor.clone();
            larger.push(col, &self.columns[col]);
            self.extend(&larger, col + 1, response, least);
        }
    }

    /// The least error of the factor's columns within the box, or `best` if that is lower.
    ///
    /// If the fit with no box leaves it, the optimum has one of the offending variables at the
    /// limit that it crossed. If the columns are dependent, some optimum has a variable at a limit
    /// or at zero. A variable at zero belongs to a smaller support, which is tried in its turn.
    pub fn within_box(&self, factor: &Factor, target: &[Quad], best: f64) -> f64 {
        self.hold(factor, target, best, &Held::new(), &mut BTreeSet::new())
    }

    /// The same with `held` at their limits. `tried` keeps a set from being met in every order.
    fn hold(
        &self,
        factor: &Factor,
        target: &[Quad],
        mut best: f64,
        held: &Held,
        tried: &mut BTreeSet<Held>,
    ) -> f64 {
        let error = dot(&factor.residual, &factor.residual).0 / 2.0;
        if error >= best {
            return best;
        }
        let values = factor.solve(&factor.components);
        let mut holds: Vec<(usize, f64)> = Vec::new();
        for (&col, value) in factor.members.iter().zip(&values) {
            let limit = value.0.clamp(self.limits[col][0], self.limits[col][1]);
            holds.extend((limit != value.0).then_some((col, limit)));
        }
        if holds.is_empty() {
            return error;
        }
        let support = || factor.members.iter().chain(&factor.dependents).copied();
        // The dependent columns sit at zero in this fit; any of them may be needed at a limit too.
        if !factor.dependents.is_empty() {
            holds = support().flat_map(|col| self.limits[col].map(|limit| (col, limit))).collect();
        }
        for (next, limit) in holds.into_iter().filter(|hold| hold.1 != 0.0 && hold.1.is_finite()) {
            let mut more = held.clone();
            more.insert((next, limit > 0.0));
            if !tried.insert(more.clone()) {
                continue;
            }
            let mut rest = target.to_vec();
            subtract(&mut rest, Quad::from(limit), &self.columns[next]);
            let mut smaller = Factor::new(rest.clone());
            support()
                .filter(|&col| col != next)
                .for_each(|col| smaller.push(col, &self.columns[col]));
            best = self.hold(&smaller, &rest, best, &more, tried);
        }
        best
    }
}

impl Factor {
    pub fn new(residual: Vec<Quad>) -> Self {
        let (members, basis, triangle, components, dependents) = Default::default();
        Self { members, basis, triangle, components, residual, dependents }
    }

    pub fn push(&mut self, col: usize, column: &[Quad]) {
        let mut column = column.to_vec();
        let mut entries = Vec::with_capacity(self.basis.len() + 1);
        for direction in &self.basis {
            entries.push(dot(direction, &column));
            subtract(&mut column, entries[entries.len() - 1], direction);
        }
        let square = dot(&column, &column);
        let size = 1.0 + self.solve(&entries).iter().map(|weight| weight.0.abs()).sum::<f64>();
        if square.0.sqrt() <= DEPENDENT * size {
            return self.dependents.push(col);
        }
        let (distance, scale) = (square.sqrt(), Quad::from(1.0) / square.sqrt());
        column.iter_mut().for_each(|value| *value *= scale);
        let component = dot(&column, &self.residual);
        subtract(&mut self.residual, component, &column);
        entries.push(distance);
        self.members.push(col);
        self.basis.push(column);
        self.triangle.push(entries);
        self.components.push(component);
    }

    /// The error, and the value of each independent column.
    pub fn fit(&self) -> (f64, Vec<(usize, Quad)>) {
        let values = self.members.iter().copied().zip(self.solve(&self.components));
        (dot(&self.residual, &self.residual).0 / 2.0, values.collect())
    }

    /// R⁻¹·`right_side`.
    fn solve(&self, right_side: &[Quad]) -> Vec<Quad> {
        let mut values = right_side.to_vec();
        for (at, column) in self.triangle.iter().enumerate().rev() {
            values[at] /= column[at];
            let value = values[at];
            subtract(&mut values[..at], value, column);
        }
        values
    }
}

pub(crate) fn dot(a: &[Quad], b: &[Quad]) -> Quad {
    a.iter().zip(b).fold(Quad::from(0.0), |sum, (&a, &b)| sum + a * b)
}

pub(crate) fn subtract(vector: &mut [Quad], weight: Quad, direction: &[Quad]) {
    vector.iter_mut().zip(direction).for_each(|(value, &entry)| *value -= weight * entry);
}
