//! The bound from the cost of leaving out each free variable.
//!
//! Each exclusion turns the inverse H into a Schur complement. Only its diagonal is kept up to date.
//! The one row that the next exclusion needs is made then, from H and the rows of the earlier ones,
//! as in a left-looking Cholesky factorisation. An inclusion changes nothing.

use bnb::Decision;
use l0_core::kernels::{bits, set_lanes, vectors, vectors_mut};
use l0_core::lanes::{Lanes, padded};
use pulp::Simd;

use super::inverse::Inverse;

/// The rss of all of a node's variables, and its rise when each free one is left out.
#[derive(Default)]
pub struct Removal {
    /// The variable of each row, and the row of each variable.
    variables: Vec<usize>,
    rows: Vec<usize>,
    width: usize,
    inverse: Lanes,
    /// The depth of the node that H belongs to; `None` while there is no stable H.
    base: Option<usize>,
    /// The row of each decision since, and whether it excludes.
    path: Vec<(usize, bool)>,
    /// For H and after each exclusion: the rss, the diagonal and the fit. For each exclusion: its
    /// row, and −1 over its pivot.
    rss: Vec<f64>,
    diagonals: Lanes,
    fits: Lanes,
    eliminated: Lanes,
    scales: Vec<f64>,
    /// By row, 1 if it is free and else 0; and its cost and its merit as a branch, or −∞.
    is_free: Lanes,
    costs: Lanes,
    merits: Lanes,
    has_costs: bool,
    multipliers: Vec<f64>,
}

impl Removal {
    /// Starts from the `inverse` of the `free` variables of a node at `depth`.
    pub fn new(inverse: &Inverse, free: &[usize], depth: usize) -> Self {
        let (count, width) = (free.len(), padded(free.len()));
        let mut new = Self {
            variables: free.to_vec(),
            rows: vec![0; depth + count],
            width,
            inverse: Lanes::zeros(count * width),
            base: Some(depth),
            rss: vec![inverse.rss],
            diagonals: Lanes::zeros(width),
            fits: Lanes::from_slice(&inverse.x),
            is_free: Lanes::from_slice(&vec![1.0; count]),
            costs: Lanes::zeros(width),
            merits: Lanes::zeros(width),
            ..Self::default()
        };
        for (row, &variable) in free.iter().enumerate() {
            let entries = &inverse.entries[row * count..][..count];
            new.inverse[row * width..][..count].copy_from_slice(entries);
            (new.rows[variable], new.diagonals[row]) = (row, entries[row]);
        }
        new
    }

    pub fn is_empty(&self) -> bool {
        self.base.is_none()
    }

    pub fn clear(&mut self) {
        self.base = None;
    }

    /// Forgets all but the first `depth` decisions.
    #[inline(always)]
    pub fn rewind(&mut self, depth: usize) {
        let Some(kept) = self.base.and_then(|base| depth.checked_sub(base)) else {
            return self.clear();
        };
        while self.path.len() > kept
            && let Some((row, excludes)) = self.path.pop()
        {
            (self.is_free[row], self.has_costs) = (1.0, false);
            if excludes {
                self.rss.pop();
                self.scales.pop();
            }
        }
    }

    /// Moves to the node of `decisions`. `None` if there is no inverse, or it is no longer positive.
    #[inline(always)]
    pub fn measure<S: Simd>(&mut self, simd: S, decisions: &[Decision]) -> Option<()> {
        for decision in &decisions[self.base? + self.path.len()..] {
            let row = self.rows[decision.variable()];
            if !decision.is_included() {
                self.exclude(simd, row)?;
            }
            self.is_free[row] = 0.0;
            (self.costs[row], self.merits[row]) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
            self.path.push((row, !decision.is_included()));
        }
        if std::mem::replace(&mut self.has_costs, true) {
            return Some(());
        }
        let (top, zero) = (self.scales.len() * self.width, simd.splat_f64s(0.0));
        let state =
            vectors::<S>(&self.diagonals[top..]).iter().zip(vectors::<S>(&self.fits[top..]));
        let new =
            vectors_mut::<S>(&mut self.costs).iter_mut().zip(vectors_mut::<S>(&mut self.merits));
        for ((new, &is_free), (&diagonal, &x)) in new.zip(vectors::<S>(&self.is_free)).zip(state) {
            // A diagonal that rounding has spoilt gives a cost of 0, and a decided row one of −∞.
            let is_known = simd.greater_than_f64s(simd.mul_f64s(is_free, diagonal), zero);
            let is_decided = simd.equal_f64s(is_free, zero);
            let other = simd.select_f64s(is_decided, simd.splat_f64s(f64::NEG_INFINITY), zero);
            let cost = simd.div_f64s(simd.mul_f64s(x, x), diagonal);
            // The floor keeps the powers clear of the slow numbers next to 0.
            let mut power = simd.max_f64s(cost, simd.splat_f64s(1e-30));
            for _ in 0..3 {
                power = simd.mul_f64s(power, power);
            }
            *new.0 = simd.select_f64s(is_known, cost, other);
            *new.1 = simd.select_f64s(is_known, simd.mul_f64s(power, diagonal), other);
        }
        Some(())
    }

    #[inline(always)]
    fn exclude<S: Simd>(&mut self, simd: S, row: usize) -> Option<()> {
        let (width, top) = (self.width, self.scales.len() * self.width);
        let (pivot, x) = (self.diagonals[top + row], self.fits[top + row]);
        let scale = (pivot > 0.0).then(|| -pivot.recip())?;
        self.eliminated.grow(top + width);
        self.diagonals.grow(top + 2 * width);
        self.fits.grow(top + 2 * width);
        let (earlier, new) = self.eliminated.split_at_mut(top);
        self.multipliers.clear();
        let multiplier = |(at, scale): (usize, &f64)| scale * earlier[at * width + row];
        self.multipliers.extend(self.scales.iter().enumerate().map(multiplier));
        let new = vectors_mut::<S>(&mut new[..width]);
        let original = vectors::<S>(&self.inverse[row * width..][..width]);
        let mut done = 0;
        let terms = (original, vectors::<S>(earlier), &self.multipliers[..]);
        combine::<S, 8>(simd, terms, new, &mut done);
        combine::<S, 4>(simd, terms, new, &mut done);
        combine::<S, 2>(simd, terms, new, &mut done);
        combine::<S, 1>(simd, terms, new, &mut done);

        let (diagonal, next_diagonal) =
            vectors_mut::<S>(&mut self.diagonals[top..]).split_at_mut(done);
        let (fit, next_fit) = vectors_mut::<S>(&mut self.fits[top..]).split_at_mut(done);
        let (old, next) = (diagonal.iter().zip(&*fit), next_diagonal.iter_mut().zip(next_fit));
        for (((&diagonal, &fit), next), &entry) in old.zip(next).zip(&*new) {
            let scaled = simd.mul_f64s(entry, simd.splat_f64s(scale));
            *next.0 = simd.mul_add_e_f64s(scaled, entry, diagonal);
            *next.1 = simd.mul_add_e_f64s(scaled, simd.splat_f64s(x), fit);
        }
        self.rss.push(self.rss() - x * x * scale);
        self.scales.push(scale);
        self.has_costs = false;
        Some(())
    }

    #[inline(always)]
    pub fn rss(&self) -> f64 {
        self.rss[self.rss.len() - 1]
    }

    #[inline(always)]
    pub fn rss_without(&self, variable: usize) -> f64 {
        self.rss() + self.costs[self.rows[variable]]
    }

    /// The free variable to branch on, and the rss without it. One must be free.
    ///
    /// It is the costliest, with a bonus of H_ii^⅛. A variable of large H_ii has others that stand in
    /// for it, and to exclude it raises their costs too.
    #[inline(always)]
    pub fn branch<S: Simd>(&self, simd: S) -> (usize, f64) {
        let (merits, mut most) = (vectors::<S>(&self.merits), simd.splat_f64s(0.0));
        for &merit in merits {
            most = simd.max_f64s(most, merit);
        }
        let (most, mut row) = (simd.splat_f64s(simd.reduce_max_f64s(most)), 0);
        for (group, merits) in merits.chunks(32 / S::F64_LANES).enumerate() {
            let mut found = 0;
            for (at, &merit) in merits.iter().enumerate() {
                found |= bits(simd, simd.equal_f64s(merit, most)) << (at * S::F64_LANES);
            }
            row = set_lanes(found).next().map_or(row, |lane| 32 * group + lane);
        }
        (self.variables[row], self.rss() + self.costs[row])
    }

    /// Whether keeping `slots` of the free variables might give an rss below `target`.
    ///
    /// Leaving out a set costs at least as much as leaving out any one member. So every variable
    /// whose own cost reaches the target must be kept, and they must all fit in the slots.
    #[inline(always)]
    pub fn may_reach<S: Simd>(&self, simd: S, slots: usize, target: f64) -> bool {
        let (room, mut needed) = (target - self.rss(), 0);
        for &cost in vectors::<S>(&self.costs) {
            needed += bits(simd, simd.greater_than_or_equal_f64s(cost, simd.splat_f64s(room)))
                .count_ones();
        }
        room > 0.0 && needed as usize <= slots
    }
}

/// Sets `sum` to a row plus Σ multiplier · earlier row, from the vector `done` on, as far as groups
/// of `N` vectors reach. A group stays in registers.
#[inline(always)]
fn combine<S: Simd, const N: usize>(
    simd: S,
    (row, earlier, multipliers): (&[S::f64s], &[S::f64s], &[f64]),
    sum: &mut [S::f64s],
    done: &mut usize,
) {
    while let Some(&(mut group)) = row[*done..].first_chunk::<N>() {
        for (at, &multiplier) in multipliers.iter().enumerate() {
            let other = &earlier[at * row.len() + *done..][..N];
            for lane in 0..N {
                group[lane] =
                    simd.mul_add_e_f64s(simd.splat_f64s(multiplier), other[lane], group[lane]);
            }
        }
        sum[*done..][..N].copy_from_slice(&group);
        *done += N;
    }
}
