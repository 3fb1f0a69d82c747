//! Random matrix problems, solved in every way there is and checked against enumeration.
//!
//! Each check returns the status that the solver claimed, or a description of what is wrong.

use std::ops::ControlFlow;
use std::path::Path;

use l0solve::{
    Acceleration, Algorithm, BestBound, BestBoundWithDives, Bounds, Checkpoint, Matrix,
    MostFractional, Problem, Solution, Solver, Sparsity, Status,
};

use crate::{Flaw, Generator, check, combine};

type Verdict = Result<Status, String>;

/// Seeds from this one up give problems with constraints.
pub const STRUCTURED: u64 = 1 << 60;

impl Generator {
    /// A problem of any shape that is quick to enumerate.
    pub fn small_problem(&mut self, flaw: Flaw) -> Problem {
        let (rows, cols) = (1 + self.below(12), 1 + self.below(8));
        self.problem(rows, cols, flaw)
    }

    /// Any algorithm, rules and thread count, with about half of the accelerations.
    pub fn solver(&mut self, problem: &Problem) -> Solver {
        let mut solver = Solver::new().threads(self.pick(&[1, 2, 3]));
        for acceleration in Acceleration::ALL {
            if self.below(2) == 0 {
                solver = solver.without(acceleration);
            }
        }
        let bounds = problem.bounds();
        let limits = (0..problem.matrix().cols()).flat_map(|i| [bounds.lower(i), bounds.upper(i)]);
        if self.below(4) == 0 && limits.flatten().all(f64::is_finite) && problem.is_plain() {
            solver = solver.algorithm(Algorithm::Paper);
        }
        if self.below(2) == 0 {
            solver = solver.branching(MostFractional);
        }
        match self.below(4) {
            0 => solver.selection(BestBound),
            1 => solver.selection(BestBoundWithDives),
            _ => solver,
        }
    }
}

struct Trial {
    seed: u64,
    random: Generator,
    flaw: Flaw,
    problem: Problem,
    solver: Solver,
}

impl Trial {
    fn new(seed: u64) -> Self {
        let mut random = Generator::new(seed);
        let any = random.pick(&Flaw::ALL);
        let flaw = random.pick(&[any, any, any, Flaw::IllConditioned]);
        let problem = if seed >= STRUCTURED {
            random.structured_problem(flaw)
        } else if random.below(64) == 0 {
            // Enough columns for a sweep to span several vectors.
            let (rows, cols, most) = (4 + random.below(16), 9 + random.below(10), random.below(5));
            let problem = random.problem(rows, cols, flaw);
            problem.with_sparsity(Sparsity::MaxNonzeros(most)).expect("any count is valid")
        } else {
            random.small_problem(flaw)
        };
        let solver = match random.below(3) {
            0 => Solver::new().threads(random.pick(&[1, 2])),
            _ => random.solver(&problem),
        };
        Self { seed, random, flaw, problem, solver }
    }

    fn judge(&self, problem: &Problem, solved: Result<Solution, l0solve::Error>) -> Verdict {
        let Self { seed, flaw, solver, .. } = self;
        let solved = solved.map_err(|error| error.to_string());
        solved
            .and_then(|solution| check(problem, &solution).map(|()| solution.status))
            .map_err(|fault| format!("seed {seed}, {flaw:?}: {fault}\n{solver:?}\n{problem:?}"))
    }
}

/// One solve, sometimes with a limit on nodes or a loose gap.
pub fn check_solve(seed: u64) -> Verdict {
    let mut trial = Trial::new(seed);
    let solver = match trial.random.below(8) {
        0 => trial.solver.clone().node_limit(trial.random.below(25) as u64),
        1 => trial.solver.clone().gap(trial.random.between(0.0, 0.6)),
        _ => trial.solver.clone(),
    };
    trial.judge(&trial.problem, solver.solve(&trial.problem))
}

/// Whether the default box gives another objective than enumeration with no box does. With
/// `keeps_box`, the solver may not drop the box, as on a problem that is too large for that.
pub fn differs_from_no_box(seed: u64, keeps_box: bool) -> Result<bool, String> {
    let mut trial = Trial::new(seed);
    let problem = trial.problem.with_bounds(Bounds::auto()).and_then(|it| it.with_ridge(0.0));
    trial.problem = problem.expect("the default box is valid");
    trial.solver = Solver::new().threads(1);
    if keeps_box {
        trial.solver = trial.solver.without(Acceleration::Unboxing);
    }
    let solution = trial.solver.solve(&trial.problem).map_err(|error| error.to_string())?;
    let is_claimed = trial.judge(&trial.problem, Ok(solution.clone()))?.is_optimal();
    let mut unboxed = solution;
    unboxed.bound = None;
    Ok(is_claimed && check(&trial.problem, &unboxed).is_err())
}

/// Three responses that share a Gram matrix. Returns the status of the last.
pub fn check_many(seed: u64) -> Verdict {
    let mut trial = Trial::new(seed);
    let (response, rows) = (trial.problem.response(), trial.problem.matrix().rows());
    let size = response.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
    let columns =
        [0.0, 0.01, 1.0].map(|share| combine(response, share * size, &trial.random.noise(rows)));
    let responses = Matrix::from_fn(rows, 3, |row, col| columns[col][row]);
    let mut verdicts = Vec::new();
    trial.solver.solve_many(&trial.problem, &responses, |index, solved| {
        let problem = trial.problem.clone().with_response(&columns[index][..]);
        verdicts.push(trial.judge(&problem.expect("the responses are valid"), solved));
        ControlFlow::Continue(())
    });
    let statuses = verdicts.into_iter().collect::<Result<Vec<_>, _>>()?;
    statuses.get(2).copied().ok_or(format!("seed {seed}: a response is missing"))
}

/// The trade-off curve up to some size.
pub fn check_all_sizes(seed: u64) -> Verdict {
    let mut trial = Trial::new(seed);
    let most = trial.random.below(5);
    let sized = |size| trial.problem.clone().with_sparsity(Sparsity::MaxNonzeros(size));
    let curve = sized(most).and_then(|problem| trial.solver.all_sizes(&problem));
    let curve = curve.map_err(|error| format!("seed {seed}: {error}"))?;
    for point in curve.points {
        trial.judge(&sized(point.size).expect("any count is valid"), Ok(point.solution))?;
    }
    Ok(curve.status)
}

/// A solve that is stopped, saved in `folder` and resumed.
pub fn check_resume(seed: u64, folder: &Path) -> Verdict {
    let mut trial = Trial::new(seed);
    let mut file = Checkpoint::new(folder.join(seed.to_string()));
    let first = trial.solver.clone().node_limit(trial.random.below(12) as u64);
    trial.judge(&trial.problem, first.solve_with_checkpoint(&trial.problem, &mut file))?;
    let resumed = trial.solver.solve_with_checkpoint(&trial.problem, &mut file);
    let _ = std::fs::remove_file(file.path());
    trial.judge(&trial.problem, resumed)
}
