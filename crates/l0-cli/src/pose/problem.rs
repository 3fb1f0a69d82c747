//! The options that state a matrix problem.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use l0_io::ColumnIndex;
use l0solve::{Problem, Sparsity};

use super::bounds::BoundArgs;
use super::constraints::ConstraintArgs;
use super::data::Data;
use super::posed::Posed;
use crate::args::{count, nonnegative};
use crate::session::Session;

#[derive(Args)]
#[command(mut_group("sparsity", |group| group.required(true)))]
pub struct ProblemArgs {
    /// The matrix A: text, .npy, .npz, .xlsx, .mat, Parquet or an ENVI library; FILE:NAME picks a
    /// part, and - is standard input
    #[arg(long, value_name = "FILE")]
    pub matrix: PathBuf,
    /// The response y, several as columns, or an image from ENVI or an array of three axes
    #[arg(long, value_name = "FILE")]
    pub response: PathBuf,
    #[command(flatten)]
    sparsity: SparsityArgs,
    #[command(flatten)]
    bounds: BoundArgs,
    #[command(flatten)]
    constraints: ConstraintArgs,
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

impl ProblemArgs {
    pub fn read(&self, session: &mut Session<'_>) -> Result<Posed> {
        let sparsity = self.sparsity.get().context("a sparsity option is needed")?;
        let (matrix, data) = Data::read(session, &self.matrix, &self.response)?;
        let (rows, columns) =
            (matrix.rows(), ColumnIndex::new(matrix.cols(), data.names.as_deref()));
        let problem = Problem::new(matrix, vec![0.0; rows], sparsity)?
            .with_bounds(self.bounds.read(session, &columns)?)?
            .with_ridge(self.bounds.ridge)?;
        let problem = self.constraints.read(session, &data, problem)?;
        let posed = data.pose(session, problem)?;
        if self.constraints.shared_support { posed.sharing_support() } else { Ok(posed) }
    }
}
