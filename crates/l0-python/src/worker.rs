//! What a cluster's workers run.

use std::time::Duration;

use l0solve::split;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::call::{Answer, Call};
use crate::input::Table;
use crate::solve;

/// Searches pieces of one problem.
#[pyclass(frozen, module = "l0solve._native")]
pub struct Worker(split::Worker);

#[pymethods]
impl Worker {
    #[new]
    fn new(matrix: Table<'_>, responses: Table<'_>, options: Call<'_>) -> Answer<Self> {
        let problem = solve::problem(&matrix, &responses, &options)?;
        Ok(Self(matrix.py().detach(|| split::Worker::new(problem))))
    }

    /// Searches `piece` for about `seconds`, and returns what is left of it.
    fn search(&self, piece: PyBackedBytes, options: Call<'_>, seconds: f64) -> PyResult<Vec<u8>> {
        let slice = Duration::from_secs_f64(seconds);
        let (answer, raised) = options.run(|solver| self.0.search(solver, &piece, slice))?;
        raised.map_or(Ok(answer), Err)
    }
}
