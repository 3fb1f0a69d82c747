//! One deconvolution from start to end: estimate what was left open, then solve and prove.

use l0_core::{Error, Status};
use l0_search::settings::Settings;

use crate::estimate::draft::Draft;
use crate::estimate::noise::{self, Calibration};
use crate::estimate::{penalty, remarks, ridge, steps};
use crate::events::{self, clusters};
use crate::problem::baseline::Baseline;
use crate::problem::outcome::Deconvolution;
use crate::problem::preset::Preset;
use crate::problem::remark::Remark;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;
use crate::solve::choice;
use crate::solve::conclusion::conclude;

/// A stated sparsity's spikes are fitted in turn with the rest at most so many times.
const MOST_TURNS: usize = 8;
/// Or until the error falls by less than this share of itself.
const SETTLED: f64 = 1e-6;

pub(crate) fn run(trace: &Trace, watch: &Watch) -> Result<Deconvolution, Error> {
    watch.settings.validate()?;
    let start = start_for(watch.settings, trace)?;
    let is_stated = trace.sparsity().is_some()
        && !trace.estimates_kernel()
        && trace.baseline() == Baseline::None
        && trace.events().is_none();
    let mut found =
        if is_stated { as_stated(trace, &start, watch)? } else { estimated(trace, start, watch)? };
    if found.kernel.is_empty() {
        (found.kernel, found.shape) = (trace.kernel().to_vec(), trace.shape());
    }
    found.remarks.splice(..0, remarks::on_samples(trace));
    let is_capped = matches!(found.solution.status, Status::NodeLimit | Status::TimeLimit);
    if is_capped && !watch.is_limited() && !trace.forgoes_proof() && found.solution.is_feasible() {
        found.remarks.push(Remark::Unproven);
    }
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
        let events = trace.events().map(|_| Default::default());
        return Ok(Deconvolution { noise: trace.noise(), events, ..unfitted });
    };
    let least = noise::descend(&mut draft);
    let mut remarks = Vec::from_iter(steps::find(&draft).into_iter().map(Remark::Step));
    remarks.extend(remarks.is_empty().then(|| remarks::on_baseline(&draft)).flatten());
    let lacking = match remarks[..] {
        _ if trace.baseline() == Baseline::Drift => Baseline::None,
        [] => Baseline::None,
        [Remark::Drift | Remark::Step(_), ..] => Baseline::Drift,
        _ => Baseline::Constant,
    };
    let noise = noise::ascend(&mut draft, least, lacking);
    let Calibration { variance, mut price } = noise;
    if trace.sparsity().is_some() {
        fit_to_sparsity(&mut draft);
    }
    // They come before the proof, which may take all the time that there is.
    let events = trace.events().map(|vary| events::find(&draft, vary, noise)).transpose()?;
    if trace.sparsity().is_none() && !watch.is_over() {
        let doubt;
        (price, doubt) = review(&mut draft, price, remarks.is_empty());
        remarks.extend(doubt);
    }
    let (price, ridge) = match trace.preset() {
        Some(Preset::Seismic) => ridge::for_reflectors(&draft, variance, price),
        _ => (price, ridge::implied(&draft, variance, price)),
    };
    let settled = (*draft.trace).clone().or_priced(price, ridge);
    Ok(Deconvolution {
        noise: trace.noise().or(trace.sparsity().is_none().then(|| variance.sqrt())),
        kernel: settled.kernel().to_vec(),
        shape: settled.shape(),
        baseline: draft.spline.values(),
        remarks,
        events,
        ..choice::solve(&settled, &draft.x, watch)?
    })
}

/// The price to use in place of the noise's, and the one doubt about it that the user should hear.
/// With a baseline that is amiss, no sign `is_clear`.
fn review(draft: &mut Draft, price: f64, is_clear: bool) -> (f64, Option<Remark>) {
    let stated = draft.stated;
    if let Some(dense) = remarks::on_density(draft, price).filter(|_| is_clear) {
        return (price, Some(dense));
    } else if stated.preset() == Some(Preset::Seismic) {
        return (price, None);
    }
    let doubt = is_clear.then(|| remarks::on_noise(draft, price)).flatten();
    if stated.forgoes_proof() {
        return (price, doubt.filter(|&it| it == Remark::Faint));
    }
    let shattered = (is_clear && stated.events().is_none()).then(|| clusters::remark(draft));
    let suspects_width =
        is_clear && !stated.estimates_kernel() && !stated.events().is_some_and(|it| it.width);
    let (price, reason) = penalty::choose(draft, price, suspects_width);
    let remark = match reason {
        Some(Remark::WrongWidth(_)) => reason,
        // Events answer for the shapes that the spikes miss.
        _ if stated.events().is_some() => doubt.filter(|&it| it == Remark::Faint),
        _ => shattered.flatten().or(reason).or(doubt),
    };
    (price, remark)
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
