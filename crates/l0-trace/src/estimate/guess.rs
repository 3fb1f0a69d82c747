//! A first guess at a shape's parameters, before any spike is known.
//!
//! For spikes at random places, half the mean square difference between samples l apart is
//! σ² + s·(1 − ρ(l)), where ρ is the kernel's autocorrelation. An offset does not enter into it.

use std::f64::consts::PI;

use super::family::widths;
use crate::kernel::shape::Shape;

/// The ratio of each lag to the one before, and of each width that is tried.
const LAG_RATIO: f64 = 1.2;
const WIDTH_RATIO: f64 = 1.05;
/// About so many differences are taken at each lag.
const DIFFERENCES: usize = 8192;

pub(crate) fn shape(shape: Shape, signal: &[f64]) -> Shape {
    let (narrowest, widest) = widths(shape, signal.len());
    let lags = std::iter::successors(Some(1), |&lag| {
        Some((lag + 1).max((lag as f64 * LAG_RATIO) as usize))
    });
    let spread = |lag: usize| {
        let pairs = signal.iter().zip(&signal[lag..]).step_by(signal.len().div_ceil(DIFFERENCES));
        let squares = pairs.map(|(a, b)| 0.5 * (a - b) * (a - b)).filter(|square| !square.is_nan());
        let (count, sum) =
            squares.fold((0.0, 0.0), |(count, sum), square| (count + 1.0, sum + square));
        (sum > 0.0).then_some((lag as f64, sum / count))
    };
    let spreads =
        Vec::from_iter(lags.take_while(|&lag| lag <= signal.len() / 16).filter_map(spread));
    let correlation = |lag: f64| match shape {
        Shape::Ricker(_) => {
            let b = (PI * lag).powi(2);
            (1.0 - 2.0 * b + b * b / 3.0) * (-0.5 * b).exp()
        }
        Shape::Gaussian(_) => (-0.25 * lag * lag).exp(),
        Shape::Lorentzian(_) => (1.0 + 0.25 * lag * lag).recip(),
        _ => (-lag).exp(),
    };
    // How much of the spreads, each relative to itself, the best σ² and s ≥ 0 explain.
    let merit = |width: f64| {
        let [mut aa, mut ab, mut bb, mut a1, mut b1] = [0.0; 5];
        for &(lag, spread) in &spreads {
            let a = spreads[0].1 / spread;
            let b = a * (1.0 - correlation(lag / width));
            (aa, ab, bb, a1, b1) = (aa + a * a, ab + a * b, bb + b * b, a1 + a, b1 + b);
        }
        let (pull, norm) = (b1 - a1 * ab / aa, bb - ab * ab / aa);
        if a1 * bb < b1 * ab {
            b1 * b1 / bb
        } else {
            a1 * a1 / aa + pull.max(0.0).powi(2) / (norm + 1e-12 * bb)
        }
    };
    let tried = std::iter::successors(Some(2.0 * narrowest), |width| Some(width * WIDTH_RATIO));
    let tried = tried.take_while(|&width| width <= widest).map(|width| (merit(width), width));
    let best = tried.filter(|it| it.0.is_finite()).max_by(|a, b| a.0.total_cmp(&b.0));
    let width = best.map_or(2.0 * narrowest, |best| best.1);
    shape.with(&[width]).or(shape.with(&[(0.1 * width).max(narrowest), width])).unwrap_or(shape)
}
