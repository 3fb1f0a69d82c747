//! The bound from the cost of leaving out each free variable.

use bnb::Decision;
use pulp::Simd;

use super::stack::Stack;
use super::tableau::WIDTH;

/// The rss of all of a node's variables, and its rise when each free one is left out.
pub struct Removal {
    rss: f64,
    free: usize,
    /// Padded with −∞ to whole panels.
    costs: Vec<f64>,
    costliest: (usize, f64),
    row: Vec<f64>,
}

impl Removal {
    pub fn new(variables: usize) -> Self {
        let padded = vec![0.0; variables + 2 * WIDTH];
        Self { rss: 0.0, free: variables, costs: padded.clone(), costliest: (0, 0.0), row: padded }
    }

    /// Computes the costs at the node of `decisions`. False if the inverse is no longer positive.
    ///
    /// A last decision that excludes is applied to the diagonal and the border alone, since most
    /// such nodes are settled without the rest of their inverse.
    #[inline(always)]
    pub fn measure<S: Simd>(&mut self, simd: S, stack: &mut Stack, decisions: &[Decision]) -> bool {
        let free = stack.variables() - decisions.len();
        let (applied, pending) = match decisions.split_last() {
            Some((last, before)) if !last.is_included() && before.len() >= stack.base() => {
                (before, Some(last.variable()))
            }
            _ => (decisions, None),
        };
        let Some(inverse) = stack.advance(simd, applied) else { return false };
        let padded = free.next_multiple_of(WIDTH);
        let (mut scale, mut step) = (0.0, 0.0);
        self.rss = -inverse.corner;
        if let Some(variable) = pending {
            inverse.move_down(variable, free);
            inverse.copy_row(free, &mut self.row);
            scale = inverse.diagonal[free].recip();
            step = inverse.border[free] * scale;
            self.rss += step * inverse.border[free];
        } else {
            self.row[..padded].fill(0.0);
        }
        let vectors = |values| S::as_simd_f64s(values).0.iter();
        let costs = S::as_mut_simd_f64s(&mut self.costs[..padded]).0.iter_mut();
        let old = vectors(&inverse.diagonal).zip(vectors(&inverse.border));
        for ((cost, &entry), (&diagonal, &x)) in costs.zip(vectors(&self.row)).zip(old) {
            let scaled = simd.mul_f64s(entry, simd.splat_f64s(scale));
            let diagonal = simd.negate_mul_add_e_f64s(scaled, entry, diagonal);
            let x = simd.negate_mul_add_e_f64s(simd.splat_f64s(step), entry, x);
            *cost = simd.div_f64s(simd.mul_f64s(x, x), diagonal);
        }
        self.costs[free..free + WIDTH].fill(f64::NEG_INFINITY);
        self.free = free;
        self.costliest = (0, f64::NEG_INFINITY);
        for (&variable, &cost) in inverse.variables[..free].iter().zip(&self.costs) {
            if cost > self.costliest.1 {
                self.costliest = (variable, cost);
            }
        }
        true
    }

    pub fn rss(&self) -> f64 {
        self.rss
    }

    /// The free variable that is missed most, and the rss without it.
    pub fn costliest(&self) -> (usize, f64) {
        (self.costliest.0, self.rss + self.costliest.1)
    }

    /// Whether keeping `slots` of the free variables might give an rss below `target`.
    ///
    /// Leaving out a set costs at least as much as leaving out any one member. So every variable
    /// whose own cost reaches the target must be kept, and they must all fit in the slots.
    #[inline(always)]
    pub fn may_reach(&self, slots: usize, target: f64) -> bool {
        let room = target - self.rss;
        let costs = &self.costs[..self.free.next_multiple_of(WIDTH)];
        room > 0.0 && costs.iter().filter(|&&cost| cost >= room).count() <= slots
    }
}
