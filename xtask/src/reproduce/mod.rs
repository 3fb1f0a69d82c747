//! The paper's experiments: every method on every instance of a grid.

mod experiment;
pub mod nodes;
mod profile;
mod published;
mod results;
mod tables;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;

use crate::agreement::Agreement;
use crate::checkout::workspace;
use crate::grid::{Family, Grid, chosen_or, name};
use crate::markdown;
use crate::method::Method;
use crate::peers::{Peers, PythonOption};
use crate::run::parse_seconds;
use experiment::Experiment;
use results::Results;

#[derive(Args)]
pub struct Options {
    /// The paper's protocol: 50 instances a cell and 1,000 s. Without it, 2 deconvolution
    /// instances a cell and 3 s, or 1 subset instance and 2.5 s, which ends within three minutes
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    grid: Grid,
    /// Seconds for each method on each instance
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    time_limit: Option<f64>,
    /// Methods to run [default: tuned,paper,clarabel]
    #[arg(long, value_delimiter = ',')]
    methods: Vec<Method>,
    /// Also run CPLEX, Gurobi, SCIP and El0ps, from PyPI
    #[arg(long)]
    peers: bool,
    #[command(flatten)]
    python: PythonOption,
    /// Where the CSV, Markdown and SVG files go [default: target/bench]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Measure again what the CSV already holds, as after a change to the solver
    #[arg(long)]
    restart: bool,
}

pub fn run(family: Family, options: &Options) -> Result<()> {
    let (instances, time_limit) = match family {
        _ if options.full => (published::INSTANCES, 1000.0),
        Family::Deconv => (2, 3.0),
        Family::Subset => (1, 2.5),
    };
    let mut methods = chosen_or(&options.methods, &Method::BUILT_IN);
    if options.peers {
        methods = chosen_or(&[&methods[..], &Method::PEERS].concat(), &[]);
    }
    let time_limit = options.time_limit.unwrap_or(time_limit);
    let cells = options.grid.cells(family);
    let mut experiment = Experiment { family, cells, methods, time_limit, trials: Vec::new() };

    let folder = options.out.clone().unwrap_or_else(|| workspace().join("target/bench"));
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let file = |ending: &str| folder.join(format!("{}{ending}", name(family)));
    let mut results = Results::open(&file(".csv"))?;
    if options.restart {
        results.forget();
    }
    let mut peers = Peers::new(&options.python);
    let mut agreement = Agreement::default();
    // Seeds are the outer loop, so that a stopped run has sampled every cell alike.
    for seed in options.grid.seeds(instances) {
        experiment.run_seed(seed, &mut results, &mut peers, &mut agreement)?;
    }

    let report = format!("{}\n{}", markdown::provenance(), tables::report(&experiment));
    print!("{report}");
    fs::write(file(".md"), report)?;
    fs::write(file("-profile.svg"), profile::chart(&experiment).to_svg())?;
    eprintln!("wrote {}, .md and -profile.svg", file(".csv").display());
    agreement.finish()
}
