//! The penalty form as the suffix search reads it: one row at a time.
//!
//! Every mode is written as a full convolution, in which the spike at place i touches the rows
//! i to i + L − 1. Rows that were not recorded are masked. At row t a spike is *active* if it has
//! begun and not ended, and its *age* is t − i.

use std::ops::Range;

use l0_core::lanes::LINE;
use l0_core::tolerance;

use super::rounding;
use crate::place::train::Train;
use crate::problem::region::Region;
use crate::problem::scaled::Scaled;
use crate::problem::watch::Watch;

/// The most rows between two entries of the table of bounds.
pub(crate) const LONGEST_STRIDE: usize = 16;
/// Zeros on either side of a table by age, so that a vector of lanes can be read anywhere.
pub(crate) const MARGIN: usize = 2 * (LONGEST_STRIDE + LINE);
/// A ridge of this share of a column's squared norm keeps every pivot positive. It changes no digit.
const LEAST_RIDGE: f64 = 1e-40;
/// With a longer kernel the past is not eliminated, which would take its length cubed.
const LONGEST_HEAD: usize = 1024;
/// The `lag` is the length of a kernel up to the first of these, and else the second.
const LONGEST_SINGLE_LAG: usize = 24;
const LAG: usize = 16;
/// In a box, a past spike pays at most this times √(price · variance), and between these shares of
/// its price. More tightens the tables, and loses more where they are used.
const PAST_COST: f64 = 0.16;
const PAST_COST_SHARES: [f64; 2] = [0.02, 0.08];
/// With a ridge, a spike pays this share of it only once it has ended, and the past pays as much.
const DEFERRED: f64 = 0.6;

pub(crate) struct Rows<'a> {
    pub model: &'a Scaled,
    pub region: &'a Region,
    pub price: f64,
    /// L.
    pub band: usize,
    /// Bounds are tabulated at the multiples of this power of two: the *grid*.
    pub stride: usize,
    /// NaN where masked. Its length is on the grid, and every spike has ended there.
    pub signal: Vec<f64>,
    /// The misfit of the samples that no spike reaches.
    pub unreached: f64,
    /// The ridge that a spike pays as it begins, and NaN where there can be no spike.
    pub ridge: Vec<f64>,
    /// The ends of the two intervals that hold the spike at each place of any optimum.
    pub intervals: [Vec<f64>; 4],
    /// The rest of the ridge, which it pays as it ends. If this is not 0, the tables need no box.
    pub deferred: f64,
    /// The largest amplitude of a whole column; 1 if the ridge is deferred.
    pub tallest: f64,
    /// The search for one entry adds its misfit only to entries that are so many rows later, or
    /// more. A multiple of the stride.
    pub lag: usize,
    /// λ·`tallest`²: what the table lets a past spike of that height pay. 0 if the past is free.
    pub past_cost: f64,
    /// What a bound from the table must give back for an active spike.
    ///
    /// The search for one entry makes the past pay, and prunes on entries a `lag` later, whose
    /// searches made it pay again. So a refund is the sum of the past costs at every `lag`. A
    /// deferred ridge covers that sum, and needs no refund.
    pub refunds: ByAge,
    /// The least that one more spike adds to a bound: its price, less the highest refund.
    pub net_price: f64,
    pub taps: ByAge,
    /// The values of `taps`, then √`deferred` between zeros: the row that charges one spike's ridge.
    pub entries: Vec<f64>,
    /// See [`rounding::extent`].
    pub extent: f64,
}

impl<'a> Rows<'a> {
    /// The rows on which to prove `train`, or to beat it.
    pub fn new(train: &Train<'a>, region: &'a Region, price: f64, watch: &Watch) -> Self {
        let model = train.model;
        let (matrix, band) = (&model.matrix, model.matrix.band());
        let stride = band.div_ceil(8).next_power_of_two().min(LONGEST_STRIDE);
        let mut signal = vec![f64::NAN; (matrix.cols + band - 1).next_multiple_of(stride)];
        let mut unreached = 0.0;
        for (sample, &value) in model.signal.iter().enumerate() {
            match usize::try_from(sample as isize - matrix.top(0)) {
                _ if matrix.is_missing(sample) => {}
                Ok(row) if row < matrix.cols + band - 1 => signal[row] = value,
                _ => unreached += 0.5 * value * value,
            }
        }

        let is_deferred = ridge_outdoes(train, region, price, watch);
        let deferred = if is_deferred { DEFERRED * model.ridge } else { 0.0 };
        let mut ridge = vec![f64::NAN; signal.len() + MARGIN];
        let mut intervals = [(); 4].map(|()| vec![0.0; ridge.len()]);
        let mut tallest = 0.0f64;
        for place in 0..matrix.cols {
            let Some(ends) = admissible(model, region, place, price) else { continue };
            let least = (LEAST_RIDGE * model.gram(place, place)).max(1e-290);
            ridge[place] = model.ridge - deferred + least;
            intervals.iter_mut().zip(ends).for_each(|(interval, end)| interval[place] = end);
            if model.is_whole(place) {
                tallest = tallest.max(region.height(place));
            }
        }

        let past_pays = is_deferred || region.is_finite() && band <= LONGEST_HEAD && price > 0.0;
        let lag = match band {
            _ if watch.is_forced() => stride,
            ..=LONGEST_SINGLE_LAG => band,
            _ => LAG,
        };
        let lag = if past_pays { lag.next_multiple_of(stride) } else { stride };
        let in_all = match past_pays {
            true if is_deferred => 0.5 * deferred,
            true => cost_at_the_wall(train, price),
            false => 0.0,
        };
        let past_cost = in_all / band.div_ceil(lag) as f64;
        let refund = |age: usize| {
            if is_deferred { 0.0 } else { past_cost * (band - age).div_ceil(lag) as f64 }
        };
        let taps = ByAge::new(matrix.taps().iter().copied());
        let zeros = vec![0.0; band + MARGIN];
        Self {
            tallest: if is_deferred { 1.0 } else { tallest },
            entries: [taps.values(), &[deferred.sqrt()], &zeros].concat(),
            refunds: ByAge::new((0..band).map(refund)),
            net_price: price - refund(0),
            extent: rounding::extent(train, region, price, watch),
            model,
            region,
            price,
            band,
            stride,
            signal,
            unreached,
            ridge,
            intervals,
            deferred,
            past_cost,
            lag,
            taps,
        }
    }

    /// What to add to a place, wrapping round, to find its entry of the row that charges the
    /// deferred ridge of the spike at `ended`.
    #[inline(always)]
    pub fn ridge_row(&self, ended: usize) -> usize {
        self.taps.values().len().wrapping_sub(ended)
    }

    /// The samples of the signal on some rows; the nearest one if there is none.
    pub fn samples(&self, rows: Range<usize>) -> Range<usize> {
        let matrix = &self.model.matrix;
        let clip = |row: usize| matrix.top(row).clamp(0, matrix.rows as isize) as usize;
        clip(rows.start).min(matrix.rows - 1)..clip(rows.end).max(1)
    }

    /// The first row of the grid from `row` on.
    #[inline(always)]
    pub fn on_grid(&self, row: usize) -> usize {
        (row + self.stride - 1) & !(self.stride - 1)
    }

    /// How far `amplitude` is from any that an optimum can have at `place`.
    #[inline(always)]
    pub fn distance(&self, place: usize, amplitude: f64) -> f64 {
        let [a, b, c, d] = &self.intervals;
        let outside = |low: f64, high: f64| {
            if amplitude < low {
                low - amplitude
            } else if amplitude > high {
                amplitude - high
            } else {
                0.0
            }
        };
        let (first, second) = (outside(a[place], b[place]), outside(c[place], d[place]));
        if first < second { first } else { second }
    }
}

/// The most that the past may pay for one spike in a box.
fn cost_at_the_wall(train: &Train, price: f64) -> f64 {
    let variance = 2.0 * train.misfit() / train.model.signal.len() as f64;
    let [least, most] = PAST_COST_SHARES.map(|share| share * price);
    (PAST_COST * (price * variance).sqrt()).clamp(least, most)
}

/// Whether the ridge holds the past back more than the walls of `region` would.
pub(crate) fn ridge_outdoes(train: &Train, region: &Region, price: f64, watch: &Watch) -> bool {
    let model = train.model;
    let applies = model.ridge > 0.0 && price > 0.0 && model.matrix.band() <= LONGEST_HEAD;
    let tallest = || region.strongest(model) / model.kernel_norm();
    let at_the_wall = || 0.5 * DEFERRED * model.ridge * tallest().powi(2);
    applies && (watch.is_forced() || at_the_wall() >= cost_at_the_wall(train, price))
}

/// Two intervals, perhaps the same, that hold the spike at `place` of any optimum that has one.
///
/// Dropping a spike that is not on the box raises the misfit by at most ½·H_ii·x_i², and that must
/// be worth its price.
fn admissible(model: &Scaled, region: &Region, place: usize, price: f64) -> Option<[f64; 4]> {
    let worthwhile = (1.0 - tolerance::TOUCH) * (2.0 * price / model.hessian(place, place)).sqrt();
    let side = |limit: f64| {
        (limit > 0.0 && limit >= region.least)
            .then(|| [worthwhile.min(limit).max(region.least), limit])
    };
    let up = side(region.upper[place]);
    let down = side(-region.lower[place]).map(|[near, far]| [-far, -near]);
    let ([a, b], [c, d]) = (up.or(down)?, down.or(up)?);
    Some([a, b, c, d])
}

/// Values that depend on a spike's age, oldest first, between margins of zeros.
pub(crate) struct ByAge(Vec<f64>);

impl ByAge {
    fn new(youngest_first: impl DoubleEndedIterator<Item = f64>) -> Self {
        let margin = || std::iter::repeat_n(0.0, MARGIN);
        Self(margin().chain(youngest_first.rev()).chain(margin()).collect())
    }

    #[inline(always)]
    pub fn values(&self) -> &[f64] {
        &self.0
    }

    /// What to add to a place, wrapping round, to find its value at `row`.
    #[inline(always)]
    pub fn offset(&self, row: usize) -> usize {
        (self.0.len() - MARGIN - 1).wrapping_sub(row)
    }
}
