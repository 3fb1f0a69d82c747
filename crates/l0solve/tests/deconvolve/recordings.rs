//! Slow kernels, baselines, wrong kernels, coloured noise, gaps and clipping.

use std::ops::ControlFlow;

use l0_oracle::Generator;
use l0solve::*;

use crate::scenes::{Scene, normal, taps};

fn transients(seed: u64) -> Scene {
    Scene::new("decay:25", 2500, [3, 80], 0.1, seed)
}

fn echoes(seed: u64) -> Scene {
    Scene::new("ricker:18", 1200, [40, 80], 0.02, seed)
}

fn remarks(trace: &Trace) -> Vec<Remark> {
    Solver::new().node_limit(0).deconvolve(trace).unwrap().remarks
}

#[track_caller]
fn assert_near(found: f64, truth: f64, share: f64) {
    assert!((found / truth - 1.0).abs() < share, "{found} for {truth}");
}

#[test]
fn overlapping_transients_are_not_taken_for_noise() {
    let scene = transients(0);
    let cut = Trace::new(&scene.signal[..], &taps("decay:25", 2500)[..120], Mode::Causal).unwrap();
    for trace in [scene.with_shape("decay:25"), cut] {
        let found = scene.recovered_by(&trace);
        assert_near(found.noise.unwrap(), 0.1, 0.2);
        assert_eq!(found.remarks, []);
    }
}

#[test]
fn transients_that_the_kernel_only_resembles_are_not_taken_for_noise() {
    let scene = Scene::new("rise-decay:3,60", 6000, [20, 300], 0.03, 1);
    let found = Solver::new().deconvolve(&scene.with_shape("decay:45")).unwrap();
    let is_found = |&at: &usize| found.solution.support.iter().any(|it| (at..at + 5).contains(it));
    assert!(scene.places.iter().all(is_found) && found.noise.unwrap() < 0.15, "{:?}", found.noise);
}

#[test]
fn coloured_noise_gives_few_false_spikes_and_a_remark() {
    let scenes =
        [("decay:25", Scene::new("decay:25", 4000, [20, 150], 0.0, 2)), ("ricker:18", echoes(2))];
    for (shape, scene) in scenes {
        let (mut random, mut level) = (Generator::new(7), 0.0);
        let scene = scene.plus(|_| {
            level = 0.75 * level + 0.06 * normal(&mut random);
            level
        });
        assert_eq!(scene.recovered_by(&scene.with_shape(shape)).remarks, [Remark::NotWhite]);
    }
}

#[test]
fn noise_alone_is_remarked_on() {
    let mut random = Generator::new(3);
    let noise = Vec::from_iter((0..2000).map(|_| normal(&mut random)));
    assert_eq!(
        remarks(&Trace::of_shape(noise, Shape::Ricker(Some(12.0))).unwrap()),
        [Remark::Faint]
    );
}

#[test]
fn an_offset_is_remarked_on_and_can_be_fitted() {
    for offset in [0.2, -0.2, 1.0] {
        let scene = transients(4).plus(|_| offset);
        let trace = scene.with_shape("decay:25").with_bounds(Bounds::auto().nonnegative()).unwrap();
        for trace in [
            trace.clone(),
            trace.clone().with_noise(0.1).unwrap(),
            trace.clone().with_refined_kernel(),
        ] {
            let found = remarks(&trace);
            let is_named = matches!(found[..], [Remark::Offset(level)] if level * offset > 0.0);
            assert!(is_named, "{found:?} for {offset}");
        }
        let found = scene.recovered_by(&trace.with_baseline(Baseline::Constant));
        assert_near(found.baseline[0], offset, 0.15);
        assert_eq!((found.solution.status, found.remarks), (Status::Optimal, vec![]));
    }
}

#[test]
fn a_huge_fitted_offset_hides_no_spikes() {
    let scene = transients(4).plus(|_| 1e6);
    scene.recovered_by(&Trace::calcium(&scene.signal[..]).unwrap());
}

#[test]
fn a_drift_is_remarked_on_and_can_be_fitted() {
    let (bleaching, scene) = (|at: f64| 2.0 * (-at / 900.0).exp(), echoes(5));
    let scene = scene.plus(bleaching);
    let trace = scene.with_shape("ricker:18");
    assert_eq!(remarks(&trace.clone().with_baseline(Baseline::Constant)), [Remark::Drift]);
    let found = scene.recovered_by(&trace.with_baseline(Baseline::Drift));
    assert!(
        found
            .baseline
            .iter()
            .zip(0..)
            .all(|(level, at)| (level - bleaching(f64::from(at))).abs() < 0.02)
    );
}

#[test]
fn the_objective_is_that_of_the_reported_kernel_and_baseline() {
    let scene = transients(6).plus(|at| 1.0 + (at / 700.0).sin());
    let preset = Trace::calcium(&scene.signal[..]).unwrap();
    let counted = preset.clone().with_sparsity(Sparsity::MaxNonzeros(scene.places.len())).unwrap();
    for trace in [preset, counted] {
        let found = scene.recovered_by(&trace);
        assert_near(found.shape.unwrap().parameters()[0], 25.0, 0.1);
        let level = Vec::from_iter(
            scene.signal.iter().zip(&found.baseline).map(|(sample, level)| sample - level),
        );
        let plain = Trace::new(level, found.kernel.clone(), Mode::Causal).unwrap();
        let residual = plain.residual(&found.solution.support, &found.solution.coefficients);
        assert_near(residual.iter().map(|it| 0.5 * it * it).sum(), found.solution.error, 1e-9);
        assert_near(found.fitted(&trace)[99], scene.signal[99] - residual[99], 1e-9);
    }
}

#[test]
fn every_shape_is_estimated() {
    for text in ["decay:12", "rise-decay:2,14", "ricker:18", "gaussian:2.5"] {
        let (scene, truth) =
            (Scene::new(text, 1500, [30, 90], 0.02, 7), text.parse::<Shape>().unwrap());
        let found = scene.recovered_by(&scene.with_shape(truth.name())).shape.unwrap();
        found
            .parameters()
            .into_iter()
            .zip(truth.parameters())
            .for_each(|(a, b)| assert_near(a, b, 0.05));
    }
}

#[test]
fn a_kernel_of_the_wrong_width_draws_no_satellites_and_can_be_refined() {
    let scene = echoes(8);
    let (truth, rough) = (taps("ricker:18", 33), taps("ricker:20.5", 33));
    let trace = Trace::new(&scene.signal[..], &rough[..], Mode::Same).unwrap();
    let [Remark::WrongWidth(ratio)] = scene.recovered_by(&trace).remarks[..] else {
        panic!("no remark")
    };
    assert_near(ratio, 18.0 / 20.5, 0.02);

    let refined = scene.recovered_by(&trace.with_refined_kernel());
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let middle = &refined.kernel[(rough.len() - truth.len()) / 2..];
    assert_near(dot(middle, &truth), (dot(&rough, &rough) * dot(&truth, &truth)).sqrt(), 1e-3);
}

/// Five pairs of echoes, each with another phase or pitch, so that no one kernel fits them all.
#[test]
fn echoes_of_changing_shape_draw_no_crowds() {
    let pulse =
        |t: f64, phase: f64, width: f64| (1.25 * t + phase).cos() * (-(t / width).powi(2)).exp();
    let mut random = Generator::new(9);
    let centres = [100.0, 260.3, 410.7, 600.5, 770.2];
    let scene = Scene { places: vec![], signal: vec![0.0; 900] }.plus(|at| {
        let echo = |centre: &f64| {
            pulse(at - centre, *centre, 5.0) + 0.4 * pulse(0.8 * (at - centre - 7.0), 0.0, 6.0)
        };
        centres.iter().map(echo).sum::<f64>() + 0.003 * normal(&mut random)
    });
    let kernel = Vec::from_iter((-10..=10).map(|t| pulse(f64::from(t), 0.0, 4.0)));
    let found = Solver::new()
        .node_limit(0)
        .deconvolve(&Trace::new(scene.signal, kernel, Mode::Same).unwrap())
        .unwrap();
    let support = &found.solution.support;
    assert!(
        centres.iter().all(|centre| support.iter().any(|&at| (at as f64 - centre).abs() < 5.0))
    );
    assert!(support.len() <= 3 * 2 * centres.len() && !found.remarks.is_empty(), "{support:?}");
}

#[test]
fn missing_samples_are_left_out() {
    for (shape, mut scene) in [("decay:25", transients(10)), ("ricker:18", echoes(10))] {
        [0, 500, 501, 502, 1199].into_iter().for_each(|at| scene.signal[at] = f64::NAN);
        assert_eq!(scene.recovered_by(&scene.with_shape(shape)).remarks, [Remark::Missing(5)]);
    }
}

#[test]
fn clipping_is_remarked_on_and_can_be_masked() {
    let mut scene = echoes(11);
    scene.signal.iter_mut().for_each(|sample| *sample = sample.clamp(-0.8, 0.7));
    let clipped = scene.signal.iter().filter(|&&sample| sample == -0.8 || sample == 0.7).count();
    let trace = scene.with_shape("ricker:18");
    assert_eq!(remarks(&trace)[0], Remark::LooksClipped(clipped));
    for limits in [None, Some((-0.8, 0.7))] {
        let found = scene.recovered_by(&trace.clone().with_clipped_masked(limits).unwrap());
        assert_eq!(found.remarks, [Remark::Clipped(clipped)]);
    }
}

#[test]
fn many_traces_give_what_each_does_and_can_share_a_kernel() {
    let scenes = Vec::from_iter((20..25).map(transients));
    let signals =
        Matrix::from_fn(
            2500,
            5,
            |row, col| if col == 1 { f64::NAN } else { scenes[col].signal[row] },
        );
    let (solver, posed) = (Solver::new().threads(3), scenes[0].with_shape("decay"));
    let shared = solver.share_kernel(&posed, &signals).unwrap();
    assert_near(shared.shape().unwrap().parameters()[0], 25.0, 0.05);
    let mut seen = Vec::new();
    solver.deconvolve_many(&shared, &signals, |index, found| {
        let alone =
            shared.with_signal(signals.column(index)).and_then(|trace| solver.deconvolve(&trace));
        let [found, alone] = [found, alone].map(|it| it.ok().map(|it| it.solution.x()));
        assert_eq!(found, alone);
        seen.push((index, found.is_some()));
        ControlFlow::Continue(())
    });
    assert_eq!(seen, [(0, true), (1, false), (2, true), (3, true), (4, true)]);
}
