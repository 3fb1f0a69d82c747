//! Time and memory to a proof, on long traces.

use std::time::Duration;

use anyhow::Result;
use clap::{Args, ValueEnum};
use l0_oracle::Generator;
use l0solve::{Mode, Shape, Solver, Sparsity, Trace};

use crate::markdown::{Table, duration, provenance};
use crate::targets::memory::{megabytes, peak};

#[derive(Args)]
pub struct Options {
    /// The kernel, which sets the share of spikes too
    #[arg(long, value_enum, default_value_t = Kernel::Paper)]
    kernel: Kernel,
    /// The traces' lengths, shortest first
    #[arg(long, value_delimiter = ',', default_value = "10000,100000")]
    samples: Vec<usize>,
    /// Traces of each length
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// The seed of the first trace; the others follow it
    #[arg(long, default_value_t = 0)]
    first_seed: u64,
    /// The relative gap to stop at
    #[arg(long, default_value_t = 0.0)]
    gap: f64,
    /// Seconds for each trace [default: the solver's cap on work]
    #[arg(long)]
    time_limit: Option<f64>,
    /// Use the penalty of the paper's authors, σ·ln(n/k − 1), in place of the default one
    #[arg(long)]
    authors: bool,
    /// Numbers of threads, each of which solves every trace
    #[arg(long, value_delimiter = ',', default_value = "1")]
    threads: Vec<usize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kernel {
    /// The paper's 21 taps, with 4 % spikes
    Paper,
    /// A Ricker wavelet of 33 taps and half that period, with 2 % spikes
    Ricker33,
    /// The same with 65 taps, and 1 % spikes
    Ricker65,
    /// An exponential with a decay time of 30, and 1 % spikes
    Decay,
}

impl Kernel {
    /// A trace at 10 dB with the paper's amplitudes, and the authors' penalty for it.
    fn simulate(self, samples: usize, seed: u64) -> Result<(Trace, f64)> {
        let ricker = |taps: usize| {
            let whole =
                Trace::of_shape(vec![0.0; samples], Shape::Ricker(Some(taps as f64 / 2.0)))?;
            Trace::new(
                whole.signal(),
                &whole.kernel()[(whole.kernel().len() - taps) / 2..][..taps],
                Mode::Full,
            )
        };
        let (silent, percent) = match self {
            Self::Paper => (Trace::new(vec![0.0; samples], instances::kernel(), Mode::Full)?, 4),
            Self::Ricker33 => (ricker(33)?, 2),
            Self::Ricker65 => (ricker(65)?, 1),
            Self::Decay => (Trace::of_shape(vec![0.0; samples], Shape::Decay(Some(30.0)))?, 1),
        };
        let spikes = instances::Trace::with_spikes(
            silent.variables(),
            silent.variables() * percent / 100,
            seed,
        )?;
        let clean = silent.residual(spikes.planted().support(), spikes.planted().coefficients());
        let sigma =
            (clean.iter().map(|value| value * value).sum::<f64>() / samples as f64 / 10.0).sqrt();
        let mut random = Generator::new(seed);
        let signal = Vec::from_iter(clean.iter().map(|value| sigma * normal(&mut random) - value));
        Ok((silent.with_signal(signal)?, sigma * (100.0 / percent as f64 - 1.0).ln()))
    }
}

pub fn run(options: &Options) -> Result<()> {
    let mut table = Table::new([
        "Samples",
        "Threads",
        "Median time",
        "Longest",
        "Largest gap",
        "Optimal",
        "In a box",
        "Peak memory",
    ]);
    for &samples in &options.samples {
        for &threads in &options.threads {
            let limit = options.time_limit.map(Duration::try_from_secs_f64).transpose()?;
            let solver = limit
                .into_iter()
                .fold(Solver::new().threads(threads).gap(options.gap), Solver::time_limit);
            let (mut seconds, mut gap, mut optimal, mut boxed) = (Vec::new(), 0.0f64, 0, 0);
            for seed in (options.first_seed..).take(options.seeds as usize) {
                let (trace, penalty) = options.kernel.simulate(samples, seed)?;
                let trace = if options.authors {
                    trace.with_sparsity(Sparsity::Penalty(penalty))?
                } else {
                    trace
                };
                let solution = solver.deconvolve(&trace)?.solution;
                eprintln!(
                    "{samples} samples, seed {seed}: {} in {:.2?}",
                    solution.status, solution.elapsed
                );
                seconds.push(solution.elapsed.as_secs_f64());
                let is_optimal = solution.status.is_optimal();
                (gap, optimal) = (gap.max(solution.gap()), optimal + usize::from(is_optimal));
                boxed += usize::from(solution.bound.is_some());
            }
            seconds.sort_by(f64::total_cmp);
            table.row([
                samples.to_string(),
                threads.to_string(),
                duration(seconds[seconds.len() / 2].midpoint(seconds[(seconds.len() - 1) / 2])),
                duration(seconds[seconds.len() - 1]),
                format!("{:.3} %", 100.0 * gap),
                format!("{optimal} of {}", options.seeds),
                boxed.to_string(),
                megabytes(peak()),
            ]);
        }
    }
    println!("{}\n{table}", provenance());
    Ok(())
}

/// A standard normal number.
pub fn normal(random: &mut Generator) -> f64 {
    (-2.0 * (1.0 - random.between(0.0, 1.0)).ln()).sqrt()
        * random.between(0.0, std::f64::consts::TAU).cos()
}
