//! Limits, statuses, starting solutions and many responses.

use std::ops::ControlFlow;
use std::time::Duration;

use instances::{Formulation, Instance};
use l0_oracle::{Flaw, Generator};
use l0solve::*;

fn endless() -> Problem {
    Instance::subset(60, 300, 25, 1).unwrap().problem(Formulation::Cardinality)
}

#[test]
fn a_time_limit_returns_a_solution_and_a_bound() {
    let solution = Solver::new().time_limit(Duration::from_millis(50)).solve(&endless()).unwrap();
    assert_eq!(solution.status, Status::TimeLimit);
    assert!(solution.is_feasible() && solution.lower_bound < solution.objective);
}

/// The heuristic alone outlasts the limit here, and its fits have many coefficients on a bound.
#[test]
fn a_time_limit_keeps_what_the_heuristic_had_found() {
    let mut random = Generator::new(1);
    let matrix = Matrix::from_fn(600, 1200, |_, _| random.between(-1.0, 1.0));
    let problem = Problem::new(matrix, random.noise(600), Sparsity::MaxNonzeros(500)).unwrap();
    let problem = problem.with_bounds(Bounds::symmetric(0.05)).unwrap();
    let solution = Solver::new().time_limit(Duration::from_secs(1)).solve(&problem).unwrap();
    assert!(!solution.support.is_empty());
}

#[test]
fn the_progress_callback_can_cancel() {
    let cancel = Cancel::new();
    let solver = Solver::new().cancel(cancel.clone()).on_progress(move |progress| {
        assert!(progress.lower_bound <= progress.incumbent);
        cancel.cancel();
    });
    assert_eq!(solver.solve(&endless()).unwrap().status, Status::Interrupted);
}

#[test]
fn a_starting_solution_is_the_first_incumbent() {
    let problem = Instance::deconvolution(100, 4, 2).unwrap().problem(Formulation::Cardinality);
    let best = solve(&problem).unwrap();
    let idle = Solver::new().algorithm(Algorithm::Paper).node_limit(0);
    assert!(idle.solve(&problem).unwrap().support.is_empty());
    assert_eq!(idle.clone().start(best.x()).solve(&problem).unwrap().support, best.support);
    assert!(matches!(idle.start([1.0]).solve(&problem), Err(Error::Length { found: 1, .. })));
}

#[test]
fn the_default_finds_an_optimum_outside_the_papers_box() {
    // The columns nearly cancel, so the fit needs coefficients far above ‖Aᵀy‖∞.
    let matrix = Matrix::from_rows(&[[1.0, 1.0], [0.0, 0.1]]);
    for sparsity in [Sparsity::MaxNonzeros(2), Sparsity::MaxError(1e-6)] {
        let problem = Problem::new(matrix.clone(), [0.0, 1.0], sparsity).unwrap();
        let solution = solve(&problem).unwrap();
        assert_eq!((solution.status, solution.bound), (Status::Optimal, None));
        assert!((solution.coefficients[1] - 10.0).abs() < 1e-9);
        for solver in [
            Solver::new().algorithm(Algorithm::Paper),
            Solver::new().without(Acceleration::Unboxing),
        ] {
            let solution = solver.solve(&problem).unwrap();
            assert_eq!(solution.status, Status::OptimalWithinBound);
            assert!((solution.coefficients[1] - 10.0).abs() < 1e-9);
            assert!(solution.bound.unwrap() > 10.0);
        }
    }
}

/// Two close spikes of opposite sign, among too many for the default to begin with no box.
#[test]
fn a_thin_bed_is_found_among_other_spikes() {
    let shape = |at: usize, row: usize| (-((row as f64 - at as f64 - 12.0) / 4.0).powi(2)).exp();
    let matrix = Matrix::from_fn(144, 120, |row, col| shape(col, row));
    let spikes = [(10, 1.0), (30, -1.0), (50, 9.0), (51, -9.0), (75, 1.0), (92, 1.0), (110, -1.0)];
    let noise = l0_oracle::Generator::new(1).noise(144);
    let sample = |row| spikes.iter().map(|&(at, size)| size * shape(at, row)).sum::<f64>();
    let response: Vec<f64> = (0..144).map(|row| sample(row) + 1e-3 * noise[row]).collect();
    let problem = Problem::new(matrix, response, Sparsity::MaxNonzeros(7)).unwrap();
    let solution = Solver::new().node_limit(100).solve(&problem).unwrap();
    assert_eq!(solution.support, spikes.map(|spike| spike.0));
}

#[test]
fn an_unreachable_error_reports_the_least_one() {
    let problem =
        Problem::new(Matrix::from_rows(&[[1.0], [0.0]]), [3.0, 2.0], Sparsity::MaxError(1.0))
            .unwrap();
    for (bounds, least) in [(Bounds::auto(), 2.0), (Bounds::symmetric(1.0), 4.0)] {
        let solution = solve(&problem.clone().with_bounds(bounds).unwrap()).unwrap();
        assert_eq!(solution.status, Status::Infeasible);
        assert!((solution.least_error.unwrap() - least).abs() < 1e-12 && !solution.is_feasible());
    }
}

#[test]
fn a_wide_ridge_problem_reports_its_least_error() {
    // With one row of ones and n columns, the least error is ρ/(2(n + ρ)).
    let problem =
        Problem::new(Matrix::from_fn(1, 600, |_, _| 1.0), [1.0], Sparsity::MaxError(0.1)).unwrap();
    let solution = solve(&problem.with_ridge(400.0).unwrap()).unwrap();
    assert!((solution.least_error.unwrap() - 0.2).abs() < 1e-8);
}

#[test]
fn a_fit_that_rounding_could_change_is_not_called_optimal() {
    let matrix = Matrix::from_rows(&[[0.3, 0.3], [0.7, 0.7 + 1e-12], [0.1, 0.1]]);
    let problem = Problem::new(matrix, [1.0, 2.0, 3.0], Sparsity::MaxNonzeros(2)).unwrap();
    let solution = solve(&problem.with_bounds(Bounds::none()).unwrap()).unwrap();
    assert_eq!(solution.status, Status::PrecisionLimit);
    assert!(solution.gap() > 0.0 && solution.gap() < 0.01);
}

#[test]
fn settings_that_cannot_work_are_refused() {
    let unbounded = endless().with_bounds(Bounds::none()).unwrap();
    assert!(Solver::new().algorithm(Algorithm::Paper).solve(&unbounded).is_err());
    assert!(Solver::new().gap(f64::NAN).solve(&unbounded).is_err());
}

#[test]
fn many_responses_come_in_order_and_a_bad_one_stands_alone() {
    let mut random = Generator::new(5);
    let (matrix, response) = random.data(20, 15, Flaw::Positive);
    let problem = Problem::new(matrix, response, Sparsity::MaxNonzeros(3)).unwrap();
    let problem = problem.with_bounds(Bounds::none().nonnegative()).unwrap();
    let responses =
        Matrix::from_fn(
            20,
            40,
            |_, col| if col == 7 { f64::NAN } else { random.between(0.0, 1.0) },
        );
    for threads in [1, 3] {
        let mut seen = 0;
        Solver::new().threads(threads).solve_many(&problem, &responses, |index, result| {
            let alone =
                problem.clone().with_response(responses.column(index)).and_then(|one| solve(&one));
            assert_eq!((index, result.is_err()), (seen, index == 7));
            assert_eq!(
                result.ok().map(|found| (found.status, found.support)),
                alone.ok().map(|found| (Status::Optimal, found.support))
            );
            seen += 1;
            if index == 30 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert_eq!(seen, 31);
    }
}
