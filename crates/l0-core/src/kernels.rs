//! Vector kernels. The instruction set is chosen at run time, so a portable build is fast.
//!
//! Functions that take a [`Simd`] token are for callers inside [`vectorized!`](crate::vectorized),
//! and must be inlined into it.

use pulp::{Simd, bytemuck};

use crate::Matrix;

/// Evaluates `|simd| expression` with the best instruction set that this processor has.
#[doc(hidden)]
#[macro_export]
macro_rules! vectorized {
    (|$simd:ident| $body:expr) => {
        match ::pulp::Arch::new() {
            #[cfg(target_arch = "x86_64")]
            ::pulp::Arch::V4($simd) => $crate::vectorized!(@with $simd, $body),
            #[cfg(target_arch = "x86_64")]
            ::pulp::Arch::V3($simd) => $crate::vectorized!(@with $simd, $body),
            #[cfg(target_arch = "aarch64")]
            ::pulp::Arch::Neon($simd) => $crate::vectorized!(@with $simd, $body),
            _ => {
                let $simd = ::pulp::Scalar::new();
                $body
            }
        }
    };
    (@with $simd:ident, $body:expr) => {
        $simd.vectorize($crate::kernels::once(
            #[inline(always)]
            || $body,
        ))
    };
}

/// Makes a closure `FnOnce` and no more. Any other kind is called through a shim that may not be
/// inlined, and then every instruction of the body becomes a function call.
#[inline(always)]
pub fn once<R, F: FnOnce() -> R>(body: F) -> F {
    body
}

/// The whole vectors of a slice.
#[inline(always)]
pub fn vectors<S: Simd>(values: &[f64]) -> &[S::f64s] {
    S::as_simd_f64s(values).0
}

/// The whole vectors of a mutable slice.
#[inline(always)]
pub fn vectors_mut<S: Simd>(values: &mut [f64]) -> &mut [S::f64s] {
    S::as_mut_simd_f64s(values).0
}

/// aᵀb over the length of `a`.
#[inline(always)]
pub fn dot_with<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
    let (a_head, a_tail) = S::as_simd_f64s(a);
    let (b_head, b_tail) = S::as_simd_f64s(&b[..a.len()]);
    let (a_groups, a_rest) = a_head.as_chunks::<4>();
    let (b_groups, b_rest) = b_head.as_chunks::<4>();
    // Four sums hide the latency of the multiply-add.
    let mut sums = [simd.splat_f64s(0.0); 4];
    for (a, b) in a_groups.iter().zip(b_groups) {
        for lane in 0..4 {
            sums[lane] = simd.mul_add_e_f64s(a[lane], b[lane], sums[lane]);
        }
    }
    let mut sum = simd.add_f64s(simd.add_f64s(sums[0], sums[1]), simd.add_f64s(sums[2], sums[3]));
    for (&a, &b) in a_rest.iter().zip(b_rest) {
        sum = simd.mul_add_e_f64s(a, b, sum);
    }
    if !a_tail.is_empty() {
        let (a, b) = (simd.partial_load_f64s(a_tail), simd.partial_load_f64s(b_tail));
        sum = simd.mul_add_e_f64s(a, b, sum);
    }
    simd.reduce_sum_f64s(sum)
}

/// y += scale·x over the length of `y`.
#[inline(always)]
pub fn axpy_with<S: Simd>(simd: S, scale: f64, x: &[f64], y: &mut [f64]) {
    let (x_head, x_tail) = S::as_simd_f64s(&x[..y.len()]);
    let (y_head, y_tail) = S::as_mut_simd_f64s(y);
    let factor = simd.splat_f64s(scale);
    for (y, &x) in y_head.iter_mut().zip(x_head) {
        *y = simd.mul_add_e_f64s(factor, x, *y);
    }
    for (y, &x) in y_tail.iter_mut().zip(x_tail) {
        *y += scale * x;
    }
}

/// `sum` −= Σ weight · column for four padded columns, with one pass over `sum`.
#[inline(always)]
pub fn subtract_four<S: Simd>(simd: S, columns: [&[f64]; 4], weights: [f64; 4], sum: &mut [f64]) {
    let sum = vectors_mut::<S>(sum);
    let [a, b, c, d] = columns;
    let (a, b) = (&vectors::<S>(a)[..sum.len()], &vectors::<S>(b)[..sum.len()]);
    let (c, d) = (&vectors::<S>(c)[..sum.len()], &vectors::<S>(d)[..sum.len()]);
    let (wa, wb) = (simd.splat_f64s(-weights[0]), simd.splat_f64s(-weights[1]));
    let (wc, wd) = (simd.splat_f64s(-weights[2]), simd.splat_f64s(-weights[3]));
    for (index, sum) in sum.iter_mut().enumerate() {
        let half = simd.mul_add_e_f64s(wb, b[index], simd.mul_add_e_f64s(wa, a[index], *sum));
        *sum = simd.mul_add_e_f64s(wd, d[index], simd.mul_add_e_f64s(wc, c[index], half));
    }
}

/// A comparison's result, one bit a lane, the first lane lowest.
///
/// pulp's `first_true_m64s` counts from the wrong end under AVX-512, so it is not used.
#[inline(always)]
pub fn bits<S: Simd>(simd: S, mask: S::m64s) -> u32 {
    if size_of::<S::m64s>() == 1 {
        return u32::from(bytemuck::bytes_of(&mask)[0]);
    }
    let lanes = simd.select_u64s(mask, simd.splat_u64s(u64::MAX), simd.splat_u64s(0));
    let lanes: &[u64] = bytemuck::cast_slice(std::slice::from_ref(&lanes));
    lanes.iter().enumerate().fold(0, |bits, (lane, value)| bits | ((value >> 63) as u32) << lane)
}

/// The lanes that are set in [`bits`], lowest first.
#[inline(always)]
pub fn set_lanes(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// The first index of a padded slice whose value is above `floor`.
#[inline(always)]
pub fn first_above<S: Simd>(simd: S, values: &[f64], floor: f64) -> Option<usize> {
    let floor = simd.splat_f64s(floor);
    for (index, &vector) in vectors::<S>(values).iter().enumerate() {
        if let Some(lane) = set_lanes(bits(simd, simd.greater_than_f64s(vector, floor))).next() {
            return Some(index * S::F64_LANES + lane);
        }
    }
    None
}

/// aᵀb over the length of `a`.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    vectorized!(|simd| dot_with(simd, a, b))
}

/// y += scale·x over the length of `y`.
pub fn axpy(scale: f64, x: &[f64], y: &mut [f64]) {
    vectorized!(|simd| axpy_with(simd, scale, x, y));
}

/// `sum` += diag(`scales`)·Aᵀ`vector`.
pub fn add_correlations(matrix: &Matrix, scales: &[f64], vector: &[f64], sum: &mut [f64]) {
    crate::work::count_bytes(size_of_val(matrix.as_column_major()));
    vectorized!(|simd| for (col, (sum, scale)) in sum.iter_mut().zip(scales).enumerate() {
        *sum += scale * dot_with(simd, matrix.column(col), vector);
    });
}
