//! Steps in the baseline that the user has not named.
//!
//! Spikes hide a step from the residual: a train of them carries the fit across while the baseline
//! catches up. So suspects are sought in the signal's quiet level, and each is then tried as a break.

use std::ops::Range;

use super::draft::Draft;
use super::{noise, variance};
use crate::kernel::shape::Shape;
use crate::problem::samples::{normal_variance, quantile};

/// The level is taken over blocks of so many of the kernel's widths, and at least so many samples.
/// Steps make an estimated kernel too wide, so there are at least so many blocks.
const WIDTHS: f64 = 3.0;
const SHORTEST: usize = 30;
const FEWEST_BLOCKS: usize = 100;
/// A step lasts for so many blocks on either side.
const LASTING: usize = 7;
/// The quantile that is the level under spikes of one sign.
const LOW: f64 = 0.2;
/// A suspect stands out by so many deviations of the changes from block to block, and of the noise.
const UNUSUAL: f64 = 2.0;
const NOISES: f64 = 0.7;
/// This share of its change must come within three blocks.
const SUDDEN: f64 = 0.65;
/// It is a step if a break there saves so many prices of a spike, each of so many variances, and if
/// the fitted jump is between these times the change in the level. Once one is sure, the second
/// saving is enough for the others.
const SAVING: [f64; 2] = [5.0, 1.5];
const PRICE: f64 = 6.0;
const AGREEING: Range<f64> = 0.6..1.6;
const MOST_SUSPECTS: usize = 32;

/// The samples just after each step.
pub(crate) fn find(draft: &Draft) -> Vec<usize> {
    let samples = draft.stated.signal().len();
    let block = ((WIDTHS * draft.width()) as usize).min(samples / FEWEST_BLOCKS).max(SHORTEST);
    let mut suspects = suspects(draft, block);
    let is_named = |at: usize| draft.stated.breaks().iter().any(|it| it.abs_diff(at) < block);
    suspects.retain(|&(at, _)| !is_named(at));
    if suspects.is_empty() || draft.watch.is_over() || draft.stated.shape() == Some(Shape::Step) {
        return Vec::new();
    }
    let places = Vec::from_iter(suspects.iter().map(|suspect| suspect.0));
    let Ok(stated) = draft.stated.clone().with_breaks([draft.stated.breaks(), &places].concat())
    else {
        return Vec::new();
    };
    let Some(mut broken) = Draft::new(&stated, vec![0.0; draft.x.len()], draft.watch) else {
        return Vec::new();
    };
    noise::descend(&mut broken);
    let (variance, mut whole) = (variance::in_band(&broken), draft.clone());
    let price = PRICE * variance;
    broken.fit(price);
    whole.fit(price);
    let draft = &whole;

    let (level, misfits) =
        (broken.spline.values(), [draft, &broken].map(|it| it.trace.misfits(&it.x)));
    let cost = |which: usize, near: &Range<usize>| {
        let x = [&draft.x, &broken.x][which];
        let spikes = x.iter().take(near.end).skip(near.start).filter(|&&it| it != 0.0).count();
        0.5 * misfits[which][near.clone()].iter().map(|it| it * it).sum::<f64>()
            + price * spikes as f64
    };
    let saving = |(at, rise): (usize, f64)| {
        let near = at.saturating_sub(LASTING * block)..level.len().min(at + LASTING * block);
        let (saved, jump) = ((cost(0, &near) - cost(1, &near)) / price, level[at] - level[at - 1]);
        tracing::debug!(at, rise, jump, saved, "tried a break");
        AGREEING.contains(&(jump / rise)).then_some((at, saved))
    };
    let savings = Vec::from_iter(suspects.into_iter().filter_map(saving));
    let least = SAVING[usize::from(savings.iter().any(|it| it.1 > SAVING[0]))];
    savings.into_iter().filter(|it| it.1 > least).map(|step| step.0).collect()
}

/// The places where the quiet level changes for good, ascending, each with its rise.
fn suspects(draft: &Draft, block: usize) -> Vec<(usize, f64)> {
    let signal = draft.stated.signal();
    let is_one_signed = draft.trace.only_rises();
    let share = if is_one_signed { LOW } else { 0.5 };
    let levels =
        Vec::from_iter(signal.chunks(block).map(|it| quantile(it, share).unwrap_or(f64::NAN)));
    let changes =
        levels.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).filter(|it| !it.is_nan());
    let least = UNUSUAL * normal_variance(changes.collect()).unwrap_or(0.0).sqrt();
    let noise = NOISES * variance::white(draft).sqrt();
    let sides = |at: usize| {
        let sides = [&levels[at - LASTING..at], &levels[at + 1..][..LASTING]];
        let usual = sides.map(|side| quantile(side, if is_one_signed { 0.3 } else { 0.5 }));
        let (before, after) = usual[0].zip(usual[1])?;
        // A burst of spikes raises the level too, but not evenly, and it dies away.
        let strays = |side: &[f64], level: f64| {
            side.iter().filter(|it| (*it - level).abs() > 0.5 * (after - before).abs()).count()
        };
        let is_even = strays(sides[0], before).max(strays(sides[1], after)) <= LASTING / 3;
        // A drift changes the level as much, but not at once.
        let near = [at - 2, at + 1].map(|first| quantile(&levels[first..][..2], 0.0));
        let is_sudden = (near[1]? - near[0]?) / (after - before) > SUDDEN;
        (is_even && is_sudden && (after - before).abs() > least.max(noise))
            .then_some((at, (before, after)))
    };
    let mut found =
        Vec::from_iter((LASTING..levels.len().saturating_sub(LASTING)).filter_map(sides));
    found.sort_by(|(_, a), (_, b)| (b.1 - b.0).abs().total_cmp(&(a.1 - a.0).abs()));

    let mut suspects: Vec<(usize, f64)> = Vec::new();
    for (middle, (before, after)) in found {
        // The split that suits the two levels best, by the loss that a quantile minimises.
        let loss =
            |gap: f64| if gap.is_nan() { 0.0 } else { (share * gap).max((share - 1.0) * gap) };
        let rows = (middle - LASTING) * block..signal.len().min((middle + 1 + LASTING) * block) - 1;
        let (mut sum, mut best) = (0.0, (f64::INFINITY, 0));
        for row in rows {
            sum += loss(signal[row] - before) - loss(signal[row] - after);
            best = if sum < best.0 { (sum, row + 1) } else { best };
        }
        // A transient just after a fall hides it from the level, but nothing else falls at once.
        let fall = |row: &usize| (signal[*row] - signal[row - 1]) / (after - before);
        let near = best.1.saturating_sub(block).max(1)..=best.1;
        let steepest =
            near.filter(|row| !fall(row).is_nan()).max_by(|a, b| fall(a).total_cmp(&fall(b)));
        if is_one_signed && after < before && best.1 > 0 && fall(&best.1) < 0.5 {
            best.1 = steepest.filter(|row| fall(row) > SUDDEN).unwrap_or(best.1);
        }
        let is_new = suspects.iter().all(|it| it.0.abs_diff(best.1) > LASTING * block);
        if is_new && suspects.len() < MOST_SUSPECTS {
            suspects.push((best.1, after - before));
        }
    }
    suspects.sort_by_key(|suspect| suspect.0);
    suspects
}
