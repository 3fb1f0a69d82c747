//! The options that state a matrix problem.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use l0_io::{Columns, Reader, Source};
use l0_report::Report;
use l0solve::{Problem, Sparsity};

use super::bounds::BoundArgs;
use crate::args::{FileRole, count, nonnegative};
use crate::session::Session;

#[derive(Args)]
#[command(mut_group("sparsity", |group| group.required(true)))]
pub struct ProblemArgs {
    /// The matrix A: text, .npy, .npz, .xlsx or .mat; FILE:NAME picks a part, and - is standard
    /// input
    #[arg(long, value_name = "FILE")]
    pub matrix: PathBuf,
    /// The response y, or several as columns
    #[arg(long, value_name = "FILE")]
    pub response: PathBuf,
    #[command(flatten)]
    sparsity: SparsityArgs,
    #[command(flatten)]
    bounds: BoundArgs,
}

#[derive(Args)]
#[group(id = "sparsity", multiple = false)]
#[command(next_help_heading = "Sparsity (one of)")]
pub struct SparsityArgs {
    /// Minimise ½‖y − Ax‖² with at most K non-zeros
    #[arg(long, value_name = "K", value_parser = count)]
    max_nonzeros: Option<usize>,
    /// Minimise ½‖y − Ax‖² + MU for each non-zero; MU is on the scale of the halved misfit
    #[arg(long, value_name = "MU", value_parser = nonnegative, allow_hyphen_values = true)]
    penalty: Option<f64>,
    /// Minimise the non-zeros with ½‖y − Ax‖² ≤ EPS; EPS is on the scale of the halved misfit
    #[arg(long, value_name = "EPS", value_parser = nonnegative, allow_hyphen_values = true)]
    max_error: Option<f64>,
}

impl SparsityArgs {
    pub fn get(&self) -> Option<Sparsity> {
        let cardinality = self.max_nonzeros.map(Sparsity::MaxNonzeros);
        cardinality
            .or(self.penalty.map(Sparsity::Penalty))
            .or(self.max_error.map(Sparsity::MaxError))
    }
}

/// A problem as its files state it.
pub struct Posed {
    /// With the response if there is one, and with zeros in its place if there are several.
    pub problem: Problem,
    /// The names of the matrix's columns.
    pub names: Option<Vec<String>>,
    pub responses: Columns,
}

impl ProblemArgs {
    pub fn read(&self, session: &mut Session<'_>) -> Result<Posed> {
        let sparsity = self.sparsity.get().context("a sparsity option is needed")?;
        let Columns { matrix, names, .. } =
            session.read(&self.matrix, FileRole::Main, Reader::matrix)?;
        let (rows, cols) = (matrix.rows(), matrix.cols());
        let responses = session
            .read(&self.response, FileRole::Other, move |it, source| it.responses(source, rows))?;
        tracing::info!(rows, cols, responses = responses.matrix.cols(), "problem");
        let response = match responses.matrix.cols() {
            1 => responses.matrix.column(0).to_vec(),
            _ => vec![0.0; rows],
        };
        if Source::new(&self.matrix).path() == Source::new(&self.response).path()
            && let Some(col) = (0..cols).find(|&col| matrix.column(col) == response)
        {
            session.note(format!(
                "the response is also column {} of the matrix, and fits itself; to fit one column \
                 of a table by the others, use l0_report::Report;
use l0solve regress",
                col + 1
            ));
        }
        let problem = Problem::new(matrix, response, sparsity)?
            .with_bounds(self.bounds.read(session, cols)?)?
            .with_ridge(self.bounds.ridge)?;
        Ok(Posed { problem, names, responses })
    }
}

impl Posed {
    /// The name of a response, if its file has a header.
    pub fn response_name(&self, index: usize) -> Option<&str> {
        self.responses.names.as_ref().map(|names| &names[index][..])
    }

    /// Refuses several responses, for the sake of an option or command that takes one.
    pub fn require_one_response(&self, by: &str) -> Result<()> {
        let count = self.responses.matrix.cols();
        anyhow::ensure!(
            count == 1,
            "{by} takes one response, not {count}; pick one with FILE:NAME"
        );
        Ok(())
    }
}

/// The report, with whatever names the files gave.
pub fn with_names(report: Report, posed: &Posed) -> Report {
    let report = report.with_names(posed.names.iter().flatten());
    posed.response_name(0).into_iter().fold(report, Report::with_response_name)
}
