//! Events between samples.

use l0_oracle::Generator;
use l0solve::*;

use crate::scenes::{Scene, normal};

fn echo(time: f64, phase: f64) -> f64 {
    (1.15 * time + phase).cos() * (-(time / 4.5).powi(2)).exp()
}

fn gaussian(time: f64, sigma: f64) -> f64 {
    (-0.5 * (time / sigma).powi(2)).exp()
}

fn noisy(samples: usize, sigma: f64, clean: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut random = Generator::new(samples as u64);
    let silence = Scene { places: vec![], signal: vec![0.0; samples] };
    silence.plus(|at| clean(at) + sigma * normal(&mut random)).signal
}

fn of_echoes(signal: Vec<f64>) -> Trace {
    Trace::new(signal, Vec::from_iter((-14..=14).map(|at| echo(at.into(), 0.0))), Mode::Same)
        .unwrap()
}

fn solve(trace: &Trace) -> Deconvolution {
    Solver::new().threads(1).node_limit(0).deconvolve(trace).unwrap()
}

/// The events, which must lie within `distance` of these `places`.
#[track_caller]
fn found_at(trace: &Trace, places: &[f64], distance: f64) -> Vec<Event> {
    let events = solve(trace).events.unwrap().list;
    let found = Vec::from_iter(events.iter().map(|it| it.position.value));
    let is_near = found.iter().zip(places).all(|(a, b)| (a - b).abs() <= distance);
    assert!(found.len() == places.len() && is_near, "{found:?}");
    events
}

#[test]
fn errors_are_as_small_as_they_can_be_and_are_stated_truly() {
    let places = Vec::from_iter((1..=150).map(|at| 60.0 * f64::from(at) + f64::from(at % 7) / 7.0));
    let signal = noisy(9100, 0.05, |at| places.iter().map(|it| gaussian(at - it, 3.0)).sum());
    let trace = Trace::of_shape(signal, Shape::Gaussian(Some(3.0))).unwrap();
    let events = found_at(&trace.with_events(Vary::default().with_width()), &places, 0.5);
    let misses = Vec::from_iter(events.iter().zip(&places).map(|(it, at)| it.position.value - at));
    let bound = 0.05 * (6.0 / std::f64::consts::PI.sqrt()).sqrt();
    assert!((misses.iter().map(|it| it * it).sum::<f64>() / 150.0).sqrt() < 1.2 * bound);
    let held = |miss: &dyn Fn(usize, &Event) -> (f64, f64)| {
        let pairs = events.iter().enumerate().map(|(at, it)| miss(at, it));
        pairs.filter(|(miss, error)| miss.abs() <= 1.96 * error).count()
    };
    let counts = [
        held(&|at, it| (misses[at], it.position.error)),
        held(&|_, it| (it.area.value - 3.0 * 2.506_628, it.area.error)),
        held(&|_, it| (it.width.value - 3.0 * 2.354_82, it.width.error)),
    ];
    assert!(counts.iter().all(|count| (135..149).contains(count)), "{counts:?}");
}

#[test]
fn thin_layers_are_resolved() {
    for (thickness, size) in [(2.1, -0.8), (2.75, 0.9), (4.3, 0.5), (5.5, -1.0)] {
        let clean = |at: f64| echo(at - 150.3, 0.0) + size * echo(at - 150.3 - thickness, 0.0);
        let trace = of_echoes(noisy(400, 0.01, clean)).with_events(Vary::default());
        found_at(&trace, &[150.3, 150.3 + thickness], 0.1);
    }
}

#[test]
fn echoes_keep_their_phases_through_clipping_and_an_offset() {
    let (places, phases, sizes) = ([100.4, 260.9, 430.2], [2.0, -0.7, 0.3], [30.0, 1.0, -4.0]);
    let clean =
        |at: f64| (0..3).map(|it| sizes[it] * echo(at - places[it], phases[it])).sum::<f64>();
    let signal =
        Vec::from_iter(noisy(600, 0.005, clean).iter().map(|it| 2.0 + it.clamp(-15.0, 15.0)));
    let events =
        found_at(&of_echoes(signal).with_preset(Preset::Ultrasound).unwrap(), &places, 0.05);
    assert!((events[0].amplitude.value - 30.0).abs() < 0.1, "{:?}", events[0].amplitude);
    let turned = events.iter().map(|it| it.phase.unwrap().value);
    assert!(turned.zip([2.0, -0.7, 0.3 - std::f64::consts::PI]).all(|(a, b)| (a - b).abs() < 0.1));
}

#[test]
fn an_inexact_shape_neither_shatters_the_strong_nor_loses_the_weak() {
    let warped = |time: f64| echo(0.93 * time + 0.004 * (time * time).min(400.0), 1.0);
    let signal = noisy(700, 0.05, |at| 100.0 * warped(at - 200.5) + 0.6 * warped(at - 500.2));
    let trace = of_echoes(signal);
    found_at(&trace.clone().with_events(Vary::default().with_phase()), &[200.5, 500.2], 1.5);
    let remarks = solve(&trace).remarks;
    assert!(
        matches!(remarks[..], [Remark::Shattered { first: ..200, last: 201.., .. }]),
        "{remarks:?}"
    );
}

#[test]
fn peaks_that_tail_or_front_are_each_whole() {
    let tailed = |time: f64, sigma: f64, tail: f64| {
        let delays = (0..200).map(|at| 0.05 * (f64::from(at) + 0.5));
        delays.map(|it| 0.05 * (-it).exp() * gaussian(time - tail * it, sigma)).sum::<f64>()
    };
    let peaks = [(200.0, 4.0, 6.0, 50.0), (245.0, 6.0, 5.0, 20.0), (600.0, 9.0, -12.0, 80.0)];
    let own = |at: f64, (place, sigma, tail, size): (f64, f64, f64, f64)| {
        size * tailed(at - place, sigma, tail)
    };
    let signal =
        noisy(900, 0.05, |at| 3.0 + at / 500.0 + peaks.map(|it| own(at, it)).iter().sum::<f64>());
    let tops = peaks.map(|peak| {
        let near = (-150..150).map(|at| peak.0 + 0.1 * f64::from(at));
        near.max_by(|&a, &b| own(a, peak).total_cmp(&own(b, peak))).unwrap()
    });
    let trace = Trace::of_shape(signal, Shape::Gaussian(None)).unwrap();
    let events = found_at(&trace.with_preset(Preset::Peaks).unwrap(), &tops, 0.2);
    for ((event, peak), top) in events.iter().zip(peaks).zip(tops) {
        assert!((event.area.value / (2.506_628 * peak.1 * peak.3) - 1.0).abs() < 0.01, "{event:?}");
        assert!((event.height.value / own(top, peak) - 1.0).abs() < 0.01, "{event:?}");
        assert!((event.tail.unwrap().value - peak.2).abs() < 0.6, "{event:?}");
    }
}

#[test]
fn every_shape_and_mode_counts_positions_as_for_a_spike() {
    let shapes = ["decay:9", "rise-decay:2,9", "ricker:12", "lorentzian:1.5", "step"];
    let named = shapes.map(|it| Trace::of_shape(vec![0.0; 300], it.parse().unwrap()).unwrap());
    let given = [Mode::Same, Mode::Full, Mode::Valid, Mode::Causal].map(|mode| {
        Trace::new(vec![0.0; 300], [0.0, -0.2, 1.0, 3.0, 2.0, -1.0, -0.4, 0.0], mode).unwrap()
    });
    for silent in named.iter().chain(&given) {
        let clean = silent.residual(&[80, 200], &[-2.0, -1.0]);
        let trace = silent.with_signal(noisy(300, 0.002, |at| clean[at as usize])).unwrap();
        let events = found_at(&trace.clone().with_events(Vary::default()), &[80.0, 200.0], 0.05);
        assert!((events[0].amplitude.value - 2.0).abs() < 0.02, "{:?}", silent.shape());
        assert_eq!(
            solve(&trace).solution.x(),
            solve(&trace.with_events(Vary::default())).solution.x()
        );
    }
}

#[test]
fn odd_signals_give_no_false_events() {
    let all = Vary::default().with_phase().with_width().with_tail();
    for signal in [vec![0.0; 50], noisy(500, 1e-80, |_| 0.0), vec![0.0], vec![f64::NAN, 0.0]] {
        found_at(
            &Trace::of_shape(signal, Shape::Gaussian(Some(2.0))).unwrap().with_events(all),
            &[],
            0.0,
        );
    }
}
