//! Python's values as the solver's. Arrays are always copied, so Python threads may change them
//! during a solve.

use std::path::PathBuf;

use l0_request::Value;
use l0solve::Matrix;
use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;

pub type Vector<'py> = PyReadonlyArray1<'py, f64>;
pub type Table<'py> = PyReadonlyArray2<'py, f64>;

/// No option is more than a list of lists.
const DEEPEST: usize = 2;

pub fn vector(array: &Vector<'_>) -> Vec<f64> {
    array.as_array().to_vec()
}

pub fn matrix(array: &Table<'_>) -> Matrix {
    let view = array.as_array();
    let (rows, cols) = view.dim();
    let whole = array.as_slice().ok().map(|values| match array.is_fortran_contiguous() {
        true => Matrix::from_column_major(rows, cols, values.to_vec()),
        false => Matrix::from_row_major(rows, cols, values),
    });
    let gathered = || Matrix::from_fn(rows, cols, |row, col| view[[row, col]]);
    whole.and_then(Result::ok).unwrap_or_else(gathered)
}

/// An option's value, which lies within so many lists.
pub fn value(given: &Bound<'_, PyAny>, depth: usize) -> Value {
    let item = |it: PyResult<Bound<'_, PyAny>>| it.map_or(Value::Other, |it| value(&it, depth + 1));
    if let Ok(flag) = given.extract() {
        Value::Flag(flag)
    } else if let Ok(text) = given.extract() {
        Value::Text(text)
    } else if let Ok(array) = given.extract() {
        Value::Numbers(vector(&array))
    } else if let Ok(array) = given.extract() {
        Value::Matrix(matrix(&array))
    } else if let Ok(path) = given.extract::<PathBuf>() {
        Value::Path(path.into())
    } else if let Ok(items) = given.try_iter() {
        if depth < DEEPEST { Value::list(items.map(item)) } else { Value::Other }
    } else if let Ok(whole) = given.extract() {
        Value::Whole(whole)
    } else {
        given.extract().map_or(Value::Other, Value::Number)
    }
}
