//! The noise level and the default penalty, found together with the spikes.
//!
//! Spikes yet to be found look like noise in the kernel's band. So the price first goes down as far
//! as white noise would allow, and only then up, as far as the noise in that band requires.

use l0_core::Bounds;

use super::draft::Draft;
use super::family::Kernels;
use super::placer::Placer;
use super::{crowding, variance};
use crate::problem::baseline::Baseline;

/// While looking for the noise floor, the price is this many variances. It is the lowest that
/// the final price can be, so that the search does not mistake a crowd of spikes for noise.
pub(crate) const PROBING_PRICE: f64 = 4.0;
/// On the way down, the price falls by at most this factor at a time.
pub(crate) const STAGE: f64 = 4.0;
/// Prices within this ratio of each other count as settled.
const SETTLED: f64 = 1.08;
/// Noise gives spikes of both signs. If the rarer sign has no more than this share, about as small
/// a share of the others is false.
const FALSE_SHARE: f64 = 0.05;
/// A first guess at the variance is at least this share of the signal's.
const LEAST_GUESS: f64 = 0.01;
/// A signal is nearly all in the kernel's band if the closest fit leaves less than this share of it.
const OUT_OF_BAND: f64 = 0.15;
const MOST_ROUNDS: usize = 60;

#[derive(Clone, Copy)]
pub(crate) struct Calibration {
    pub variance: f64,
    pub price: f64,
}

/// Lowers the price until the fit leaves only white noise, or until it follows the noise. In that
/// case it returns the price that was too low, and else 0.
pub(crate) fn descend(draft: &mut Draft) -> f64 {
    let (stated, mut probe) = (draft.stated.noise(), f64::INFINITY);
    draft.adjust();
    for _ in 0..MOST_ROUNDS {
        let white = stated.map_or_else(|| variance::white(draft), |sigma| sigma * sigma);
        // The exact method needs no stages, so a fair guess saves it all but the last.
        let white = match &*draft.placer {
            Placer::Exact(decay)
                if probe.is_infinite() && stated.is_none() && !draft.is_adjustable() =>
            {
                decay
                    .rough_variance()
                    .map_or(white, |rough| rough.min(white).max(white * LEAST_GUESS))
            }
            _ => white,
        };
        let stage = match draft.placer.best_addition(&draft.x) {
            Some(gain) => probe.min(gain),
            None if draft.is_adjustable() => probe.min(draft.width() * white),
            None => 0.0,
        };
        let next = (PROBING_PRICE * white).max(stage / STAGE);
        if next * SETTLED * SETTLED >= probe || draft.watch.is_over() {
            break;
        }
        let former = draft.clone();
        draft.fit(next);
        if stated.is_none() && crowding::is_dense(draft) {
            *draft = former;
            return next;
        }
        probe = next;
    }
    0.0
}

/// Raises the price from `least` until it agrees with the spikes and the noise that it leaves, and
/// leaves `draft` fitted at about that price.
///
/// A baseline that is `lacking` would pass for noise in the kernel's band, and drive out every spike.
pub(crate) fn ascend(draft: &mut Draft, least: f64, lacking: Baseline) -> Calibration {
    let stated = draft.stated.noise().map(|sigma| sigma * sigma);
    // Dense spikes cannot be told from noise with the kernel's spectrum. If nearly all of a signal
    // has that spectrum, as a seismic trace does, then half of it at least is taken for spikes.
    let energy = draft.trace.energy();
    let most_error =
        if draft.error() < OUT_OF_BAND * energy { 0.5 * energy } else { f64::INFINITY };
    let mut known = Calibration { variance: 0.0, price: 0.0 };
    for _ in 0..MOST_ROUNDS {
        let calibrated =
            |variance| Calibration { variance, price: spike_price(draft, variance).max(least) };
        let mut next =
            calibrated(stated.unwrap_or_else(|| variance::white(draft).max(known.variance)));
        if stated.is_none() {
            let mut level = (lacking != Baseline::None).then(|| draft.with_baseline(lacking));
            level.iter_mut().for_each(|level| _ = level.adjust());
            let coloured = calibrated(variance::in_band(level.as_ref().unwrap_or(draft)));
            if coloured.price > next.price
                && (known.price == 0.0
                    || coloured.price < SETTLED * next.price
                    || !is_one_signed(draft, known.price))
            {
                next = coloured;
            }
        }
        if next.price <= known.price * SETTLED || draft.watch.is_over() {
            return next;
        }
        let former = draft.clone();
        draft.fit(next.price);
        if known.price > 0.0 && draft.error() > most_error {
            *draft = former;
            break;
        }
        known = next;
    }
    known
}

/// Whether nearly all the spikes at this `price` have one sign, if they are free to take either.
pub(crate) fn is_one_signed(draft: &Draft, price: f64) -> bool {
    let free = (*draft.trace).clone().with_bounds(Bounds::auto());
    let mut placed = free
        .iter()
        .filter_map(|free| Draft::plain(free, Kernels::Fixed, draft.x.clone(), draft.watch));
    placed.any(|mut free| {
        free.place(price);
        let (all, negative) = (free.spikes(), free.x.iter().filter(|&&value| value < 0.0).count());
        (negative.min(all - negative) as f64).max(0.5) <= FALSE_SHARE * all as f64
    })
}

/// The price at which a lone spike is as likely as none, σ²·(ln(n/k) + ½·ln(1 + s²/σ²)), if k of
/// n places hold spikes whose sizes are normal with the mean square s² of those found.
fn spike_price(draft: &Draft, variance: f64) -> f64 {
    if variance == 0.0 {
        return 0.0;
    }
    let spikes = draft.spikes().max(1) as f64;
    let strength = draft.energies().sum::<f64>() / spikes / variance;
    let odds = draft.x.len() as f64 / spikes;
    variance * (odds.ln() + 0.5 * strength.max(2.0 * odds.ln()).ln_1p()).max(PROBING_PRICE)
}
