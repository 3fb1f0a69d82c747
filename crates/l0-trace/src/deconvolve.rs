//! One deconvolution from start to end.

use l0_core::{Error, Status};

use crate::problem::budget::LONGEST;
use crate::problem::outcome::Deconvolution;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;
use crate::solve::{banded, dense};
use l0_search::settings::Settings;

/// Finds the spikes in a trace, with a lower bound that holds for the whole of it.
pub fn deconvolve(settings: &Settings, trace: &Trace) -> Result<Deconvolution, Error> {
    let watch = Watch::start(settings, trace);
    settings.validate()?;
    let mut found = banded::solve(trace, &start_for(settings, trace)?, &watch);
    if trace.variables() <= LONGEST && leaves_more_to_prove(trace, &found) && watch.stop().is_none()
    {
        dense::finish(trace, &mut found, &watch)?;
    }
    Ok(found)
}

fn start_for(settings: &Settings, trace: &Trace) -> Result<Vec<f64>, Error> {
    let (what, variables) = ("starting solution", trace.variables());
    let start = settings.start.clone().unwrap_or_else(|| vec![0.0; variables]);
    if start.len() != variables {
        return Err(trace.wrong_length(what, start.len()));
    }
    match start.iter().position(|value| !value.is_finite()) {
        Some(row) => Err(Error::NotFinite { what, row, col: None, value: start[row] }),
        None => Ok(start),
    }
}

/// Whether the general solver might prove something that the windows did not. They need a box, and
/// are tight only for the penalty form.
fn leaves_more_to_prove(trace: &Trace, found: &Deconvolution) -> bool {
    match found.solution.status {
        Status::Optimal | Status::GapLimit => false,
        Status::OptimalWithinBound => !trace.bounds().is_chosen(),
        _ => found.penalty.is_none(),
    }
}
