//! Sparse non-negative unmixing: all pixels in one call, against CPLEX on each in turn.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};
use clap::Args;
use l0_core::{Bounds, Problem, Sparsity};

use super::scene;
use super::workload::read_matrix;
use crate::agreement::{Agreement, refutes};
use crate::dispatch;
use crate::markdown::{Table, duration, figure};
use crate::method::Method;
use crate::peers::{Peers, PythonOption};
use crate::run::{Run, parse_seconds, solver};

#[derive(Args)]
pub struct Options {
    /// The library, with one spectrum in each column [default: a simulated scene]
    #[arg(long, value_name = "FILE", requires = "response")]
    matrix: Option<PathBuf>,
    /// The pixels, one in each column
    #[arg(long, value_name = "FILE", requires = "matrix")]
    response: Option<PathBuf>,
    /// The simulated scene's seed
    #[arg(long, default_value_t = 0, conflicts_with = "matrix")]
    seed: u64,
    /// Spectra in each pixel
    #[arg(long, value_name = "K", default_value_t = 3)]
    max_nonzeros: usize,
    /// The box 0 ≤ x ≤ M
    #[arg(long, value_name = "M", default_value_t = 1.5)]
    bound: f64,
    /// Seconds for each pixel
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value_t = 60.0)]
    time_limit: f64,
    #[command(flatten)]
    python: PythonOption,
}

pub fn run(options: &Options) -> Result<()> {
    let (library, pixels) = match options.matrix.as_ref().zip(options.response.as_ref()) {
        Some((library, pixels)) => (read_matrix(library)?, read_matrix(pixels)?),
        None => scene::simulate(options.max_nonzeros, options.seed)?,
    };
    let sparsity = Sparsity::MaxNonzeros(options.max_nonzeros);
    let problem = Problem::new(library, pixels.column(0), sparsity)?
        .with_bounds(Bounds::symmetric(options.bound).nonnegative())?;

    let mut solutions = Vec::new();
    let start = Instant::now();
    solver(options.time_limit).solve_many(&problem, &pixels, |_, solution| {
        solutions.push(solution);
        ControlFlow::Continue(())
    });
    let our_seconds = start.elapsed().as_secs_f64();

    let mut peers = Peers::new(&options.python);
    let mut agreement = Agreement::default();
    let (mut their_seconds, mut worse) = (0.0, 0);
    for (pixel, solution) in solutions.into_iter().enumerate() {
        let solution = solution?;
        let ours = Run::from_solution(&solution, solution.elapsed);
        let single = problem.clone().with_response(pixels.column(pixel))?;
        let theirs = dispatch::solve(Method::Cplex, &single, options.time_limit, &mut peers)?;
        ensure!(ours.is_solved() && theirs.is_solved(), "pixel {pixel}: {ours}; CPLEX {theirs}");
        their_seconds += theirs.seconds;
        // A good fit's error can lie below CPLEX's absolute tolerances. Its misses are counted;
        // one of ours fails the run.
        if refutes(&ours, &theirs) {
            worse += 1;
        } else {
            agreement.check(format_args!("pixel {pixel}"), &[("tuned", ours), ("CPLEX", theirs)]);
        }
    }

    let count = pixels.cols();
    let mut table =
        Table::new(["Pixels", "tuned, each", "CPLEX, each", "Ratio", "CPLEX's optimum was worse"]);
    table.row([
        count.to_string(),
        duration(our_seconds / count as f64),
        duration(their_seconds / count as f64),
        format!("{} ×", figure(their_seconds / our_seconds)),
        worse.to_string(),
    ]);
    println!("Total time over the number of pixels, on one thread.\n\n{table}");
    agreement.finish()
}
