//! Arrays, from Python's types to the solver's. They are always copied, so Python threads may
//! change them during a solve.

use std::time::Duration;

use l0solve::{Error, Matrix};
use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};

pub type Vector<'py> = PyReadonlyArray1<'py, f64>;
pub type Table<'py> = PyReadonlyArray2<'py, f64>;

pub fn vector(array: &Vector<'_>) -> Vec<f64> {
    array.as_array().to_vec()
}

pub fn matrix(array: &Table<'_>) -> Result<Matrix, Error> {
    let view = array.as_array();
    let (rows, cols) = view.dim();
    match array.as_slice() {
        Ok(values) if array.is_fortran_contiguous() => {
            Matrix::from_column_major(rows, cols, values.to_vec())
        }
        Ok(values) => Matrix::from_row_major(rows, cols, values),
        Err(_) => Ok(Matrix::from_fn(rows, cols, |row, col| view[[row, col]])),
    }
}

/// `seconds` is not negative, and may be infinite.
pub fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}
