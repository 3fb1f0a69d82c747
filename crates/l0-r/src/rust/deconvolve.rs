//! Traces.

use l0_request::deconvolve::{Request, answer, each, event_columns};
use l0_request::{Record, Value, read, record};
use l0solve::{Deconvolution, Remark, Trace};

use crate::call::{Call, Failure, argument};
use crate::solve::with_x;

/// For each column of the signal that is reached, its result or why it was refused.
pub fn deconvolve(call: &Call) -> Result<Record, Failure> {
    let (request, signals) = (Request::read(call)?, call.given().require("signal", read::matrix)?);
    let posed = request.pose(signals.rows())?;
    let endings = call.run(|solver| match signals.cols() {
        1 => {
            let trace = posed.with_signal(signals.column(0))?;
            solver.deconvolve(&trace).map(|found| vec![Ok((trace, found))])
        }
        _ if request.share_kernel => {
            Ok(each(solver, &solver.share_kernel(&posed, &signals)?, &signals))
        }
        _ => Ok(each(solver, &posed, &signals)),
    })?;
    let traces = endings.into_iter().map(|ending| match ending {
        Ok((trace, found)) => result(&trace, &found).into(),
        Err(error) => Value::Text(error.spelled(argument)),
    });
    Ok(record! { traces: Value::list(traces) })
}

fn result(trace: &Trace, found: &Deconvolution) -> Record {
    let notices = Vec::from_iter(found.remarks.iter().map(Remark::notice));
    let doubts = found.in_doubt.iter();
    let events = record! {
        events: event_columns(trace, found),
        event_fit: found.events.as_ref().map(|events| &events.fitted[..]),
    };
    let fields = with_x(answer(trace, found), &found.solution).and(events);
    fields.optional(&["times", "events", "event_fit"]).and(record! {
        fitted_values: found.fitted(trace),
        shape: Value::texts(found.shape),
        baseline: &found.baseline[..],
        in_doubt: record! {
            first: Value::Indices(doubts.clone().map(|it| it.samples.start).collect()),
            last: Value::Indices(doubts.clone().map(|it| it.samples.end - 1).collect()),
            gap: Vec::from_iter(doubts.map(|it| it.gap)),
        },
        notes: Value::notes(&notices, |_| true, argument),
        left_out: record! {
            missing: Value::notes(&notices, |it| it.kind == "missing", argument),
            clipped: Value::notes(&notices, |it| it.kind == "clipped", argument),
        },
    })
}
