//! The finite box that the search works in.

use l0_core::{Bounds, tolerance};

use super::model::Model;

/// A stated limit this far above the signal's norm is as good as open, and could overflow.
const OPEN: f64 = 1e30;

/// The factors by which a chosen box grows. A tight box makes a quick proof, so they start small.
/// Fits that need more than all of them are lost to rounding.
const WIDENINGS: [f64; 10] = [1.25, 1.6, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0, 256.0];

/// The stated limits, with each open side closed at ‖a_i‖·|x_i| ≤ a chosen radius.
pub(crate) struct Region {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// The variables with a chosen side, and whether it is the upper one.
    chosen: Vec<(usize, bool)>,
    radius: f64,
    widenings: usize,
    /// The largest stated limit, in the user's units; ∞ if a side is open.
    largest_stated: f64,
}

impl Region {
    pub fn new(model: &Model, bounds: &Bounds) -> Self {
        let cols = model.matrix.cols;
        let norms: Vec<f64> = (0..cols).map(|col| model.gram(col, col).sqrt()).collect();
        let strengths = model.projection.iter().zip(&norms).map(|(q, norm)| q.abs() / norm);
        let radius = 1.1 * strengths.fold(0.0, f64::max);
        let (lower, upper) = (vec![0.0; cols], vec![0.0; cols]);
        let mut region =
            Self { lower, upper, chosen: Vec::new(), radius, widenings: 0, largest_stated: 0.0 };

        let taps = model.matrix.taps();
        let one_sided = (0..cols).all(|col| bounds.lower(col) == Some(0.0))
            && (taps.iter().all(|&tap| tap >= 0.0) || taps.iter().all(|&tap| tap <= 0.0));
        for (col, norm) in norms.into_iter().enumerate() {
            let stated = [bounds.lower(col), bounds.upper(col)]
                .map(|side| side.map_or(f64::INFINITY, f64::abs));
            region.largest_stated = region.largest_stated.max(stated[0]).max(stated[1]);
            if norm == 0.0 {
                continue;
            }
            let [depth, mut height] = stated.map(|limit| limit / model.amplitude_unit);
            if one_sided {
                height = height.min(proven_height(model, col));
            }
            let mut close = |limit: f64, is_upper| {
                if limit * norm < OPEN {
                    return limit;
                }
                region.chosen.push((col, is_upper));
                radius / norm
            };
            (region.lower[col], region.upper[col]) = (-close(depth, false), close(height, true));
        }
        region
    }

    /// Whether the box may exclude an optimum of the problem as stated.
    pub fn is_chosen(&self) -> bool {
        // With Aᵀy = 0 the radius is 0, and x = 0 has the least misfit of all.
        !self.chosen.is_empty() && self.radius > 0.0
    }

    /// The box as [`Solution::bound`](l0_core::Solution::bound) reports it.
    pub fn size(&self, model: &Model) -> Option<f64> {
        let size =
            if self.is_chosen() { self.radius * model.signal_unit } else { self.largest_stated };
        size.is_finite().then_some(size)
    }

    /// Whether `x` touches a chosen side, and the box has not yet reached its widest.
    pub fn should_widen_for(&self, x: &[f64]) -> bool {
        self.widenings < WIDENINGS.len() && self.is_touched_by(x)
    }

    /// Whether `x` touches a chosen side.
    pub fn is_touched_by(&self, x: &[f64]) -> bool {
        self.chosen.iter().any(|&(col, is_upper)| {
            let limit = if is_upper { self.upper[col] } else { self.lower[col] };
            x[col] / limit >= 1.0 - tolerance::TOUCH
        })
    }

    /// Moves the chosen sides outwards.
    pub fn widen(&mut self) {
        let factor = WIDENINGS[self.widenings];
        self.widenings += 1;
        self.radius *= factor;
        for &(col, is_upper) in &self.chosen {
            (if is_upper { &mut self.upper } else { &mut self.lower })[col] *= factor;
        }
    }

    #[inline]
    pub fn clamp(&self, col: usize, value: f64) -> f64 {
        value.max(self.lower[col]).min(self.upper[col])
    }

    pub fn is_inside(&self, col: usize, value: f64) -> bool {
        self.lower[col] < value && value < self.upper[col]
    }
}

/// A limit that no optimum exceeds when x ≥ 0 and H has no negative entry.
///
/// Lowering a positive x_i of an optimum cannot help, so (Aᵀy)_i ≥ (Hx)_i ≥ H_ii·x_i.
fn proven_height(model: &Model, col: usize) -> f64 {
    (1.0 + tolerance::TOUCH) * model.projection[col].max(0.0) / model.hessian(col, col)
}
