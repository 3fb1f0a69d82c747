//! Files that are resumed from for good, and files that are refused.

use std::fs;
use std::path::Path;

use l0_oracle::{Generator, check};
use l0solve::*;

/// The problem of [`stored`]. Small integers, so it has the same bits on every platform.
fn problem() -> Problem {
    let entry = |row: usize, col: usize| ((row * row * (col + 3) + 5 * col + row) % 23) as f64;
    let matrix = Matrix::from_fn(14, 10, |row, col| entry(row, col) - 9.0);
    let response: Vec<f64> = (0..14).map(|row| (row * row * row % 17) as f64 - 6.0).collect();
    Problem::new(matrix, response, Sparsity::Penalty(2.0)).unwrap()
}

/// Saved in format version 1 after 9 nodes, before the optimum was found. Never write it again.
fn stored() -> Vec<u8> {
    fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata/version-1.checkpoint")).unwrap()
}

fn resume(solver: &Solver, problem: &Problem, path: &Path) -> Result<Solution, Error> {
    solver.solve_with_checkpoint(problem, &mut Checkpoint::new(path))
}

/// The message, after checking that it names the file and that nothing was written.
fn refusal(solver: &Solver, problem: &Problem, bytes: &[u8]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.checkpoint");
    fs::write(&path, bytes).unwrap();
    let message = resume(solver, problem, &path).unwrap_err().to_string();
    assert!(message.contains("mine.checkpoint"), "{message}");
    assert_eq!(fs::read(path).unwrap(), bytes);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    message
}

#[test]
fn a_version_1_file_resumes_to_the_optimum() {
    let folder = tempfile::tempdir().unwrap();
    let mut file = Checkpoint::new(folder.path().join("old.checkpoint"));
    fs::write(file.path(), stored()).unwrap();
    let saved = Solver::new().node_limit(0).solve_with_checkpoint(&problem(), &mut file).unwrap();
    assert_eq!((saved.status, file.resumed_nodes()), (Status::NodeLimit, Some(9)));
    check(&problem(), &saved).unwrap();

    let solution = Solver::new().solve_with_checkpoint(&problem(), &mut file).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    assert!(solution.objective < saved.objective);
    check(&problem(), &solution).unwrap();
}

#[test]
fn a_file_of_1_1_with_constraints_resumes_to_the_optimum() {
    let folder = tempfile::tempdir().unwrap();
    let mut file = Checkpoint::new(folder.path().join("old.checkpoint"));
    let stored = include_bytes!("../../../../testdata/version-1-constrained.checkpoint");
    fs::write(file.path(), stored).unwrap();
    let problem = problem().with_sum(1.0).unwrap().with_min_magnitude(0.5).unwrap();
    let solution = Solver::new().solve_with_checkpoint(&problem, &mut file).unwrap();
    assert_eq!((solution.status, file.resumed_nodes()), (Status::Optimal, Some(14)));
    check(&problem, &solution).unwrap();
}

#[test]
fn every_changed_or_missing_byte_is_refused() {
    let (solver, problem, bytes) = (Solver::new(), problem(), stored());
    for at in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[at] ^= 1 << (at % 8);
        let expected = match at {
            0..20 => "not an l0solve checkpoint",
            20..24 => "version",
            _ => "damaged",
        };
        assert!(refusal(&solver, &problem, &changed).contains(expected));
        refusal(&solver, &problem, &bytes[..at]);
    }
    assert!(refusal(&solver, &problem, &[&bytes[..], b"\n"].concat()).contains("damaged"));
}

#[test]
fn any_change_to_the_problem_is_refused() {
    let mut response = problem().response().to_vec();
    response[13] = response[13].next_up();
    let mut entries = problem().matrix().as_column_major().to_vec();
    entries[139] = entries[139].next_up();
    let matrix = Matrix::from_column_major(14, 10, entries).unwrap();
    for other in [
        problem().with_response(response),
        Problem::new(matrix, problem().response(), problem().sparsity()),
        problem().with_sparsity(Sparsity::Penalty(2.5)),
        problem().with_sparsity(Sparsity::MaxError(2.0)),
        problem().with_bounds(Bounds::none()),
        problem().with_bounds(Bounds::auto().nonnegative()),
        problem().with_ridge(1e-9),
    ] {
        assert!(refusal(&Solver::new(), &other.unwrap(), &stored()).contains("another problem"));
    }
    let paper = Solver::new().algorithm(Algorithm::Paper);
    assert!(refusal(&paper, &problem(), &stored()).contains("algorithm"));
}

#[test]
fn nonsense_under_a_right_checksum_never_panics() {
    let (mut random, solver, problem) = (Generator::new(7), Solver::new().threads(1), problem());
    let numbers = [0.0, -1.0, 1e-300, 1e300, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];
    let (original, mut accepted) = (stored(), 0);
    for _ in 0..3000 {
        let mut bytes = original.clone();
        for _ in 0..=random.below(3) {
            let at = 56 + random.below(bytes.len() - 64);
            match random.below(3) {
                0 => bytes[at..at + 8].copy_from_slice(&random.pick(&numbers).to_le_bytes()),
                1 => bytes[at] = random.below(24) as u8,
                _ => bytes[at] = random.below(256) as u8,
            }
        }
        accepted += usize::from(solver.resume_bytes(&problem, &bytes, true).is_ok());
    }
    assert!((100..2900).contains(&accepted), "{accepted}");
}

#[test]
fn a_path_that_cannot_be_used_is_an_error_before_the_search() {
    let folder = tempfile::tempdir().unwrap();
    let error = |path: &Path| resume(&Solver::new(), &problem(), path).unwrap_err().to_string();
    assert!(error(folder.path()).contains("not a file"));
    assert!(error(&folder.path().join("missing/file")).contains("cannot be written"));
}

#[test]
fn refused_settings_leave_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, unbounded) = (folder.path().join("new"), problem().with_bounds(Bounds::none()));
    let paper = Solver::new().algorithm(Algorithm::Paper);
    assert!(resume(&paper, &unbounded.unwrap(), &path).is_err() && !path.exists());
}

#[test]
fn a_failed_save_is_reported_beside_the_solution() {
    let folder = tempfile::tempdir().unwrap();
    let mut file = Checkpoint::new(folder.path().join("search.checkpoint"));
    let (cancel, doomed) = (Cancel::new(), folder.path().to_owned());
    let solver = Solver::new().threads(1).cancel(cancel.clone()).on_progress(move |_| {
        let _ = fs::remove_dir_all(&doomed);
        cancel.cancel();
    });
    let hard = instances::Instance::deconvolution(100, 20, 1).unwrap();
    let problem = hard.problem(instances::Formulation::Cardinality);
    let solution = solver.solve_with_checkpoint(&problem, &mut file).unwrap();
    assert!(solution.status == Status::Interrupted && solution.is_feasible());
    assert!(file.save_error().unwrap().to_string().contains("cannot be written"));
}
