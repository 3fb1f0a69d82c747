//! Best subsets of a data frame, which is read as the command reads a file.

use std::collections::HashMap;

use l0_cli::table::{outcome_of, regression_of};
use l0_io::{Cells, Encoding, Input, Reader, Roles, Source};
use numpy::ndarray::{Array2, ShapeBuilder};
use numpy::{PyArray1, PyArray2};
use pyo3::prelude::*;

use crate::bad_input;
use crate::input::{self, Vector};
use crate::interrupt::Interruptible;
use crate::options::{self, Options};
use crate::output::Values;
use crate::page::Page;
use crate::regress::{ModelOptions, Regressed};

/// The `Cells` of `_frames.py`.
#[derive(FromPyObject)]
pub enum Column<'py> {
    Numbers(Vector<'py>),
    Text(Vec<String>, Vec<isize>),
}

/// What `RegressOptions` adds to `ModelOptions`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Parts {
    weights: Option<String>,
    offset: Option<String>,
    fold_by: Option<String>,
    include: Vec<String>,
    exclude: Vec<String>,
    categorical: Vec<String>,
    factors: String,
    groups: Vec<Vec<String>>,
    interactions: bool,
    missing: Vec<String>,
}

/// An [`Input`] and an [`Encoding`] in types that Python can pickle.
type PlainInput = (usize, String, Option<Vec<String>>, Vec<usize>);
type PlainEncoding = (Vec<PlainInput>, Option<PlainInput>);

/// The fields of `Subsets` that come from the table.
#[derive(IntoPyObject)]
pub struct Read {
    target: String,
    family: &'static str,
    classes: Option<[String; 2]>,
    dropped_rows: usize,
    notes: Vec<String>,
    _encoding: PlainEncoding,
    _sources: HashMap<usize, Vec<usize>>,
    _page: Page,
}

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

/// Finds the best models of each size for the column `target`, and selects one.
#[pyfunction]
pub fn regress_frame<'py>(
    py: Python<'py>,
    columns: Vec<(String, Column<'py>)>,
    target: String,
    options: Options<'py>,
) -> PyResult<Interruptible<(Read, Regressed<'py>)>> {
    let (parts, models): (Parts, ModelOptions<'_>) = (options.extract()?, options.extract()?);
    let mut roles = Roles::new(target);
    (roles.outcome, roles.products) = (outcome_of(models.family()), parts.interactions);
    (roles.weights, roles.offset, roles.fold_by) = (parts.weights, parts.offset, parts.fold_by);
    (roles.include, roles.exclude) = (parts.include, parts.exclude);
    (roles.categorical, roles.groups) = (parts.categorical, parts.groups);
    roles.whole_factors = parts.factors == "whole";
    let (mut reader, source) = open(columns, parts.missing);
    let table = reader.table(&source, &roles).map_err(bad_input)?;
    drop(source);

    let (target, classes) = (table.target.clone(), table.classes.clone());
    let (dropped_rows, encoding) = (table.dropped_rows, table.encoding.clone());
    let regression = regression_of(table, parts.interactions).map_err(bad_input)?;
    let regression = models.apply(regression)?;
    let (found, raised) = options::run(&options, |it| it.regress(&regression))?;
    let regressed = Regressed::new(py, &regression, &found);
    let used = found.models.iter().flat_map(|model| &model.variables);
    let plain = |input: Input| (input.col, input.name, input.levels, input.made);
    let (notes, name) = (reader.take_notes(), target.clone());
    let read = Read {
        target,
        family: regression.family().as_str(),
        classes,
        dropped_rows,
        notes: notes.clone(),
        _encoding: (encoding.inputs.into_iter().map(plain).collect(), encoding.offset.map(plain)),
        _sources: used.map(|&variable| (variable, regression.sources(variable))).collect(),
        _page: Page::new(move |report| {
            let report = report.clone().with_notes(&notes).with_response_name(&name);
            report.regression(&regression, &found)
        }),
    };
    Ok(((read, regressed), raised))
}

/// The predictors and the offsets of new rows, and the predictors whose column is absent.
type NewRows<'py> = (Bound<'py, PyArray2<f64>>, Option<Values<'py>>, HashMap<usize, String>);

/// Reads rows to predict.
#[pyfunction]
pub fn new_rows<'py>(
    py: Python<'py>,
    columns: Vec<(String, Column<'py>)>,
    encoding: PlainEncoding,
    missing: Vec<String>,
) -> PyResult<NewRows<'py>> {
    let input = |(col, name, levels, made)| Input { col, name, levels, made };
    let (inputs, offset) = (encoding.0.into_iter().map(input).collect(), encoding.1.map(input));
    let (mut reader, source) = open(columns, missing);
    let rows = reader.new_rows(&source, &Encoding { inputs, offset, unnamed: None });
    let l0_io::NewRows { predictors, offset, absent } = rows.map_err(bad_input)?;
    let shape = (predictors.rows(), predictors.cols()).f();
    let array = Array2::from_shape_vec(shape, predictors.into_column_major()).map_err(bad_input)?;
    let offset = offset.map(|values| PyArray1::from_vec(py, values));
    Ok((PyArray2::from_owned_array(py, array), offset, absent.into_iter().collect()))
}
