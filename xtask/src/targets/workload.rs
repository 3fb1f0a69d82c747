//! The problems that a command measures: a grid of the paper's, a rival's own, or data from files.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::{Args, Subcommand};
use l0_core::{Bounds, Matrix, Problem, Sparsity};
use l0_io::{Reader, Source};

use super::recipes::{self, Recipe};
use crate::grid::{Family, Grid};
use crate::method::Method;
use crate::run::parse_seconds;

#[derive(Args)]
pub struct Workload {
    #[command(subcommand)]
    origin: Origin,
    /// Seconds for each solve
    #[arg(long, global = true, value_name = "SECONDS", value_parser = parse_seconds, default_value_t = 10.0)]
    pub time_limit: f64,
}

#[derive(Subcommand)]
enum Origin {
    /// The paper's deconvolution instances
    Deconv(Generated),
    /// The paper's subset selection instances
    Subset(Generated),
    /// OKRidge's example: ten non-zeros, a ridge and no box
    Okridge(recipes::Options),
    /// L0BnB's benchmark: a penalty, a ridge and a box
    L0bnb(recipes::Options),
    /// Penalty problems, with or without a ridge, on your own data
    Files(Files),
}

#[derive(Args)]
struct Generated {
    #[command(flatten)]
    grid: Grid,
    /// Add ½·RHO·‖x‖² to every problem
    #[arg(long, value_name = "RHO", default_value_t = 0.0)]
    ridge: f64,
}

#[derive(Args)]
struct Files {
    /// The matrix A
    #[arg(long, value_name = "FILE")]
    matrix: PathBuf,
    /// The response y
    #[arg(long, value_name = "FILE")]
    response: PathBuf,
    /// The box |x| ≤ M
    #[arg(long, value_name = "M")]
    bound: f64,
    /// One problem for each pair
    #[arg(long, required = true, value_delimiter = ',', value_name = "RIDGE:PENALTY", value_parser = parse_pair)]
    cases: Vec<(f64, f64)>,
}

fn parse_pair(text: &str) -> Result<(f64, f64)> {
    let (ridge, penalty) = text.split_once(':').context("expected a pair such as 0.4:0.04")?;
    Ok((ridge.parse()?, penalty.parse()?))
}

pub struct Job {
    /// The row of a table that it belongs to.
    pub cell: String,
    seed: Option<u64>,
    pub problem: Problem,
}

impl fmt::Display for Job {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.cell)?;
        self.seed.map_or(Ok(()), |seed| write!(formatter, ", seed {seed}"))
    }
}

impl Workload {
    /// The solvers that these problems are raced against, unless others are named.
    pub fn rivals(&self) -> &'static [Method] {
        match self.origin {
            Origin::Okridge(_) => &[Method::Okridge],
            Origin::L0bnb(_) => &[Method::L0bnb],
            _ => &[Method::Cplex, Method::Gurobi, Method::El0ps, Method::Abess],
        }
    }

    /// The problems, made one at a time: every cell for one seed, then for the next.
    pub fn jobs(&self, default_instances: u32) -> Result<Box<dyn Iterator<Item = Result<Job>>>> {
        let (family, &Generated { ref grid, ridge }) = match &self.origin {
            Origin::Deconv(generated) => (Family::Deconv, generated),
            Origin::Subset(generated) => (Family::Subset, generated),
            Origin::Okridge(options) => return Ok(recipe_jobs(Recipe::Okridge, options.clone())),
            Origin::L0bnb(options) => return Ok(recipe_jobs(Recipe::L0bnb, options.clone())),
            Origin::Files(files) => return Ok(Box::new(files.jobs()?.into_iter().map(Ok))),
        };
        let cells = grid.cells(family);
        Ok(Box::new(grid.seeds(default_instances).flat_map(move |seed| {
            cells.clone().into_iter().map(move |cell| {
                let problem = cell.problem(seed)?.with_ridge(ridge)?;
                let suffix = if ridge > 0.0 { format!(", ridge {ridge}") } else { String::new() };
                Ok(Job { cell: format!("{cell}{suffix}"), seed: Some(seed), problem })
            })
        })))
    }
}

fn recipe_jobs(recipe: Recipe, options: recipes::Options) -> Box<dyn Iterator<Item = Result<Job>>> {
    Box::new((0..options.instances).map(move |at| {
        let seed = options.first_seed.wrapping_add(at);
        let (cell, problem) = recipe.problem(&options, seed)?;
        Ok(Job { cell, seed: Some(seed), problem })
    }))
}

impl Files {
    fn jobs(&self) -> Result<Vec<Job>> {
        let response = read_matrix(&self.response)?.into_column_major();
        let data = Problem::new(read_matrix(&self.matrix)?, response, Sparsity::Penalty(0.0))?
            .with_bounds(Bounds::symmetric(self.bound))?;
        let job = |&(ridge, penalty): &(f64, f64)| {
            let problem =
                data.clone().with_ridge(ridge)?.with_sparsity(Sparsity::Penalty(penalty))?;
            Ok(Job { cell: format!("ridge {ridge}, penalty {penalty}"), seed: None, problem })
        };
        self.cases.iter().map(job).collect()
    }
}

pub fn read_matrix(path: &Path) -> Result<Matrix> {
    Ok(Reader::new().matrix(&Source::new(path))?.matrix)
}

/// Tallies by name, in the order that the names first came.
#[derive(Default)]
pub struct Groups<T>(pub Vec<(String, T)>);

impl<T: Default> Groups<T> {
    pub fn entry(&mut self, name: &str) -> &mut T {
        let place = self.0.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
            self.0.push((name.to_owned(), T::default()));
            self.0.len() - 1
        });
        &mut self.0[place].1
    }
}
