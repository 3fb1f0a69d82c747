//! The modes and the shapes.

use l0solve::*;

use crate::scenes::taps;

/// The expected values are those of `numpy.convolve`.
#[test]
fn the_modes_are_numpys() {
    let cases: [(&[f64], Mode, &[f64]); 5] = [
        (&[1.0, 2.0, 4.0], Mode::Causal, &[1.0, 2.0, 2.0, -4.0, -8.0, 3.0]),
        (&[0.0, 1.0, 2.0, 4.0], Mode::Full, &[0.0, 1.0, 2.0, 2.0, -4.0, -8.0, 3.0, 6.0, 12.0]),
        (&[0.0, 1.0, 2.0, 4.0], Mode::Same, &[1.0, 2.0, 2.0, -4.0, -8.0, 3.0]),
        (&[1.0, 2.0, 4.0], Mode::Same, &[2.0, 2.0, -4.0, -8.0, 3.0, 6.0]),
        (&[1.0, 2.0, 4.0], Mode::Valid, &[2.0, -4.0, -8.0, 3.0]),
    ];
    for (kernel, mode, signal) in cases {
        let trace = Trace::new(signal, kernel, mode).unwrap();
        assert_eq!(trace.variables(), 6);
        let residual = trace.residual(&[0, 2, 5], &[1.0, -2.0, 3.0]);
        assert_eq!(residual, vec![0.0; signal.len()], "{mode}");
    }
}

#[test]
fn every_shape_peaks_at_one_and_ends_when_it_has_faded() {
    for text in ["decay:7.5", "rise-decay:2,30", "rise-decay:0.2,0.5", "ricker:16", "gaussian:3"] {
        assert_eq!(text.parse::<Shape>().unwrap().to_string(), text);
        let kernel = taps(text, 10_000);
        assert_eq!(kernel.iter().copied().fold(0.0, f64::max), 1.0, "{text}");
        assert!(kernel[kernel.len() - 1].abs() < 1e-8, "{text}");
    }
}
