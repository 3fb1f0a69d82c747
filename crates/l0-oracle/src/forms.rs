//! Quadratic forms and complex data, each checked as the real least squares that it equals.

use std::path::Path;

use l0solve::{Bounds, Checkpoint, Error, Matrix, Problem, Solution, Sparsity, Status};

use crate::{Flaw, Generator, check, optimum};

type Verdict = Result<Status, String>;

impl Generator {
    /// Eighths, whose products and sums are exact.
    fn eighths(&mut self, rows: usize, cols: usize) -> Matrix {
        Matrix::from_fn(rows, cols, |_, _| (self.below(33) as f64 - 16.0) / 8.0)
    }

    /// Solves in one of the ways there are.
    fn solve(&mut self, problem: &Problem, folder: &Path) -> Result<Solution, Error> {
        let solver = self.solver(&problem.clone().with_bounds(Bounds::none())?);
        match (self.below(10), problem.sparsity()) {
            (0, _) => solver.node_limit(self.below(10) as u64).solve(problem),
            (1, _) => solver.gap(self.between(0.0, 0.6)).solve(problem),
            (2, Sparsity::MaxNonzeros(_)) => {
                Ok(solver.all_sizes(problem)?.points.pop().expect("size 0 is there").solution)
            }
            (3, _) => {
                let mut file =
                    Checkpoint::new(folder.join(format!("form{}", self.below(usize::MAX))));
                solver.clone().node_limit(2).solve_with_checkpoint(problem, &mut file)?;
                let resumed = solver.solve_with_checkpoint(problem, &mut file);
                let _ = std::fs::remove_file(file.path());
                resumed
            }
            _ => solver.solve(problem),
        }
    }
}

/// `problem` with the box, ridge and constraints of `model`, and no side of the box left to choose.
fn like(model: &Problem, mut problem: Problem) -> Result<Problem, Error> {
    let (it, cols, bounds) = (model.structure(), model.matrix().cols(), model.bounds());
    let lower = (0..cols).map(|col| bounds.lower(col).unwrap_or(f64::NEG_INFINITY)).collect();
    let upper = (0..cols).map(|col| bounds.upper(col).unwrap_or(f64::INFINITY)).collect();
    problem = problem.with_bounds(Bounds::none().with_lower_each(lower).with_upper_each(upper))?;
    if !it.groups.is_empty() {
        problem = it
            .max_per_group
            .into_iter()
            .try_fold(problem.with_groups(&it.groups)?, Problem::with_max_per_group)?;
    }
    for row in &it.equalities {
        problem = problem
            .with_equalities(&Matrix::from_fn(1, cols, |_, col| row.weights[col]), &[row.value])?;
    }
    for row in &it.inequalities {
        problem = problem.with_inequalities(
            &Matrix::from_fn(1, cols, |_, col| row.weights[col]),
            &[row.value],
        )?;
    }
    problem =
        problem.with_min_magnitudes(&Vec::from_iter((0..cols).map(|col| it.min_magnitude(col))))?;
    problem
        .with_ridge(model.ridge())?
        .with_included(it.included.clone())?
        .with_excluded(it.excluded.clone())
}

/// Q = AᵀA, which may be singular, and c = Aᵀy. A multiple of an equality is added to c, which
/// changes the error by a constant, and may take c out of Q's range.
pub fn check_quadratic(seed: u64, folder: &Path) -> Verdict {
    let mut random = Generator::new(seed);
    let model = random.structured_problem(Flaw::Positive);
    let (rows, cols) = (1 + random.below(12), model.matrix().cols());
    let (matrix, scale) = (random.eighths(rows, cols), random.pick(&[1.0, 1.0, 1.0, 0.0]));
    let response = Vec::from_iter(random.eighths(rows, 1).column(0).iter().map(|it| scale * it));
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (row, multiple) = (model.structure().equalities.first(), random.pick(&[0.0, 1.0, -3.0]));
    let added = |col: usize| row.map_or(0.0, |row| multiple * row.weights[col]);
    let linear =
        Vec::from_iter((0..cols).map(|col| dot(matrix.column(col), &response) + added(col)));
    let offset = dot(&response, &response) / 2.0 + row.map_or(0.0, |row| multiple * row.value);
    let form = Matrix::from_fn(cols, cols, |row, col| dot(matrix.column(row), matrix.column(col)));
    let least = if linear.iter().all(|&it| it == 0.0) { offset.max(0.0) } else { 0.0 };
    let most = least + random.between(0.01, 1.0) * (0.1 + dot(&response, &response) / 2.0);
    let (sparsity, stated, shift) = match model.sparsity() {
        Sparsity::MaxError(_) => (Sparsity::MaxError(most), Sparsity::MaxError(most - offset), 0.0),
        other => (other, other, offset),
    };
    let [twin, problem] =
        [Problem::new(matrix, response, sparsity), Problem::quadratic(form, &linear[..], stated)]
            .map(|problem| problem.and_then(|it| like(&model, it)).expect("it is valid"));
    let fault = |what: &str| format!("seed {seed}: {what}\n{problem:?}");
    let found = match random.solve(&problem, folder) {
        Err(error)
            if error.to_string().contains("outside its range")
                && row.is_some()
                && multiple != 0.0
                && rows <= cols + 1 =>
        {
            return Ok(Status::Interrupted);
        }
        other => other.map_err(|error| fault(&error.to_string()))?,
    };

    // The twin judges x and its figures. What is proven is judged here, at the form's tolerance.
    let mut unproven = found.clone();
    unproven.lower_bound = 0.0;
    unproven.status =
        if found.status == Status::Infeasible { found.status } else { Status::NodeLimit };
    if found.is_feasible() {
        let residual = twin.residual(&found.support, &found.coefficients);
        unproven.error = dot(&residual, &residual) / 2.0;
        let ridge = twin.ridge() * dot(&found.coefficients, &found.coefficients) / 2.0;
        let size = twin.size_of(&found.support) as f64;
        unproven.objective = match sparsity {
            Sparsity::MaxError(_) => size,
            Sparsity::Penalty(price) => unproven.error + ridge + price * size,
            _ => unproven.error + ridge,
        };
    }
    check(&twin, &unproven).map_err(|what| fault(&what))?;
    let best = optimum(&twin, f64::INFINITY) - shift;
    let rounding = 1e-9 * (1.0 + offset.abs() + unproven.error.min(1e9));
    let slack =
        2e-9 * best.abs().min(1e9) + 1e-12 * (1.0 + offset.abs()) + 3e-13 * problem.offset();
    let faults = [
        ((found.error + offset - unproven.error).abs() > rounding, "x has another error"),
        (
            (found.objective + shift - unproven.objective).abs() > rounding,
            "x has another objective",
        ),
        (found.lower_bound > best + slack, "the lower bound is too high"),
        (found.status.is_optimal() && found.objective > best + slack, "it is not optimal"),
    ];
    let wrong = faults.iter().find(|it| it.0);
    wrong.map_or(Ok(found.status), |it| {
        Err(fault(&format!("{}; the optimum is {best:e}: {found:?}", it.1)))
    })
}

/// The twin has all the real parts and then all the imaginary, which is not the solver's order.
pub fn check_complex(seed: u64, folder: &Path) -> Verdict {
    let mut random = Generator::new(seed);
    let (rows, cols, count) = (1 + random.below(6), 1 + random.below(4), random.pick(&[1, 1, 2]));
    let [real, imaginary, ys, others] =
        [cols, cols, count, count].map(|it| random.eighths(rows, it));
    let sparsity = random.sparsity(cols, (rows * count) as f64);
    let weights = Vec::from_iter((0..rows).map(|_| random.pick(&[1.0, 1.0, 4.0, 0.25])));
    let kinds = random.pick(&[0, 0, 2]);
    let groups =
        Vec::from_iter((0..cols).map(|col| if kinds == 0 { col } else { random.below(kinds) }));
    let (ridge, sum) = (random.pick(&[0.0, 0.0, 0.5]), random.pick(&[None, None, Some(1.0)]));
    let roles = Vec::from_iter((0..cols).map(|_| random.below(10)));
    let build = |matrix: Matrix, responses: &Matrix, parts: usize| {
        let mut problem = Problem::new(matrix, responses.column(0), sparsity)?.with_ridge(ridge)?;
        problem = if count > 1 { problem.with_shared_support(responses)? } else { problem };
        problem = problem.with_weights(&weights.repeat(parts))?;
        problem =
            if kinds + parts > 1 { problem.with_groups(groups.repeat(parts))? } else { problem };
        if let Some(sum) = sum {
            let ones =
                Matrix::from_fn(parts, parts * cols, |part, at| f64::from(at / cols == part));
            problem = problem.with_equalities(&ones, &[sum, 0.0][..parts])?;
        }
        let with_role =
            |role| Vec::from_iter((0..parts * cols).filter(|at| roles[at % cols] == role));
        problem.with_included(with_role(0))?.with_excluded(with_role(1))
    };
    let blocks = Matrix::from_fn(2 * rows, 2 * cols, |row, col| {
        let sign = if row < rows && col >= cols { -1.0 } else { 1.0 };
        sign * [&real, &imaginary][(row / rows + col / cols) % 2].column(col % cols)[row % rows]
    });
    let stacked = Matrix::from_fn(2 * rows, count, |row, col| {
        [&ys, &others][row / rows].column(col)[row % rows]
    });
    let twin = build(blocks, &stacked, 2).expect("it is valid");
    let problem =
        build(real, &ys, 1).and_then(|it| it.with_imaginary(&imaginary, others.as_column_major()));
    let mut found = random
        .solve(&problem.expect("it is valid"), folder)
        .map_err(|it| format!("seed {seed}: {it}"))?;
    let parts = found.in_parts();
    let place = |at: usize| at / (2 * cols) * 2 * cols + at % 2 * cols + at / 2 % cols;
    let mut terms =
        Vec::from_iter(parts.support.iter().map(|&at| place(at)).zip(parts.coefficients));
    terms.sort_by_key(|term| term.0);
    ((found.support, found.coefficients), found.variables) =
        (terms.into_iter().unzip(), parts.variables);
    check(&twin, &found)
        .map(|()| found.status)
        .map_err(|what| format!("seed {seed}: {what}\n{twin:?}"))
}
