//! Joined recordings, baselines under peaks, and dense seismic lines.

use std::ops::ControlFlow;

use l0_oracle::Generator;
use l0solve::*;

use crate::scenes::{Scene, normal, taps};

fn solve(trace: &Trace) -> Deconvolution {
    Solver::new().threads(1).node_limit(0).deconvolve(trace).unwrap()
}

#[test]
fn steps_in_the_baseline_are_named_and_can_be_fitted() {
    for rise in [2.0, 0.5] {
        let scene = Scene::new("decay:12", 4500, [60, 160], 0.1, 1);
        let scene = scene.plus(|at| if (1500.0..3000.0).contains(&at) { rise } else { 0.0 });
        let trace = Trace::calcium(&scene.signal[..]).unwrap();
        let remarks = solve(&trace).remarks;
        // A slight rise is much like a spike, and may go unnamed.
        let is_named = match remarks[..] {
            [Remark::Step(1495..1505), Remark::Step(2995..3005)] => true,
            [Remark::Step(2995..3005)] => rise < 1.0,
            _ => false,
        };
        assert!(is_named, "{remarks:?} for {rise}");
        assert_eq!(scene.recovered_by(&trace.with_breaks([3000, 1500]).unwrap()).remarks, []);
    }
}

#[test]
fn a_drift_does_not_sink_under_peaks() {
    let peak = |time: f64, width: f64| (-0.5 * (time / width).powi(2)).exp();
    let mut random = Generator::new(2);
    let scene = Scene { places: vec![], signal: vec![0.0; 2000] }.plus(|at| {
        let dips = 8.0 * peak(at - 660.0, 3.0) + 6.0 * peak(at - 745.0, 6.0);
        600.0 * peak(at - 700.0, 7.0) + 500.0 * peak(at - 850.0, 16.0) - dips
            + 0.1 * normal(&mut random)
    });
    let trace = scene.with_shape("gaussian:10").with_bounds(Bounds::auto().nonnegative()).unwrap();
    let found = solve(&trace.with_baseline(Baseline::Drift));
    assert!(found.baseline.iter().all(|&level| level > -1.0));
}

#[test]
fn a_one_sided_kernel_that_is_centred_is_remarked_on() {
    let (scene, kernel) = (Scene::new("decay:5", 600, [40, 80], 0.05, 3), &taps("decay:5", 41));
    let remarks = |mode| solve(&Trace::new(&scene.signal[..], &kernel[..], mode).unwrap()).remarks;
    assert_eq!((remarks(Mode::Same), remarks(Mode::Causal)), (vec![Remark::OneSided(20)], vec![]));
}

#[test]
fn a_dense_line_shares_its_noise_and_is_fitted_down_to_it() {
    let scenes =
        Vec::from_iter((0..4).map(|seed| Scene::new("ricker:10", 500, [1, 3], 0.03, seed)));
    let posed = scenes[0].with_shape("ricker:10");
    assert_eq!(solve(&posed).remarks, [Remark::NotSparse]);

    let signals = Matrix::from_fn(500, 4, |row, col| scenes[col].signal[row]);
    let (posed, mut all) = (posed.with_preset(Preset::Seismic).unwrap(), Vec::new());
    Solver::new().node_limit(0).deconvolve_many(&posed, &signals, |_, found| {
        all.push(found.unwrap());
        ControlFlow::Continue(())
    });
    let (noise, spikes) = (all[0].noise.unwrap(), all[0].solution.support.len() as f64);
    assert!((noise / 0.03 - 1.0).abs() < 0.3, "{noise}");
    for found in &all {
        assert_eq!((found.noise, &found.remarks[..]), (Some(noise), &[Remark::Dense][..]));
        assert!((found.solution.support.len() as f64 / spikes - 1.0).abs() < 0.2);
        assert!(found.solution.error < 500.0 * 0.03 * 0.03);
    }
}

#[test]
fn the_seismic_preset_keeps_sparse_reflectors_sparse() {
    let scene = Scene::new("ricker:18", 1200, [40, 80], 0.02, 5);
    scene.recovered_by(&scene.with_shape("ricker").with_preset(Preset::Seismic).unwrap());
}
