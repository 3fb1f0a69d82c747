//! Results, as the keyword arguments of the Python classes that hold them.

use l0_request::{Record, Value};
use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::page::Page;

/// Becomes a dictionary, with any page under `_page`.
pub struct Fields(pub Record, pub Option<Page>);

impl<'py> IntoPyObject<'py> for Fields {
    type Target = PyDict;
    type Output = Bound<'py, PyDict>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let fields = PyDict::new(py);
        self.0.0.into_iter().try_for_each(|(name, it)| fields.set_item(name, object(py, it)?))?;
        self.1.into_iter().try_for_each(|page| fields.set_item("_page", page))?;
        Ok(fields)
    }
}

fn object(py: Python<'_>, value: Value) -> PyResult<Bound<'_, PyAny>> {
    match value {
        Value::Flag(flag) => flag.into_bound_py_any(py),
        Value::Whole(whole) => whole.into_bound_py_any(py),
        Value::Number(number) => number.into_bound_py_any(py),
        Value::Text(text) => text.into_bound_py_any(py),
        Value::Texts(texts) => texts.into_bound_py_any(py),
        Value::Numbers(numbers) => Ok(PyArray1::from_vec(py, numbers).into_any()),
        Value::Indices(indices) => {
            Ok(PyArray1::from_iter(py, indices.into_iter().map(usize::cast_signed)).into_any())
        }
        Value::List(items) => {
            let items = items.into_iter().map(|item| object(py, item));
            items.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Value::Record(record) => Fields(record, None).into_bound_py_any(py),
        _ => Ok(py.None().into_bound(py)),
    }
}
