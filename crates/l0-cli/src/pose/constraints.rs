//! Groups, sums, weights and fixed columns.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use clap::Args;
use l0_io::ColumnIndex;
use l0solve::Problem;

use super::data::Data;
use crate::args::{FileRole, count, nonnegative};
use crate::session::Session;

#[derive(Args)]
#[command(next_help_heading = "Constraints")]
pub struct ConstraintArgs {
    /// One label a line, for each column in order; the sparsity then counts groups in use
    #[arg(long, value_name = "FILE")]
    groups: Option<PathBuf>,
    /// With --groups: the sparsity counts columns, and a group holds at most N of them
    #[arg(long, value_name = "N", value_parser = count, requires = "groups")]
    max_per_group: Option<usize>,
    /// The coefficients add up to S
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    sum_to: Option<f64>,
    /// Keep Cx = d, for the rows [C, d] of this file
    #[arg(long, value_name = "FILE")]
    equalities: Option<PathBuf>,
    /// Keep |x_i| ≥ T for every non-zero
    #[arg(long, value_name = "T", value_parser = nonnegative, allow_hyphen_values = true)]
    min_magnitude: Option<f64>,
    /// All responses use the same columns, and their errors add up
    #[arg(long)]
    pub shared_support: bool,
    /// One weight a row, which multiplies its squared error
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,
    /// These columns, by name or by number from 1, are always in use and count in the sparsity
    #[arg(long, value_name = "A,B")]
    include: Vec<String>,
    /// These columns are never used
    #[arg(long, value_name = "A,B")]
    exclude: Vec<String>,
}

impl ConstraintArgs {
    /// Adds all but the shared support to `problem`, which is on every row of the matrix.
    pub fn read(
        &self,
        session: &mut Session<'_>,
        data: &Data,
        mut problem: Problem,
    ) -> Result<Problem> {
        let cols = problem.matrix().cols();
        let find = |option: &str, wanted: &[String]| {
            if wanted.is_empty() {
                return Ok(Vec::new());
            }
            let numbered = || (1..=cols).map(|col| format!("x{col}")).collect();
            let names = data.names.clone().unwrap_or_else(numbered);
            l0_io::find_columns(&names, wanted).map_err(|why| anyhow!("{option}: {why}"))
        };
        let excluded = find("--exclude", &self.exclude)?;
        let index = || ColumnIndex {
            excluded: excluded.clone(),
            ..ColumnIndex::new(cols, data.names.as_deref())
        };
        if let Some(file) = &self.groups {
            let index = index();
            let labels = session
                .read(file, FileRole::Other, move |it, source| it.labels_for(source, &index))?;
            problem = problem.with_groups(labels)?;
        }
        if let Some(file) = &self.equalities {
            let index = index();
            let (matrix, values) = session
                .read(file, FileRole::Other, move |it, source| it.equalities_for(source, &index))?;
            problem = problem.with_equalities(&matrix, &values).with_context(|| name(file))?;
        }
        if let Some(file) = &self.weights {
            problem = problem
                .with_weights(&data.read_beside(session, file)?)
                .with_context(|| name(file))?;
        }
        problem = self.max_per_group.into_iter().try_fold(problem, Problem::with_max_per_group)?;
        problem = self.sum_to.into_iter().try_fold(problem, Problem::with_sum)?;
        problem = self.min_magnitude.into_iter().try_fold(problem, Problem::with_min_magnitude)?;
        let problem = problem.with_included(find("--include", &self.include)?)?;
        Ok(problem.with_excluded(excluded)?)
    }
}

fn name(file: &Path) -> String {
    file.display().to_string()
}
