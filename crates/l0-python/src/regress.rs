//! Best-subset regression on arrays.

use l0_request::regress::{answer, model, of_arrays};
use l0_request::{Record, Value, record};
use l0solve::notice::Notice;
use l0solve::{Model, Note, Regression, Subsets};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::call::{Answer, Call, Interruptible, keyword};
use crate::output::Fields;

/// What a regression found. Its notes are added to `notices`.
pub fn fields(regression: &Regression, found: &Subsets, notices: &mut Vec<Notice>) -> Record {
    notices.extend(found.notes.iter().map(Note::notice));
    let spell = |it: &Model| model(regression, it).and(record! { support: &it.variables[..] });
    answer(regression, found, spell)
        .and(record! { notes: Value::notes(notices, |_| true, keyword) })
}

/// Finds the best model of each size, and selects one.
#[pyfunction]
pub fn regress(options: Call<'_>) -> Interruptible<Fields> {
    let regression = of_arrays(&options)?;
    let (found, raised) = options.run(|solver| solver.regress(&regression))?;
    Ok((Fields(fields(&regression, &found, &mut Vec::new()), None), raised))
}

/// The mean of each row under a model.
#[pyfunction]
pub fn predict(options: Call<'_>) -> Answer<Bound<'_, PyArray1<f64>>> {
    Ok(PyArray1::from_vec(options.0.py(), l0_request::regress::predict(&options)?))
}
