//! Signs that the model does not suit the signal.

use l0_core::kernels;

use super::draft::Draft;
use super::{crowding, noise, spectrum, variance};
use crate::kernel::mode::Mode;
use crate::problem::baseline::Baseline;
use crate::problem::preset::Preset;
use crate::problem::remark::Remark;
use crate::problem::samples;
use crate::problem::trace::Trace;

/// A richer baseline is evident if it gains so many variances, beside two for each of its weights.
const EVIDENT: f64 = 20.0;
/// The residual is far from white if neighbours correlate by more than this, or if the noise in the
/// kernel's band has so many times its variance.
const CORRELATED: f64 = 0.4;
const IN_BAND: f64 = 3.0;
/// With fewer independent samples than this, those figures are mostly chance.
const FEWEST_SAMPLES: f64 = 50.0;

/// A kernel of so many taps or more is one-sided if its energy is centred within this share of them.
const FEWEST_TAPS: usize = 5;
const ONE_SIDED: f64 = 0.25;
/// A signal is not sparse if the spikes leave this share of it, and so many times the noise that its
/// spectrum shows; or if there are so many for each independent sample.
const UNEXPLAINED: f64 = 0.12;
const ABOVE_FLOOR: f64 = 10.0;
const DENSE: f64 = 0.35;

/// What was left out of the signal, or perhaps should have been.
pub(crate) fn on_samples(trace: &Trace) -> Vec<Remark> {
    let missing = trace.signal().iter().filter(|sample| sample.is_nan()).count() - trace.clipped;
    let piled = if trace.clipped == 0 { samples::piled_up(trace.signal()) } else { 0 };
    let kinds = [
        (missing, Remark::Missing(missing)),
        (trace.clipped, Remark::Clipped(trace.clipped)),
        (piled, Remark::LooksClipped(piled)),
    ];
    kinds.into_iter().filter(|kind| kind.0 > 0).map(|kind| kind.1).chain(on_mode(trace)).collect()
}

/// A given kernel that begins at once and dies away, but is centred on its spike.
fn on_mode(trace: &Trace) -> Option<Remark> {
    let kernel = trace.kernel();
    let moment: f64 = kernel.iter().zip(0u32..).map(|(tap, at)| tap * tap * f64::from(at)).sum();
    let is_one_sided = moment < ONE_SIDED * kernel.len() as f64 * kernels::dot(kernel, kernel);
    let is_due = trace.mode() == Mode::Same && kernel.len() >= FEWEST_TAPS && is_one_sided;
    is_due.then(|| Remark::OneSided(Mode::Same.skipped(kernel.len())))
}

/// A signal whose spikes stand shoulder to shoulder, or would if they were not taken for noise.
pub(crate) fn on_density(draft: &Draft, price: f64) -> Option<Remark> {
    if draft.stated.preset() == Some(Preset::Seismic) {
        return (crowding::density(draft) > DENSE).then_some(Remark::Dense);
    }
    let (trace, white) = (&draft.trace, variance::white(draft));
    let floor = || spectrum::white_floor(&[trace.signal()], trace.kernel());
    let is_lost = trace.oscillates()
        && draft.error() > UNEXPLAINED * trace.energy()
        && floor().is_some_and(|floor| white > ABOVE_FLOOR * floor);
    (is_lost && !noise::is_one_signed(draft, price)).then_some(Remark::NotSparse)
}

/// A baseline that the signal has and the model lacks.
pub(crate) fn on_baseline(draft: &Draft) -> Option<Remark> {
    beside_the_spikes(draft).or_else(|| absorbed_offset(draft))
}

fn beside_the_spikes(draft: &Draft) -> Option<Remark> {
    let (mut constant, mut drift) =
        (draft.with_baseline(Baseline::Constant), draft.with_baseline(Baseline::Drift));
    let for_drift = EVIDENT + 2.0 * drift.spline.weights.len() as f64;
    let (white, stated) = (variance::white(draft), draft.stated.baseline());
    if stated == Baseline::Drift
        || (constant.step().gain <= EVIDENT * white && drift.step().gain <= for_drift * white)
    {
        return None;
    }
    // Coloured noise gains as much, but then gains as much again from each further weight.
    let (offset_gain, drift_gain) = (constant.adjust(), drift.adjust());
    let (weights, mut finer) =
        (drift.spline.weights.len() as f64, drift.with_baseline(Baseline::Drift));
    finer.spline = drift.spline.finer();
    let slow = 2.0 * finer.step().gain / weights;
    if drift_gain - offset_gain > for_drift * variance::in_band(&drift).max(slow) {
        return Some(Remark::Drift);
    }
    let is_offset =
        stated == Baseline::None && offset_gain > EVIDENT * variance::in_band(&constant).max(slow);
    is_offset.then(|| Remark::Offset(constant.spline.weights[0]))
}

/// An estimated kernel of one sign can grow longer, until its spikes carry an offset and the residual
/// shows none. Only a fresh start with a baseline reveals that.
fn absorbed_offset(draft: &Draft) -> Option<Remark> {
    let can_absorb = draft.stated.estimates_kernel()
        && draft.stated.baseline() == Baseline::None
        && !draft.trace.oscillates();
    let stated = can_absorb.then(|| draft.stated.clone().with_baseline(Baseline::Constant))?;
    let mut fresh = Draft::new(&stated, vec![0.0; draft.x.len()], draft.watch)?;
    noise::descend(&mut fresh);
    let (variance, level) = (variance::in_band(&fresh), fresh.spline.weights[0]);
    let cost = |mut draft: Draft| {
        let price = noise::PROBING_PRICE * variance;
        draft.fit(price);
        draft.error() + price * draft.spikes() as f64
    };
    let is_evident =
        level * level > 0.25 * variance && cost(draft.clone()) - cost(fresh) > EVIDENT * variance;
    is_evident.then_some(Remark::Offset(level))
}

/// A reason to doubt the default penalty.
pub(crate) fn on_noise(draft: &Draft, price: f64) -> Option<Remark> {
    let (residual, error) = (draft.trace.misfits(&draft.x), draft.error());
    let mut energies = Vec::from_iter(draft.energies());
    energies.sort_by(f64::total_cmp);
    let is_weak = energies.get(energies.len() / 2).is_none_or(|&energy| 0.5 * energy < 2.0 * price);
    if is_weak && error > 0.5 * draft.trace.energy() {
        return Some(Remark::Faint);
    }
    let (white, samples) = (variance::white(draft), residual.len() as f64);
    let correlation = kernels::dot(&residual[1..], &residual) / (white * samples);
    let is_coloured = (samples >= 2.0 * FEWEST_SAMPLES && correlation.abs() > CORRELATED)
        || (samples >= FEWEST_SAMPLES * draft.width()
            && variance::in_band(draft) > IN_BAND * white);
    is_coloured.then_some(Remark::NotWhite)
}
