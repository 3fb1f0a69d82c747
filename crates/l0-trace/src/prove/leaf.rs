//! The cost of one run of spikes once their amplitudes are held to the box.
//!
//! The search fits amplitudes freely, which can only be cheaper. That is a valid bound, but where
//! the box matters it would never meet the incumbent.

use std::ops::Range;

use l0_core::kernels;

use super::rows::Rows;
use crate::place::refit::BandFactor;

/// Each round pins or frees one amplitude.
const MOST_ROUNDS: usize = 60;
/// The most sign patterns that are told apart, where a spike has a least magnitude.
const MOST_BRANCHES: usize = 256;
/// An open side is taken this many times further out than any amplitude. What the bound's tangent
/// falls by up to there is rounding, and so it is beyond.
const FAR: f64 = 100.0;

/// A lower bound on the cost of these `spikes` on the rows of `span`, which no other reaches. It is
/// tight unless the fit goes wrong.
pub(crate) fn cost(rows: &Rows, span: Range<usize>, spikes: &[usize]) -> f64 {
    let region = rows.region;
    let mut pending =
        vec![Vec::from_iter(spikes.iter().map(|&it| [region.lower[it], region.upper[it]]))];
    let (mut least, mut branches) = (f64::INFINITY, 0);
    while let Some(limits) = pending.pop() {
        let x = fit(rows, spikes, &limits);
        let bound = tangent_bound(rows, span.clone(), spikes, &limits, &x);
        match x.iter().position(|value| value.abs() < region.least) {
            _ if bound.is_nan() => return 0.0,
            Some(weak) if bound < least && branches < MOST_BRANCHES => {
                branches += 1;
                let [lower, upper] = limits[weak];
                for side in [[lower, -region.least], [region.least, upper]] {
                    if side[0] <= side[1] {
                        pending.push([&limits[..weak], &[side], &limits[weak + 1..]].concat());
                    }
                }
            }
            _ => least = least.min(bound),
        }
    }
    least + rows.price * spikes.len() as f64
}

/// Least squares within `limits`, by active sets.
fn fit(rows: &Rows, spikes: &[usize], limits: &[[f64; 2]]) -> Vec<f64> {
    let model = rows.model;
    let mut x: Vec<f64> = limits.iter().map(|&[lower, upper]| 0f64.clamp(lower, upper)).collect();
    let pull = |x: &[f64], it: usize| {
        let fitted =
            spikes.iter().zip(x).map(|(&other, value)| model.hessian(spikes[it], other) * value);
        model.projection[spikes[it]] - fitted.sum::<f64>()
    };
    let mut free: Vec<usize> = (0..x.len()).collect();
    for _ in 0..MOST_ROUNDS {
        let columns: Vec<usize> = free.iter().map(|&it| spikes[it]).collect();
        let step =
            BandFactor::new(model, &columns).solve(free.iter().map(|&it| pull(&x, it)).collect());
        let wall = |it: usize, step: f64| limits[it][usize::from(step > 0.0)];
        let rooms = free.iter().zip(&step).map(|(&it, &step)| (wall(it, step) - x[it]) / step);
        let blocked = rooms.enumerate().filter(|&(at, room)| step[at] != 0.0 && room < 1.0);
        let blocked = blocked.min_by(|a, b| a.1.total_cmp(&b.1));
        for (&it, step) in free.iter().zip(&step) {
            x[it] = (x[it] + blocked.map_or(1.0, |it| it.1) * step)
                .max(limits[it][0])
                .min(limits[it][1]);
        }
        if let Some((at, _)) = blocked {
            x[free[at]] = wall(free[at], step[at]);
            free.remove(at);
            continue;
        }
        let wants_in = |&it: &usize| !free.contains(&it) && x[it] != wall(it, pull(&x, it));
        let Some(freed) = (0..x.len()).find(wants_in) else { break };
        free.insert(free.partition_point(|&it| it < freed), freed);
    }
    x
}

/// The misfit at `x`, less the most that its tangent falls within `limits`. True for any `x`.
fn tangent_bound(
    rows: &Rows,
    span: Range<usize>,
    spikes: &[usize],
    limits: &[[f64; 2]],
    x: &[f64],
) -> f64 {
    let (taps, ridge) = (rows.model.matrix.taps(), rows.model.ridge);
    let mut residual = rows.signal[span.clone()].to_vec();
    for (&place, amplitude) in spikes.iter().zip(x) {
        kernels::axpy(-amplitude, taps, &mut residual[place - span.start..][..taps.len()]);
    }
    residual.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = 0.0);
    let squares = kernels::dot(&residual, &residual);
    let norm = |place: usize| rows.model.hessian(place, place).sqrt();
    let size = spikes
        .iter()
        .zip(x)
        .map(|(&it, value)| norm(it) * value.abs())
        .fold(squares.sqrt(), f64::max);
    let mut bound = 0.5 * squares;
    for ((&place, &value), limits) in spikes.iter().zip(x).zip(limits) {
        let pull = kernels::dot(taps, &residual[place - span.start..]) - ridge * value;
        let wall = limits[usize::from(pull > 0.0)];
        let wall = if wall.is_finite() { wall } else { FAR * size / norm(place) * wall.signum() };
        bound += 0.5 * ridge * value * value - pull * (wall - value);
    }
    bound
}
