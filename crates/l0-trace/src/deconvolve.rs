//! One deconvolution from start to end: estimate what was left open, then solve and prove.

use l0_core::Error;
use l0_search::settings::Settings;

use crate::estimate::draft::Draft;
use crate::estimate::noise::{self, Calibration};
use crate::estimate::{penalty, remarks};
use crate::problem::baseline::Baseline;
use crate::problem::outcome::Deconvolution;
use crate::problem::remark::Remark;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;
use crate::solve::choice;
use crate::solve::conclusion::conclude;

/// A stated sparsity's spikes are fitted in turn with the rest at most so many times.
const MOST_TURNS: usize = 8;
/// Or until the error falls by less than this share of itself.
const SETTLED: f64 = 1e-6;

/// Finds the spikes in a trace, with a lower bound that holds for the whole of it.
pub fn deconvolve(settings: &Settings, trace: &Trace) -> Result<Deconvolution, Error> {
    watched(trace, &Watch::start(settings, trace))
}

pub(crate) fn watched(trace: &Trace, watch: &Watch) -> Result<Deconvolution, Error> {
    watch.settings.validate()?;
    let start = start_for(watch.settings, trace)?;
    let is_stated = trace.sparsity().is_some()
        && !trace.estimates_kernel()
        && trace.baseline() == Baseline::None;
    let mut found =
        if is_stated { as_stated(trace, &start, watch)? } else { estimated(trace, start, watch)? };
    if found.kernel.is_empty() {
        (found.kernel, found.shape) = (trace.kernel().to_vec(), trace.shape());
    }
    found.remarks.splice(..0, remarks::on_samples(trace));
    found.solution.elapsed = watch.clock.elapsed();
    Ok(found)
}

fn as_stated(trace: &Trace, start: &[f64], watch: &Watch) -> Result<Deconvolution, Error> {
    let mut found = choice::solve(trace, start, watch)?;
    if found.solution.is_feasible() && !watch.is_over() {
        found.remarks.extend(
            Draft::new(trace, found.solution.x(), watch).and_then(|it| remarks::on_baseline(&it)),
        );
    }
    Ok(found)
}

fn estimated(trace: &Trace, start: Vec<f64>, watch: &Watch) -> Result<Deconvolution, Error> {
    let Some(mut draft) = Draft::new(trace, start, watch) else {
        let unfitted = conclude(Default::default(), trace, watch);
        return Ok(Deconvolution { noise: trace.noise(), ..unfitted });
    };
    let least = noise::descend(&mut draft);
    let mut remarks = Vec::from_iter(remarks::on_baseline(&draft));
    let lacking = match remarks[..] {
        [] => Baseline::None,
        [Remark::Drift] => Baseline::Drift,
        _ => Baseline::Constant,
    };
    let Calibration { variance, mut price } = noise::ascend(&mut draft, least, lacking);
    if trace.sparsity().is_some() {
        fit_to_sparsity(&mut draft);
    } else if !watch.is_over() {
        let doubt = remarks.is_empty().then(|| remarks::on_noise(&draft, price)).flatten();
        let reason;
        (price, reason) =
            penalty::choose(&mut draft, price, remarks.is_empty() && !trace.estimates_kernel());
        remarks.extend(reason.or(doubt));
    }
    let settled = (*draft.trace).clone().or_priced(price);
    Ok(Deconvolution {
        noise: trace.noise().or(trace.sparsity().is_none().then(|| variance.sqrt())),
        kernel: settled.kernel().to_vec(),
        shape: settled.shape(),
        baseline: draft.spline.values(),
        remarks,
        ..choice::solve(&settled, &draft.x, watch)?
    })
}

/// Moves the kernel and the baseline from the default penalty's spikes to the stated sparsity's.
fn fit_to_sparsity(draft: &mut Draft) {
    let settings = draft.watch.delegate(0);
    let mut unproven = Watch::start(&settings, draft.stated);
    unproven.clock = draft.watch.clock.clone();
    for _ in 0..MOST_TURNS {
        let solution = choice::without_matrix(&draft.trace, &draft.x, &unproven).solution;
        if !solution.is_feasible() || unproven.is_over() {
            break;
        }
        draft.x = solution.x();
        if draft.adjust() <= SETTLED * solution.error {
            break;
        }
    }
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
