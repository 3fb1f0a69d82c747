//! `l0solve regress`.

mod models;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use l0_io::{Roles, Table};
use l0solve::{Bounds, Criterion, Regression};

use crate::args::{
    FileArgs, FileRole, OutputArgs, SearchArgs, count, has_extension, positive_count,
};
use crate::exit::Exit;
use crate::pose::BoundArgs;
use crate::progress;
use crate::session::Session;
use models::Models;

pub const EXAMPLES: &str = "\
A size counts included variables, and not the intercept. Text columns become indicators named
column=level. Rows with a missing value in a column in use are dropped.

Examples:
  l0solve regress houses.csv --target price
  l0solve regress survey.xlsx:2024 --target score --max-size 6 --best 3 --report models.html
  l0solve regress trial.csv --target outcome --include dose --exclude site --select cv";

#[derive(Args)]
pub struct Regress {
    /// The table: text, .xlsx, .npy, .npz or .mat; FILE:NAME picks a sheet or array, and - is
    /// standard input
    table: PathBuf,
    /// The column to predict, by name or by number from 1
    #[arg(long, value_name = "COLUMN")]
    target: String,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    bounds: BoundArgs,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    files: FileArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Models")]
struct ModelArgs {
    /// Find the best model of every size up to K [default: every size, unless the table is large]
    #[arg(long, value_name = "K", value_parser = count)]
    max_size: Option<usize>,
    /// Find the best model of this size only
    #[arg(long, value_name = "K", value_parser = count, conflicts_with = "max_size")]
    size: Option<usize>,
    /// Find the N best models of each size
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = positive_count)]
    best: usize,
    /// How to choose among the sizes
    #[arg(long, value_enum, default_value_t = Selection::Bic, ignore_case = true)]
    select: Selection,
    /// The number of folds of --select cv [default: 10]
    #[arg(long, value_name = "N", value_parser = count)]
    folds: Option<usize>,
    /// Decides which rows share a fold [default: 0]
    #[arg(long)]
    seed: Option<u64>,
    /// Put these columns, or indicators, in every model
    #[arg(long, value_name = "A,B")]
    include: Vec<String>,
    /// Keep these columns, or indicators, out of every model
    #[arg(long, value_name = "A,B")]
    exclude: Vec<String>,
    /// Turn these columns into indicators, although they hold numbers
    #[arg(long, value_name = "A,B")]
    categorical: Vec<String>,
    /// Multiply each row's squared residual by this column
    #[arg(long, value_name = "COLUMN")]
    weights: Option<String>,
    /// Fit through the origin
    #[arg(long)]
    no_intercept: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Selection {
    Bic,
    Aic,
    Cp,
    Adjr2,
    Cv,
}

impl Regress {
    pub fn run(&self) -> Result<Exit> {
        let criterion = self.model.criterion()?;
        ensure!(
            !self.output.output.as_ref().is_some_and(|path| has_extension(path, "npy")),
            "a .npy file cannot say which variables were selected; save as .csv or .json"
        );
        let mut session = Session::for_search(&self.files, &self.search, &self.output)?;
        let mut roles = Roles::new(&self.target);
        roles.weights = self.model.weights.clone();
        roles.include = self.model.include.clone();
        roles.exclude = self.model.exclude.clone();
        roles.categorical = self.model.categorical.clone();
        let Table { predictors, names, target, response, weights, included, dropped_rows, .. } =
            session
                .read(&self.table, FileRole::Main, move |it, source| it.table(source, &roles))?;
        tracing::info!(rows = predictors.rows(), predictors = predictors.cols(), "table");

        let mut regression = Regression::new(predictors, response)?
            .with_names(names)?
            .with_included(included)?
            .with_intercept(!self.model.no_intercept)
            .with_best(self.model.best)?
            .with_criterion(criterion)?
            .with_nonnegative(self.bounds.nonnegative)
            .with_ridge(self.bounds.ridge)?;
        let bounds =
            self.bounds.read_stated(&mut session, regression.names().len(), Bounds::none())?;
        regression = bounds.into_iter().try_fold(regression, Regression::with_bounds)?;
        regression = weights.into_iter().try_fold(regression, Regression::with_weights)?;
        regression = self.model.max_size.into_iter().fold(regression, Regression::with_max_size);
        regression = self.model.size.into_iter().fold(regression, Regression::with_size);

        let solver = session.solver(&self.search);
        let subsets = progress::with_line(solver, |solver| solver.regress(&regression))?;
        let reading_notes = session.notes.clone();
        subsets.notes.iter().for_each(|note| session.note(note.to_string()));
        let models = Models {
            regression: &regression,
            subsets: &subsets,
            target: &target,
            dropped_rows,
            reading_notes,
        };
        session.deliver(&self.output, &self.table, &models)?;
        Ok(Exit::of_status(subsets.status))
    }
}

impl ModelArgs {
    fn criterion(&self) -> Result<Criterion> {
        ensure!(self.select == Selection::Cv || self.folds.is_none(), "--folds needs --select cv");
        Ok(match self.select {
            Selection::Bic => Criterion::Bic,
            Selection::Aic => Criterion::Aic,
            Selection::Cp => Criterion::Cp,
            Selection::Adjr2 => Criterion::AdjustedR2,
            Selection::Cv => Criterion::CrossValidation {
                folds: self.folds.unwrap_or(10),
                seed: self.seed.unwrap_or(0),
            },
        })
    }
}
