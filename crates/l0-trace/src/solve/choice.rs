//! Which method solves a trace whose kernel, baseline and sparsity are settled.

use l0_core::proof::Floor;
use l0_core::{Error, Status};

use super::conclusion::conclude;
use super::{banded, dense, exact};
use crate::decay::Decay;
use crate::problem::budget::LONGEST;
use crate::problem::outcome::Deconvolution;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;
use crate::prove::answer::Answer;

/// With so few variables, the general solver is quick to do without a box.
const TINY: usize = 16;

pub(crate) fn solve(trace: &Trace, start: &[f64], watch: &Watch) -> Result<Deconvolution, Error> {
    let mut found = without_matrix(trace, start, watch);
    let leaves_more_to_prove = match found.solution.status {
        Status::Optimal | Status::GapLimit => false,
        // The suffix search is slow with no box, and tight only for the penalty form.
        Status::OptimalWithinBound => {
            let is_tiny = trace.variables() <= TINY && !watch.is_forced();
            is_tiny || trace.penalty().is_none()
        }
        _ if !trace.bounds().is_chosen() && found.solution.bound.is_none() => true,
        // Only the general solver can fit columns that are nearly dependent.
        status => status == Status::PrecisionLimit || trace.penalty().is_none(),
    };
    if leaves_more_to_prove && trace.variables() <= LONGEST && watch.stop().is_none() {
        dense::finish(trace, &mut found, watch)?;
    }
    Ok(found)
}

/// The exact method if the kernel suits it, and the suffix search for what that leaves open.
pub(crate) fn without_matrix(trace: &Trace, start: &[f64], watch: &Watch) -> Deconvolution {
    let (Some(decay), Some(sparsity)) = (Decay::of(trace), trace.sparsity()) else {
        return conclude(banded::solve(trace, start, Floor::ZERO, watch), trace, watch);
    };
    let exact = exact::solve(trace, &decay, sparsity, watch);
    // If the time has run out, the spikes that the estimates were made with are kept.
    let kept =
        || Answer { x: trace.penalty().map_or(vec![], |_| start.to_vec()), ..Answer::default() };
    let mut answer = exact.unwrap_or_else(kept);
    if decay.is_exact() && trace.ridge() == 0.0 && trace.admits(&answer.x) {
        answer.is_at_precision = trace.penalty().is_some();
    } else {
        let start =
            if watch.settings.start.is_some() || answer.x.is_empty() { start } else { &answer.x };
        answer = banded::solve(trace, start, answer.floor, watch);
    }
    conclude(answer, trace, watch)
}
