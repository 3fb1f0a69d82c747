//! Best subsets of a data frame, which is read as the command reads a file.

use std::collections::HashMap;

use l0_cli::table::Parts;
use l0_io::{Cells, Encoding, Input, Reader, Source};
use l0_request::regress::Request;
use l0_request::{Value, record};
use numpy::ndarray::{Array2, ShapeBuilder};
use numpy::{PyArray1, PyArray2};
use pyo3::prelude::*;

use crate::call::{Answer, Call, Interruptible, keyword};
use crate::input::{self, Vector};
use crate::output::Fields;
use crate::page::Page;
use crate::regress::fields;

/// The `Cells` of `_frames.py`.
#[derive(FromPyObject)]
pub enum Column<'py> {
    Numbers(Vector<'py>),
    Text(Vec<String>, Vec<isize>),
}

/// An [`Input`] and an [`Encoding`] in types that Python can pickle.
type PlainInput = (usize, String, Option<Vec<String>>, Vec<usize>, Option<f64>);
type PlainEncoding = (Vec<PlainInput>, Option<PlainInput>);

fn open(columns: Vec<(String, Column<'_>)>, missing: Vec<String>) -> (Reader, Source) {
    let cells = |column| match column {
        Column::Numbers(values) => Cells::Numbers(input::vector(&values)),
        Column::Text(texts, rows) => {
            Cells::Text(texts, rows.into_iter().map(|at| at.try_into().ok()).collect())
        }
    };
    let columns = columns.into_iter().map(|(name, column)| (name, cells(column))).collect();
    let mut options = l0_io::Options::default();
    options.missing = missing;
    (Reader::with_options(options), Source::from_columns("table", columns))
}

/// How the table was read, and for each variable of a model, the predictors that multiply to it.
type Layout = (PlainEncoding, HashMap<usize, Vec<usize>>);

/// Finds the best models of each size for the column `target`, and selects one.
#[pyfunction]
pub fn regress_frame(
    columns: Vec<(String, Column<'_>)>,
    target: String,
    missing: Vec<String>,
    options: Call<'_>,
) -> Interruptible<(Fields, Layout)> {
    let (parts, request) = (Parts::read(&options)?, Request::read(&options)?);
    let (mut reader, source) = open(columns, missing);
    let table = reader.table(&source, &parts.roles(&target, &request)?)?;
    drop(source);

    let (mut notices, target) = (reader.take_notices(), table.target.clone());
    let read = record! {
        target: &target[..],
        classes: table.classes.as_ref().map(Value::texts),
        dropped_rows: table.dropped_rows,
        omissions: Value::notes(&notices, |it| it.is_omission, keyword),
    };
    let plain = |input: Input| (input.col, input.name, input.levels, input.made, input.median);
    let Encoding { inputs, offset, .. } = table.encoding.clone();
    let encoding = (inputs.into_iter().map(plain).collect(), offset.map(plain));
    let regression = request.apply(parts.regression(table)?)?;
    let (found, raised) = options.run(|solver| solver.regress(&regression))?;
    let fields = fields(&regression, &found, &mut notices).and(read);
    let used = found.models.iter().flat_map(|model| &model.variables);
    let sources = used.map(|&variable| (variable, regression.sources(variable))).collect();
    let page = Page::new(notices, move |report| {
        report.clone().with_response_name(&target).regression(&regression, &found)
    });
    Ok(((Fields(fields, Some(page)), (encoding, sources)), raised))
}

/// The predictors and the offsets of new rows, and why each that is unusable is so.
type NewRows<'py> =
    (Bound<'py, PyArray2<f64>>, Option<Bound<'py, PyArray1<f64>>>, HashMap<usize, String>);

/// Reads rows to predict.
#[pyfunction]
pub fn new_rows<'py>(
    py: Python<'py>,
    columns: Vec<(String, Column<'py>)>,
    encoding: PlainEncoding,
    missing: Vec<String>,
) -> Answer<NewRows<'py>> {
    let input = |(col, name, levels, made, median)| Input { col, name, levels, made, median };
    let (inputs, offset) = (encoding.0.into_iter().map(input).collect(), encoding.1.map(input));
    let (mut reader, source) = open(columns, missing);
    let rows = reader.new_rows(&source, &Encoding { inputs, offset, labels: None, unnamed: None });
    let l0_io::NewRows { predictors, offset, absent, unseen, .. } = rows?;
    let absent = absent
        .into_iter()
        .map(|(at, name)| (at, format!("table has no column '{name}', which the model needs")));
    let faults =
        unseen.into_iter().map(|(at, fault)| (at, format!("table: {fault}"))).chain(absent);
    let shape = (predictors.rows(), predictors.cols()).f();
    let array = Array2::from_shape_vec(shape, predictors.into_column_major()).expect("it is whole");
    let offset = offset.map(|values| PyArray1::from_vec(py, values));
    Ok((PyArray2::from_owned_array(py, array), offset, faults.collect()))
}
