//! The trace as the search sees it: signal and kernel scaled to a norm near one.

use std::ops::Range;
use std::sync::OnceLock;

use l0_core::{kernels, tolerance};

use super::samples;
use super::trace::Trace;
use super::watch::Watch;
use crate::kernel::convolution::Convolution;

/// Columns that correlate less than this are not exchanged for each other in the local search.
const RIVALS: f64 = 0.15;

/// A ridge this heavy leaves x at zero to every digit, and a heavier one could overflow.
const HEAVIEST_RIDGE: f64 = 1e100;

/// Multiplications between looks at the clock: a few milliseconds.
const STINT: usize = 1 << 24;

/// The most products of partial columns that are kept.
const MOST_KEPT: usize = 1 << 25;

/// What the estimates spend on each column of a model, beside its taps, in multiplications.
const PER_COLUMN: usize = 1000;

const WHOLE: u32 = u32::MAX;

/// The misfit f(x) = ½‖y − Ax‖² + ½ρ‖x‖², whose Hessian H = AᵀA + ρI is banded.
pub(crate) struct Scaled {
    pub matrix: Convolution,
    /// 0 where missing.
    pub signal: Vec<f64>,
    pub ridge: f64,
    /// Aᵀy.
    pub projection: Vec<f64>,
    /// ½‖y‖².
    pub energy: f64,
    /// What one unit of the signal is to the user. A power of two, so that scaling is exact.
    pub signal_unit: f64,
    /// What one unit of x is to the user; likewise.
    pub amplitude_unit: f64,
    /// The largest distance at which two columns are much alike.
    pub reach: usize,
    /// The product of whole columns, by their distance.
    autocorrelation: Vec<f64>,
    /// For each column that is cut off or has missing rows, its place in `bands`.
    partial: Vec<u32>,
    /// Such a column's squared norm.
    diagonal: Vec<f64>,
    /// Its products with those around it, once they are needed and if they fit.
    bands: Vec<OnceLock<Box<[f64]>>>,
}

impl Scaled {
    /// `None` if the time runs out first, as it can with a very long kernel.
    pub fn new(trace: &Trace, watch: &Watch) -> Option<Self> {
        let (signal, signal_unit) = scaled(trace.signal());
        let (kernel, kernel_unit) = scaled(trace.kernel());
        let matrix = Convolution::of_signal(&kernel, trace.signal(), trace.mode());
        let (mut partial, mut diagonal) = (vec![WHOLE; matrix.cols], Vec::new());
        let taps = matrix.taps();
        let mut projection = Vec::with_capacity(matrix.cols);
        for (col, place) in partial.iter_mut().enumerate() {
            if (col + 1) % STINT.div_ceil(taps.len()) == 0 && watch.is_over() {
                return None;
            }
            projection.push(matrix.correlate(col, &signal));
            if !matrix.is_whole(col) {
                *place = diagonal.len() as u32;
                diagonal.push(matrix.products(col, col..col + 1)[0]);
            }
        }
        let kept = diagonal.len().min(MOST_KEPT / (2 * matrix.band()));
        watch.budget.count_placing(matrix.cols * (taps.len() + PER_COLUMN));
        let autocorrelation: Vec<f64> =
            (0..taps.len()).map(|lag| kernels::dot(&taps[lag..], taps)).collect();
        let is_rival = |product: &f64| product.abs() >= RIVALS * autocorrelation[0];
        Some(Self {
            ridge: (trace.ridge() / kernel_unit / kernel_unit).min(HEAVIEST_RIDGE),
            projection,
            energy: 0.5 * kernels::dot(&signal, &signal),
            signal_unit,
            amplitude_unit: signal_unit / kernel_unit,
            reach: autocorrelation.iter().rposition(is_rival).unwrap_or(0).max(2),
            partial,
            diagonal,
            bands: vec![OnceLock::new(); kept],
            autocorrelation,
            signal,
            matrix,
        })
    }

    /// What one unit of the objective is to the user.
    pub fn objective_unit(&self) -> f64 {
        self.signal_unit * self.signal_unit
    }

    /// An entry of AᵀA.
    #[inline]
    pub fn gram(&self, first: usize, second: usize) -> f64 {
        match self.autocorrelation.get(first.abs_diff(second)) {
            None => 0.0,
            Some(&product) if self.is_whole(first) || self.is_whole(second) => product,
            Some(_) => self.partial_product(first, second),
        }
    }

    /// Whether a column holds every tap.
    #[inline]
    pub fn is_whole(&self, col: usize) -> bool {
        self.partial[col] == WHOLE
    }

    fn partial_product(&self, first: usize, second: usize) -> f64 {
        let (others, at) =
            (self.around(first..first + 1, self.matrix.band() - 1), self.partial[first] as usize);
        match self.bands.get(at) {
            _ if first == second => self.diagonal[at],
            Some(band) => band.get_or_init(|| self.matrix.products(first, others.clone()))
                [second - others.start],
            None => self.matrix.products(first, second..second + 1)[0],
        }
    }

    /// The norm of a whole column.
    pub fn kernel_norm(&self) -> f64 {
        self.autocorrelation[0].sqrt()
    }

    /// The largest norm of one spike's wavelet.
    pub fn strongest(&self, x: &[f64]) -> f64 {
        let spikes = x.iter().enumerate().filter(|spike| *spike.1 != 0.0);
        spikes.map(|(col, &value)| self.strength(col, value)).fold(0.0, f64::max)
    }

    /// The norm of one spike's wavelet.
    pub fn strength(&self, col: usize, value: f64) -> f64 {
        value.abs() * self.gram(col, col).sqrt()
    }

    /// The strength of the strongest spike that is fitted on its own.
    pub fn strongest_alone(&self) -> f64 {
        let alone = |(col, q): (usize, &f64)| q.abs() / self.gram(col, col).sqrt();
        self.projection.iter().enumerate().map(alone).fold(0.0, f64::max)
    }

    /// An entry of H.
    #[inline]
    pub fn hessian(&self, first: usize, second: usize) -> f64 {
        self.gram(first, second) + if first == second { self.ridge } else { 0.0 }
    }

    /// Subtracts `scale` times a column of H from `values`.
    pub fn subtract_column(&self, col: usize, scale: f64, values: &mut [f64]) {
        let others = self.around(col..col + 1, self.matrix.band() - 1);
        if !self.is_whole(col) {
            return others.for_each(|other| values[other] -= scale * self.hessian(col, other));
        }
        let (before, after) = values[others.clone()].split_at_mut(col - others.start);
        let subtract = |(value, product): (&mut f64, &f64)| *value -= scale * product;
        after[0] -= scale * self.ridge;
        after.iter_mut().zip(&self.autocorrelation).for_each(subtract);
        before.iter_mut().rev().zip(&self.autocorrelation[1..]).for_each(subtract);
    }

    /// The columns within `distance` of any of `columns`.
    pub fn around(&self, columns: Range<usize>, distance: usize) -> Range<usize> {
        columns.start.saturating_sub(distance)..(columns.end + distance).min(self.matrix.cols)
    }

    /// f(x).
    pub fn misfit(&self, x: &[f64]) -> f64 {
        let spikes = x.iter().copied().enumerate().filter(|spike| spike.1 != 0.0);
        let residual = self.matrix.residual(&self.signal, spikes);
        // Without a ridge, huge amplitudes on tiny columns must not give 0 times ∞.
        let shrinkage = if self.ridge > 0.0 { self.ridge * kernels::dot(x, x) } else { 0.0 };
        0.5 * (kernels::dot(&residual, &residual) + shrinkage)
    }
}

/// How far below `objective` a lower bound may be, for a relative `gap` and a signal of this
/// `energy`. With a `gap` of 0, this is what counts as optimal.
pub(crate) fn slack(energy: f64, objective: f64, gap: f64) -> f64 {
    (gap.max(tolerance::RELATIVE_GAP) * objective).max(tolerance::ABSOLUTE_GAP * energy)
}

/// The power of two nearest the norm of `values`.
pub(crate) fn unit_of(values: &[f64]) -> f64 {
    let norm = (2.0 * samples::energy(values)).sqrt();
    if norm > 0.0 { 2f64.powi(norm.log2().round() as i32) } else { 1.0 }
}

/// `values` in that unit, and the unit. Missing ones become 0.
fn scaled(values: &[f64]) -> (Vec<f64>, f64) {
    let unit = unit_of(values);
    (values.iter().map(|value| if value.is_nan() { 0.0 } else { value / unit }).collect(), unit)
}
