//! Which method solves a trace whose kernel, baseline and sparsity are settled.

use l0_core::{Error, Status};

use super::claim::Claim;
use super::{banded, dense, exact};
use crate::decay::Decay;
use crate::problem::budget::LONGEST;
use crate::problem::outcome::Deconvolution;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;

pub(crate) fn solve(trace: &Trace, start: &[f64], watch: &Watch) -> Result<Deconvolution, Error> {
    let mut found = without_matrix(trace, start, watch);
    let leaves_more_to_prove = match found.solution.status {
        Status::Optimal | Status::GapLimit => false,
        // The suffix search is slow with no box, and tight only for the penalty form.
        Status::OptimalWithinBound => !trace.bounds().is_chosen() || trace.penalty().is_none(),
        _ => trace.penalty().is_none(),
    };
    if leaves_more_to_prove && trace.variables() <= LONGEST && watch.stop().is_none() {
        dense::finish(trace, &mut found, watch)?;
    }
    Ok(found)
}

/// The exact method if the kernel suits it, and the suffix search for what that leaves open.
pub(crate) fn without_matrix(trace: &Trace, start: &[f64], watch: &Watch) -> Deconvolution {
    let (Some(decay), Some(sparsity)) = (Decay::of(trace), trace.sparsity()) else {
        return banded::solve(trace, start, 0.0, watch).conclude(trace, watch);
    };
    let claim = exact::solve(trace, &decay, sparsity, watch).unwrap_or_else(|| Claim::empty(trace));
    if decay.is_exact() && trace.admits(&claim.x) {
        return Claim { is_at_precision: trace.penalty().is_some(), ..claim }
            .conclude(trace, watch);
    }
    let start = if watch.settings.start.is_some() { start } else { &claim.x };
    banded::solve(trace, start, claim.lower_bound, watch).conclude(trace, watch)
}
