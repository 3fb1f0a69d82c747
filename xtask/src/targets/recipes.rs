//! The benchmarks of OKRidge (Liu, Rosen, Zhong and Rudin 2023) and of L0BnB (Hazimeh, Mazumder
//! and Saab 2022).
//!
//! In both, A is standard normal plus √(ρ/(1 − ρ)) times one common column, ten evenly spaced
//! coefficients are 1, and the signal's variance is five times the noise's.

use std::f64::consts::TAU;

use anyhow::{Result, ensure};
use clap::Args;
use l0_core::kernels::dot;
use l0_core::{Bounds, Matrix, Problem, Sparsity};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const NONZEROS: usize = 10;
const SIGNAL_TO_NOISE: f64 = 5.0;

#[derive(Clone, Copy)]
pub enum Recipe {
    Okridge,
    L0bnb,
}

#[derive(Args, Clone)]
pub struct Options {
    /// The number of columns [default: 3000 for okridge, 10000 for l0bnb]
    #[arg(long)]
    cols: Option<usize>,
    /// ρ [default: 0.5 for okridge, 0.1 for l0bnb]
    #[arg(long)]
    correlation: Option<f64>,
    /// How many problems
    #[arg(long, default_value_t = 3)]
    pub instances: u64,
    /// The seed of the first
    #[arg(long, default_value_t = 0)]
    pub first_seed: u64,
}

impl Recipe {
    /// A name for the problems of these options, and the one of this seed.
    pub fn problem(self, options: &Options, seed: u64) -> Result<(String, Problem)> {
        let (rows, cols, rho) = match self {
            Self::Okridge => (6000, 3000, 0.5),
            Self::L0bnb => (1000, 10_000, 0.1),
        };
        let (cols, rho) = (options.cols.unwrap_or(cols), options.correlation.unwrap_or(rho));
        ensure!(cols >= NONZEROS, "there must be at least {NONZEROS} columns");
        ensure!((0.0..1.0).contains(&rho), "the correlation must be from 0 to under 1");
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut normal = || {
            let radius = (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt();
            radius * (TAU * random.random::<f64>()).cos()
        };
        let common = Vec::from_iter((0..rows).map(|_| (rho / (1.0 - rho)).sqrt() * normal()));
        let mut entries = Vec::from_iter((0..rows * cols).map(|at| common[at % rows] + normal()));
        let planted = || (0..NONZEROS).map(|at| at * (cols / NONZEROS));
        let signal = |row: usize| planted().map(|col| entries[col * rows + row]).sum();
        let mut response: Vec<f64> = (0..rows).map(signal).collect();
        let noise = (dot(&response, &response) / rows as f64 / SIGNAL_TO_NOISE).sqrt();
        response.iter_mut().for_each(|value| *value += noise * normal());

        let (sparsity, ridge, bounds) = match self {
            Self::Okridge => (Sparsity::MaxNonzeros(NONZEROS), 0.1, Bounds::none()),
            Self::L0bnb => {
                let norms = Vec::from_iter(entries.chunks_mut(rows).map(standardize));
                let largest = planted().map(|col| norms[col]).fold(0.0, f64::max);
                let bounds = Bounds::symmetric(1.5 * largest / standardize(&mut response));
                (Sparsity::Penalty(0.012), 0.0818, bounds)
            }
        };
        let problem =
            Problem::new(Matrix::from_column_major(rows, cols, entries)?, response, sparsity)?;
        Ok((format!("{rows} × {cols}, ρ = {rho}"), problem.with_ridge(ridge)?.with_bounds(bounds)?))
    }
}

/// Centres `values` and scales them to unit norm. Returns the norm that they had.
fn standardize(values: &mut [f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter_mut().for_each(|value| *value -= mean);
    let norm = dot(values, values).sqrt();
    values.iter_mut().for_each(|value| *value /= norm);
    norm
}
