//! How closely events between samples are placed, and how long that takes.

use std::f64::consts::PI;

use anyhow::Result;
use clap::Args;
use l0_oracle::Generator;
use l0solve::{Deconvolution, Mode, Solver, Trace, Vary};

use super::speed::normal;
use crate::markdown::{Table, duration, provenance};

/// The samples from one event, or one layer, to the next.
const SPACING: usize = 100;
/// A pulse is this many samples long on either side.
const HALF: i32 = 14;

#[derive(Args)]
pub struct Options {
    /// Events, or layers, in the trace of each row
    #[arg(long, default_value_t = 1000)]
    count: usize,
    /// The seed of the places and the noise
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

/// An echo with a period of 5.5 samples.
fn echo(time: f64, phase: f64) -> f64 {
    (2.0 * PI * time / 5.5 + phase).cos() * (-(time / 4.5).powi(2)).exp()
}

fn peak(time: f64, _: f64) -> f64 {
    (-0.5 * (time / 3.0).powi(2)).exp()
}

type Wave = fn(f64, f64) -> f64;

pub fn run(options: &Options) -> Result<()> {
    let (plain, random) = (Vary::default(), &mut Generator::new(options.seed));
    let scenes: [(&str, Wave, Vary, f64, bool); 6] = [
        ("Echoes, 20 dB", echo, plain, 20.0, false),
        ("Echoes of any phase, 20 dB", echo, plain.with_phase(), 20.0, false),
        ("Peaks, 20 dB", peak, plain, 20.0, false),
        ("Peaks of free width, 20 dB", peak, plain.with_width(), 20.0, false),
        ("Peaks of free width and tail, 40 dB", peak, plain.with_width().with_tail(), 40.0, false),
        ("Layers 2 to 6 samples thick, 30 dB", echo, plain, 30.0, true),
    ];
    let header =
        ["Scene", "Found / planted", "Error", "Over the bound", "Intervals that hold", "Time"];
    let mut table = Table::new(header);
    for (name, wave, vary, decibels, is_layer) in scenes {
        let mut planted = Vec::new();
        for index in 1..=options.count {
            let place = (index * SPACING) as f64 + random.between(0.0, 1.0);
            planted.push([place, 1.0, if vary.phase { random.between(-PI, PI) } else { 0.0 }]);
            let size = random.pick(&[-1.0, 1.0]) * random.between(0.5, 1.0);
            planted.extend(is_layer.then(|| [place + random.between(2.0, 6.0), size, 0.0]));
        }
        let sigma = 10f64.powf(-decibels / 20.0);
        let found = find(wave, vary, &planted, sigma, random)?;
        let events = found.events.unwrap_or_default().list;
        let (mut squares, mut held) = (0.0, 0);
        for &[place, ..] in &planted {
            let after = events.partition_point(|it| it.position.value < place);
            let near = events.iter().skip(after.saturating_sub(1)).take(2).map(|it| it.position);
            let off = |it: l0solve::Measured| ((it.value - place).abs(), it.error);
            let (off, error) =
                near.map(off).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::NAN, 0.0));
            (squares, held) = (squares + off * off, held + usize::from(off <= 1.96 * error));
        }
        let error = (squares / planted.len() as f64).sqrt();
        let is_bounded = !is_layer && !vary.tail;
        table.row([
            name.into(),
            format!("{} / {}", events.len(), planted.len()),
            format!("{error:.3}"),
            if is_bounded {
                format!("{:.2}", error / sigma / bound(wave, vary))
            } else {
                String::new()
            },
            format!("{:.0} %", 100.0 * held as f64 / planted.len() as f64),
            duration(found.solution.elapsed.as_secs_f64()),
        ]);
    }
    println!("{}\n{table}", provenance());
    Ok(())
}

/// `planted` holds each event's place, amplitude and phase.
fn find(
    wave: Wave,
    vary: Vary,
    planted: &[[f64; 3]],
    sigma: f64,
    random: &mut Generator,
) -> Result<Deconvolution> {
    let samples = planted.last().map_or(0, |last| last[0] as usize) + SPACING;
    let mut signal = Vec::from_iter((0..samples).map(|_| sigma * normal(random)));
    for &[place, size, phase] in planted {
        let near = signal.iter_mut().enumerate().skip(place as usize - SPACING / 2).take(SPACING);
        near.for_each(|(at, sample)| *sample += size * wave(at as f64 - place, phase));
    }
    let kernel = Vec::from_iter((-HALF..=HALF).map(|at| wave(at.into(), 0.0)));
    let trace = Trace::new(signal, kernel, Mode::Same)?.with_events(vary);
    Ok(Solver::new().threads(1).node_limit(0).deconvolve(&trace)?)
}

/// The Cramér–Rao bound on the deviation of a position, for unit noise. The waves are even, so of the
/// other unknowns only the phase, which is odd, bears on it.
fn bound(wave: Wave, vary: Vary) -> f64 {
    let slopes = (-HALF..=HALF).map(f64::from).map(|time| {
        [[1e-4, 0.0], [0.0, 1e-4]].map(|[later, turned]| {
            (wave(time + later, turned) - wave(time - later, -turned)) / 2e-4
        })
    });
    let sum = |a: usize, b: usize| slopes.clone().map(|it| it[a] * it[b]).sum::<f64>();
    (sum(0, 0) - if vary.phase { sum(0, 1).powi(2) / sum(1, 1) } else { 0.0 }).sqrt().recip()
}
