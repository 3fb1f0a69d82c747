//! Checkpoints with their checksum made right, so that mutations reach the body and the search.
#![no_main]

use l0solve::{Bounds, Matrix, Problem, Solver, Sparsity};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let entry = |row: usize, col: usize| ((row * row + 1) as f64 * (col + 2) as f64).sin();
    let matrix = Matrix::from_fn(8, 10, entry);
    let response: Vec<f64> = (0..8).map(|row| entry(row, 3) + entry(row, 11)).collect();
    let solver = Solver::new().threads(1).node_limit(10);
    let mut problems = Vec::new();
    for sparsity in [Sparsity::MaxNonzeros(4), Sparsity::Penalty(0.01), Sparsity::MaxError(0.01)] {
        let plain = Problem::new(matrix.clone(), &response[..], sparsity).unwrap();
        let boxed = plain.clone().with_bounds(Bounds::symmetric(2.0)).unwrap();
        let grouped = boxed.clone().with_groups((0..10).map(|col| col / 2)).unwrap();
        let mixture = boxed.clone().with_sum(1.0).unwrap().with_min_magnitude(0.1).unwrap();
        problems.extend([plain, boxed, grouped, mixture]);
    }
    for problem in &problems {
        for reseal in [false, true] {
            if let Ok(found) = solver.resume_bytes(problem, bytes, reseal) {
                assert!(found.lower_bound <= found.objective);
                assert!(found.x().iter().all(|value| value.is_finite()));
            }
        }
    }
});
