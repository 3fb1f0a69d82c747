//! The rival solvers, which one Python process runs on request: see `benches/peers/serve.py`.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use l0_core::{Problem, Sparsity};
use serde_json::json;

use crate::checkout::workspace;
use crate::grid::Form;
use crate::method::Method;
use crate::run::Run;

/// Keeps the numerical libraries under the peers on one thread.
const THREAD_COUNTS: [&str; 4] =
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"];

#[derive(Args, Clone, Debug)]
pub struct PythonOption {
    /// A Python that has the peers' packages [default: set one up in target/peers-venv]
    #[arg(long, value_name = "PATH", env = "L0SOLVE_PEERS_PYTHON", global = true)]
    python: Option<PathBuf>,
}

/// Starts Python when a peer is first asked for.
pub struct Peers {
    python: Option<PathBuf>,
    /// For most peers, and for those that need NumPy 1.
    servers: [Option<Server>; 2],
}

struct Server {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Peers {
    pub fn new(option: &PythonOption) -> Self {
        Self { python: option.python.clone(), servers: [None, None] }
    }

    /// The problem's box must be stated, and the same for every variable.
    pub fn solve(&mut self, peer: Method, problem: &Problem, time_limit: f64) -> Result<Run> {
        let is_older = matches!(peer, Method::Okridge | Method::L0bnb);
        let python = || {
            self.python.clone().map_or_else(|| set_up(if is_older { "-numpy1" } else { "" }), Ok)
        };
        let server = match &mut self.servers[usize::from(is_older)] {
            Some(server) => server,
            idle => idle.insert(Server::start(python()?)?),
        };
        let answer = server.ask(&request(peer, problem, time_limit)?);
        answer.with_context(|| format!("Python stopped while it ran {peer}; see its message above"))
    }
}

fn request(peer: Method, problem: &Problem, time_limit: f64) -> Result<Vec<u8>> {
    let (formulation, value) = match problem.sparsity() {
        Sparsity::MaxNonzeros(most) => (Form::Cardinality, most as f64),
        Sparsity::Penalty(price) => (Form::Penalty, price),
        Sparsity::MaxError(error) => (Form::Error, error),
        other => bail!("the peers cannot solve {other:?}"),
    };
    let (matrix, bounds) = (problem.matrix(), problem.bounds());
    // An open side becomes null.
    let stated = |side: Option<f64>| {
        side.filter(|at| at.is_finite() || peer == Method::Okridge).context("peers need a box")
    };
    let header = json!({
        "peer": peer, "rows": matrix.rows(), "cols": matrix.cols(),
        "formulation": formulation, "value": value, "ridge": problem.ridge(),
        "lower": stated(bounds.lower(0))?, "upper": stated(bounds.upper(0))?,
        "time_limit": time_limit,
    });
    let mut bytes = format!("{header}\n").into_bytes();
    let values = matrix.as_column_major().iter().chain(problem.response());
    bytes.extend(values.flat_map(|value| value.to_le_bytes()));
    Ok(bytes)
}

impl Server {
    fn start(python: PathBuf) -> Result<Self> {
        let mut process = Command::new(&python)
            .arg(workspace().join("benches/peers/serve.py"))
            .envs(THREAD_COUNTS.map(|name| (name, "1")))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .with_context(|| format!("cannot start {}", python.display()))?;
        let answers = BufReader::new(process.stdout.take().context("no pipe from Python")?);
        Ok(Self { process, answers })
    }

    fn ask(&mut self, request: &[u8]) -> Result<Run> {
        self.process.stdin.as_mut().context("no pipe to Python")?.write_all(request)?;
        let mut line = String::new();
        ensure!(self.answers.read_line(&mut line)? > 0, "it gave no answer");
        Ok(serde_json::from_str(&line)?)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.process.wait();
    }
}

/// Installs the peers in a virtual environment, unless that is done, and returns its Python.
fn set_up(suffix: &str) -> Result<PathBuf> {
    let venv = workspace().join(format!("target/peers-venv{suffix}"));
    let (system, inner) =
        if cfg!(windows) { ("python", "Scripts/python.exe") } else { ("python3", "bin/python") };
    let python = venv.join(inner);
    let wanted = workspace().join(format!("benches/peers/requirements{suffix}.txt"));
    let installed = venv.join("requirements.txt");
    if fs::read(&installed).ok() != Some(fs::read(&wanted)?) {
        eprintln!("installing the peers in {}", venv.display());
        succeed(Command::new(system).args(["-m", "venv"]).arg(&venv))?;
        succeed(Command::new(&python).args(["-m", "pip", "install", "-q", "-r"]).arg(&wanted))?;
        fs::copy(wanted, installed)?;
    }
    Ok(python)
}

fn succeed(command: &mut Command) -> Result<()> {
    let advice = "install the requirements in benches/peers yourself and pass --python";
    let status = command.stdout(std::io::stderr()).status();
    let status = status.with_context(|| format!("cannot run {command:?}; {advice}"))?;
    ensure!(status.success(), "{command:?} failed; {advice}");
    Ok(())
}
