//! The split's bound never exceeds the unsplit optimum.

use l0_oracle::{Generator, check_random_trace, combine, convolution_matrix};
use l0solve::*;

use crate::{priced, simulated};

#[test]
fn short_traces_agree_with_enumeration() {
    let windows = |seed| check_random_trace(seed).unwrap_or_else(|fault| panic!("{fault}"));
    let split = (0..500).filter(|&seed| windows(seed) > 1).count();
    assert!(split >= 25, "only {split} traces were split");
}

/// Too long to enumerate, and long enough to be cut with the paper's kernel.
#[test]
fn the_splits_bound_never_exceeds_the_unsplit_optimum() {
    let mut split = 0;
    for seed in 0..24 {
        let random = &mut Generator::new(seed);
        let truth = instances::Trace::with_spikes(60 + random.below(30), 2 + random.below(3), seed)
            .unwrap();
        let (signal, kernel) = (truth.signal(), truth.kernel());
        let mode = random.pick(&[Mode::Same, Mode::Full, Mode::Valid]);
        let sparsity = Sparsity::Penalty(random.between(0.15, 0.5));
        let bounds = Bounds::symmetric(truth.planted().bound());
        let bounds = if random.below(3) == 0 { bounds.nonnegative() } else { bounds };
        let ridge = random.pick(&[0.0, 0.0, 0.05]);

        let problem =
            Problem::new(convolution_matrix(kernel, signal.len(), mode), signal, sparsity).unwrap();
        let problem = problem.with_bounds(bounds.clone()).unwrap().with_ridge(ridge).unwrap();
        // The tree alone, with no help from the search under test.
        let tree = Solver::new().threads(1).without(Acceleration::Windows);
        let unsplit = tree.solve(&problem).unwrap();
        assert_eq!(unsplit.status, Status::Optimal);
        let trace = Trace::new(signal, kernel, mode).unwrap().with_sparsity(sparsity).unwrap();
        let trace = trace.with_bounds(bounds).unwrap().with_ridge(ridge).unwrap();
        for nodes in [10, 100, 1000, 20_000] {
            let solver = Solver::new().threads(1).node_limit(nodes);
            let solver =
                if seed % 3 == 0 { solver.without(Acceleration::Restraint) } else { solver };
            let found = solver.deconvolve(&trace).unwrap();
            let (solution, slack) = (&found.solution, 2e-9 * unsplit.objective);
            assert!(solution.lower_bound <= unsplit.objective + slack, "seed {seed}");
            assert!(solution.objective >= unsplit.objective - slack, "seed {seed}");
            split += usize::from(found.windows > 1 && solution.status.is_optimal());
        }
    }
    assert!(split >= 12, "only {split} proofs were split");
}

/// The signal is the fifth or sixth difference of a wide Gaussian: a few huge spikes fit it exactly.
#[test]
fn spikes_that_cancel_are_never_ruled_out() {
    for (width, order, padding) in [(13.0, 5, 0), (10.0, 6, 0), (13.0, 5, 420)] {
        let kernel =
            Vec::from_iter((-110..=110).map(|t| (-0.5 * (f64::from(t) / width).powi(2)).exp()));
        let mut signal = kernel.clone();
        for _ in 0..order {
            let padded = [&[0.0], &signal[..], &[0.0]].concat();
            signal = padded.windows(2).map(|pair| pair[1] - pair[0]).collect();
        }
        let norm = signal.iter().map(|sample| sample * sample).sum::<f64>().sqrt();
        signal.iter_mut().for_each(|sample| *sample /= norm);
        signal.extend(vec![0.0; padding]);
        let planted = 0.01 * f64::from(order + 1);
        let trace = Trace::new(signal, kernel, Mode::Full).unwrap();
        let trace = trace.with_sparsity(Sparsity::Penalty(0.01)).unwrap();
        let found = Solver::new().node_limit(20_000).deconvolve(&trace).unwrap().solution;
        let is_boxed = found.bound.is_some();
        assert!(found.lower_bound <= planted * (1.0 + 1e-6) || is_boxed, "{found:?}");
        assert!(padding > 0 || found.objective <= planted * (1.0 + 1e-6), "{found:?}");
    }
}

/// The ridge stands in for a box, with kernels of one lag and of several, sections, and gaps.
#[test]
fn the_bound_from_a_ridge_is_the_trees() {
    for seed in 0..16 {
        let random = &mut Generator::new(seed);
        let taps = random.pick(&[9, 21, 33]);
        let wave = |at: i32| f64::from(at - taps / 2) * 8.0 / f64::from(taps);
        let kernel = Vec::from_iter((0..taps).map(wave).map(|t| (2.0 * t).cos() / (1.0 + t * t)));
        let matrix = convolution_matrix(&kernel, 40 + kernel.len(), Mode::Full);
        let mut signal = Vec::from_iter(random.noise(matrix.rows()).iter().map(|it| 0.2 * it));
        for _ in 0..4 {
            let column = matrix.column(random.below(matrix.cols()));
            signal = combine(&signal, random.between(-2.0, 2.0), column);
        }
        let (price, ridge) = (Sparsity::Penalty(0.15), random.pick(&[0.02, 0.3]));
        let problem = Problem::new(matrix, &signal[..], price).unwrap().with_ridge(ridge).unwrap();
        let tree = Solver::new().threads(1).without(Acceleration::Windows).solve(&problem).unwrap();
        assert_eq!(tree.status, Status::Optimal);

        let trace = Trace::new(signal, kernel, Mode::Full).unwrap().with_ridge(ridge).unwrap();
        let trace = trace.with_sparsity(price).unwrap();
        let solver = Solver::new().threads(1).node_limit(u64::MAX);
        for solver in [solver.clone(), solver.without(Acceleration::Restraint)] {
            let found = solver.deconvolve(&trace).unwrap().solution;
            assert_eq!((found.status, &found.support), (Status::Optimal, &tree.support), "{seed}");
        }
    }
}

#[test]
fn no_box_is_chosen_for_one_who_wants_none() {
    let trace = priced(1000, 3).with_bounds(Bounds::none()).unwrap();
    let found = Solver::new().threads(1).node_limit(20_000).deconvolve(&trace).unwrap().solution;
    assert!(found.bound.is_none() && found.status != Status::OptimalWithinBound, "{found:?}");
    assert!(found.lower_bound > 0.0);
}

#[test]
fn the_stretches_in_doubt_make_up_the_gap() {
    let found = Solver::new().threads(1).node_limit(4000).deconvolve(&priced(2000, 1)).unwrap();
    let (solution, doubts) = (&found.solution, &found.in_doubt);
    assert_eq!(solution.status, Status::NodeLimit);
    let gap: f64 = doubts.iter().map(|doubt| doubt.gap).sum();
    assert!((solution.objective - solution.lower_bound - gap).abs() < 1e-6 * solution.objective);
    assert!(doubts.iter().map(|doubt| doubt.samples.len()).sum::<usize>() < 1000);
}

#[test]
fn the_other_forms_of_a_long_trace_reach_the_penalty_forms_optimum() {
    let solve = |trace: &Trace| Solver::new().deconvolve(trace).unwrap().solution;
    let with = |sparsity| solve(&simulated(700, 2).1.with_sparsity(sparsity).unwrap());
    let optimum = solve(&priced(700, 2));
    assert!(optimum.status.is_optimal());

    let cardinality = with(Sparsity::MaxNonzeros(optimum.support.len()));
    assert_eq!(cardinality.support, optimum.support);
    assert!(cardinality.gap() < 0.01 && cardinality.lower_bound <= optimum.error * (1.0 + 1e-12));

    let error = with(Sparsity::MaxError(1.001 * optimum.error));
    assert!(error.status.is_optimal() && error.error <= 1.001 * optimum.error);
    assert_eq!(error.objective, optimum.support.len() as f64);
}

#[test]
fn an_error_out_of_reach_is_infeasible() {
    let trace = Trace::new(vec![-1.0; 1000], [0.5, 1.0, 0.5], Mode::Same).unwrap();
    let trace = trace.with_bounds(Bounds::auto().nonnegative()).unwrap();
    let found = Solver::new().deconvolve(&trace.with_sparsity(Sparsity::MaxError(10.0)).unwrap());
    let solution = found.unwrap().solution;
    assert_eq!((solution.status, solution.least_error), (Status::Infeasible, Some(500.0)));
}
