//! A matrix problem, and its solution.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

use l0solve::{Checkpoint, Error, Matrix, Problem, Solution, Solver};

use crate::terms::per_column;
use crate::{Given, Goal, Limits, PerColumn, Record, Stated, apply, ensure, read, record, request};

request! {
    #[group(skip)]
    Request {
        #[command(flatten)]
        goal: Goal,
        #[command(flatten)]
        limits: Limits,
        #[command(flatten)]
        constraints: Constraints,
    }
}

request! {
    #[command(next_help_heading = "Constraints")]
    Constraints {
        /// One label a line, for each column in order; the sparsity then counts groups in use
        #[arg(value_name = "FILE")]
        groups: Option<Stated<Vec<usize>>> = |it| Stated::read(it, read::indices),
        /// With --groups: the sparsity counts columns, and a group holds at most N of them
        #[arg(value_name = "N", requires = "groups")]
        max_per_group: Option<usize> = read::count,
        /// The coefficients add up to S
        #[arg(value_name = "S", allow_hyphen_values = true)]
        sum_to: Option<f64> = read::number,
        /// Keep Cx = d, for the rows [C, d] of this file
        #[arg(value_name = "FILE")]
        equalities: Option<Stated<(Matrix, Vec<f64>)>> = |it| Stated::read(it, read::sides),
        /// Keep Cx ≤ d, for the rows [C, d] of this file
        #[arg(value_name = "FILE")]
        inequalities: Option<Stated<(Matrix, Vec<f64>)>> = |it| Stated::read(it, read::sides),
        /// Keep |x_i| ≥ T for every non-zero: a number, or a file with one for each column
        #[arg(value_name = "T|FILE", allow_hyphen_values = true)]
        min_magnitude: Option<Stated<PerColumn>> = per_column,
        /// All responses use the same columns, and their errors add up
        shared_support: bool = read::flag,
        /// One weight a row, which multiplies its squared error
        #[arg(value_name = "FILE")]
        weights: Option<Stated<Vec<f64>>> = |it| Stated::read(it, read::numbers),
        /// These columns, by name or by number from 1, are always in use and count in the sparsity
        #[arg(value_name = "A,B")]
        include: Vec<Stated<Vec<usize>>> = |it| Stated::read(it, read::indices),
        /// These columns are never used
        #[arg(value_name = "A,B")]
        exclude: Vec<Stated<Vec<usize>>> = |it| Stated::read(it, read::indices),
    }
}

impl Request {
    /// The problem on every row of `matrix`, with zeros for its response.
    pub fn pose(&self, matrix: Matrix) -> Result<Problem, Error> {
        let zeros = vec![0.0; matrix.rows()];
        self.constrain(Problem::new(matrix, zeros, self.goal.required()?)?)
    }

    /// The problem of a quadratic form.
    pub fn pose_form(&self, form: Matrix, linear: &[f64]) -> Result<Problem, Error> {
        ensure(
            !self.constraints.shared_support,
            "`shared_support` needs responses, not `quadratic`",
        )?;
        self.constrain(Problem::quadratic(form, linear, self.goal.required()?)?)
    }

    fn constrain(&self, mut problem: Problem) -> Result<Problem, Error> {
        let it = &self.constraints;
        problem = problem.with_bounds(self.limits.bounds()?)?;
        problem = apply(self.limits.ridge, problem, Problem::with_ridge)?;
        problem = Stated::apply(&it.groups, problem, |it, labels| it.with_groups(labels))?;
        problem = Stated::apply(&it.equalities, problem, |it, (c, d)| it.with_equalities(c, d))?;
        problem =
            Stated::apply(&it.inequalities, problem, |it, (c, d)| it.with_inequalities(c, d))?;
        problem = Stated::apply(&it.weights, problem, |it, weights| it.with_weights(weights))?;
        problem = apply(it.max_per_group, problem, Problem::with_max_per_group)?;
        problem = apply(it.sum_to, problem, Problem::with_sum)?;
        problem = Stated::apply(&it.min_magnitude, problem, |it, least| match least {
            PerColumn::All(all) => it.with_min_magnitude(*all),
            PerColumn::Each(each) => it.with_min_magnitudes(each),
        })?;
        problem.with_included(columns(&it.include))?.with_excluded(columns(&it.exclude))
    }
}

/// The problem that a call states on `matrix`, with zeros for its response. If it has the matrix's
/// `imaginary` parts, each row of a response is two.
pub fn posed(given: &dyn Given, matrix: Matrix) -> Result<Problem, Error> {
    let problem = Request::read(given)?.pose(matrix)?;
    let imaginary = given.get("imaginary", read::matrix)?;
    apply(imaginary, problem, |problem, it| problem.with_imaginary(&it, &vec![0.0; it.rows()]))
}

/// The same for the first of `responses` or, if they share a support, for all. If the call says
/// that it `is_quadratic`, these are Q and c.
pub fn posed_for(given: &dyn Given, matrix: Matrix, responses: &Matrix) -> Result<Problem, Error> {
    let is_set = |name| given.get(name, read::flag).map(Option::unwrap_or_default);
    if is_set("is_quadratic")? {
        Request::read(given)?.pose_form(matrix, responses.column(0))
    } else if is_set("shared_support")? {
        posed(given, matrix)?.with_shared_support(responses)
    } else {
        posed(given, matrix)?.with_partial_response(responses.column(0))
    }
}

/// The columns of all the lists.
pub fn columns(lists: &[Stated<Vec<usize>>]) -> Vec<usize> {
    lists.iter().flat_map(Stated::values).copied().collect()
}

request! {
    Resumption {
        /// Start from this x, such as the --output of an earlier run
        #[arg(value_name = "FILE")]
        start: Option<Stated<Vec<f64>>> = |it| Stated::read(it, read::numbers),
        /// Save the search here at intervals, at a limit and on Ctrl-C; the same command resumes it
        #[arg(value_name = "FILE")]
        checkpoint: Option<PathBuf> = read::path,
        /// The time between saves [default: 30]
        #[arg(value_name = "SECONDS")]
        checkpoint_interval: Option<Duration> = read::seconds,
    }
}

impl Resumption {
    pub fn started(&self, solver: Solver) -> Solver {
        self.start.iter().fold(solver, |solver, x| solver.start(&x.values()[..]))
    }

    pub fn checkpoint(&self) -> Result<Option<Checkpoint>, Error> {
        let is_used = self.checkpoint.is_some() || self.checkpoint_interval.is_none();
        ensure(is_used, "`checkpoint_interval` needs a `checkpoint`")?;
        let timed = |it| self.checkpoint_interval.into_iter().fold(it, Checkpoint::interval);
        Ok(self.checkpoint.as_ref().map(Checkpoint::new).map(timed))
    }
}

/// The solution for each column of `responses` that is reached, or the first error.
pub fn each(
    solver: &Solver,
    problem: &Problem,
    responses: &Matrix,
) -> Result<Vec<Solution>, Error> {
    let mut solutions = Vec::new();
    solver.solve_many_with_gaps(problem, responses, |_, solution| {
        let flow =
            if solution.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
        solutions.push(solution);
        flow
    });
    solutions.into_iter().collect()
}

/// What every front end says of a solution.
pub fn answer(solution: &Solution) -> Record {
    record! {
        status: solution.status.as_str(),
        objective: solution.objective,
        lower_bound: solution.lower_bound,
        gap: solution.gap(),
        error: solution.error,
        support: &solution.support[..],
        coefficients: &solution.coefficients[..],
        bound: solution.bound,
        nodes: solution.nodes,
        seconds: solution.elapsed.as_secs_f64(),
        least_error: solution.least_error,
        imaginary: solution.imaginary.as_deref(),
        binding: solution.binding.as_deref(),
    }
    .optional(&["imaginary", "binding"])
}

/// x with its zeros, and each complex number as its two parts. With no solution it is all NaN,
/// since zeros would pass for one.
pub fn x(solution: &Solution) -> Vec<f64> {
    let parts = solution.in_parts();
    if solution.is_feasible() { parts.x() } else { vec![f64::NAN; parts.variables] }
}
