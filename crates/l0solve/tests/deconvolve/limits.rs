//! Limits, cancellation and threads.

use std::time::Duration;

use l0solve::*;

use crate::{priced, simulated};

#[test]
fn threads_do_not_change_the_result() {
    let trace = priced(1500, 5);
    let [one, three] = [1, 3].map(|threads| {
        let mut found = Solver::new().threads(threads).gap(0.005).deconvolve(&trace).unwrap();
        found.solution.elapsed = Duration::ZERO;
        found
    });
    assert!(one.solution.gap() <= 0.005 && one.windows > 20);
    assert_eq!(one, three);
}

#[test]
fn a_node_limit_is_kept_and_more_nodes_raise_the_bound() {
    let trace = priced(1500, 6);
    let bounds = [0, 500, 5000].map(|limit| {
        let solution =
            Solver::new().threads(3).node_limit(limit).deconvolve(&trace).unwrap().solution;
        assert!(solution.nodes <= limit);
        solution.lower_bound
    });
    assert!(bounds.is_sorted_by(|a, b| a < b), "{bounds:?}");
}

#[test]
fn every_form_stops_when_told_to() {
    let cancel = Cancel::new();
    cancel.cancel();
    let solvers = [
        (Solver::new().time_limit(Duration::ZERO), Status::TimeLimit),
        (Solver::new().cancel(cancel), Status::Interrupted),
    ];
    let trace = simulated(3000, 7).1;
    let forms = [Sparsity::Penalty(0.1), Sparsity::MaxNonzeros(100), Sparsity::MaxError(20.0)];
    let stated = forms.map(|sparsity| trace.clone().with_sparsity(sparsity).unwrap());
    let long_kernel = Trace::new(vec![1.0; 9000], vec![1.0; 4000], Mode::Same).unwrap();
    for trace in stated.iter().chain([&trace, &long_kernel]) {
        for (solver, status) in &solvers {
            let solution = solver.deconvolve(trace).unwrap().solution;
            assert_eq!((solution.status, solution.nodes), (*status, 0));
            assert!(solution.lower_bound <= solution.objective);
        }
    }
}

#[test]
fn a_callback_can_cancel_a_proof_that_would_not_end() {
    let cancel = Cancel::new();
    let solver = Solver::new().node_limit(u64::MAX).cancel(cancel.clone());
    let solver = solver.on_progress(move |progress| {
        if progress.lower_bound > 0.0 {
            cancel.cancel();
        }
    });
    let trace = simulated(3000, 8).1.with_sparsity(Sparsity::Penalty(0.02)).unwrap();
    let found = solver.deconvolve(&trace).unwrap();
    assert_eq!(found.solution.status, Status::Interrupted);
    assert!(found.solution.lower_bound > 0.0 && !found.in_doubt.is_empty());
}

#[test]
fn the_budget_of_spikes_holds_whenever_the_time_runs_out() {
    // Close spikes of opposite sign outgrow the first box, which is then widened.
    let mut x = [0.0; 600];
    (10..590).step_by(20).for_each(|at| (x[at], x[at + 1]) = (1.0, -0.9));
    let kernel = [0.3, 0.8, 1.0, 0.8, 0.3];
    let signal = x.windows(5).map(|near| near.iter().zip(kernel).map(|(x, tap)| x * tap).sum());
    let trace = Trace::new(Vec::from_iter(signal), kernel, Mode::Valid).unwrap();
    let trace = trace.with_sparsity(Sparsity::MaxNonzeros(9)).unwrap();
    for microseconds in (0..4000).step_by(20) {
        let solver = Solver::new().threads(1).time_limit(Duration::from_micros(microseconds));
        assert!(solver.deconvolve(&trace).unwrap().solution.support.len() <= 9);
    }
}

#[test]
fn a_hopeless_proof_is_given_up_alike_on_any_threads_and_loses_no_spike() {
    let trace = simulated(3000, 8).1.with_sparsity(Sparsity::Penalty(0.01)).unwrap();
    let [one, three] = [1, 3].map(|it| Solver::new().threads(it).deconvolve(&trace).unwrap());
    let [first, second] = [&one, &three].map(|it| (it.solution.lower_bound, it.solution.x()));
    assert_eq!(first, second);
    assert_eq!(one.solution.status, Status::NodeLimit);
    assert!(one.remarks.contains(&Remark::Unproven) && one.solution.nodes < 5_000_000);
    let unproven = Solver::new().node_limit(0).deconvolve(&trace).unwrap();
    assert!(one.solution.objective <= unproven.solution.objective);
    assert!(!unproven.remarks.contains(&Remark::Unproven));
}
