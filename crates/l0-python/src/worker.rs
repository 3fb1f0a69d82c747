//! What a cluster's workers run.

use l0solve::split;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::input::{self, Table, Vector};
use crate::options::{self, Options};
use crate::solve;

/// Searches pieces of one problem.
#[pyclass(frozen, module = "l0solve._native")]
pub struct Worker(split::Worker);

#[pymethods]
impl Worker {
    #[new]
    fn new(matrix: Table<'_>, response: Vector<'_>, options: Options<'_>) -> PyResult<Self> {
        let problem = solve::problem(&matrix, input::vector(&response), &options)?;
        Ok(Self(matrix.py().detach(|| split::Worker::new(problem))))
    }

    /// Searches `piece` for about `seconds`, and returns what is left of it.
    fn search(
        &self,
        piece: PyBackedBytes,
        options: Options<'_>,
        seconds: f64,
    ) -> PyResult<Vec<u8>> {
        let (answer, raised) = options::run(&options, |solver| {
            self.0.search(solver, &piece, input::duration(seconds))
        })?;
        raised.map_or(Ok(answer), Err)
    }
}
