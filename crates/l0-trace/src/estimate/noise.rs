//! The noise level and the default penalty, found together with the spikes.

use l0_core::kernels;

use crate::place::descent::{Descent, best_addition};
use crate::place::train::Train;
use crate::problem::watch::Watch;

/// Noise below this share of the signal's root mean square cannot be told from rounding.
const QUIETEST: f64 = 1e-6;
/// With more spikes per independent sample than this, the fit is taken to be following the noise.
const DENSEST: f64 = 0.5;
/// While looking for the noise floor, the price is this many variances. It is the lowest that
/// the final price can be, so that the search does not mistake a crowd of spikes for noise.
const PROBING_PRICE: f64 = 4.0;
/// Prices within this ratio of each other count as settled.
const SETTLED: f64 = 1.02;
/// The median square of a standard normal variable.
const MEDIAN_SQUARE: f64 = 0.454_936;
/// The price is only raised above what the noise asks for if it can be by this factor.
const LEAST_RAISE: f64 = 8.0;
const MOST_ROUNDS: usize = 60;

/// Returns the noise's standard deviation, unless it is `stated`, and the price of a spike. Leaves
/// `train` fitted at about that price.
pub(crate) fn calibrate(train: &mut Train, stated: Option<f64>, watch: &Watch) -> (f64, f64) {
    let variance = |train: &Train| {
        stated.map_or_else(
            || residual_variance(train).max(in_band_variance(train)),
            |sigma| sigma * sigma,
        )
    };
    let fit = |train: &mut Train, price| Descent::new(train, price, watch).hasty().run(train);

    // Down to the floor: each fit lowers the residual, and so the price of the next.
    let (mut probe, mut least_price) = (f64::INFINITY, 0.0);
    for _ in 0..MOST_ROUNDS {
        let next = (PROBING_PRICE * variance(train)).max(probe.min(best_addition(train)) / 4.0);
        if next * SETTLED.powi(4) >= probe || watch.is_over() {
            break;
        }
        let former = train.clone();
        fit(train, next);
        if stated.is_none() && train.spikes() > 1 && crowding(train) > DENSEST {
            (*train, least_price) = (former, next);
            break;
        }
        probe = next;
    }

    // And up again, to a price that agrees with the spikes and the noise that it leaves.
    let mut price = 0.0;
    for _ in 0..MOST_ROUNDS {
        let next = spike_price(train, variance(train)).max(least_price);
        if next <= price * SETTLED || watch.is_over() {
            break;
        }
        price = next;
        fit(train, price);
    }
    let variance = variance(train);
    let price = spike_price(train, variance).max(least_price);
    (variance.sqrt(), if stated.is_some() { price } else { raised(train, price, watch) })
}

/// When every spike stands far above the noise, a wide range of prices selects the same ones, and
/// the proof is far quicker near its top. Returns such a price, or else `price`.
fn raised(train: &Train, price: f64, watch: &Watch) -> f64 {
    let support = train.support();
    let weakest = support.iter().map(|&col| energy(train, col)).reduce(f64::min);
    let mut higher = weakest.unwrap_or(0.0) / 8.0;
    while higher > LEAST_RAISE * price && !watch.is_over() {
        let mut trial = train.clone();
        Descent::new(&trial, 2.0 * higher, watch).run(&mut trial);
        if trial.support() == support {
            return higher;
        }
        higher /= 4.0;
    }
    price
}

/// The squared norm of one spike's wavelet.
fn energy(train: &Train, col: usize) -> f64 {
    train.x()[col].powi(2) * train.model.gram(col, col)
}

/// The number of spikes per independent sample.
fn crowding(train: &Train) -> f64 {
    train.spikes() as f64 * train.model.redundancy() / train.model.signal.len() as f64
}

/// The residual's variance, with one degree of freedom taken by each spike.
fn residual_variance(train: &Train) -> f64 {
    let (residual, samples) = (train.residual(), train.model.signal.len());
    let freedom = samples.saturating_sub(train.spikes()).max(1);
    let floor = QUIETEST.powi(2) * 2.0 * train.model.energy / samples as f64;
    (kernels::dot(&residual, &residual) / freedom as f64).max(floor)
}

/// The variance of the white noise that would give the residual's correlations with the columns.
/// It comes from their median size, so that spikes yet to be found raise it little.
fn in_band_variance(train: &Train) -> f64 {
    let square =
        |(col, correlation): (usize, &f64)| correlation * correlation / train.model.gram(col, col);
    let mut squares: Vec<f64> = train
        .correlation()
        .iter()
        .enumerate()
        .map(square)
        .filter(|square| square.is_finite())
        .collect();
    if squares.is_empty() {
        return 0.0;
    }
    let middle = squares.len() / 2;
    *squares.select_nth_unstable_by(middle, f64::total_cmp).1
        / MEDIAN_SQUARE
        / (1.0 - crowding(train).min(DENSEST))
}

/// The price at which a lone spike is as likely as none, σ²·(ln(n/k) + ½·ln(1 + s²/σ²)), if k of
/// n places hold spikes whose sizes are normal with the mean square s² of those found.
fn spike_price(train: &Train, variance: f64) -> f64 {
    if variance == 0.0 {
        return 0.0;
    }
    let spikes = train.spikes().max(1) as f64;

    let strength =
        train.support().into_iter().map(|col| energy(train, col)).sum::<f64>() / spikes / variance;
    let odds = train.x().len() as f64 / spikes;
    variance * (odds.ln() + 0.5 * strength.max(2.0 * odds.ln()).ln_1p()).max(PROBING_PRICE)
}
