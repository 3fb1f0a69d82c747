//! Checks on a signal or a kernel.

use l0_core::{Error, tolerance};

/// Fewer samples than this at an extreme may be there by chance.
const FEWEST_CLIPPED: usize = 4;
/// The median square of a standard normal variable.
const MEDIAN_SQUARE: f64 = 0.454_936;
const SIGNS: [f64; 2] = [-1.0, 1.0];

/// ½‖values‖², without the missing ones.
pub(crate) fn energy(values: &[f64]) -> f64 {
    0.5 * values.iter().map(|value| if value.is_nan() { 0.0 } else { value * value }).sum::<f64>()
}

/// The variance of a normal variable whose squares have the median of these.
pub(crate) fn normal_variance(squares: Vec<f64>) -> Option<f64> {
    quantile(&squares, 0.5).map(|median| median / MEDIAN_SQUARE)
}

/// The value that this `share` of the others are below. Missing ones do not count.
pub(crate) fn quantile(values: &[f64], share: f64) -> Option<f64> {
    let mut known = Vec::from_iter(values.iter().copied().filter(|value| !value.is_nan()));
    let rank = ((share * known.len() as f64) as usize).min(known.len().checked_sub(1)?);
    Some(*known.select_nth_unstable_by(rank, f64::total_cmp).1)
}

/// The start of one tile of this `width` in each `stride`, up to a `length`. Each lies at another
/// place in its stride, or they could all fall on the events of a periodic signal.
pub(crate) fn scattered(length: usize, stride: usize, width: usize) -> impl Iterator<Item = usize> {
    let place = move |at: usize| {
        let share = (at as f64 * std::f64::consts::GOLDEN_RATIO).fract();
        at * stride + (share * (stride - width) as f64) as usize
    };
    (0..).map(place).take_while(move |&first| first < length)
}

/// Refuses values that are empty, infinite or out of range, and missing ones unless allowed.
pub(crate) fn check(what: &'static str, values: &[f64], allows_gaps: bool) -> Result<(), Error> {
    let is_bad = |value: &f64| value.is_infinite() || (value.is_nan() && !allows_gaps);
    let reason = if values.is_empty() {
        "it is empty".into()
    } else if let Some(index) = values.iter().position(is_bad) {
        let advice =
            if allows_gaps { "a missing sample is NaN" } else { "fill it in, or cut it there" };
        format!("sample {} (counting from 1) is {}; {advice}", index + 1, values[index])
    } else if values.iter().all(|value| value.is_nan()) {
        "every sample is missing".into()
    } else if tolerance::NORM_RANGE.contains(&(2.0 * energy(values)).sqrt())
        || values.iter().all(|&value| value == 0.0 || value.is_nan())
    {
        return Ok(());
    } else {
        "its norm is outside 1e-100 to 1e100; rescale the data".into()
    };
    Err(Error::invalid(what, reason))
}

/// The lowest value (`side` 0) or the highest (1), if clipping could have made it: it is repeated,
/// and the signal does not rest on it, as it does on 0 or for most of its length.
pub(crate) fn repeated_extreme(signal: &[f64], side: usize) -> Option<f64> {
    let (extreme, count) = extreme_within(signal, side, f64::INFINITY);
    (count > 1 && extreme != 0.0 && 2 * count < signal.len()).then_some(extreme)
}

/// The samples that pile up at an extreme. Towards one, those of a whole signal thin out, however
/// coarse their steps.
pub(crate) fn piled_up(signal: &[f64]) -> usize {
    let pile = |side: usize| {
        let extreme = repeated_extreme(signal, side)?;
        let [count, next] = [f64::INFINITY, extreme * SIGNS[side]]
            .map(|limit| extreme_within(signal, side, limit).1);
        let has_run = signal.windows(2).any(|pair| pair == [extreme; 2]);
        (has_run && count >= FEWEST_CLIPPED && count > 2 * next + 1).then_some(count)
    };
    (0..2).filter_map(pile).sum()
}

/// The furthest value on one side that is less far than `limit`, and how often it occurs.
fn extreme_within(signal: &[f64], side: usize, limit: f64) -> (f64, usize) {
    let (mut furthest, mut count) = (f64::NEG_INFINITY, 0);
    for value in signal.iter().map(|value| SIGNS[side] * value) {
        if value >= furthest && value < limit {
            (furthest, count) = (value, if value == furthest { count + 1 } else { 1 });
        }
    }
    (SIGNS[side] * furthest, count)
}
