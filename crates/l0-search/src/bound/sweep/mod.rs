//! Sweeps: every way to fill the last one, two or three slots, judged in closed form.
//!
//! Project the forced set out, leaving a Schur complement C, correlations c and an error that is
//! T/2 above the cutoff. With no box, adding a set S lowers the error by ½c_SᵀC_SS⁻¹c_S. That is
//! less than T/2 exactly when M = C − ccᵀ/T is positive definite on S. The box can only raise the
//! error, so such a set is safely dismissed; the few others are *suspects*, and are fitted.
//!
//! Scaled to a unit diagonal, M becomes R. A pair is definite when |r| < 1. A triple whose three
//! |r| are all under ½ is definite by diagonal dominance, so only the pairs above ½ need a third.
//!
//! A factorisation that succeeds in floating point proves definiteness of a matrix within rounding
//! of the given one. The diagonal is lowered by more than that, which makes the proof exact.

mod kernel;

use bnb::Visit;
use l0_core::lanes::Lanes;

use crate::model::{Goal, Model, Projection, Sparse};
use crate::settings::{Acceleration, Accelerations};
use kernel::Scaled;

/// Sweeps of pairs and triples hold square matrices, and cost a square of the columns.
pub(crate) const MOST_COLUMNS: usize = 320;
/// Sweeps allow for the rounding of supports up to this size, and leave larger ones alone.
const LARGEST_SUPPORT: usize = 64;

/// Whether this many slots are filled by a sweep, among so many columns.
pub(crate) fn is_on(accelerations: Accelerations, slots: usize, columns: usize) -> bool {
    match slots {
        1 => accelerations.has(Acceleration::SingleSweep),
        2 => accelerations.has(Acceleration::PairSweep) && columns <= MOST_COLUMNS,
        3 => accelerations.has(Acceleration::TripleSweep) && columns <= MOST_COLUMNS,
        _ => false,
    }
}

pub(crate) struct Sweeper<'a> {
    pub projection: Projection<'a>,
    largest_support: usize,
    /// The Schur complement of all forced variables but the last, which siblings share.
    parent: Lanes,
    parent_forced: Option<Vec<usize>>,
    scaled: Scaled,
    suspects: Vec<[usize; 3]>,
}

impl<'a> Sweeper<'a> {
    /// `radius` limits every variable, and errors near `scale` are to be told apart.
    pub fn new(model: &'a Model, radius: f64, scale: f64) -> Self {
        let largest_support = match model.goal {
            Goal::Cardinality(most) => most.min(LARGEST_SUPPORT),
            _ => model.size().min(LARGEST_SUPPORT),
        };
        let margin = model.rounding * (largest_support + 1) as f64;
        // Within a small box the diagonal can be raised instead, and the most that this adds to
        // any error taken off the constant. Duplicate columns then keep positive pivots.
        let most_added = margin * largest_support as f64 * radius * radius;
        let shift = if most_added < 1e-7 * scale {
            (margin, -margin - most_added)
        } else {
            (-margin, -margin)
        };
        Self {
            projection: Projection::new(model, shift),
            largest_support,
            parent: Lanes::default(),
            parent_forced: None,
            scaled: Scaled::new(model.size()),
            suspects: Vec::new(),
        }
    }

    /// Settles every support made of `forced` and exactly `slots` (1 to 3) free variables.
    /// Returns false if it could not. `error_cutoff` maps the search's cutoff to theirs, and
    /// `settle` fits the variables that are added and returns whether the cutoff fell.
    pub fn sweep(
        &mut self,
        (forced, free, slots): (&[usize], &[f64], usize),
        error_cutoff: impl Fn(f64) -> f64,
        mut settle: impl FnMut(&[usize], &mut Visit<'_, Sparse>) -> bool,
        visit: &mut Visit<'_, Sparse>,
    ) -> bool {
        if forced.len() + slots > self.largest_support || !self.projection.project(forced, 0.0) {
            return false;
        }
        loop {
            let excess = 2.0 * (self.projection.error - error_cutoff(visit.cutoff()));
            if excess.is_nan() || excess <= 0.0 {
                return false;
            }
            let (size, is_complete) = self.find_suspects(free, slots, excess);
            let mut has_improved = false;
            for suspect in &self.suspects {
                has_improved |= settle(&suspect[..size], visit);
                if size == 1 && visit.should_stop() {
                    return false;
                }
            }
            if is_complete && size == slots {
                return true;
            }
            if !has_improved || visit.should_stop() {
                return false;
            }
        }
    }

    /// Lists suspects of the least size that has any, up to `slots`. Returns that size, and
    /// whether all of them were listed.
    fn find_suspects(&mut self, free: &[f64], slots: usize, excess: f64) -> (usize, bool) {
        self.suspects.clear();
        l0_core::vectorized!(|simd| {
            kernel::singles(simd, &self.projection, free, excess, &mut self.suspects);
            if slots == 1 || !self.suspects.is_empty() {
                return (1, true);
            }
            l0_core::work::count((0.1 * slots as f64) * self.scaled.size.pow(2) as f64);
            self.update_parent(simd);
            self.scaled.prepare(simd, &self.projection, free, excess);
            let is_complete = self.scaled.pairs(simd, &self.parent, slots == 3, &mut self.suspects);
            if slots == 2 || !self.suspects.is_empty() {
                return (2, is_complete);
            }
            (3, self.scaled.triples(simd, &mut self.suspects))
        })
    }

    #[inline(always)]
    fn update_parent<S: pulp::Simd>(&mut self, simd: S) {
        let forced = self.projection.variables();
        let forced = &forced[..forced.len().saturating_sub(1)];
        if self.parent_forced.as_deref() == Some(forced) {
            return;
        }
        let (size, len) = (self.scaled.size, self.projection.diagonal.len());
        self.parent.grow(size * len);
        for (variable, column) in self.parent.chunks_exact_mut(len).take(size).enumerate() {
            self.projection.schur_column(simd, forced.len(), variable, column);
        }
        let kept = self.parent_forced.get_or_insert_default();
        kept.clear();
        kept.extend_from_slice(forced);
    }
}
