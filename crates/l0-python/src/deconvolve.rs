//! Traces.

use l0_request::deconvolve::{Request, answer, each, event_columns};
use l0_request::{Value, record, solve};
use l0solve::{Deconvolution, Remark, Trace};
use pyo3::prelude::*;

use crate::call::{Call, Interruptible, keyword};
use crate::input::{self, Table, Vector};
use crate::output::Fields;
use crate::page::Page;

/// The fields of `Deconvolution`, and under `omissions` the notes on samples that were left out.
fn fields(trace: Trace, found: Deconvolution) -> Fields {
    let notices = Vec::from_iter(found.remarks.iter().map(Remark::notice));
    let fields = answer(&trace, &found).and(record! {
        x: solve::x(&found.solution),
        fitted: found.fitted(&trace),
        events: event_columns(&trace, &found),
        event_fit: found.events.as_ref().map(|events| &events.fitted[..]),
        notes: Value::notes(&notices, |_| true, keyword),
        omissions: Value::notes(&notices, |it| it.is_omission, keyword),
    });
    Fields(fields, Some(Page::new(notices, move |report| report.deconvolution(&trace, &found))))
}

/// Finds the spikes of a trace.
#[pyfunction]
pub fn deconvolve(signal: Vector<'_>, options: Call<'_>) -> Interruptible<Fields> {
    let signal = input::vector(&signal);
    let trace = Request::read(&options)?.pose(signal.len())?.with_signal(signal)?;
    let (found, raised) = options.run(|solver| solver.deconvolve(&trace))?;
    Ok((fields(trace, found), raised))
}

/// Finds the spikes of each column. One that is refused has only the field `refusal`.
#[pyfunction]
pub fn deconvolve_many(signals: Table<'_>, options: Call<'_>) -> Interruptible<Vec<Fields>> {
    let signals = input::matrix(&signals);
    let posed = Request::read(&options)?.pose(signals.rows())?;
    let (endings, raised) = options.run(|solver| Ok(each(solver, &posed, &signals)))?;
    let endings = endings.into_iter().map(|ending| match ending {
        Ok((trace, found)) => fields(trace, found),
        Err(error) => Fields(record! { refusal: error.spelled(keyword) }, None),
    });
    Ok((endings.collect(), raised))
}

/// The options that state one kernel for all the columns.
#[pyfunction]
pub fn share_kernel(signals: Table<'_>, options: Call<'_>) -> Interruptible<Fields> {
    let signals = input::matrix(&signals);
    let posed = Request::read(&options)?.pose(signals.rows())?;
    let (shared, raised) = options.run(|solver| solver.share_kernel(&posed, &signals))?;
    let stated = record! {
        kernel: shared.shape().is_none().then_some(shared.kernel()),
        shape: shared.shape().map(|shape| shape.to_string()),
        mode: shared.mode().as_str(),
        refine_kernel: false,
        noise: shared.noise(),
    };
    Ok((Fields(stated, None), raised))
}
