//! The `l0solve` command, started afresh for each problem, as a user would run it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use l0_core::{Problem, Sparsity};
use serde::Deserialize;

use crate::checkout::workspace;
use crate::run::{Ending, Run};

#[derive(Args, Clone, Debug)]
pub struct CommandOption {
    /// The l0solve binary to time [default: build target/release/l0solve]
    #[arg(long, value_name = "PATH", global = true)]
    command: Option<PathBuf>,
    /// Pass --bound none or --bound auto, in place of the problem's box
    #[arg(long, value_parser = ["none", "auto"], global = true)]
    pub unboxed: Option<String>,
}

pub struct Binary {
    path: PathBuf,
    unboxed: Option<String>,
    folder: tempfile::TempDir,
}

/// One run of the command on one thread.
pub struct Timed {
    /// With the time that the command reports for its solver, the Gram matrix included.
    pub run: Run,
    /// The life of the process: starting, reading the files, solving and printing.
    pub whole: f64,
    pub gap: f64,
}

#[derive(Deserialize)]
struct Printed {
    status: String,
    objective: Option<f64>,
    gap: f64,
    nodes: u64,
    seconds: f64,
}

impl Binary {
    pub fn new(option: &CommandOption) -> Result<Self> {
        let path = option.command.clone().map_or_else(build, Ok)?;
        Ok(Self { path, unboxed: option.unboxed.clone(), folder: tempfile::tempdir()? })
    }

    /// The problem's box must be symmetric, and the same for every variable.
    pub fn solve(&self, problem: &Problem, time_limit: f64) -> Result<Timed> {
        let (matrix, file) = (problem.matrix(), |name| self.folder.path().join(name));
        let rows = (0..matrix.rows())
            .flat_map(|row| (0..matrix.cols()).map(move |col| matrix.column(col)[row]));
        save(&file("A.npy"), &[matrix.rows(), matrix.cols()], rows)?;
        save(&file("y.npy"), &[matrix.rows()], problem.response().iter().copied())?;
        let sparsity = match problem.sparsity() {
            Sparsity::MaxNonzeros(most) => format!("--max-nonzeros={most}"),
            Sparsity::Penalty(price) => format!("--penalty={price}"),
            Sparsity::MaxError(error) => format!("--max-error={error}"),
            other => bail!("the command cannot solve {other:?}"),
        };
        let stated = problem.bounds().upper(0).context("the problem has no box")?;
        let stated = if stated.is_finite() { stated.to_string() } else { "none".to_owned() };
        let bound = self.unboxed.clone().unwrap_or(stated);
        let mut command = Command::new(&self.path);
        command.args(["solve", "--json", "--threads=1", &sparsity, "--bound", &bound]);
        command.arg("--matrix").arg(file("A.npy")).arg("--response").arg(file("y.npy"));
        command
            .args([format!("--ridge={}", problem.ridge()), format!("--time-limit={time_limit}")]);

        let started = Instant::now();
        let output =
            command.output().with_context(|| format!("cannot run {}", self.path.display()))?;
        let whole = started.elapsed().as_secs_f64();
        let Printed { status: note, objective, gap, nodes, seconds } =
            serde_json::from_slice(&output.stdout)
                .with_context(|| String::from_utf8_lossy(&output.stderr).into_owned())?;
        let status = match &note[..] {
            "optimal" | "optimal_within_bound" => Ending::Optimal,
            "infeasible" => Ending::Infeasible,
            "time_limit" => Ending::TimeLimit,
            _ => Ending::Failed,
        };
        Ok(Timed { run: Run { status, seconds, nodes, objective, note }, whole, gap })
    }
}

fn save(path: &Path, shape: &[usize], values: impl Iterator<Item = f64>) -> Result<()> {
    let mut bytes = Vec::new();
    l0_io::write_npy_header(&mut bytes, shape)?;
    bytes.extend(values.flat_map(f64::to_le_bytes));
    Ok(fs::write(path, bytes)?)
}

fn build() -> Result<PathBuf> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--release", "--quiet", "--bin", "l0solve"]).current_dir(workspace());
    ensure!(cargo.status()?.success(), "the command could not be built");
    Ok(workspace().join("target/release/l0solve").with_extension(std::env::consts::EXE_EXTENSION))
}
