//! The cluster that Python provides for a split search.

use l0solve::Error;
use l0solve::split::{Cluster, Piece};
use pyo3::prelude::*;

/// A Python object with the methods of [`Cluster`].
pub struct PythonCluster {
    object: Py<PyAny>,
    raised: Option<PyErr>,
}

impl PythonCluster {
    pub fn new(object: Py<PyAny>) -> Self {
        Self { object, raised: None }
    }

    /// The exception that ended the search, if one did.
    pub fn into_exception(self) -> Option<PyErr> {
        self.raised
    }

    fn call<T>(&mut self, call: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> Result<T, Error> {
        Python::attach(|py| call(self.object.bind(py))).map_err(|raised| {
            self.raised = Some(raised);
            Error::invalid("cluster", "it raised an exception")
        })
    }
}

impl Cluster for PythonCluster {
    fn capacity(&mut self) -> Result<usize, Error> {
        self.call(|cluster| cluster.call_method0("capacity")?.extract())
    }

    fn submit(&mut self, piece: Piece) -> Result<(), Error> {
        let time_limit = piece.time_limit.map(|limit| limit.as_secs_f64());
        let arguments = (piece.ticket, piece.bytes, piece.node_limit, time_limit);
        self.call(|cluster| cluster.call_method1("submit", arguments).map(drop))
    }

    fn collect(&mut self) -> Result<Vec<(u64, Vec<u8>)>, Error> {
        self.call(|cluster| cluster.call_method0("collect")?.extract())
    }
}
