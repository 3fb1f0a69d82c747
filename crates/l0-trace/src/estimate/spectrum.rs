//! The noise under spikes too dense to be placed one by one.
//!
//! Spikes at random give a signal the power v·|K(f)|² + σ² at the frequency f, however many they
//! are. So σ² shows where the kernel K is weak. Whittle's likelihood finds v and σ².

use std::f64::consts::{PI, TAU};

use l0_core::kernels;

use super::draft::redundancy;

/// The frequencies that are looked at, and the most segments.
const FREQUENCIES: usize = 128;
const SEGMENTS: usize = 512;
/// A segment spans so many of the kernel's widths, and at least so many samples.
const WIDTHS: f64 = 32.0;
const SHORTEST: usize = 256;
/// The ratios of σ² to the kernel's highest power that are tried: from 1e-8, in such steps.
const RATIOS: std::ops::Range<i32> = -160..60;
const STEPS_PER_DECADE: f64 = 20.0;

/// σ², for signals of one length. `None` if they are silent.
pub(crate) fn white_floor(signals: &[&[f64]], kernel: &[f64]) -> Option<f64> {
    let samples = signals.first()?.len();
    let length = ((WIDTHS * redundancy(kernel)) as usize).max(SHORTEST).min(samples);
    let taper = |at: usize| (PI * (at as f64 + 0.5) / length as f64).sin().powi(2);
    let starts = || (0..=samples - length).step_by(length.div_ceil(4));
    let all = signals.iter().flat_map(|signal| starts().map(|start| &signal[start..][..length]));
    let every = (signals.len() * starts().count()).div_ceil(SEGMENTS);
    let (mut segments, mut weight) = (Vec::new(), 0.0);
    // A dead trace, or a muted part of one, says nothing of the noise.
    for segment in all.step_by(every).filter(|it| it.iter().any(|sample| sample.abs() > 0.0)) {
        let seen = || (0..length).filter(|&at| segment[at].is_finite());
        let mean = seen().map(|at| segment[at]).sum::<f64>() / seen().count() as f64;
        let mut tapered = vec![0.0; length];
        seen().for_each(|at| tapered[at] = taper(at) * (segment[at] - mean));
        weight += seen().map(|at| taper(at).powi(2)).sum::<f64>();
        segments.push(tapered);
    }

    let powers = Vec::from_iter((0..FREQUENCIES).map(|at| {
        let turn = TAU * 0.5 * (at as f64 + 0.5) / FREQUENCIES as f64;
        let angles = (0..length.max(kernel.len())).map(|at| (turn * at as f64).sin_cos());
        let (sines, cosines): (Vec<f64>, Vec<f64>) = angles.unzip();
        let power =
            |it: &[f64]| kernels::dot(it, &sines).powi(2) + kernels::dot(it, &cosines).powi(2);
        (segments.iter().map(|it| power(it)).sum::<f64>() / weight, power(kernel))
    }));
    let highest = powers.iter().map(|power| power.1).fold(0.0, f64::max);
    let fits = RATIOS.map(|step| {
        let ratio = highest * 10f64.powf(f64::from(step) / STEPS_PER_DECADE);
        let mean = |term: &dyn Fn(f64, f64) -> f64| {
            powers.iter().map(|&(seen, own)| term(seen, own + ratio)).sum::<f64>()
                / FREQUENCIES as f64
        };
        let scale = mean(&|seen, expected| seen / expected);
        (scale.ln() + mean(&|_, expected| expected.ln()), scale * ratio)
    });
    fits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).filter(|it| it.is_normal())
}
