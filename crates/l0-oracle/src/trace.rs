//! Deconvolution of short random traces, checked against enumeration.

use l0_core::{Bounds, Matrix, Problem, Sparsity, Status};
use l0solve::{Acceleration, Deconvolution, Mode, Solver, Trace};

use crate::{Generator, check, combine};

/// Deconvolves the short trace that `seed` stands for, with any mode, formulation, bounds and
/// limits, and checks everything that the result claims. Returns the number of windows.
///
/// # Errors
/// A description of what is wrong, and of the trace.
pub fn check_random_trace(seed: u64) -> Result<usize, String> {
    let random = &mut Generator::new(seed);
    let trace = any_trace(random);
    let solver = Solver::new().threads(random.pick(&[1, 1, 3]));
    // With no restraint, even a short trace has several sections, lags and cuts.
    let solver =
        if random.below(2) == 0 { solver.without(Acceleration::Restraint) } else { solver };
    let solver = match random.below(4) {
        0 => solver.node_limit(random.pick(&[0, 3, 20, 100])),
        1 => solver.gap(random.pick(&[0.01, 0.3])),
        _ => solver,
    };
    let found = solver.deconvolve(&trace).map_err(|error| error.to_string());
    let verdict = found.and_then(|found| check_trace(&trace, &found).map(|()| found.windows));
    let verdict = verdict.and_then(|windows| check_as_matrix(&trace, &solver).map(|()| windows));
    verdict.map_err(|fault| format!("trace {seed}: {fault}\n{solver:?}\n{trace:?}"))
}

/// The matrix of NumPy's `convolve(x, kernel, mode)`, for a signal of so many `samples`.
pub fn convolution_matrix(kernel: &[f64], samples: usize, mode: Mode) -> Matrix {
    let (cols, skipped) = match mode {
        Mode::Full => (samples + 1 - kernel.len(), 0),
        Mode::Valid => (samples + kernel.len() - 1, kernel.len() - 1),
        Mode::Causal => (samples, 0),
        _ => (samples, (kernel.len() - 1) / 2),
    };
    Matrix::from_fn(samples, cols, |row, col| {
        (row + skipped).checked_sub(col).and_then(|tap| kernel.get(tap)).copied().unwrap_or(0.0)
    })
}

fn any_kernel(random: &mut Generator) -> Vec<f64> {
    let (taps, shape) = (random.pick(&[1, 2, 2, 3, 3, 3, 4, 5]), random.below(5));
    let scale = random.pick(&[1.0, 1.0, 1.0, 1e-6, 1e5]);
    let tap = |at: usize| match shape {
        0 => random.between(-1.0, 1.0),
        1 => random.pick(&[-1.0, 0.0, 1.0, 2.0]),
        2 => 0.5f64.powi(at as i32),
        3 => 1.0,
        _ => (-(at as f64 - (taps - 1) as f64 / 2.0).powi(2) / 2.0).exp(),
    };
    let mut kernel: Vec<f64> = (0..taps).map(tap).map(|tap| scale * tap).collect();
    if kernel.iter().all(|&tap| tap == 0.0) {
        kernel[0] = scale;
    }
    kernel
}

/// An exponential that outlasts any signal here, or is cut off, or is a little off.
fn any_decay(random: &mut Generator) -> Vec<f64> {
    let (factor, height) =
        (random.pick(&[0.05f64, 0.4, 0.8, 0.99, 1.0]), random.pick(&[1.0, 1.0, -3.0, 1e-5]));
    let (taps, error) = (random.pick(&[10, 10, 10, 5]), random.pick(&[0.0, 0.0, 0.0, 2e-3]));
    (0..taps).map(|at| height * (factor.powi(at) + error * random.between(-1.0, 1.0))).collect()
}

/// A Gaussian or a Ricker wavelet, so wide that a few neighbouring columns are nearly dependent.
pub fn smooth_kernel(random: &mut Generator) -> Vec<f64> {
    let (width, is_ricker) = (random.pick(&[1.5, 3.0, 6.0, 12.0]), random.below(3) == 0);
    let half = (width * random.pick(&[2.0, 6.0, 8.5])) as i32;
    let squares = (-half..=half).map(|at| (f64::from(at) / width).powi(2));
    squares.map(|a| (-0.5 * a).exp() * if is_ricker { 1.0 - a } else { 1.0 }).collect()
}

/// Adds the wavelets of a few neighbouring spikes that cancel as far as they can, scaled to `size`.
fn add_cancelling(random: &mut Generator, matrix: &Matrix, size: f64, signal: &mut [f64]) {
    let first = random.below(matrix.cols());
    let last = first + random.below(matrix.cols() - first);
    let mut columns = Vec::from_iter((first..=last).map(|col| matrix.column(col).to_vec()));
    while columns.len() > 1 {
        columns = columns.windows(2).map(|pair| combine(&pair[0], -1.0, &pair[1])).collect();
    }
    let height = columns[0].iter().fold(f64::MIN_POSITIVE, |most, tap| most.max(tap.abs()));
    signal.iter_mut().zip(&columns[0]).for_each(|(sample, tap)| *sample += tap / height * size);
}

fn any_trace(random: &mut Generator) -> Trace {
    let (mut kernel, mode) = match random.below(5) {
        0 => (any_decay(random), Mode::Causal),
        1 => (smooth_kernel(random), Mode::Full),
        _ => {
            (any_kernel(random), random.pick(&[Mode::Same, Mode::Full, Mode::Valid, Mode::Causal]))
        }
    };
    let fewest = match mode {
        Mode::Full | Mode::Causal => 1,
        Mode::Valid => 2 * kernel.len() - 1,
        _ => kernel.len(),
    };
    let cols = random.pick(&[1, 5, 6, 6, 9, 9]).max(fewest);
    let samples = match mode {
        Mode::Full => cols + kernel.len() - 1,
        Mode::Valid => cols + 1 - kernel.len(),
        _ => cols,
    };
    let height = kernel.iter().fold(0.0, |most: f64, tap| most.max(tap.abs()));
    // A causal kernel that begins only after the signal has ended is refused.
    if kernel.iter().take(samples).all(|&tap| tap == 0.0) {
        kernel[0] = height;
    }
    let matrix = convolution_matrix(&kernel, samples, mode);
    let (scale, noise) =
        (random.pick(&[1.0, 1.0, 1e-7, 1e7]), random.pick(&[0.0, 0.02, 0.2, 0.2, 1.0]));
    let mut signal: Vec<f64> =
        (0..samples).map(|_| scale * noise * height * random.between(-1.0, 1.0)).collect();
    for _ in 0..random.below(5) {
        let (column, amplitude) =
            (matrix.column(random.below(cols)), scale * random.between(-1.0, 2.0));
        signal.iter_mut().zip(column).for_each(|(sample, tap)| *sample += amplitude * tap);
    }
    if random.below(3) == 0 {
        add_cancelling(random, &matrix, scale * height, &mut signal);
    }

    let energy = signal.iter().map(|sample| sample * sample).sum::<f64>() / 2.0;
    let gaps = random.pick(&[0.0, 0.0, 0.3]);
    let kept = random.below(samples);
    (0..samples)
        .filter(|&at| at != kept && random.between(0.0, 1.0) < gaps)
        .for_each(|at| signal[at] = f64::NAN);
    // Enumeration in a tight box takes long.
    let loose = [Bounds::auto(), Bounds::auto().nonnegative(), Bounds::symmetric(8.0 * scale)];
    let bounds =
        if cols <= 6 { random.bounds(cols, scale) } else { loose[random.below(3)].clone() };
    let ridge = random.pick(&[0.0, 0.0, 0.0, 1e-7, 0.01, 0.25]);
    let least = if cols <= 5 { scale * random.pick(&[0.0, 0.0, 0.0, 0.2, 1.5]) } else { 0.0 };
    let trace = Trace::new(signal, kernel, mode).and_then(|trace| {
        let trace = trace.with_bounds(bounds)?;
        let trace = if ridge > 0.0 { trace.with_ridge(ridge * height * height)? } else { trace };
        let trace = trace.with_min_magnitude(least)?;
        match random.below(6) {
            0 => Ok(trace),
            1 | 2 => trace.with_sparsity(Sparsity::Penalty(energy * random.between(0.0, 0.1))),
            _ => trace.with_sparsity(random.sparsity(cols, energy)),
        }
    });
    trace.expect("generated traces are valid")
}

fn check_trace(trace: &Trace, found: &Deconvolution) -> Result<(), String> {
    let (solution, samples) = (&found.solution, trace.signal().len());
    let sparsity = trace.sparsity().or(found.penalty.map(Sparsity::Penalty));
    let (matrix, signal) = written_out(trace);
    let radius =
        solution.bound.filter(|_| !matches!(solution.status, Status::Optimal | Status::Infeasible));
    let bounds = closed(trace.bounds(), &matrix, radius.unwrap_or(f64::INFINITY));
    let problem = Problem::new(matrix, signal, sparsity.ok_or("it has no penalty")?)
        .and_then(|problem| problem.with_bounds(bounds)?.with_ridge(found.ridge))
        .and_then(|problem| problem.with_min_magnitude(trace.min_magnitude()));
    check(&problem.map_err(|error| error.to_string())?, solution)?;

    let stretches = &found.in_doubt;
    let is_ordered = stretches.is_sorted_by(|a, b| a.samples.end <= b.samples.start);
    let is_real = stretches.iter().all(|doubt| doubt.gap > 0.0 && doubt.samples.end <= samples);
    let is_due = stretches.is_empty() || !solution.status.is_optimal();
    (is_ordered && is_real && is_due)
        .then_some(())
        .ok_or_else(|| format!("wrong doubts: {found:?}"))
}

/// Solves a trace from its matrix, with the suffix search going first.
fn check_as_matrix(trace: &Trace, solver: &Solver) -> Result<(), String> {
    let Some(sparsity) = trace.sparsity() else { return Ok(()) };
    let (matrix, signal) = written_out(trace);
    let problem = Problem::new(matrix, signal, sparsity)
        .and_then(|problem| problem.with_bounds(trace.bounds().clone())?.with_ridge(trace.ridge()))
        .map_err(|error| error.to_string())?;
    let solver = solver.clone().without(Acceleration::Restraint).without(Acceleration::Heuristic);
    check(&problem, &solver.solve(&problem).map_err(|error| error.to_string())?)
}

/// The matrix and the signal, with zeros on the missing rows.
fn written_out(trace: &Trace) -> (Matrix, Vec<f64>) {
    let signal = trace.signal();
    let whole = convolution_matrix(trace.kernel(), signal.len(), trace.mode());
    let seen = |row: usize, value: f64| if signal[row].is_nan() { 0.0 } else { value };
    let matrix =
        Matrix::from_fn(whole.rows(), whole.cols(), |row, col| seen(row, whole.column(col)[row]));
    (matrix, (0..signal.len()).map(|row| seen(row, signal[row])).collect())
}

/// `bounds` with every open side at `radius` on unit-norm columns.
fn closed(bounds: &Bounds, matrix: &Matrix, radius: f64) -> Bounds {
    let limit = |col: usize, stated: Option<f64>, sign: f64| {
        let norm = matrix.column(col).iter().map(|tap| tap * tap).sum::<f64>().sqrt();
        let chosen = if norm > 0.0 { sign * radius / norm * (1.0 + 1e-14) } else { 0.0 };
        stated.filter(|limit| limit.is_finite()).unwrap_or(chosen)
    };
    let lower = (0..matrix.cols()).map(|col| limit(col, bounds.lower(col), -1.0));
    let upper = (0..matrix.cols()).map(|col| limit(col, bounds.upper(col), 1.0));
    Bounds::none().with_lower_each(lower.collect()).with_upper_each(upper.collect())
}
