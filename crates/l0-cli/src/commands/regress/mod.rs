//! `l0solve regress`.

mod estimates;
mod models;
mod predict;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use l0_io::ColumnIndex;
use l0_request::Search;
use l0_request::regress::Request;

use self::models::Models;
use self::predict::PredictArgs;
use crate::args::{FileArgs, FileRole, OutputArgs, has_extension};
use crate::exit::Exit;
use crate::pose::table::Parts;
use crate::progress;
use crate::session::Session;

pub const EXAMPLES: &str = "\
A size counts terms, the included ones too, and not the intercept. Text columns become indicators
named column=level. Rows with a missing value in a column in use are dropped, unless --impute fills it.

Examples:
  l0solve regress houses.csv --target price
  l0solve regress survey.xlsx:2024 --target score --max-size 6 --best 3 --report models.html
  l0solve regress trial.csv --target outcome --include dose --exclude site --select cv
  l0solve regress loans.csv --target repaid --family binomial --factors whole --predict new.csv
  l0solve regress cohort.csv --target days --family cox --event died --impute --bootstrap 200";

/// With more terms than this, and no size given, the summary lists only some sizes.
const MOST_LISTED: usize = 50;

#[derive(Args)]
pub struct Regress {
    /// The table: text, .xlsx, .npy, .npz or .mat; FILE:NAME picks a sheet or array, and - is
    /// standard input
    table: PathBuf,
    /// The column to predict, by name or by number from 1
    #[arg(long, value_name = "COLUMN")]
    target: String,
    #[command(flatten)]
    parts: Parts,
    #[command(flatten)]
    request: Request,
    #[command(flatten)]
    predict: PredictArgs,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    files: FileArgs,
}

impl Regress {
    pub fn run(&self) -> Result<Exit> {
        let mut request = self.request.clone();
        ensure!(request.is_folded() || request.folds.is_none(), "--folds needs --select cv");
        let roles = self.parts.roles(&self.target, &request)?;
        ensure!(
            !self.output.output.as_ref().is_some_and(|path| has_extension(path, "npy")),
            "a .npy file cannot say which variables were selected; save as .csv or .json"
        );
        let mut session = Session::for_search(&self.files, &self.search, &self.output)?;
        self.predict.predictions.iter().try_for_each(|path| session.will_write(path))?;
        let table = session
            .read(&self.table, FileRole::Main, move |it, source| it.table(source, &roles))?;
        let (rows, predictors) = (table.predictors.rows(), table.predictors.cols());
        tracing::info!(rows, predictors, "table");
        let new_rows = self.predict.read(&mut session, &table.encoding)?;
        let (target, classes) = (table.target.clone(), table.classes.clone());
        let dropped_rows = table.dropped_rows;

        let regression = self.parts.regression(table)?;
        let variables = ColumnIndex::new(regression.names().len(), Some(regression.names()));
        session.load_limits(&mut request.limits, &variables)?;
        let regression = request.apply(regression)?;

        let solver = session.solver(&self.search);
        let subsets = progress::with_line(solver, |solver| solver.regress(&regression))?;
        subsets.notes.iter().for_each(|note| session.note(note.notice()));
        let selected = (&regression, subsets.selected_model());
        let labels = new_rows.as_ref().and_then(|(_, rows)| rows.labels.clone());
        let predicted = new_rows.map(|rows| predict::predict(&mut session, selected, rows));
        let predictions = predicted.as_ref().and_then(|it| it.as_deref().ok());
        let saved =
            predictions.map_or(Ok(()), |values| self.predict.save(values, labels.as_deref()));
        let models = Models {
            regression: &regression,
            subsets: &subsets,
            target: &target,
            classes: classes.as_ref(),
            dropped_rows,
            predictions,
            labels: labels.as_deref(),
            lists_predictions: self.predict.predictions.is_none(),
            is_shortened: request.size.or(request.max_size).is_none()
                && !request.selected_only
                && regression.terms().len() > MOST_LISTED,
            is_selected_only: request.selected_only,
        };
        // The models are delivered even if the new rows turn out to lack one of their columns.
        session.deliver(&self.output, &self.table, &models)?;
        predicted.transpose().and(saved).map(|()| {
            Exit::of_status(subsets.status).max(Exit::of_status(subsets.selection.status))
        })
    }
}
