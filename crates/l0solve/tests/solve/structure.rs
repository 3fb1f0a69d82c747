//! Groups, equalities, least magnitudes, weights, fixed columns and shared supports.

use l0_oracle::{Flaw, Generator, STRUCTURED, check};
use l0solve::*;

fn problem(sparsity: Sparsity) -> Problem {
    let (matrix, response) = Generator::new(4).data(12, 6, Flaw::Positive);
    Problem::new(matrix, response, sparsity).unwrap()
}

#[test]
fn every_combination_agrees_with_enumeration() {
    let verdicts = (0..2800).map(|seed| l0_oracle::check_solve(STRUCTURED + seed).unwrap());
    let statuses: Vec<Status> = verdicts.collect();
    let count = |status| statuses.iter().filter(|&&it| it == status).count();
    assert!(count(Status::Optimal) > 1200 && count(Status::Infeasible) > 100);
    assert!(count(Status::PrecisionLimit) < 50, "{}", count(Status::PrecisionLimit));
}

#[test]
fn so_do_many_responses_all_sizes_and_resumed_searches() {
    let folder = tempfile::tempdir().unwrap();
    for seed in (0..150).map(|seed| STRUCTURED + seed) {
        l0_oracle::check_many(seed).unwrap();
        l0_oracle::check_all_sizes(seed).unwrap();
        l0_oracle::check_resume(seed, folder.path()).unwrap();
    }
}

#[test]
fn a_weight_of_two_counts_a_row_twice() {
    let plain = problem(Sparsity::MaxNonzeros(2));
    let twice = plain.on_rows(&Vec::from_iter((0..12).chain([0, 1]))).unwrap();
    let weights = Vec::from_iter((0..12).map(|row| if row < 2 { 2.0 } else { 1.0 }));
    let weighted = plain.clone().with_weights(&weights).unwrap();
    let expected = solve(&twice).unwrap();
    for problem in [weighted.clone(), weighted.with_response(plain.response()).unwrap()] {
        let found = solve(&problem).unwrap();
        assert_eq!(found.support, expected.support);
        assert!((found.objective / expected.objective - 1.0).abs() < 1e-10);
    }
}

#[test]
fn a_sum_that_the_slots_cannot_reach_is_refuted_at_once() {
    let (matrix, response) = Generator::new(1).data(30, 400, Flaw::Positive);
    let problem = Problem::new(matrix, response, Sparsity::MaxNonzeros(9)).unwrap();
    let problem = problem.with_bounds(Bounds::symmetric(0.1)).unwrap().with_sum(1.0).unwrap();
    let solution = solve(&problem).unwrap();
    assert_eq!((solution.status, solution.nodes), (Status::Infeasible, 1));
}

#[test]
fn a_convolution_keeps_its_constraints() {
    let entry =
        |row: usize, col: usize| [1.0, 0.5].get(row.wrapping_sub(col)).map_or(0.0, |it| *it);
    let response = [1.0, 0.5, 0.2, 0.1, 0.0, -0.3, 0.0];
    let problem = Problem::new(Matrix::from_fn(7, 6, entry), response, Sparsity::Penalty(0.001));
    let problem = problem.unwrap().with_bounds(Bounds::symmetric(2.0)).unwrap();
    let problem = problem.with_min_magnitude(0.4).unwrap();
    let solution = Solver::new().without(Acceleration::Restraint).solve(&problem).unwrap();
    assert_eq!((solution.status, check(&problem, &solution)), (Status::Optimal, Ok(())));
}

#[test]
fn a_checkpoint_belongs_to_its_constraints() {
    let folder = tempfile::tempdir().unwrap();
    let mut file = Checkpoint::new(folder.path().join("saved"));
    let plain = || problem(Sparsity::MaxNonzeros(2));
    Solver::new().solve_with_checkpoint(&plain().with_sum(1.0).unwrap(), &mut file).unwrap();
    for other in
        [Ok(plain()), plain().with_sum(2.0), plain().with_sum(1.0).unwrap().with_excluded([0])]
    {
        let refusal = Solver::new().solve_with_checkpoint(&other.unwrap(), &mut file).unwrap_err();
        assert!(refusal.to_string().contains("another problem"));
    }
}

#[test]
fn constraints_that_cannot_be_used_are_refused_by_name() {
    let plain = || problem(Sparsity::MaxNonzeros(2));
    let paper = Solver::new().algorithm(Algorithm::Paper);
    for (refused, name) in [
        (plain().with_groups([0, 1]).err(), "list of groups has 2 values"),
        (plain().with_max_per_group(1).err(), "needs groups"),
        (plain().with_sum(f64::NAN).err(), "sum"),
        (plain().with_equalities(&Matrix::from_rows(&[[1.0]]), &[1.0]).err(), "equality"),
        (plain().with_min_magnitude(-1.0).err(), "minimum magnitude"),
        (plain().with_weights(&[-1.0; 12]).err(), "got -1 for row 1"),
        (plain().with_included([6]).err(), "past the 6 columns"),
        (plain().with_included([1]).unwrap().with_excluded([1]).err(), "also excluded"),
        (paper.solve(&plain().with_sum(1.0).unwrap()).err(), "paper's method takes no groups, sum"),
    ] {
        let message = refused.unwrap().to_string();
        assert!(message.contains(name), "{message}");
    }
}
