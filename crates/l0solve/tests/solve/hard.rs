//! Problems too large to enumerate, on which the perspective bound and the local search must show.

use l0_oracle::{Flaw, Generator, combine};
use l0solve::{Acceleration, Bounds, Matrix, Problem, Solver, Sparsity, Status};

/// Columns with a common part, and a response of `size` of them and this much noise.
fn planted(rows: usize, cols: usize, size: usize, noise: f64) -> Problem {
    let mut random = Generator::new(7);
    let common = random.noise(rows);
    let columns = Vec::from_iter((0..cols).map(|_| combine(&random.noise(rows), 0.7, &common)));
    let response = combine(&vec![0.0; rows], noise, &random.noise(rows));
    let response =
        columns.iter().step_by(cols / size).fold(response, |sum, it| combine(&sum, 1.0, it));
    let matrix = Matrix::from_fn(rows, cols, |row, col| columns[col][row]);
    let problem = Problem::new(matrix, response, Sparsity::MaxNonzeros(size));
    problem.and_then(|it| it.with_bounds(Bounds::none())).unwrap()
}

/// The least variance of `size` assets that sum to one.
fn portfolio(rows: usize, cols: usize, size: usize) -> Problem {
    let (matrix, _) = Generator::new(3).data(rows, cols, Flaw::None);
    let problem = Problem::new(matrix, vec![0.0; rows], Sparsity::MaxNonzeros(size));
    problem.and_then(|it| it.with_sum(1.0)?.with_bounds(Bounds::none().nonnegative())).unwrap()
}

#[test]
fn the_solver_turns_to_each_form_of_the_perspective_bound_where_the_others_stall() {
    let cases = [
        (planted(160, 80, 10, 3.0), Acceleration::StrongPerspective),
        (planted(900, 450, 8, 3.0), Acceleration::CheapPerspective),
        (portfolio(2000, 50, 8), Acceleration::StrongPerspective),
    ];
    for (case, (problem, form)) in cases.into_iter().enumerate() {
        let solver = Solver::new().threads(1).without(Acceleration::Curvature);
        let with = solver.clone().node_limit(100_000).solve(&problem).unwrap();
        assert_eq!(with.status, Status::Optimal, "{case}");
        let solver = solver.without(form).without(Acceleration::CheapPerspective);
        let without = solver.node_limit(2 * with.nodes).solve(&problem).unwrap();
        assert_eq!(without.status, Status::NodeLimit, "{case}");
        assert!(with.objective <= without.objective * (1.0 + 1e-9));
    }
}

#[test]
fn a_search_on_one_thread_repeats_exactly() {
    let problem = planted(160, 80, 10, 3.0);
    let [first, second] = [(); 2].map(|()| Solver::new().threads(1).solve(&problem).unwrap());
    assert_eq!((first.nodes, first.support), (second.nodes, second.support));
}

#[test]
fn a_hopeless_proof_leaves_time_for_a_better_x_that_keeps_the_rules() {
    let problem = portfolio(60, 200, 10).with_groups((0..200).map(|col| col % 10)).unwrap();
    let problem = problem.with_max_per_group(1).unwrap();
    let solver = Solver::new().threads(1).node_limit(6000);
    let explored = solver.solve(&problem).unwrap();
    let plain = solver.without(Acceleration::LocalSearch).solve(&problem).unwrap();
    assert!(explored.objective < 0.99 * plain.objective, "{explored:?} {plain:?}");
    let mut groups = Vec::from_iter(explored.support.iter().map(|col| col % 10));
    groups.sort_unstable();
    assert!(groups.is_sorted_by(|a, b| a < b));
    assert!((explored.coefficients.iter().sum::<f64>() - 1.0).abs() < 1e-11);
}

#[test]
fn one_node_is_enough_for_an_x_under_groups() {
    let problem = planted(80, 120, 4, 0.1).with_groups((0..120).map(|col| col / 3)).unwrap();
    for problem in [problem.clone(), problem.with_sum(4.0).unwrap()] {
        let solution = Solver::new().node_limit(1).solve(&problem).unwrap();
        assert!([0, 30, 60, 90].iter().all(|col| solution.support.contains(col)), "{solution:?}");
    }
}
