//! Every formulation, algorithm, rule and acceleration agrees with enumeration.

use l0_oracle::{Flaw, Generator, check};
use l0solve::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn solve_and_check(solver: &Solver, problem: &Problem) -> Result<Solution, TestCaseError> {
    let solution = solver.solve(problem)?;
    check(problem, &solution)
        .map_err(|fault| TestCaseError::fail(format!("{fault}\n{solver:?}\n{problem:?}")))?;
    Ok(solution)
}

fn is_settled(solution: &Solution) -> bool {
    solution.status.is_optimal() || solution.status == Status::Infeasible
}

fn config() -> ProptestConfig {
    let defaults = ProptestConfig::default();
    let (cases, rng_seed) = (defaults.cases * 8, RngSeed::Fixed(3));
    ProptestConfig { cases, rng_seed, failure_persistence: None, max_shrink_iters: 0, ..defaults }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_default_solver_proves_the_optimum(seed: u64, flaw in prop::sample::select(&Flaw::ALL)) {
        let solution = solve_and_check(&Solver::new(), &Generator::new(seed).small_problem(flaw))?;
        prop_assert!(is_settled(&solution) || flaw == Flaw::IllConditioned, "{solution:?}");
    }

    #[test]
    fn every_configuration_proves_the_optimum(seed: u64, flaw in prop::sample::select(&Flaw::ALL)) {
        let mut random = Generator::new(seed);
        let problem = random.small_problem(flaw);
        let solution = solve_and_check(&random.solver(&problem), &problem)?;
        prop_assert!(is_settled(&solution) || flaw == Flaw::IllConditioned, "{solution:?}");
    }

    #[test]
    fn a_run_cut_short_brackets_the_optimum(seed: u64, flaw in prop::sample::select(&Flaw::ALL), limit in 0..25u64) {
        let mut random = Generator::new(seed);
        let problem = random.small_problem(flaw);
        let solution = solve_and_check(&random.solver(&problem).node_limit(limit), &problem)?;
        prop_assert!(solution.nodes <= limit);
    }

    #[test]
    fn a_loose_gap_is_kept(seed: u64, gap in 0.0..0.6f64) {
        let mut random = Generator::new(seed);
        let problem = random.small_problem(Flaw::Correlated);
        let solution = solve_and_check(&random.solver(&problem).gap(gap), &problem)?;
        prop_assert!(solution.gap() <= gap + 1e-6 || solution.objective < 1e-6, "{solution:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: config().cases / 32, ..config() })]

    /// Enough columns for sweeps to span several vectors, with no heuristic to find the optimum.
    #[test]
    fn larger_problems_agree_too(seed: u64, flaw in prop::sample::select(&Flaw::ALL[..3]), most in 2..5usize) {
        let mut random = Generator::new(seed);
        let (rows, cols) = (8 + random.below(20), 12 + random.below(14));
        let problem = random.problem(rows, cols, flaw).with_sparsity(Sparsity::MaxNonzeros(most))?;
        let solver = Solver::new().without(Acceleration::Heuristic);
        prop_assert!(is_settled(&solve_and_check(&solver, &problem)?));
    }

    /// With no restraint, curvature is split off at the first node, around a poor incumbent or none.
    #[test]
    fn curvature_keeps_the_optimum(seed: u64, flaw in prop::sample::select(&Flaw::ALL)) {
        let mut random = Generator::new(seed);
        let rows = 7 + random.below(5);
        let problem = random.problem(rows, 8, flaw).with_ridge(0.0)?;
        let solver = Solver::new().without(Acceleration::Restraint).without(Acceleration::SingleSweep);
        for solver in [solver.clone().without(Acceleration::Heuristic), solver] {
            let solution = solve_and_check(&solver, &problem)?;
            prop_assert!(is_settled(&solution) || flaw == Flaw::IllConditioned, "{solution:?}");
        }
    }
}

/// Too many columns for G to be computed ahead, so descent screens with the rounded matrix. Some
/// columns differ by less than that rounding.
#[test]
fn screening_keeps_the_optimum() {
    for seed in 0..12 {
        let mut random = Generator::new(seed);
        let (matrix, response) = random.data(8, 270, Flaw::None);
        let entry =
            |row, col: usize| matrix.column(col % 200)[row] + 1e-5 * matrix.column(col)[row];
        let problem =
            Problem::new(Matrix::from_fn(8, 270, entry), response, Sparsity::MaxNonzeros(2));
        let bounds = Bounds::symmetric(1.0).with_lower(random.pick(&[-1.0, -0.1, 0.0]));
        let problem =
            problem.and_then(|it| it.with_bounds(bounds)?.with_ridge(random.pick(&[0.0, 1.0])));
        let off = [
            Acceleration::Restraint,
            Acceleration::Heuristic,
            Acceleration::Curvature,
            Acceleration::PairSweep,
        ];
        let solver = off.into_iter().fold(Solver::new(), Solver::without);
        assert_eq!(solve_and_check(&solver, &problem.unwrap()).unwrap().status, Status::Optimal);
    }
}

/// Exact fits that need coefficients near 1e10, which no double holds closely enough.
#[test]
fn a_fit_that_rounding_spoils_is_not_called_optimal() {
    for seed in [2_049_308, 2_075_112] {
        assert_eq!(l0_oracle::check_solve(seed), Ok(Status::PrecisionLimit));
    }
}

/// Coefficients near 1e12 that cancel to the last bit in the solver's units do not in the user's.
#[test]
fn an_x_that_rounding_takes_past_the_error_is_not_returned() {
    assert!(l0_oracle::check_solve(113_231).is_ok());
    assert_eq!(l0_oracle::differs_from_no_box(99_848, false).err(), None);
}

/// Columns of the optimum differ by 1e-11 or less, which a heavy row of an equality would drown.
#[test]
fn equalities_do_not_hide_what_tells_close_columns_apart() {
    assert_eq!(l0_oracle::check_solve(250_237 | l0_oracle::STRUCTURED).err(), None);
    assert_eq!(l0_oracle::check_many(618_496 | l0_oracle::STRUCTURED).err(), None);
}

/// Too large to enumerate, and large enough for descent and for a second thread to start.
#[test]
fn each_acceleration_keeps_the_optimum_of_the_papers_instances() {
    use instances::{Formulation, Instance};
    for seed in 0..3 {
        for instance in [Instance::deconvolution(70, 5, seed), Instance::subset(100, 150, 4, seed)]
        {
            for formulation in Formulation::ALL {
                let problem = instance.as_ref().unwrap().problem(formulation);
                let reference =
                    Solver::new().algorithm(Algorithm::Paper).threads(2).solve(&problem).unwrap();
                let bare = Solver::new().without(Acceleration::Heuristic);
                for solver in
                    Acceleration::ALL.map(|acceleration| bare.clone().without(acceleration))
                {
                    let solution = solver.solve(&problem).unwrap();
                    assert_eq!(solution.status, reference.status);
                    assert!(
                        (solution.objective - reference.objective).abs()
                            <= 1e-8 * reference.objective
                    );
                }
            }
        }
    }
}
