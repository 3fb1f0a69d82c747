//! Quadratic forms and complex data.

use l0solve::*;

fn form(rows: &[[f64; 2]; 2], linear: [f64; 2], most: usize) -> Result<Problem, Error> {
    Problem::quadratic(Matrix::from_rows(rows), linear, Sparsity::MaxNonzeros(most))
}

#[test]
fn both_agree_with_enumeration_under_any_constraints() {
    let folder = tempfile::tempdir().unwrap();
    for (check, count) in
        [(l0_oracle::check_quadratic as fn(_, _) -> _, 1200), (l0_oracle::check_complex, 500)]
    {
        let statuses = Vec::from_iter(
            (0..count).map(|seed| check(seed, folder.path()).unwrap_or_else(|it| panic!("{it}"))),
        );
        let share =
            |status| statuses.iter().filter(|&&it| it == status).count() as f64 / count as f64;
        assert!(share(Status::Optimal) > 0.45, "{}", share(Status::Optimal));
        assert!(share(Status::PrecisionLimit) < 0.02, "{}", share(Status::PrecisionLimit));
    }
}

#[test]
fn a_form_must_be_symmetric_and_semidefinite_beyond_rounding() {
    for (rows, cause) in [
        ([[1.0, 0.5], [0.4, 1.0]], "not symmetric"),
        ([[1.0, 1.000001], [1.000001, 1.0]], "semidefinite"),
        ([[0.0, 0.1], [0.1, 1.0]], "semidefinite"),
        ([[1e-9, 0.0], [0.0, -1e-12]], "semidefinite"),
    ] {
        assert!(form(&rows, [0.0; 2], 1).unwrap_err().to_string().contains(cause), "{rows:?}");
    }
    assert!(form(&[[1.0, 1.0 + 1e-12], [1.0, 1.0]], [0.0; 2], 1).is_ok());
}

#[test]
fn a_riskless_asset_needs_limits_or_a_ridge() {
    let problem = form(&[[2.0, 0.0], [0.0, 0.0]], [1.0, 0.2], 2).unwrap();
    assert!(solve(&problem).unwrap_err().to_string().contains("outside its range"));
    let budget = problem.clone().with_bounds(Bounds::none().nonnegative()).unwrap().with_sum(1.0);
    for (problem, x, objective) in
        [(budget, [0.4, 0.6], -0.36), (problem.with_ridge(2.0), [0.25, 0.1], -0.135)]
    {
        let found = solve(&problem.unwrap()).unwrap();
        assert_eq!((found.status, found.gap()), (Status::Optimal, 0.0));
        assert!((found.objective - objective).abs() < 1e-12, "{found:?}");
        assert!(found.x().iter().zip(x).all(|(found, x)| (found - x).abs() < 1e-6), "{found:?}");
    }
}

#[test]
fn the_gap_is_relative_to_the_form_and_not_to_its_least_squares() {
    // Together the first two would gain a million, so the least squares are that far above zero.
    let near = 1.0 - 1e-6;
    let entry = |row: usize, col: usize| match (row, col) {
        (0, 1) | (1, 0) => -near,
        _ => f64::from(row == col),
    };
    let linear = [1.0, 1.0, 1.00001, 0.5];
    let problem =
        Problem::quadratic(Matrix::from_fn(4, 4, entry), linear, Sparsity::MaxNonzeros(1));
    let solver = Solver::new().without(Acceleration::Heuristic).start([1.0, 0.0, 0.0, 0.0]);
    let found = solver.solve(&problem.unwrap()).unwrap();
    assert_eq!((found.status, found.support), (Status::Optimal, vec![2]));
}
