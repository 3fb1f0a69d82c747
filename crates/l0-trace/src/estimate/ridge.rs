//! The ridge that the default penalty's prior implies: normal spikes of mean square s², under noise
//! of variance σ², are most probable with ρ = σ²/s².

use l0_core::kernels;

use super::crowding;
use super::draft::Draft;
use super::placer::Placer;

/// Spikes count as dense from the first of these numbers for each independent sample, and wholly so
/// from the second.
const DENSE: [f64; 2] = [0.2, 0.4];
/// Dense spikes are shrunk as if each place held one, with this share of the mean square of them all.
const TYPICAL: f64 = 0.5;

/// The price and the ridge for reflectors that may stand at every place. No price then tells true
/// spikes from false, and the least error comes from keeping each that gains one variance, and
/// shrinking them as Wiener's filter would. The change is gradual, so that neighbouring traces agree.
pub(crate) fn for_reflectors(draft: &Draft, variance: f64, price: f64) -> (f64, f64) {
    let (sparse, kernel) = (implied(draft, variance, price), draft.trace.kernel());
    let power = 2.0 * draft.trace.energy() / draft.observed() / kernels::dot(kernel, kernel);
    let share = ((crowding::density(draft) - DENSE[0]) / (DENSE[1] - DENSE[0])).min(1.0);
    if share <= 0.0 || sparse == 0.0 {
        return (price, sparse);
    }
    let between = |sparse: f64, dense: f64| sparse * (dense / sparse).powf(share);
    (between(price, variance), between(sparse, variance / (TYPICAL * power)))
}

/// The ridge for this `variance` of the noise, and this `price` of a spike.
pub(crate) fn implied(draft: &Draft, variance: f64, price: f64) -> f64 {
    let Placer::Local(model, _) = &*draft.placer else { return 0.0 };
    let kernel = draft.trace.kernel();
    let norm = kernels::dot(kernel, kernel);
    // Spikes that cancel are taller than the prior's, so what they explain is counted if it is less.
    let explained = 2.0 * (draft.trace.energy() - draft.error());
    let energy = draft.energies().sum::<f64>().min(explained) / draft.spikes().max(1) as f64;
    let ridge = variance / energy.max(2.0 * price);

    // Sharing a spike x with its two neighbours gains ½(ρx)²/(bend + 1.5ρ). The prior makes no
    // room for a giant, so ρ is kept where that would not pay for one more spike.
    let at = |lag: usize| kernels::dot(kernel.get(lag..).unwrap_or(&[]), kernel) / norm;
    let bend = (1.5 - 2.0 * at(1) + 0.5 * at(2)).max(0.0);
    let share = price / (model.strongest_alone() * model.signal_unit).powi(2);
    let most = 1.5 * share + (share * (2.25 * share + 2.0 * bend)).sqrt();
    Some(norm * ridge.min(most)).filter(|ridge| ridge.is_normal()).unwrap_or(0.0)
}
