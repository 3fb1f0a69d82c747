//! The candidates for a node's next spike, one in each SIMD lane.
//!
//! Each is one more column of the node's triangle, and shares its rotations.

use std::ops::Range;

use l0_core::kernels::{bits, set_lanes};
use l0_core::lanes::LINE;
use pulp::Simd;

use super::rows::Rows;
use super::suffix::Suffix;
use super::triangle::{MOST_ACTIVE, Rotations};

/// A lane's gain is a difference of larger numbers. Raising it by this covers their rounding.
const GAIN_MARGIN: f64 = 1.0 + 1e-12;

/// A bound on the completions of one lane: `base`, less its gain if the misfit `counts`, less its
/// refund at `row`.
#[derive(Clone, Copy)]
pub(crate) struct Test {
    pub base: f64,
    pub counts: bool,
    pub row: usize,
}

/// The candidates at `LINE` neighbouring places.
#[derive(Clone, Default)]
#[repr(C, align(64))]
struct Group {
    pivots: [f64; LINE],
    pulls: [f64; LINE],
    floors: [f64; LINE],
    couplings: [[f64; LINE]; MOST_ACTIVE],
    /// The lanes that are neither pruned nor children yet.
    open: u32,
}

pub(crate) struct Candidates {
    groups: Vec<Group>,
    /// The groups that may have open lanes.
    live: Range<usize>,
    /// The place of the first group's first lane.
    first: usize,
}

impl Candidates {
    pub fn new(rows: &Rows) -> Self {
        Self { groups: vec![Group::default(); rows.band / LINE + 2], live: 0..0, first: 0 }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.live.start == self.live.end
    }

    /// Opens the lane of `place`, which follows all that are open, beside `len` active spikes.
    #[inline(always)]
    pub fn open(&mut self, len: usize, rows: &Rows, place: usize, floor: f64) {
        if self.is_empty() {
            (self.live, self.first) = (0..0, place);
        }
        let (index, lane) = ((place - self.first) / LINE, (place - self.first) % LINE);
        while self.live.end <= index {
            let group = &mut self.groups[self.live.end];
            group.couplings[..len].fill([0.0; LINE]);
            (group.pulls, group.open) = ([0.0; LINE], 0);
            group.pivots.copy_from_slice(&rows.ridge[self.first + self.live.end * LINE..][..LINE]);
            self.live.end += 1;
        }
        self.groups[index].floors[lane] = floor;
        self.groups[index].open |= 1 << lane;
    }

    /// Follows the triangle, which has dropped so many `ended` spikes and keeps `len`.
    #[inline(always)]
    pub fn retire(&mut self, ended: usize, len: usize) {
        for group in &mut self.groups[self.live.clone()] {
            (0..len).for_each(|it| group.couplings[it] = group.couplings[it + ended]);
        }
    }

    /// Takes in the rows that the triangle has just `taken`, and prunes the lanes that the first
    /// test puts at `cutoff` or above. Of the others, those become `children` that the second test
    /// does not, and those whose spike ends by the row `ending`. `len` is at most `N`.
    #[inline(always)]
    #[allow(clippy::too_many_arguments, clippy::needless_range_loop)]
    pub fn follow<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        len: usize,
        suffix: &Suffix,
        taken: &[Rotations],
        [alone, followed]: [Test; 2],
        (cutoff, ending): (f64, usize),
        children: &mut Vec<(usize, f64)>,
    ) {
        let (rows, cutoff) = (suffix.rows, simd.splat_f64s(cutoff));
        for index in self.live.clone() {
            let group = &mut self.groups[index];
            for part in 0..LINE / S::F64_LANES {
                let lane = part * S::F64_LANES;
                let open = group.open >> lane & ((1 << S::F64_LANES) - 1);
                if open == 0 {
                    continue;
                }
                let place = self.first + index * LINE + lane;
                let mut couplings = [simd.splat_f64s(0.0); N];
                for it in 0..len {
                    couplings[it] = load::<S>(&group.couplings[it], lane);
                }
                let (mut pivot, mut pull) =
                    (load::<S>(&group.pivots, lane), load::<S>(&group.pulls, lane));
                for done in taken {
                    let mut entry = load::<S>(suffix.entries, done.offset.wrapping_add(place));
                    for it in 0..len {
                        let [own, cosine, sine] = done.each[it];
                        let turned = simd.mul_f64s(simd.splat_f64s(sine), entry);
                        entry =
                            simd.negate_mul_add_e_f64s(simd.splat_f64s(own), couplings[it], entry);
                        couplings[it] =
                            simd.mul_add_e_f64s(simd.splat_f64s(cosine), couplings[it], turned);
                    }
                    let weighted = simd.mul_f64s(simd.splat_f64s(done.weight), entry);
                    pivot = simd.mul_add_e_f64s(weighted, entry, pivot);
                    pull = simd.mul_add_e_f64s(weighted, simd.splat_f64s(done.residual), pull);
                }

                let gain = gain(simd, rows, place, pivot, pull);
                let floor = simd
                    .max_f64s(alone.bound(simd, rows, place, gain), load::<S>(&group.floors, lane));
                let alive = open & !bits(simd, simd.greater_than_or_equal_f64s(floor, cutoff));
                let with_more = followed.bound(simd, rows, place, gain);
                let barren = bits(simd, simd.greater_than_or_equal_f64s(with_more, cutoff));
                let ended = (1 << (ending + 1).saturating_sub(place + rows.band).min(LINE)) - 1;
                let fertile = alive & (!barren | ended);
                group.open ^= (open ^ alive ^ fertile) << lane;

                for it in 0..len {
                    store::<S>(&mut group.couplings[it], lane, couplings[it]);
                }
                store::<S>(&mut group.pivots, lane, pivot);
                store::<S>(&mut group.pulls, lane, pull);
                store::<S>(&mut group.floors, lane, floor);
                for it in set_lanes(fertile) {
                    children.push((place + it, group.floors[lane + it]));
                }
            }
        }
        while !self.is_empty() && self.groups[self.live.start].open == 0 {
            self.live.start += 1;
        }
    }
}

impl Test {
    #[inline(always)]
    fn bound<S: Simd>(self, simd: S, rows: &Rows, place: usize, gain: S::f64s) -> S::f64s {
        let refund =
            load::<S>(rows.refunds.values(), rows.refunds.offset(self.row).wrapping_add(place));
        let weight = simd.splat_f64s(if self.counts { GAIN_MARGIN } else { 0.0 });
        simd.negate_mul_add_e_f64s(weight, gain, simd.sub_f64s(simd.splat_f64s(self.base), refund))
    }
}

/// The most that pull·x − ½·pivot·x² can be for an admissible x, in the lanes from `place` on.
#[inline(always)]
fn gain<S: Simd>(simd: S, rows: &Rows, place: usize, pivot: S::f64s, pull: S::f64s) -> S::f64s {
    let (wanted, half) = (simd.div_f64s(pull, pivot), simd.mul_f64s(simd.splat_f64s(0.5), pivot));
    let [a, b, c, d] = &rows.intervals;
    let first = simd.min_f64s(simd.max_f64s(wanted, load::<S>(a, place)), load::<S>(b, place));
    let second = simd.min_f64s(simd.max_f64s(wanted, load::<S>(c, place)), load::<S>(d, place));
    simd.max_f64s(
        simd.mul_f64s(first, simd.negate_mul_add_e_f64s(half, first, pull)),
        simd.mul_f64s(second, simd.negate_mul_add_e_f64s(half, second, pull)),
    )
}

#[inline(always)]
fn load<S: Simd>(values: &[f64], at: usize) -> S::f64s {
    S::as_simd_f64s(&values[at..at + S::F64_LANES]).0[0]
}

#[inline(always)]
fn store<S: Simd>(values: &mut [f64], at: usize, vector: S::f64s) {
    S::as_mut_simd_f64s(&mut values[at..at + S::F64_LANES]).0[0] = vector;
}
