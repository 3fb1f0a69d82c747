//! Finds every way to fill the last few slots of a model that may beat a cutoff.
//!
//! The tableau is the lowered Gram matrix C of the free variables with the forced ones eliminated,
//! bordered by their correlations c. Adding the set T brings the rss below the cutoff only if
//! [C_TT, c_T; c_Tᵀ, rss − cutoff] is not positive definite. Eliminating the border first leaves
//! one 2 × 2 determinant to test per set, with no division.

use std::ops::ControlFlow;

use pulp::Simd;

use super::tableau::{Lanes, Tableau, WIDTH};

/// The most slots that are filled without branching.
pub const SLOTS: usize = 3;

/// Takes the sets that pass the test.
pub trait Sink {
    fn cutoff(&self) -> f64;

    /// `rows` index the tableau.
    fn offer(&mut self, rows: &[usize]);

    fn should_stop(&self) -> bool;
}

/// Scratch memory.
pub struct LastSlots {
    /// C − ccᵀ / (rss − cutoff).
    reduced: Tableau,
    row: Vec<f64>,
    diagonal: Vec<f64>,
}

impl LastSlots {
    pub fn new(variables: usize) -> Self {
        let padded = vec![0.0; variables.next_multiple_of(WIDTH)];
        Self { reduced: Tableau::default(), row: padded.clone(), diagonal: padded }
    }

    /// Offers every set of `slots` among the first `free` rows that may beat the cutoff. Breaks if
    /// told to stop.
    #[inline(always)]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        gram: &Tableau,
        free: usize,
        slots: usize,
        sink: &mut impl Sink,
    ) -> ControlFlow<()> {
        let room = gram.corner - sink.cutoff();
        match slots {
            0 if room < 0.0 => sink.offer(&[]),
            0 => {}
            1 => {
                for row in 0..free {
                    if room < 0.0 || gram.border[row].powi(2) >= room * gram.diagonal[row] {
                        check(gram, &[row], sink);
                    }
                }
            }
            2 if pairs_fail(simd, gram, free, &gram.border, room, &mut self.diagonal) => {}
            2 => return check_pairs(gram, free, None, sink),
            _ => return self.fill_three(simd, gram, free, sink),
        }
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn fill_three<S: Simd>(
        &mut self,
        simd: S,
        gram: &Tableau,
        free: usize,
        sink: &mut impl Sink,
    ) -> ControlFlow<()> {
        let mut room = gram.corner - sink.cutoff();
        self.reduced.set_reduced(simd, gram, free, &gram.border, room);
        for last in 2..free {
            if last >= 128 && sink.should_stop() {
                return ControlFlow::Break(());
            }
            self.reduced.copy_row(last, &mut self.row);
            let (reduced, pivot) = (&self.reduced, self.reduced.diagonal[last]);
            if room > 0.0 && pairs_fail(simd, reduced, last, &self.row, pivot, &mut self.diagonal) {
                continue;
            }
            check_pairs(gram, last, Some(last), sink)?;
            if sink.cutoff() <= 0.0 {
                break;
            }
            room = gram.corner - sink.cutoff();
            self.reduced.set_reduced(simd, gram, free, &gram.border, room);
        }
        ControlFlow::Continue(())
    }
}

/// Whether `pivot` is positive and M − vvᵀ / `pivot` is positive definite on every pair of its
/// first `size` rows.
#[inline(always)]
fn pairs_fail<S: Simd>(
    simd: S,
    matrix: &Tableau,
    size: usize,
    v: &[f64],
    pivot: f64,
    diagonal: &mut [f64],
) -> bool {
    const LANE: Lanes = Lanes([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
    if pivot <= 0.0 {
        return false;
    }
    let padded = size.next_multiple_of(WIDTH);
    let (scale, one) = (simd.splat_f64s(-pivot.recip()), simd.splat_f64s(1.0));
    let vectors = S::as_simd_f64s(&v[..padded]).0;
    let old = S::as_simd_f64s(&matrix.diagonal[..padded]).0;
    for ((new, &old), &v) in S::as_mut_simd_f64s(diagonal).0.iter_mut().zip(old).zip(vectors) {
        *new = simd.mul_add_e_f64s(simd.mul_f64s(v, scale), v, old);
    }
    let diagonals = S::as_simd_f64s(&diagonal[..padded]).0;

    // The least determinant or diagonal entry.
    let mut least = one;
    let parts = WIDTH / S::F64_LANES;
    for vector in 0..size.div_ceil(S::F64_LANES) {
        let (panel, part) = (vector / parts, vector % parts);
        let (top, lane) = (panel * WIDTH, LANE.part::<S>(part));
        let (across, corner) = (simd.mul_f64s(vectors[vector], scale), diagonals[vector]);
        let rows = matrix.panel(panel, size);
        let (v, diagonal) = (&v[top..][..rows.len()], &diagonal[top..][..rows.len()]);
        least = simd.min_f64s(least, left_of(simd, lane, rows.len(), corner));
        for row in 1..rows.len().min(WIDTH) {
            let entries = rows[row].part::<S>(part);
            let values = determinants(simd, entries, (v[row], across), (diagonal[row], corner));
            least = simd.min_f64s(least, left_of(simd, lane, row, values));
        }
        for row in WIDTH..rows.len() {
            let entries = rows[row].part::<S>(part);
            let values = determinants(simd, entries, (v[row], across), (diagonal[row], corner));
            least = simd.min_f64s(least, values);
        }
    }
    simd.reduce_min_f64s(least) > 0.0
}

/// The product of the two `diagonal` entries less the square of `entries` plus the `update`.
#[inline(always)]
fn determinants<S: Simd>(
    simd: S,
    entries: S::f64s,
    update: (f64, S::f64s),
    diagonal: (f64, S::f64s),
) -> S::f64s {
    let entries = simd.mul_add_e_f64s(simd.splat_f64s(update.0), update.1, entries);
    let product = simd.mul_f64s(simd.splat_f64s(diagonal.0), diagonal.1);
    simd.negate_mul_add_e_f64s(entries, entries, product)
}

/// `values` where `lane` is below `end`, and 1 elsewhere.
#[inline(always)]
fn left_of<S: Simd>(simd: S, lane: S::f64s, end: usize, values: S::f64s) -> S::f64s {
    let is_left = simd.less_than_f64s(lane, simd.splat_f64s(end as f64));
    simd.select_f64s(is_left, values, simd.splat_f64s(1.0))
}

/// Tests every pair of the first `size` rows, each together with `last`, one by one.
#[cold]
fn check_pairs(
    gram: &Tableau,
    size: usize,
    last: Option<usize>,
    sink: &mut impl Sink,
) -> ControlFlow<()> {
    for second in 1..size {
        if sink.should_stop() {
            return ControlFlow::Break(());
        }
        for first in 0..second {
            match last {
                Some(last) => check(gram, &[first, second, last], sink),
                None => check(gram, &[first, second], sink),
            }
        }
    }
    ControlFlow::Continue(())
}

/// Offers the ascending `rows` unless their rss is shown to reach the cutoff.
#[inline(always)]
fn check<const COUNT: usize>(gram: &Tableau, rows: &[usize; COUNT], sink: &mut impl Sink) {
    let mut matrix = [[0.0; COUNT]; COUNT];
    for i in 0..COUNT {
        matrix[i][i] = gram.diagonal[rows[i]];
        (0..i).for_each(|j| matrix[i][j] = gram.entry(rows[i], rows[j]));
    }
    let (mut border, mut rss) = (rows.map(|row| gram.border[row]), gram.corner);
    for pivot in 0..COUNT {
        if matrix[pivot][pivot] <= 0.0 {
            rss = 0.0;
            break;
        }
        let scale = matrix[pivot][pivot].recip();
        rss -= border[pivot] * border[pivot] * scale;
        for i in pivot + 1..COUNT {
            let share = matrix[i][pivot] * scale;
            border[i] -= share * border[pivot];
            (pivot + 1..=i).for_each(|j| matrix[i][j] -= share * matrix[j][pivot]);
        }
    }
    if rss.max(0.0) < sink.cutoff() {
        sink.offer(rows);
    }
}
