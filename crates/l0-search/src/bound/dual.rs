//! The bound that every relaxation prunes on. It holds at any x, however inexact.
//!
//! Let g be the error without its ridge. Convexity gives g(z) ≥ g(x) + cᵀx − cᵀz for all z, so a
//! variable can lower the error by at most h_i = max over its box of (c_i·t − ½ρ_i·t²). Hence no
//! solution of a node has error plus price of added variables below
//!
//! g(x) + cᵀx − Σ_forced h_i − (the `slots` largest of max(0, h_i − price_i) among the free).
//!
//! If g is a sum of squares, the residual at x may first be multiplied by any α. That multiplies
//! c by α and puts α(2 − α)·g(x) in place of g(x), and lets a sparse x prune where only a dense one
//! would otherwise.
//!
//! With a ridge this is the dual of the perspective relaxation. The correlations are computed
//! afresh from x, and their rounding is charged against the bound.

use l0_core::kernels::{bits, first_above, set_lanes, vectors, vectors_mut};
use l0_core::lanes::Lanes;
use l0_core::proof::Floor;
use pulp::Simd;

use super::screen::screened_correlations;
use crate::model::{Model, Sparse, Terms};

/// Up to this many of the largest gains are kept by insertion; more are selected at the end.
const FEW: usize = 24;

/// The gain of a variable that is not free.
pub(crate) const NOT_FREE: f64 = f64::NEG_INFINITY;

/// A node, as a relaxation sees it.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    /// 0 for a free variable, [`NOT_FREE`] for the others and for padding.
    pub free: &'a [f64],
    pub forced: &'a [usize],
    pub slots: usize,
    /// Whether added variables pay their price.
    pub is_priced: bool,
    /// The node can be pruned if its bound reaches this.
    pub cutoff: f64,
    /// What the ridge of the terms is multiplied by.
    pub ridge: f64,
    /// Whether the error without its ridge is never negative.
    pub is_sum_of_squares: bool,
}

#[derive(Default)]
pub(crate) struct DualBound {
    pub correlation: Lanes,
    /// h_i − price_i, or [`NOT_FREE`].
    pub gains: Lanes,
    /// The error at x, without the ridge.
    pub misfit: f64,
    pub floor: Floor,
    /// cᵀx, and all that the variables can lower the error by.
    pull: f64,
    fall: f64,
    /// The least gain that counts in the bound, or 0 if a slot is left over.
    pub last_counted: f64,
    /// The largest gain that does not count, or 0.
    pub first_uncounted: f64,
    largest: Vec<f64>,
    scratch: Vec<f64>,
}

impl DualBound {
    /// The bound at `x`, over the box in `terms`, which must be finite.
    pub fn evaluate(
        &mut self,
        model: &Model,
        terms: &Terms,
        x: &Sparse,
        question: &Question,
    ) -> Floor {
        self.correlation.clone_from(&model.linear);
        model.gram.subtract_product(
            &x.support,
            &x.values,
            &mut self.correlation,
            &mut self.scratch,
        );
        self.measure_all(model, terms, x, question)
    }

    /// The same, or a little lower where that is much cheaper.
    pub fn screen(
        &mut self,
        model: &Model,
        terms: &Terms,
        x: &Sparse,
        question: &Question,
    ) -> Floor {
        self.correlation.grow(model.size());
        match screened_correlations(
            model,
            (x, question.forced),
            &mut self.correlation,
            &mut self.scratch,
        ) {
            Some(()) => self.measure_all(model, terms, x, question),
            None => self.evaluate(model, terms, x, question),
        }
    }

    fn measure_all(
        &mut self,
        model: &Model,
        terms: &Terms,
        x: &Sparse,
        question: &Question,
    ) -> Floor {
        l0_core::vectorized!(|simd| self.measure(
            simd,
            model,
            (&model.linear, terms),
            x,
            question,
            1.0
        ))
    }

    /// After [`measure`](Self::measure) at a scale of 1, measures at the best scale instead if that
    /// prunes the node, and the error is a sum of squares. With prices, the best scale is the
    /// `discount` that takes those at which x was found to the true ones.
    #[inline(always)]
    pub fn rescale<S: Simd>(
        &mut self,
        simd: S,
        model: &Model,
        part: (&[f64], &Terms),
        x: &Sparse,
        question: &Question,
        discount: f64,
    ) -> Floor {
        let (best, estimate) = match question.is_priced {
            true => (discount, discount * ((2.0 - discount) * self.misfit + self.pull)),
            false => self.best_scale(part.1.has_ridge),
        };
        if question.is_sum_of_squares
            && best != 1.0
            && !self.floor.prunes(question.cutoff)
            && estimate >= question.cutoff
        {
            for scale in [best, 1.0] {
                if self.measure(simd, model, part, x, question, scale).prunes(question.cutoff) {
                    break;
                }
            }
        }
        self.floor
    }

    /// The best scale, and an estimate of its bound.
    /// Gains grow with the scale in a box, and with its square under a ridge.
    fn best_scale(&self, has_ridge: bool) -> (f64, f64) {
        let (in_box, under_ridge) = if has_ridge { (0.0, self.fall) } else { (self.fall, 0.0) };
        let (slope, curvature) =
            (2.0 * self.misfit + self.pull - in_box, self.misfit + under_ridge);
        let scale =
            if slope > 0.0 && curvature > 0.0 { (slope / curvature / 2.0).min(2.0) } else { 0.0 };
        (scale, scale * (slope - scale * curvature))
    }

    /// The bound from correlations that are already in place, over the variables of `question`.
    #[expect(clippy::disallowed_methods, reason = "the inequality at the head of this file")]
    #[inline(always)]
    pub fn measure<S: Simd>(
        &mut self,
        simd: S,
        model: &Model,
        (linear, terms): (&[f64], &Terms),
        x: &Sparse,
        question: &Question,
        scale: f64,
    ) -> Floor {
        let (mut with_linear, mut with_correlation, mut size) = (0.0, 0.0, 1.0);
        for (variable, value) in x.iter() {
            with_linear += value * linear[variable];
            with_correlation += value * self.correlation[variable];
            size += value.abs();
        }
        let noise = model.rounding * size;
        self.misfit = model.constant - (with_linear + with_correlation) / 2.0;
        self.gains.grow(question.free.len());
        self.set_falls(simd, terms, question, scale, scale * noise);
        let forced_fall: f64 = question.forced.iter().map(|&variable| self.gains[variable]).sum();
        (self.pull, self.fall) =
            (with_correlation, forced_fall + self.sum_largest_gains(simd, terms, question));
        let value = scale * ((2.0 - scale) * self.misfit + self.pull)
            - self.fall
            - (scale * scale).max(1.0) * noise * size;
        self.floor = Floor::audited(value);
        self.floor
    }

    /// Sets `gains` to h, for correlations that are multiplied by `scale` and may then be off by `noise`.
    #[inline(always)]
    fn set_falls<S: Simd>(
        &mut self,
        simd: S,
        terms: &Terms,
        question: &Question,
        scale: f64,
        noise: f64,
    ) {
        let falls = vectors_mut::<S>(&mut self.gains[..question.free.len()]);
        let correlations = &vectors::<S>(&self.correlation)[..falls.len()];
        let lowers = &vectors::<S>(&terms.lower)[..falls.len()];
        let uppers = &vectors::<S>(&terms.upper)[..falls.len()];
        let ridges = &vectors::<S>(&terms.ridge)[..falls.len()];
        let (noise, half) = (simd.splat_f64s(noise), simd.splat_f64s(0.5));
        let (tiny, scale) = (simd.splat_f64s(1e-100), simd.splat_f64s(scale));
        let stiffness = simd.splat_f64s(question.ridge);
        for (index, fall) in falls.iter_mut().enumerate() {
            let (correlation, lower, upper) =
                (simd.mul_f64s(scale, correlations[index]), lowers[index], uppers[index]);
            *fall = if terms.has_ridge {
                let ridge = simd.max_f64s(simd.mul_f64s(stiffness, ridges[index]), tiny);
                let best =
                    simd.min_f64s(simd.max_f64s(simd.div_f64s(correlation, ridge), lower), upper);
                let slope =
                    simd.negate_mul_add_e_f64s(simd.mul_f64s(half, ridge), best, correlation);
                simd.mul_add_e_f64s(noise, simd.sub_f64s(upper, lower), simd.mul_f64s(best, slope))
            } else {
                let up = simd.mul_f64s(upper, simd.add_f64s(correlation, noise));
                simd.max_f64s(up, simd.mul_f64s(lower, simd.sub_f64s(correlation, noise)))
            };
        }
    }

    /// Turns h into gains, and sums the positive ones that fit in the slots.
    #[inline(always)]
    fn sum_largest_gains<S: Simd>(&mut self, simd: S, terms: &Terms, question: &Question) -> f64 {
        let (slots, largest) = (question.slots, &mut self.largest);
        let gains = &mut self.gains[..question.free.len()];
        let (free, prices) = (vectors::<S>(question.free), vectors::<S>(&terms.price));
        let priced = simd.splat_f64s(f64::from(u8::from(question.is_priced)));
        for ((gain, &free), &price) in vectors_mut::<S>(gains).iter_mut().zip(free).zip(prices) {
            *gain = simd.add_f64s(simd.negate_mul_add_e_f64s(priced, price, *gain), free);
        }
        largest.clear();
        if slots < FEW {
            largest.resize(slots + 1, 0.0);
        }
        let mut floor = 0.0;
        for (index, &vector) in vectors::<S>(gains).iter().enumerate() {
            for lane in
                set_lanes(bits(simd, simd.greater_than_f64s(vector, simd.splat_f64s(floor))))
            {
                let mut gain = gains[index * S::F64_LANES + lane];
                if slots < FEW {
                    for kept in largest.iter_mut() {
                        (*kept, gain) = if gain > *kept { (gain, *kept) } else { (*kept, gain) };
                    }
                    floor = largest[slots];
                } else {
                    largest.push(gain);
                }
            }
        }
        if largest.len() <= slots {
            (self.last_counted, self.first_uncounted) = (0.0, 0.0);
            return largest.iter().sum();
        }
        if slots >= FEW {
            largest.select_nth_unstable_by(slots, |a, b| b.total_cmp(a));
        }
        self.last_counted = largest[..slots].iter().copied().fold(f64::INFINITY, f64::min);
        self.first_uncounted = largest[slots];
        largest[..slots].iter().sum()
    }

    /// Calls `exclude` on each free variable that no solution under `cutoff` uses: it would take
    /// the place of the least counted gain, and so raise the bound that far.
    pub fn for_each_useless(&self, cutoff: f64, mut exclude: impl FnMut(usize)) {
        let ceiling = self.last_counted - (cutoff - self.floor.value());
        l0_core::vectorized!(|simd| {
            let (ceiling, not_free) = (simd.splat_f64s(ceiling), simd.splat_f64s(NOT_FREE));
            for (index, &gain) in vectors_of(simd, &self.gains).iter().enumerate() {
                let useless = bits(simd, simd.less_than_f64s(gain, ceiling))
                    & bits(simd, simd.greater_than_f64s(gain, not_free));
                set_lanes(useless).for_each(|lane| exclude(index * lanes_of(simd) + lane));
            }
        });
    }

    /// A free variable that every solution under `cutoff` uses: without it, the largest
    /// uncounted gain would take its place.
    pub fn needed(&self, cutoff: f64) -> Option<usize> {
        let floor = self.first_uncounted + (cutoff - self.floor.value());
        l0_core::vectorized!(|simd| first_above(simd, &self.gains, floor))
    }
}

#[inline(always)]
fn vectors_of<S: Simd>(_: S, values: &[f64]) -> &[S::f64s] {
    vectors::<S>(values)
}

#[inline(always)]
fn lanes_of<S: Simd>(_: S) -> usize {
    S::F64_LANES
}
