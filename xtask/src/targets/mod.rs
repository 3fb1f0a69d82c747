//! Measurements of the speed and memory of the default algorithm.

mod ablation;
pub mod memory;
mod pixels;
mod recipes;
mod scene;
mod speedup;
mod threads;
mod unsolved;
mod workload;

use anyhow::Result;
use clap::Subcommand;

use crate::markdown;

#[derive(Subcommand)]
pub enum Target {
    /// How many times faster we are than the fastest peer on each problem
    Speedup(speedup::Options),
    /// How many problems stay unsolved at a time limit
    Unsolved(unsolved::Options),
    /// What each acceleration is worth
    Ablation(ablation::Options),
    /// Several threads against one, on long searches
    Threads(threads::Options),
    /// Peak memory of a search that runs to its time limit
    LongSearch(memory::LongSearch),
    /// Time and peak memory on a 500 × 50,000 problem
    Wide(memory::Wide),
    /// Non-negative unmixing of many pixels, against CPLEX
    Pixels(pixels::Options),
}

impl Target {
    pub fn run(&self) -> Result<()> {
        println!("{}", markdown::provenance());
        match self {
            Self::Speedup(options) => speedup::run(options),
            Self::Unsolved(options) => unsolved::run(options),
            Self::Ablation(options) => ablation::run(options),
            Self::Threads(options) => threads::run(options),
            Self::LongSearch(options) => memory::long_search(options),
            Self::Wide(options) => memory::wide(options),
            Self::Pixels(options) => pixels::run(options),
        }
    }
}
