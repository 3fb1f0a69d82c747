//! Problems and settings that force the dear bounds on, which a small search would never pay for.

use std::time::Duration;

use l0solve::{Acceleration, Bounds, Problem, Solution, Solver, Sparsity, Status};

use crate::{Flaw, Generator, check};

/// When either side of a comparison stops. Under constraints, a node may fit many supports.
const MOST_NODES: u64 = 20_000;
const MOST_TIME: Duration = Duration::from_millis(500);

impl Generator {
    /// With most sweeps off, and each form of the perspective bound on about two times in three.
    fn forcing_solver(&mut self) -> Solver {
        use Acceleration::*;
        let mut solver = Solver::new().threads(self.pick(&[1, 1, 2])).without(Restraint);
        let odds =
            [(TripleSweep, 5), (PairSweep, 4), (SingleSweep, 3), (Exclusion, 3), (Descent, 1)];
        let others =
            [(Heuristic, 3), (LocalSearch, 5), (StrongPerspective, 2), (CheapPerspective, 2)];
        for (acceleration, in_six) in odds.into_iter().chain(others) {
            if self.below(6) < in_six {
                solver = solver.without(acceleration);
            }
        }
        solver
    }

    /// The same problem under the constraints of a portfolio, or some of them.
    fn as_portfolio(&mut self, mut problem: Problem) -> Result<Problem, l0solve::Error> {
        let cols = problem.matrix().cols();
        if self.below(2) == 0 {
            problem = problem.with_sum(1.0)?;
        }
        if self.below(3) == 0 {
            let row = l0solve::Matrix::from_fn(1, cols, |_, _| self.between(-1.0, 1.0));
            problem = problem.with_inequalities(&row, &[self.between(-0.3, 0.3)])?;
        }
        if self.below(3) == 0 {
            problem = problem.with_min_magnitude(self.pick(&[0.02, 0.2]))?;
        }
        match self.below(4) {
            0 => problem.with_groups((0..cols).map(|col| col / 2)),
            1 => problem.with_groups((0..cols).map(|col| col % 5))?.with_max_per_group(1),
            _ => Ok(problem),
        }
    }
}

/// A problem of up to 20 columns, against enumeration.
pub fn check_forced(seed: u64) -> Result<Status, String> {
    let mut random = Generator::new(seed);
    let any = random.pick(&Flaw::ALL);
    let flaw = random.pick(&[any, any, Flaw::None]);
    let (rows, cols) = (3 + random.below(24), 4 + random.below(5));
    let problem = match random.below(8) {
        0 => {
            let (cols, most) = (cols + 6 + random.below(7), 2 + random.below(2));
            let problem = random.problem(rows, cols, flaw);
            problem.with_sparsity(Sparsity::MaxNonzeros(most)).expect("any count is valid")
        }
        1..4 => random.problem(rows, cols, flaw),
        _ => random.structured_problem(flaw),
    };
    let solver = random.forcing_solver();
    let solution = solver.solve(&problem).map_err(|error| error.to_string())?;
    let fault = |fault| format!("seed {seed}, {flaw:?}: {fault}\n{solver:?}\n{problem:?}");
    check(&problem, &solution).map(|()| solution.status).map_err(fault)
}

/// A problem of 40 to 80 columns, with the perspective bound forced on and with it off. Neither
/// may find an x under the other's lower bound.
pub fn compare_bounds(seed: u64) -> Result<Status, String> {
    use Acceleration::*;
    let mut random = Generator::new(seed);
    let flaw = random.pick(&[Flaw::None, Flaw::Correlated, Flaw::Positive, Flaw::Integers]);
    let cols = 40 + random.below(41);
    let rows = cols / 2 + random.below(3 * cols);
    let (matrix, response) = random.data(rows, cols, flaw);
    let energy = response.iter().map(|value| value * value).sum::<f64>() / 2.0;
    let sparsity = match random.below(4) {
        0 => Sparsity::Penalty(energy * random.between(0.04, 0.1)),
        1 => Sparsity::MaxError(energy * random.between(0.5, 0.9)),
        _ => Sparsity::MaxNonzeros(2 + random.below(4)),
    };
    let bounds = Bounds::symmetric(random.pick(&[0.5, 2.0, f64::INFINITY]));
    let bounds = if random.below(3) == 0 { bounds.nonnegative() } else { bounds };
    let problem = Problem::new(matrix, response, sparsity)
        .and_then(|it| it.with_bounds(bounds)?.with_ridge(random.pick(&[0.0, 0.0, 0.5, 10.0])))
        .and_then(|it| if seed.is_multiple_of(2) { random.as_portfolio(it) } else { Ok(it) })
        .expect("generated problems are valid");
    let solver =
        Solver::new().threads(1).time_limit(MOST_TIME).without(LocalSearch).without(Curvature);
    let old = solver.clone().without(StrongPerspective).without(CheapPerspective);
    let other_form = random.pick(&[StrongPerspective, CheapPerspective, CheapPerspective]);
    let new = solver.without(Restraint).without(Heuristic).without(TripleSweep).without(other_form);
    let solve = |solver: Solver| solver.solve(&problem).map_err(|error| error.to_string());
    let (old, new) = (solve(old.node_limit(MOST_NODES))?, solve(new.node_limit(MOST_NODES / 10))?);
    let refutes =
        |a: &Solution, b: &Solution| a.objective * (1.0 + 2e-9) + 2e-13 * energy < b.lower_bound;
    if refutes(&old, &new) || refutes(&new, &old) {
        return Err(format!("seed {seed}: the bounds disagree\n{old:?}\n{new:?}"));
    }
    Ok(if old.status.is_optimal() { new.status } else { old.status })
}
