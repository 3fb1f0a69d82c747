//! The exact method for one exponential, on traces too long to enumerate.

use l0_oracle::Generator;
use l0solve::*;

use crate::scenes::{Scene, taps};

/// The least cost of signed spikes, by trying every last spike for every end.
fn by_every_segment(signal: &[f64], tau: f64, price: f64) -> f64 {
    let seen = |at: usize| if signal[at].is_nan() { (0.0, 0.0) } else { (signal[at], 1.0) };
    let mut gains = vec![0.0f64];
    for end in 1..=signal.len() {
        let (mut cross, mut norm, mut best) = (0.0, 0.0, 0.0f64);
        for start in (0..end).rev() {
            (cross, norm) = (
                seen(start).0 + cross * (-1.0 / tau).exp(),
                seen(start).1 + norm * (-2.0 / tau).exp(),
            );
            best = best.max(gains[start] + 0.5 * cross * cross / norm - price);
        }
        gains.push(best);
    }
    (0..signal.len()).map(|at| 0.5 * seen(at).0.powi(2)).sum::<f64>() - gains[signal.len()]
}

#[test]
fn signed_spikes_are_those_of_the_plain_recursion() {
    for seed in 0..40 {
        let random = &mut Generator::new(seed);
        let (tau, price) =
            (random.pick(&[0.3, 2.0, 15.0, 400.0]), random.pick(&[0.002, 0.03, 0.5]));
        let gaps = random.pick(&[[1, 20], [100, 700]]);
        let mut signal = Scene::new(&format!("decay:{tau}"), 900, gaps, 0.1, seed).signal;
        (0..random.pick(&[0, 60])).for_each(|_| signal[random.below(900)] = f64::NAN);
        let trace = Trace::of_shape(&signal[..], Shape::Decay(Some(tau))).unwrap();
        let solution = Solver::new()
            .deconvolve(&trace.with_sparsity(Sparsity::Penalty(price)).unwrap())
            .unwrap()
            .solution;
        assert_eq!(solution.status, Status::Optimal);
        assert!(
            (solution.objective / by_every_segment(&signal, tau, price) - 1.0).abs() < 1e-10,
            "seed {seed}"
        );
    }
}

/// Cutting the kernel short takes the trace past the exact method, to the suffix search.
#[test]
fn positive_spikes_are_those_of_the_suffix_search() {
    for seed in 0..12 {
        let scene =
            Scene::new("decay:0.9", 500, [2, 60], 0.15, seed).plus(|at| 0.1 * (at / 9.0).sin());
        let solve = |kernel: &[f64]| {
            let trace = Trace::new(&scene.signal[..], kernel, Mode::Causal).unwrap();
            let trace = trace.with_bounds(Bounds::auto().nonnegative()).unwrap();
            Solver::new()
                .deconvolve(&trace.with_sparsity(Sparsity::Penalty(0.1)).unwrap())
                .unwrap()
                .solution
        };
        let kernel = taps("decay:0.9", 500);
        let (exact, searched) = (solve(&kernel), solve(&kernel[..14]));
        assert!(exact.nodes == 0 && searched.nodes > 0);
        assert_eq!((exact.status, searched.status), (Status::Optimal, Status::Optimal));
        assert_eq!(exact.support, searched.support);
    }
}

#[test]
fn the_other_forms_reach_the_penalty_forms_optimum() {
    let trace = Scene::new("decay:20", 5000, [3, 90], 0.2, 0).with_shape("decay:20");
    let solve = |sparsity| {
        Solver::new().deconvolve(&trace.clone().with_sparsity(sparsity).unwrap()).unwrap().solution
    };
    let optimum = solve(Sparsity::Penalty(0.3));
    for sparsity in
        [Sparsity::MaxNonzeros(optimum.support.len()), Sparsity::MaxError(optimum.error + 1e-6)]
    {
        let solution = solve(sparsity);
        assert_eq!((solution.status, &solution.support), (Status::Optimal, &optimum.support));
    }
}

#[test]
fn steps_are_found_exactly() {
    let scene = Scene::new("step", 2000, [40, 200], 0.1, 3);
    let found = scene.recovered_by(&scene.with_shape("step"));
    assert_eq!((found.solution.status, found.remarks), (Status::Optimal, vec![]));
}

#[test]
fn a_slow_exponential_that_is_cut_off_gives_its_spikes() {
    let scene = Scene::new("decay:150", 4000, [100, 400], 0.1, 4);
    let kernel = &taps("decay:150", 4000)[..1000];
    scene.recovered_by(&Trace::new(&scene.signal[..], kernel, Mode::Causal).unwrap());
}
