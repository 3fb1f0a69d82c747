//! Best-subset regression.

use l0_request::regress::{answer, laid_out, model, of_arrays};
use l0_request::{Record, Value, record};
use l0solve::{Model, Note};

use crate::call::{Call, Failure, argument};

/// The columns and terms that `regress` will have, for R to find by name.
pub fn terms(call: &Call) -> Result<Record, Failure> {
    let regression = laid_out(call)?;
    let (names, terms) = (regression.names(), regression.terms());
    Ok(record! {
        names: names,
        sources: Value::list((0..names.len()).map(|it| Value::Indices(regression.sources(it)))),
        terms: record! {
            names: Value::texts(terms.iter().map(|term| &term.name)),
            columns: Value::list(terms.iter().map(|term| &term.columns[..])),
        },
    })
}

pub fn regress(call: &Call) -> Result<Record, Failure> {
    let regression = of_arrays(call)?;
    let found = call.run(|solver| solver.regress(&regression))?;
    let notices = Vec::from_iter(found.notes.iter().map(Note::notice));
    let spell = |it: &Model| {
        let places = record! { columns: &it.variables[..], terms: &it.terms[..] };
        model(&regression, it).and(places).and(record! { parameters: it.parameters, rsq: it.r2 })
    };
    Ok(answer(&regression, &found, spell).and(record! {
        selected: found.selected + 1,
        nodes: found.nodes as f64,
        notes: Value::notes(&notices, |_| true, argument),
        warnings: record! {
            left_out: Value::notes(&notices, |it| it.is_omission, argument),
            separation: Value::notes(&notices, |it| it.kind == "separation", argument),
            overdispersion: Value::notes(&notices, |it| it.kind == "overdispersion", argument),
        },
    }))
}
