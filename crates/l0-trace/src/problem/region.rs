//! The amplitudes that a spike may have: as stated, or inside a box that a proof needs.

use l0_core::tolerance;

use super::scaled::Scaled;
use super::trace::Trace;

/// A stated limit this far above the signal's norm is as good as open, and could overflow.
const OPEN: f64 = 1e30;
/// The paper's box is this many times ‖Aᵀy‖∞.
const PAPER_ROOM: f64 = 1.1;
/// A chosen box is this many times the strongest spike found with none.
const ROOM: f64 = 1.5;
/// It is chosen anew if a better train leaves less room than this.
pub(crate) const LEAST_ROOM: f64 = 1.2;
/// Or if it is then this many times as wide as it need be, which slows the proof everywhere.
const MOST_EXCESS: f64 = 1.25;

/// In the model's units. A side that is open is infinite.
#[derive(Clone)]
pub(crate) struct Region {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// The least magnitude of a spike.
    pub least: f64,
    /// Whether the user lets a proof close the sides that are open.
    pub may_close: bool,
    /// The limit on ‖a_i‖·|x_i| that closes the sides left open, if any were.
    radius: Option<f64>,
    is_finite: bool,
}

impl Region {
    /// The limits that the user stated, and those that follow from them.
    pub fn stated(model: &Scaled, trace: &Trace) -> Self {
        let (cols, bounds) = (model.matrix.cols, trace.bounds());
        let least = trace.min_magnitude() / model.amplitude_unit;
        let (mut lower, mut upper) = (vec![0.0; cols], vec![0.0; cols]);
        let taps = model.matrix.taps();
        let one_sided = (0..cols).all(|col| bounds.lower(col) == Some(0.0))
            && (taps.iter().all(|&tap| tap >= 0.0) || taps.iter().all(|&tap| tap <= 0.0));
        for col in 0..cols {
            let stated = [bounds.lower(col), bounds.upper(col)]
                .map(|side| side.map_or(f64::INFINITY, f64::abs));
            let norm = model.gram(col, col).sqrt();
            let [depth, mut height] = stated.map(|limit| limit / model.amplitude_unit);
            if one_sided {
                height = height.min(proven_height(model, col).max(least));
            }
            let side = |limit: f64| match limit * norm {
                _ if norm == 0.0 || limit < least => 0.0,
                ..OPEN => limit,
                _ => f64::INFINITY,
            };
            (lower[col], upper[col]) = (-side(depth), side(height));
        }
        // With Aᵀy = 0, x = 0 has the least misfit of all.
        if model.projection.iter().all(|&correlation| correlation == 0.0) {
            (lower, upper) = (vec![0.0; cols], vec![0.0; cols]);
        }
        let is_finite = lower.iter().chain(&upper).all(|limit| limit.is_finite());
        Self { lower, upper, least, may_close: bounds.is_chosen(), radius: None, is_finite }
    }

    /// Closes the open sides well outside a spike whose wavelet has the norm `strongest`, and never
    /// inside the paper's box.
    pub fn closed_around(&self, model: &Scaled, strongest: f64) -> Self {
        let mut closed = Self { is_finite: true, ..self.clone() };
        if !self.is_finite {
            let norm = |col: usize| model.gram(col, col).sqrt();
            let radius = self.radius_around(model, strongest);
            for side in [&mut closed.lower, &mut closed.upper] {
                let open = side.iter_mut().enumerate().filter(|side| side.1.is_infinite());
                open.for_each(|(col, limit)| *limit = limit.signum() * radius / norm(col));
            }
            closed.radius = Some(radius);
        }
        closed
    }

    fn radius_around(&self, model: &Scaled, strongest: f64) -> f64 {
        let weakest = self.least * model.kernel_norm();
        (PAPER_ROOM * model.strongest_alone()).max(ROOM * strongest.max(weakest))
    }

    pub fn is_finite(&self) -> bool {
        self.is_finite
    }

    /// The limit on ‖a_i‖·|x_i| in the user's units, if the box was chosen.
    pub fn chosen_box(&self, model: &Scaled) -> Option<f64> {
        self.radius.map(|radius| radius * model.signal_unit)
    }

    pub fn holds(&self, x: &[f64]) -> bool {
        x.iter().enumerate().all(|(col, x)| (self.lower[col]..=self.upper[col]).contains(x))
    }

    /// Whether `x` comes near a chosen side, or passes it.
    pub fn is_tight_for(&self, model: &Scaled, x: &[f64]) -> bool {
        self.radius.is_some_and(|radius| LEAST_ROOM * model.strongest(x) > radius)
    }

    /// Whether a box chosen now, for this `strongest` spike, would be much narrower.
    pub fn is_loose_for(&self, model: &Scaled, strongest: f64) -> bool {
        self.radius.is_some_and(|it| it > MOST_EXCESS * self.radius_around(model, strongest))
    }

    /// The largest magnitude of a spike at `col`.
    pub fn height(&self, col: usize) -> f64 {
        self.upper[col].max(-self.lower[col])
    }

    /// The largest norm of any one spike's wavelet.
    pub fn strongest(&self, model: &Scaled) -> f64 {
        model.strongest(&Vec::from_iter((0..self.upper.len()).map(|col| self.height(col))))
    }

    /// The amplitude of a spike at `col` that is nearest to `value`, or 0 if there can be none.
    #[inline]
    pub fn clamp(&self, col: usize, value: f64) -> f64 {
        let [lower, upper] = self.walls(col, value);
        value.max(lower).min(upper)
    }

    /// The limits between which a spike can move from `value`: with a least magnitude, those of
    /// its own sign.
    #[inline]
    pub fn walls(&self, col: usize, value: f64) -> [f64; 2] {
        let (lower, upper) = (self.lower[col], self.upper[col]);
        if self.least == 0.0 {
            [lower, upper]
        } else if value > 0.0 && upper > 0.0 {
            [self.least, upper]
        } else if value < 0.0 && lower < 0.0 {
            [lower, -self.least]
        } else {
            [0.0; 2]
        }
    }

    pub fn is_inside(&self, col: usize, value: f64) -> bool {
        let [lower, upper] = self.walls(col, value);
        lower < value && value < upper
    }
}

/// A limit that no optimum exceeds when x ≥ 0 and H has no negative entry.
///
/// Lowering a positive x_i of an optimum cannot help, so (Aᵀy)_i ≥ (Hx)_i ≥ H_ii·x_i.
fn proven_height(model: &Scaled, col: usize) -> f64 {
    (1.0 + tolerance::TOUCH) * model.projection[col].max(0.0) / model.hessian(col, col)
}
