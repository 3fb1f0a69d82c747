//! Bad input gets an error that names its cause.

use l0solve::*;

fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn a_bad_signal_or_kernel_is_refused() {
    assert_refused(Trace::new([1.0, 2.0], [0.0, 0.0], Mode::Same), "zero everywhere");
    assert_refused(Trace::new([1.0], [1.0, 2.0], Mode::Valid), "longer than the signal");
    assert_refused(Trace::new([1.0, f64::INFINITY, 2.0], [1.0], Mode::Full), "sample 2");
    assert_refused(Trace::new([1.0, 2.0], [1.0, f64::NAN], Mode::Full), "sample 2");
    assert_refused(Trace::new([f64::NAN; 2], [1.0], Mode::Full), "every sample is missing");
    assert_refused("decay:0".parse::<Shape>(), "number of samples");
    assert_refused("rise-decay:9,3".parse::<Shape>(), "shorter than the decay");
    assert_refused("ricker:3,4".parse::<Shape>(), "ricker[:PERIOD]");
    assert_refused(Trace::of_shape(vec![0.0; 50_000], Shape::Gaussian(Some(9e3))), "the limit is");
    assert_refused(Trace::new([], [1.0], Mode::Same), "empty");
    assert_refused(Trace::new([1e200], [1.0], Mode::Same), "rescale");
    assert_refused("circular".parse::<Mode>(), "same, full, valid or causal");
}

#[test]
fn settings_that_do_not_suit_the_trace_are_refused() {
    let trace = || Trace::new([1.0, 2.0, 3.0], [1.0, 1.0], Mode::Valid).unwrap();
    assert_refused(trace().with_sparsity(Sparsity::Penalty(-1.0)), "at least 0");
    assert_refused(trace().with_noise(0.0), "positive");
    assert_refused(
        trace().with_noise(1.0).unwrap().with_sparsity(Sparsity::MaxNonzeros(1)),
        "either",
    );
    assert_refused(
        trace().with_bounds(Bounds::none().with_upper_each(vec![1.0; 3])),
        "x has 4 in mode valid",
    );
    assert_refused(Solver::new().start([0.0; 3]).deconvolve(&trace()), "x has 4 in mode valid");
}
