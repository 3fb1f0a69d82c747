//! Results, as the keyword arguments of the Python classes that hold them.

use l0solve::Solution;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::page::Page;

pub type Indices<'py> = Bound<'py, PyArray1<isize>>;
pub type Values<'py> = Bound<'py, PyArray1<f64>>;

pub fn indices<'py>(py: Python<'py>, indices: &[usize]) -> Indices<'py> {
    PyArray1::from_iter(py, indices.iter().map(|&index| index.cast_signed()))
}

/// The fields of `Result`.
#[derive(IntoPyObject)]
pub struct Solved<'py> {
    status: &'static str,
    objective: f64,
    lower_bound: f64,
    gap: f64,
    error: f64,
    support: Indices<'py>,
    coefficients: Values<'py>,
    x: Values<'py>,
    bound: Option<f64>,
    least_error: Option<f64>,
    nodes: u64,
    seconds: f64,
    _page: Page,
}

impl<'py> Solved<'py> {
    pub fn new(py: Python<'py>, solution: &Solution, page: Page) -> Self {
        // Zeros would pass for a solution.
        let x =
            if solution.is_feasible() { solution.x() } else { vec![f64::NAN; solution.variables] };
        Self {
            status: solution.status.as_str(),
            objective: solution.objective,
            lower_bound: solution.lower_bound,
            gap: solution.gap(),
            error: solution.error,
            support: indices(py, &solution.support),
            coefficients: PyArray1::from_slice(py, &solution.coefficients),
            x: PyArray1::from_vec(py, x),
            bound: solution.bound,
            least_error: solution.least_error,
            nodes: solution.nodes,
            seconds: solution.elapsed.as_secs_f64(),
            _page: page,
        }
    }
}
