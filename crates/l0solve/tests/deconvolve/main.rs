//! Deconvolution: its bounds against exact optima, its defaults, and its limits.

mod bounds;
mod decay;
mod defaults;
mod events;
mod input;
mod kernels;
mod limits;
mod recordings;
mod scenes;
mod sections;

use instances::PenaltyRule;
use l0solve::{Mode, Sparsity, Trace};

/// A simulated trace, and the same as a problem with no sparsity stated.
fn simulated(samples: usize, seed: u64) -> (instances::Trace, Trace) {
    let truth = instances::Trace::new(samples, seed).unwrap();
    let trace = Trace::new(truth.signal(), truth.kernel(), Mode::Full).unwrap();
    (truth, trace)
}

/// A simulated trace with the penalty of the paper's authors.
fn priced(samples: usize, seed: u64) -> Trace {
    let (truth, trace) = simulated(samples, seed);
    trace.with_sparsity(Sparsity::Penalty(truth.planted().penalty(PenaltyRule::Authors))).unwrap()
}
