//! The cost of one run of spikes once their amplitudes are held to the box.
//!
//! The search fits amplitudes freely, which can only be cheaper. That is a valid bound, but where
//! the box matters it would never meet the incumbent.

use std::ops::Range;

use l0_core::kernels;
use l0_core::proof::Floor;
use l0_search::fit::{ActiveSet, tangent_fall};

use super::rows::Rows;
use crate::place::band::BandFit;

/// The most sign patterns that are told apart, where a spike has a least magnitude.
const MOST_BRANCHES: usize = 256;

/// A floor under the cost of these `spikes` on the rows of `span`, which no other reaches, and the
/// number of fits that it took. It is tight unless a fit goes wrong or `is_late`.
pub(crate) fn cost(
    rows: &Rows,
    span: Range<usize>,
    spikes: &[usize],
    is_late: &dyn Fn() -> bool,
) -> (Floor, usize) {
    let (model, region, mut set) = (rows.model, rows.region, ActiveSet::default());
    let mut factor = BandFit::new(model, spikes, |place| [0.0, model.projection[place]]);
    let mut pending =
        vec![Vec::from_iter(spikes.iter().map(|&it| [region.lower[it], region.upper[it]]))];
    let (mut least, mut fits) = (Floor::EMPTY, 0);
    while let Some(limits) = pending.pop() {
        (set.limits, fits) = (limits, fits + 1);
        set.solve(&mut factor, is_late);
        let floor = tangent(rows, span.clone(), spikes, &set);
        match set.x.iter().position(|value| value.abs() < region.least) {
            Some(_) if is_late() => return (Floor::NONE, fits),
            Some(weak) if !floor.prunes(least.value()) && fits <= MOST_BRANCHES => {
                let (limits, [lower, upper]) = (&set.limits, set.limits[weak]);
                for side in [[lower, -region.least], [region.least, upper]] {
                    if side[0] <= side[1] {
                        pending.push([&limits[..weak], &[side], &limits[weak + 1..]].concat());
                    }
                }
            }
            _ => least = least.min(floor),
        }
    }
    (least.plus(rows.price * spikes.len() as f64), fits)
}

/// The misfit at the fit's x, less the most that its tangent falls within the limits.
#[expect(
    clippy::disallowed_methods,
    reason = "by convexity it holds at any x, however the fit ended; a side is open unless the \
              extent closes it, and the proof's allowance covers the rounding"
)]
fn tangent(rows: &Rows, span: Range<usize>, spikes: &[usize], fit: &ActiveSet) -> Floor {
    let (taps, ridge) = (rows.model.matrix.taps(), rows.model.ridge);
    let mut residual = rows.signal[span.clone()].to_vec();
    for (&place, amplitude) in spikes.iter().zip(&fit.x) {
        kernels::axpy(-amplitude, taps, &mut residual[place - span.start..][..taps.len()]);
    }
    residual.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = 0.0);
    let mut bound = 0.5 * kernels::dot(&residual, &residual);
    for ((&place, &value), &[lower, upper]) in spikes.iter().zip(&fit.x).zip(&fit.limits) {
        let pull = kernels::dot(taps, &residual[place - span.start..]) - ridge * value;
        let far = rows.extent / rows.model.strength(place, 1.0);
        let limits = [lower.max(-far), upper.min(far)];
        bound += 0.5 * ridge * value * value - tangent_fall(limits, ridge, value, pull, 0.0);
    }
    Floor::audited(bound)
}
