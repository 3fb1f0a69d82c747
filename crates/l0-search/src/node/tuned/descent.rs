//! The relaxation by coordinate descent: rough, and the faster one when relaxed solutions are
//! dense or there is a ridge.
//!
//! It works on a pool of variables and only until it is clear whether the node can be pruned. The
//! bound over all variables is computed just when the pool's bound says that it can.
//!
//! Each non-zero is charged a multiplier, which should end at the price, or where the solution just
//! fits its slots. It is lowered only a little at a time, because a high one gives a sparse
//! solution and often decides the node already. All prices must be equal.

use l0_core::kernels::{bits, set_lanes, vectors};
use l0_core::lanes::Lanes;
use pulp::Simd;
use pulp::bytemuck::cast_slice_mut;

use super::job::{Effort, Job};
use super::pool::{CAPACITY, Pool};
use crate::bound::dual::{DualBound, NOT_FREE, Question};
use crate::model::Sparse;

/// A node that this many passes leave undecided is cheaper to branch on.
const PASSES: usize = 30;
/// The passes for a bound that is wanted for itself.
const THOROUGH_PASSES: usize = 300;
/// A thorough bound is done when it is this close, as a share of its distance from the cutoff.
const THOROUGH_GAP: f64 = 0.01;
/// The share of the multiplier that one pass may take off.
const STEEPEST_FALL: f64 = 0.25;
/// Slots respond to the multiplier less than if variables did not interact. A low guess errs
/// towards more passes, which cost less than a needless branching.
const INTERACTION: f64 = 0.5;

/// Where the descent stands.
#[derive(Clone, Default)]
pub(super) struct Iterate {
    x: Sparse,
    /// 0 until it is first set.
    multiplier: f64,
    /// The error that went with it.
    misfit: f64,
}

impl Iterate {
    pub fn exclude(&mut self, variable: usize) {
        if let Some(index) = self.x.support.iter().position(|&member| member == variable) {
            self.x.support.swap_remove(index);
            self.x.values.swap_remove(index);
        }
    }

    pub fn copy_from(&mut self, source: &Self) {
        self.x.copy_from(&source.x);
        (self.multiplier, self.misfit) = (source.multiplier, source.misfit);
    }
}

/// All but `pool` is scratch, indexed by position in the pool.
#[derive(Default)]
pub(super) struct Descent {
    pool: Pool,
    dual: DualBound,
    x: Lanes,
    /// In single precision.
    correlation: Lanes,
    nonzeros: Sparse,
    free: Lanes,
    forced: Vec<usize>,
    visits: Vec<usize>,
    newcomers: Vec<(f64, usize)>,
    /// The passes made since this was last taken, times the entries that each touched.
    pub work: usize,
}

/// The relaxed cost of the non-zeros after a pass.
#[derive(Default)]
struct Usage {
    /// Their ridge and prices.
    cost: f64,
    /// The slots that they take.
    slots: f64,
    /// How fast that falls as the multiplier rises, if the variables did not interact.
    slope: f64,
}

impl Descent {
    /// Improves `iterate` as far as the job needs, and copies it to `x`. Returns whether `dual`
    /// was evaluated there.
    pub fn relax(
        &mut self,
        iterate: &mut Iterate,
        job: &Job,
        dual: &mut DualBound,
        x: &mut Sparse,
    ) -> bool {
        let mut passes = if job.effort == Effort::UntilDecided { PASSES } else { THOROUGH_PASSES };
        if self.pool.variables.len() >= CAPACITY {
            self.pool = Pool::default();
        }
        let known = job.question.forced.iter().chain(&iterate.x.support);
        self.pool.admit(job.model, job.terms, known.copied());
        loop {
            let pool_bound = l0_core::vectorized!(|simd| {
                self.load(simd, iterate, job);
                self.descend(simd, iterate, job, &mut passes)
            });
            iterate.x.clear();
            self.nonzeros
                .iter()
                .for_each(|(at, value)| iterate.x.push(self.pool.variables[at], value));
            x.copy_from(&iterate.x);
            let has_candidate = self.nonzeros.support.iter().any(|&at| self.free[at] != NOT_FREE);
            if job.effort == Effort::UntilDecided
                && pool_bound < job.question.cutoff
                && has_candidate
            {
                return false;
            }
            dual.screen(job.model, job.terms, x, &job.question);
            let whole = (&*job.model.linear, job.terms);
            let bound = l0_core::vectorized!(|simd| dual.rescale(
                simd,
                job.model,
                whole,
                x,
                &job.question,
                job.paid() / iterate.multiplier.max(job.paid())
            ));
            if bound.prunes(job.question.cutoff)
                || (job.should_stop)()
                || !self.recruit(dual, iterate, job)
            {
                return true;
            }
            passes = passes.max(PASSES / 4);
        }
    }

    /// Admits the outsiders that most want to enter. Returns whether there were any.
    fn recruit(&mut self, dual: &DualBound, iterate: &Iterate, job: &Job) -> bool {
        let floor = (0.9 * iterate.multiplier - job.paid()).min(0.9 * dual.last_counted).max(0.0);
        let outsiders = dual.gains.iter().copied().zip(0..).filter(|&(gain, _)| gain > floor);
        self.newcomers.clear();
        self.newcomers
            .extend(outsiders.filter(|&(_, variable)| self.pool.position(variable).is_none()));
        let most =
            (16 + iterate.x.support.len()).min(CAPACITY.saturating_sub(self.pool.variables.len()));
        if self.newcomers.len() > most {
            self.newcomers.select_nth_unstable_by(most, |a, b| b.0.total_cmp(&a.0));
            self.newcomers.truncate(most);
        }
        self.pool.admit(job.model, job.terms, self.newcomers.iter().map(|newcomer| newcomer.1));
        !self.newcomers.is_empty()
    }

    /// Sets the scratch from the node and the iterate.
    #[inline(always)]
    fn load<S: Simd>(&mut self, simd: S, iterate: &Iterate, job: &Job) {
        let (pool, width) = (&self.pool, self.pool.width());
        self.forced.clear();
        self.forced
            .extend(job.question.forced.iter().filter_map(|&variable| pool.position(variable)));
        self.nonzeros.clear();
        for (at, value) in
            iterate.x.iter().filter_map(|(variable, value)| Some((pool.position(variable)?, value)))
        {
            self.nonzeros.push(at, value);
        }
        for lanes in
            [&mut self.x, &mut self.free, &mut self.correlation, &mut self.dual.correlation]
        {
            lanes.grow(width);
        }
        self.free[pool.variables.len()..width].fill(NOT_FREE);
        for (free, &variable) in self.free.iter_mut().zip(&pool.variables) {
            *free = job.question.free[variable];
        }
        self.x[..width].fill(0.0);
        self.nonzeros.iter().for_each(|(at, value)| self.x[at] = value);
        let correlation: &mut [f32] = &mut cast_slice_mut(&mut self.correlation)[..width];
        correlation.iter_mut().zip(pool.linear.iter()).for_each(|(c, &linear)| *c = linear as f32);
        for (support, values) in self.nonzeros.support.chunks(4).zip(self.nonzeros.values.chunks(4))
        {
            let mut moves = [(0, 0.0); 4];
            for (entry, (&at, &value)) in moves.iter_mut().zip(support.iter().zip(values)) {
                *entry = (at, value as f32);
            }
            pool.subtract(simd, &moves[..support.len()], correlation);
        }
    }

    /// The bound within the pool. It is no floor of the node.
    #[inline(always)]
    fn pool_bound<S: Simd>(&mut self, simd: S, job: &Job, multiplier: f64) -> f64 {
        let width = self.pool.width();
        let rough: &[f32] = cast_slice_mut(&mut self.correlation);
        for (correlation, &rough) in self.dual.correlation[..width].iter_mut().zip(rough) {
            *correlation = f64::from(rough);
        }
        let question = Question { free: &self.free[..width], forced: &self.forced, ..job.question };
        let part = (&*self.pool.linear, &self.pool.terms);
        self.dual.measure(simd, job.model, part, &self.nonzeros, &question, 1.0);
        self.dual
            .rescale(
                simd,
                job.model,
                part,
                &self.nonzeros,
                &question,
                job.paid() / multiplier.max(job.paid()),
            )
            .value()
    }

    /// Makes passes until the node is decided within the pool, and returns the pool's bound.
    #[inline(always)]
    fn descend<S: Simd>(
        &mut self,
        simd: S,
        iterate: &mut Iterate,
        job: &Job,
        passes: &mut usize,
    ) -> f64 {
        let Question { slots, is_priced, cutoff, .. } = job.question;
        let (multiplier, mut usage) = (&mut iterate.multiplier, None::<Usage>);
        loop {
            let bound = self.pool_bound(simd, job, *multiplier);
            let growth =
                self.dual.misfit / std::mem::replace(&mut iterate.misfit, self.dual.misfit);
            if *passes == 0 || (bound >= cutoff && job.effort != Effort::Full) {
                return bound;
            }
            if let Some(usage) = usage {
                // A Newton step on the multiplier, and the Lagrangian that it would lead to.
                let (budget, slope) = (
                    if is_priced { 0.0 } else { slots as f64 },
                    (INTERACTION * usage.slope).max(1e-300),
                );
                let surplus = usage.slots - budget;
                let step = if is_priced {
                    job.price - *multiplier
                } else {
                    (surplus / slope).clamp(-*multiplier, *multiplier)
                };
                let optimum = self.dual.misfit + usage.cost - *multiplier * budget
                    + step * (surplus - step * slope / 2.0);
                *multiplier += step.max(-STEEPEST_FALL * *multiplier);
                let is_converged = optimum - bound
                    <= THOROUGH_GAP * (cutoff - bound).abs().min(job.model.constant.abs());
                if is_converged || (job.effort == Effort::UntilDecided && optimum < cutoff) {
                    return bound;
                }
            } else if growth > 1.0 && growth.is_finite() && job.question.is_sum_of_squares {
                // Correlations grow with the residual; this keeps the solution about as sparse.
                *multiplier *= growth.powf(0.4);
            }
            if *multiplier <= 1e-100 {
                *multiplier = (self.dual.last_counted + job.paid()) * 0.7;
            }
            *multiplier = multiplier.max(job.paid());
            if *multiplier == 0.0 {
                return bound;
            }
            *passes -= 1;
            usage = Some(self.pass(simd, job, *multiplier));
        }
    }

    /// Minimises over each variable that is non-zero or wants to be, at this price.
    #[inline(always)]
    fn pass<S: Simd>(&mut self, simd: S, job: &Job, price: f64) -> Usage {
        let ridge = job.question.ridge;
        let (pool, width) = (&self.pool, self.pool.width());
        let (zero, floor) = (simd.splat_f64s(0.0), simd.splat_f64s(price - job.paid()));
        self.visits.clear();
        let entries = vectors::<S>(&self.x[..width]).iter().zip(vectors::<S>(&self.dual.gains));
        for (index, ((&x, &gain), &free)) in entries.zip(vectors::<S>(&self.free)).enumerate() {
            let wanted = bits(simd, simd.greater_than_f64s(simd.abs_f64s(x), zero))
                | bits(simd, simd.greater_than_f64s(gain, floor));
            let wanted = wanted & bits(simd, simd.equal_f64s(free, zero));
            self.visits.extend(set_lanes(wanted).map(|lane| index * S::F64_LANES + lane));
        }
        self.visits.extend_from_slice(&self.forced);
        self.nonzeros.clear();
        let (x, correlation): (_, &mut [f32]) =
            (&mut self.x[..width], &mut cast_slice_mut(&mut self.correlation)[..width]);
        let mut usage = Usage::default();
        // Correlations are updated for four moves at once, and until then corrected one by one.
        let (mut moves, mut count) = ([(0, 0.0); 4], 0);
        for &at in &self.visits {
            let price = if self.free[at] == NOT_FREE { 0.0 } else { price };
            let column = pool.column(at);
            let late: f32 = moves[..count].iter().map(|&(other, step)| step * column[other]).sum();
            let pull = x[at] + f64::from(correlation[at] - late);
            let value = minimize(
                pull,
                pool.terms.reach(at, pull),
                ridge * pool.terms.ridge[at],
                price,
                &mut usage,
            );
            if value != x[at] {
                (moves[count], x[at], count) = ((at, (value - x[at]) as f32), value, count + 1);
                if count == moves.len() {
                    pool.subtract(simd, &moves, correlation);
                    count = 0;
                }
            }
            self.nonzeros.push(at, value);
        }
        if count > 0 {
            pool.subtract(simd, &moves[..count], correlation);
        }
        self.work += (self.visits.len() + 32) * width;
        l0_core::work::count_bytes((self.visits.len() + 32) * width * size_of::<f32>());
        usage
    }
}

/// Minimises ½(t − `pull`)² plus the convex envelope of ½ρt² + price·[t ≠ 0] for |t| ≤ `reach`.
///
/// The envelope is linear up to a knee, where the variable counts as one whole non-zero.
#[inline(always)]
fn minimize(pull: f64, reach: f64, ridge: f64, price: f64, usage: &mut Usage) -> f64 {
    let size = pull.abs();
    let knee = if ridge > 0.0 { reach.min((2.0 * price / ridge).sqrt()) } else { reach };
    let rate = if price > 0.0 { 1.0 / knee } else { 0.0 };
    let slope = price * rate + ridge * knee / 2.0;
    if size <= slope {
        0.0
    } else if size - slope < knee {
        let value = size - slope;
        usage.cost += slope * value;
        usage.slots += rate * value;
        usage.slope += rate * rate + if knee < reach { rate * value / (2.0 * price) } else { 0.0 };
        value.copysign(pull)
    } else {
        let value = (size / (1.0 + ridge)).max(knee).min(reach);
        usage.cost += price + ridge * value * value / 2.0;
        usage.slots += f64::from(u8::from(price > 0.0));
        value.copysign(pull)
    }
}
