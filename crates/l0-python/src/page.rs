//! A result's HTML report, which is drawn only if it is asked for.

use std::path::PathBuf;

use l0_report::Report;
use l0solve::notice::{Notice, lines};
use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyType};

use crate::call::keyword;

/// Keeps a problem and its result.
#[pyclass(frozen, module = "l0solve._native")]
pub struct Page(Box<dyn Fn(&Report) -> String + Send + Sync>, Vec<Notice>);

impl Page {
    /// `notices` are the result's notes, before they became text.
    pub fn new(
        notices: Vec<Notice>,
        draw: impl Fn(&Report) -> String + Send + Sync + 'static,
    ) -> Self {
        Self(Box::new(draw), notices)
    }
}

#[pymethods]
impl Page {
    fn write(
        &self,
        py: Python<'_>,
        path: PathBuf,
        title: String,
        names: Vec<String>,
        notes: Vec<String>,
    ) -> PyResult<()> {
        let known = lines(&self.1, keyword);
        let notes = notes.into_iter().filter(|note| !known.contains(note));
        let report = Report::new(title).with_notes(notes).with_notices(&self.1, keyword);
        let report = report.with_names(names);
        let page = py.detach(|| self.0(&report));
        let file = py.import("pathlib")?.call_method1("Path", (path,))?;
        file.call_method1("write_bytes", (page.as_bytes(),)).map(drop)
    }

    /// Pickles as None, so that a stored result does not hold the data.
    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, Bound<'py, PyTuple>) {
        (py.None().into_bound(py).get_type(), PyTuple::empty(py))
    }
}
