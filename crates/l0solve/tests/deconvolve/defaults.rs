//! The noise estimate, and the penalty that follows from it.

use l0solve::*;

use crate::scenes::Scene;
use crate::simulated;

fn without_proof(trace: &Trace) -> Deconvolution {
    Solver::new().node_limit(0).deconvolve(trace).unwrap()
}

#[test]
fn the_noise_is_estimated_and_most_spikes_are_found() {
    let (truth, trace) = simulated(4000, 0);
    let (planted, found) = (truth.planted(), without_proof(&trace));
    assert!((found.noise.unwrap() / planted.sigma() - 1.0).abs() < 0.05, "{:?}", found.noise);
    let support = &found.solution.support;
    let hits = support.iter().filter(|index| planted.support().contains(index)).count();
    assert!(10 * hits >= 8 * support.len().max(planted.support().len()));
}

#[test]
fn the_default_does_not_depend_on_units() {
    let (truth, trace) = simulated(1500, 1);
    let scale = |values: &[f64], by: f64| values.iter().map(|v| by * v).collect::<Vec<_>>();
    let scaled = Trace::new(scale(truth.signal(), 3e-9), scale(truth.kernel(), 7e4), Mode::Full);
    let (plain, scaled) = (without_proof(&trace), without_proof(&scaled.unwrap()));
    assert_eq!(plain.solution.support, scaled.solution.support);
    assert!((scaled.penalty.unwrap() / plain.penalty.unwrap() / 9e-18 - 1.0).abs() < 1e-6);
}

#[test]
fn a_stated_noise_sets_the_penalty() {
    let (truth, trace) = simulated(1000, 2);
    let louder = 3.0 * truth.planted().sigma();
    let estimated = without_proof(&trace);
    let stated = without_proof(&trace.with_noise(louder).unwrap());
    assert_eq!(stated.noise, Some(louder));
    assert!(stated.penalty.unwrap() > 5.0 * estimated.penalty.unwrap());
}

#[test]
fn noise_alone_gives_hardly_a_spike() {
    let (truth, trace) = simulated(3000, 3);
    let noise = trace.residual(truth.planted().support(), truth.planted().coefficients());
    let found = without_proof(&Trace::new(noise, truth.kernel(), Mode::Same).unwrap());
    assert!(found.solution.support.len() <= 1);
}

#[test]
fn a_signal_with_no_noise_is_recovered_exactly() {
    let (truth, trace) = simulated(600, 4);
    let noise = trace.residual(truth.planted().support(), truth.planted().coefficients());
    let clean: Vec<f64> = truth.signal().iter().zip(noise).map(|(y, noise)| y - noise).collect();
    let found = Solver::new().deconvolve(&Trace::new(clean, truth.kernel(), Mode::Full).unwrap());
    assert_eq!(found.unwrap().solution.support, truth.planted().support());
}

#[test]
fn silence_has_no_spikes() {
    let trace = Trace::new(vec![0.0; 500], [1.0, 2.0], Mode::Same).unwrap();
    let solution = Solver::new().deconvolve(&trace).unwrap().solution;
    assert_eq!((solution.status, solution.support.len()), (Status::Optimal, 0));
}

/// The first local search leaves a pair of 5.4 here, where the optimum has no spike over 3.2.
#[test]
fn spikes_that_only_trap_the_local_search_do_not_widen_the_box() {
    let found = Solver::new().deconvolve(&simulated(1000, 51).1).unwrap().solution;
    let tallest = found.coefficients.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    assert!(found.status.is_optimal());
    assert!(found.bound.is_none_or(|bound| bound < 1.6 * tallest), "{:?}", found.bound);
}

#[test]
fn the_default_has_its_priors_ridge_and_needs_no_box() {
    let (truth, trace) = simulated(2000, 5);
    let (found, planted) = (Solver::new().deconvolve(&trace).unwrap(), truth.planted());
    let squares: f64 = planted.coefficients().iter().map(|x| x * x).sum();
    let implied = planted.sigma().powi(2) * planted.support().len() as f64 / squares;
    assert!((found.ridge / implied - 1.0).abs() < 0.2, "{} for {implied}", found.ridge);
    assert_eq!((found.solution.status, found.solution.bound), (Status::Optimal, None));

    let stated = [
        trace.clone().with_ridge(0.0).unwrap(),
        trace.with_sparsity(Sparsity::Penalty(0.1)).unwrap(),
        Scene::new("decay:20", 1000, [20, 80], 0.1, 0).with_shape("decay:20"),
    ];
    assert_eq!(stated.map(|trace| without_proof(&trace).ridge), [0.0; 3]);
}

#[test]
fn the_ridge_does_not_shatter_a_giant() {
    let scene = Scene::new("gaussian:6", 12_000, [70, 120], 0.1, 1);
    let giant = scene.places[50] as f64;
    let scene = scene.plus(|at| 300.0 * (-0.5 * ((at - giant) / 6.0).powi(2)).exp());
    let support = without_proof(&scene.with_shape("gaussian:6")).solution.support;
    assert_eq!(support.iter().filter(|&&at| (at as f64 - giant).abs() < 30.0).count(), 1);
}
