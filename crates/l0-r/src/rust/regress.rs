//! Best-subset regression.

use l0solve::{Bounds, Criterion, Family, Matrix, Model, Note, Regression};
use savvy::{Result, Sexp, savvy_err};

use crate::arguments::{Arguments, FromR};
use crate::options;
use crate::session::Session;
use crate::value::{Value, record};

fn criterion(arguments: &Arguments) -> Result<Criterion> {
    let (folds, seed) = (arguments.require("folds")?, arguments.require("seed")?);
    let folded = Criterion::CrossValidation { folds, seed };
    let all = [
        Criterion::Bic,
        Criterion::Ebic,
        Criterion::Aic,
        Criterion::Cp,
        Criterion::AdjustedR2,
        folded,
    ];
    let name: String = arguments.require("select")?;
    let refusal = || savvy_err!("'select' must be one of {:?}", all.map(Criterion::as_str));
    all.into_iter().find(|known| known.as_str() == name).ok_or_else(refusal)
}

impl FromR for Family {
    const EXPECTED: &str = "gaussian, binomial or poisson";

    fn from_r(value: Sexp) -> Option<Self> {
        let name = String::from_r(value)?;
        [Self::Gaussian, Self::Binomial, Self::Poisson].into_iter().find(|it| it.as_str() == name)
    }
}

/// The table with its groups and products.
fn laid_out(arguments: &Arguments, table: Matrix, response: Vec<f64>) -> Result<Regression> {
    let chain = arguments
        .on(Regression::new(table, response)?)
        .try_set::<Vec<String>>("names", Regression::with_names)?
        .try_set::<Vec<(String, Vec<usize>)>>("groups", Regression::with_groups)?
        .try_set(
            "interactions",
            |it, is_set| if is_set { it.with_interactions() } else { Ok(it) },
        )?;
    Ok(chain.finish())
}

/// The columns and terms that `regress` will have, for R to find by name.
pub fn terms(arguments: &Arguments) -> Result<Value> {
    let table: Matrix = arguments.require("x")?;
    let response = vec![0.0; table.rows()];
    let regression = laid_out(arguments, table, response)?;
    let (names, terms) = (regression.names(), regression.terms());
    let sources = (0..names.len()).map(|column| Value::positions(regression.sources(column)));
    let columns = terms.iter().map(|term| Value::positions(term.columns.iter().copied()));
    Ok(record! {
        "names": Value::texts(names),
        "sources": Value::List(sources.collect()),
        "terms": record! {
            "names": Value::texts(terms.iter().map(|term| &term.name)),
            "columns": Value::List(columns.collect()),
        },
    })
}

fn regression(arguments: &Arguments) -> Result<Regression> {
    let mut regression = laid_out(arguments, arguments.require("x")?, arguments.require("y")?)?
        .with_criterion(criterion(arguments)?)?;
    let bounds = options::bounds(arguments, Bounds::none())?;
    if bounds != Bounds::none() || arguments.get::<Bounds>("bound")?.is_some() {
        regression = regression.with_bounds(bounds)?;
    }
    let chain = arguments
        .on(regression)
        .try_set("family", Regression::with_family)?
        .try_set::<Vec<f64>>("weights", Regression::with_weights)?
        .try_set::<Vec<f64>>("offset", Regression::with_offset)?
        .try_set::<Vec<usize>>("fold.by", Regression::with_fold_labels)?
        .set("intercept", Regression::with_intercept)?
        .set("hierarchy", Regression::with_hierarchy)?
        .try_set::<Vec<usize>>("force.in", Regression::with_included)?
        .try_set::<Vec<usize>>("force.out", Regression::with_excluded)?
        .set("nvmax", Regression::with_max_size)?
        .try_set("nbest", Regression::with_best)?
        .try_set("ridge", Regression::with_ridge)?;
    Ok(chain.finish())
}

pub fn regress(arguments: &Arguments, session: Session) -> Result<Value> {
    let regression = regression(arguments)?;
    let found = session.run(|solver| solver.regress(&regression))?;
    let is_separation = |note: &&Note| matches!(note, Note::Separation { .. });
    Ok(record! {
        "status": found.status.as_str(),
        "models": Value::List(found.models.iter().map(model).collect()),
        "selected": Value::positions([found.selected]),
        "select": found.criterion.as_str(),
        "family": regression.family().as_str(),
        "notes": Value::texts(found.notes.iter().map(text)),
        "warnings": record! {
            "l0solve_left_out": Value::texts(found.notes.iter().filter(|it| leaves_data_out(it))),
            "l0solve_separation": Value::texts(found.notes.iter().filter(is_separation).map(text)),
        },
        "nodes": found.nodes,
        "seconds": found.elapsed.as_secs_f64(),
    })
}

/// The note, with R's names for the options that it suggests.
fn text(note: &Note) -> String {
    note.to_string().replace("(--family binomial)", "(family = binomial)").replace(" (--ridge)", "")
}

fn leaves_data_out(note: &Note) -> bool {
    matches!(
        note,
        Note::Constant { .. }
            | Note::Duplicate { left_out: true, .. }
            | Note::ColumnsNotReached { .. }
    )
}

fn model(model: &Model) -> Value {
    record! {
        "size": model.size,
        "rank": model.rank,
        "status": model.status.as_str(),
        "gap": model.gap(),
        "columns": Value::positions(model.variables.iter().copied()),
        "coefficients": model.coefficients.as_slice(),
        "intercept": model.intercept,
        "rss": model.rss,
        "deviance": model.deviance,
        "terms": Value::positions(model.terms.iter().copied()),
        "parameters": model.parameters,
        "rsq": model.r2,
        "aic": model.aic,
        "bic": model.bic,
        "ebic": model.ebic,
        "cv": model.cv_error,
    }
}
