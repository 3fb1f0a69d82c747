//! A given kernel that is too wide or too narrow. Each strong spike then gets satellites, which fit
//! the signal down to the noise, so the residual gives no sign of it.

use l0_core::Bounds;

use super::draft::Draft;
use super::family::Kernels;
use super::noise::STAGE;
use crate::kernel::mode::Mode;
use crate::kernel::shape::Shape;
use crate::problem::trace::Trace;

/// A shorter kernel cannot be stretched by interpolation.
const FEWEST_TAPS: usize = 8;
/// The check looks at the strongest stretch of so many samples, or widths of the kernel.
const EXCERPT: usize = 2048;
const EXCERPT_WIDTHS: f64 = 60.0;
/// Another width is believed if it saves the price of so many spikes, and this share of them all.
const LEAST_SAVING: f64 = 4.0;
const LEAST_SHARE: f64 = 0.15;
/// The price goes up by this factor until the satellites are gone.
const RAISE: f64 = 1.3;

/// If another width fits far better: how many times as wide it is, and the least price at which the
/// given kernel needs no more spikes than that one.
pub(crate) fn check(draft: &Draft, price: f64) -> Option<(f64, f64)> {
    (draft.trace.kernel().len() >= FEWEST_TAPS && draft.spikes() as f64 > LEAST_SAVING)
        .then_some(())?;
    (draft.trace.shape() != Some(Shape::Step)).then_some(())?;
    let (trace, x) = excerpt(draft)?;
    let shape = trace.shape().or(draft
        .placer
        .decay()
        .filter(|_| trace.mode() == Mode::Causal && trace.kernel()[0] > 0.0));
    let family =
        shape.map_or_else(|| Kernels::Stretched(trace.kernel().to_vec(), 1.0), Kernels::Shape);
    let mut other = Draft::plain(&trace, family, vec![0.0; x.len()], draft.watch)?;
    let mut given = Draft::plain(&trace, Kernels::Fixed, x, draft.watch)?;
    given.place(price);
    let mut stage = given.energies().reduce(f64::max)? / 8.0;
    while stage > 2.0 * price && !draft.watch.is_over() {
        other.fit(stage);
        stage /= STAGE;
    }
    other.fit(price);

    let saved = given.spikes() as f64 - other.spikes() as f64;
    let gain = saved + (given.error() - other.error()) / price;
    (saved.min(gain) >= LEAST_SAVING.max(LEAST_SHARE * given.spikes() as f64)).then_some(())?;
    let mut higher = price;
    while given.spikes() > other.spikes() && !draft.watch.is_over() {
        higher *= RAISE;
        given.place(higher);
    }
    let ratio = match other.family {
        Kernels::Stretched(_, ratio) => ratio,
        Kernels::Shape(found) => found.parameters().last()? / shape?.parameters().last()?,
        _ => 1.0,
    };
    Some((ratio, higher))
}

/// The stretch with the most spikes as a trace of its own, and those spikes.
fn excerpt(draft: &Draft) -> Option<(Trace, Vec<f64>)> {
    let (trace, samples) = (&draft.trace, draft.trace.signal().len());
    let plain = (**trace).clone();
    let length =
        EXCERPT.max((EXCERPT_WIDTHS * draft.width()) as usize).max(2 * trace.kernel().len());
    if samples <= length {
        return Some((plain, draft.x.clone()));
    }
    let variables = length + draft.x.len() - samples;
    let count = |&first: &usize| {
        draft.x[first..][..variables].iter().filter(|&&value| value != 0.0).count()
    };
    let first = (0..=samples - length).step_by(length / 2).max_by_key(count)?;
    // The other spikes reach into it, so they are taken off.
    let mut others = draft.x.clone();
    others[first..][..variables].fill(0.0);
    let rest = trace.signal().iter().zip(trace.misfits(&others)).skip(first).take(length);
    let signal = rest.map(|(sample, rest)| if sample.is_nan() { f64::NAN } else { rest }).collect();
    let side = |side: &dyn Fn(usize) -> Option<f64>, open: f64| {
        (first..first + variables).map(|col| side(col).unwrap_or(open)).collect()
    };
    let bounds =
        Bounds::none().with_lower_each(side(&|col| trace.bounds().lower(col), f64::NEG_INFINITY));
    let bounds = bounds.with_upper_each(side(&|col| trace.bounds().upper(col), f64::INFINITY));
    Some((plain.on(signal).with_bounds(bounds).ok()?, draft.x[first..][..variables].to_vec()))
}
