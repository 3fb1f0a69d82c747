//! The exponential and the logarithm, on whole vectors.

use pulp::Simd;

use crate::problem::family::LARGEST_EXPONENT;

/// Σ coefficients[k]·xᵏ, as two chains that the processor can overlap.
#[inline(always)]
fn polynomial<S: Simd, const PAIRS: usize>(
    simd: S,
    x: S::f64s,
    coefficients: &[[f64; 2]; PAIRS],
) -> S::f64s {
    let square = simd.mul_f64s(x, x);
    let [mut even, mut odd] =
        [simd.splat_f64s(coefficients[PAIRS - 1][0]), simd.splat_f64s(coefficients[PAIRS - 1][1])];
    for pair in coefficients[..PAIRS - 1].iter().rev() {
        even = simd.mul_add_e_f64s(even, square, simd.splat_f64s(pair[0]));
        odd = simd.mul_add_e_f64s(odd, square, simd.splat_f64s(pair[1]));
    }
    simd.mul_add_e_f64s(odd, x, even)
}

/// eˣ to a few roundings, with x capped at ±[`LARGEST_EXPONENT`].
#[inline(always)]
pub(super) fn exp<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
    /// 1/k!.
    const SERIES: [[f64; 2]; 7] = {
        let (mut series, mut k) = ([[1.0; 2]; 7], 1);
        while k < 14 {
            series[k / 2][k % 2] = series[(k - 1) / 2][(k - 1) % 2] / k as f64;
            k += 1;
        }
        series
    };
    /// Adding this rounds to a whole number, and leaves a biased exponent in the lowest bits.
    const SHIFT: f64 = (3u64 << 51) as f64 + 1023.0;
    /// ln 2, in a part whose multiples are exact and the rest.
    const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
    let cap = simd.splat_f64s(LARGEST_EXPONENT);
    let x = simd.min_f64s(simd.max_f64s(x, simd.neg_f64s(cap)), cap);
    let shifted =
        simd.mul_add_e_f64s(x, simd.splat_f64s(std::f64::consts::LOG2_E), simd.splat_f64s(SHIFT));
    let whole = simd.sub_f64s(shifted, simd.splat_f64s(SHIFT));
    let rest = simd.mul_add_e_f64s(whole, simd.splat_f64s(-LN_2[0]), x);
    let rest = simd.mul_add_e_f64s(whole, simd.splat_f64s(-LN_2[1]), rest);
    let mut power = [shifted];
    for bits in pulp::bytemuck::cast_slice_mut::<_, u64>(&mut power) {
        *bits <<= 52;
    }
    simd.mul_f64s(polynomial(simd, rest, &SERIES), power[0])
}

/// ln(1 + x) = 2·atanh(x / (2 + x)), for x from 0 to 1.
#[inline(always)]
pub(super) fn ln_1p<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
    /// 2/(2k + 1).
    const SERIES: [[f64; 2]; 8] = {
        let (mut series, mut k) = ([[0.0; 2]; 8], 0);
        while k < 16 {
            series[k / 2][k % 2] = 2.0 / (2 * k + 1) as f64;
            k += 1;
        }
        series
    };
    let ratio = simd.div_f64s(x, simd.add_f64s(x, simd.splat_f64s(2.0)));
    simd.mul_f64s(ratio, polynomial(simd, simd.mul_f64s(ratio, ratio), &SERIES))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_agree_with_the_standard_library() {
        let simd = pulp::Scalar::new();
        for step in -3000..=3000 {
            let (x, share) = (f64::from(step) / 10.001, f64::from(step).abs() / 3000.0);
            assert!((exp(simd, x) / x.exp() - 1.0).abs() < 1e-15, "{x}");
            assert!((ln_1p(simd, share) - share.ln_1p()).abs() <= 1e-15 * share, "{share}");
        }
    }
}
