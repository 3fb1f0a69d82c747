//! Problems of every kind that are far too hard to finish, under a short time limit.

use std::time::{Duration, Instant};

use l0_oracle::regression::{Case, Modelled};
use l0_oracle::{Flaw, Generator, combine, convolution_matrix, smooth_kernel};
use l0solve::{Baseline, Error, Family, Mode, Problem, Solver, Sparsity, Trace, Vary};

const LIMIT: Duration = Duration::from_millis(20);
/// A run may take this long, which allows for a busy machine and a build with no optimisation.
const FAR_OVER: Duration = Duration::from_secs(5);

/// Solves, regresses or deconvolves the problem that `seed` stands for.
///
/// # Errors
/// If it is refused, or far overruns its limit.
pub fn check_time_limit(seed: u64) -> Result<(), String> {
    let random = &mut Generator::new(seed);
    let solver = Solver::new().threads(random.pick(&[1, 2])).time_limit(LIMIT);
    let started = Instant::now();
    let (command, ended) = match random.below(4) {
        0 => ("solve", problem(random).and_then(|it| solver.solve(&it)).map(drop)),
        1 => ("regress", solver.regress(&table(random).regression()).map(drop)),
        _ => ("deconvolve", trace(random).and_then(|it| solver.deconvolve(&it)).map(drop)),
    };
    match (ended, started.elapsed()) {
        (Err(error), _) => Err(format!("{command} {seed}: {error}")),
        (_, taken) if taken > FAR_OVER => Err(format!("{command} {seed}: {taken:?} for {LIMIT:?}")),
        _ => Ok(()),
    }
}

fn problem(random: &mut Generator) -> Result<Problem, Error> {
    let (rows, cols, flaw) =
        (random.pick(&[40, 200]), random.pick(&[60, 300]), random.pick(&Flaw::ALL));
    let problem = random.problem(rows, cols, flaw);
    match random.below(4) {
        0 => problem.with_min_magnitude(0.2),
        1 => problem.with_groups(Vec::from_iter((0..cols).map(|col| col / 3))),
        2 => problem.with_sum(1.0),
        _ => Ok(problem),
    }
}

fn table(random: &mut Generator) -> Modelled {
    let (cols, family) = (40, random.pick(&[Family::Gaussian, Family::Binomial, Family::Poisson]));
    let case = Case { max_size: cols / 2, ..Case::plain(random, 300, cols) };
    Modelled::new(case, family).with_outcome(random)
}

/// Crowded spikes, at a price that lets more of them fit the noise.
fn trace(random: &mut Generator) -> Result<Trace, Error> {
    let kernel = if random.below(2) == 0 { smooth_kernel(random) } else { random.noise(9) };
    let (samples, mode) = (500, random.pick(&[Mode::Same, Mode::Full, Mode::Valid, Mode::Causal]));
    let matrix = convolution_matrix(&kernel, samples, mode);
    let mut signal = Vec::from_iter(random.noise(samples).iter().map(|it| 0.05 * it));
    for _ in 0..random.pick(&[20, 150]) {
        let column = matrix.column(random.below(matrix.cols()));
        signal = combine(&signal, random.between(-0.5, 1.5), column);
    }
    let trace = Trace::new(signal, kernel, mode)?
        .with_bounds(random.bounds(matrix.cols(), 1.0))?
        .with_min_magnitude(random.pick(&[0.0, 0.2, 0.6]))?
        .with_baseline(random.pick(&[Baseline::None, Baseline::None, Baseline::Drift]));
    let vary =
        random.pick(&[Vary::default(), Vary::default().with_phase().with_width().with_tail()]);
    let trace = if random.below(3) == 0 { trace.with_events(vary) } else { trace };
    match random.below(5) {
        0 => Ok(trace),
        1 => trace.with_sparsity(Sparsity::MaxNonzeros(200)),
        2 => trace.with_sparsity(Sparsity::MaxError(0.1)),
        _ => trace.with_sparsity(Sparsity::Penalty(10f64.powf(random.between(-4.0, -2.0)))),
    }
}
