//! The dense loops of the sweeps. The parent module defines M and R.

use l0_core::kernels::{bits, set_lanes, vectors, vectors_mut};
use l0_core::lanes::Lanes;
use pulp::Simd;

use crate::model::Projection;

/// With more suspects than this, branching is the cheaper way to sort them out.
const MOST_SUSPECTS: usize = 96;

/// A triple that is not definite has some |r| of at least ½; this leaves room for rounding.
const STRONG: f64 = 0.5 - 1e-9;

/// Lists the free variables with M_ii ≤ 0.
#[inline(always)]
pub fn singles<S: Simd>(
    simd: S,
    projection: &Projection,
    free: &[f64],
    excess: f64,
    suspects: &mut Vec<[usize; 3]>,
) {
    let (zero, reciprocal) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0 / excess));
    let entries =
        vectors::<S>(&projection.diagonal).iter().zip(vectors::<S>(&projection.correlation));
    for (index, ((&diagonal, &c), &free)) in entries.zip(vectors::<S>(free)).enumerate() {
        let pivot = simd.negate_mul_add_e_f64s(simd.mul_f64s(c, reciprocal), c, diagonal);
        let is_definite = bits(simd, simd.greater_than_f64s(pivot, zero));
        for lane in set_lanes(bits(simd, simd.equal_f64s(free, zero)) & !is_definite) {
            suspects.push([index * S::F64_LANES + lane; 3]);
        }
    }
}

/// R, as s_i·s_j·P_ij − a_i·a_j − b_i·b_j, where P is the parent's Schur complement, a comes from
/// the last forced variable and b from the response. All three are zero unless i is free.
pub struct Scaled {
    pub size: usize,
    s: Lanes,
    a: Lanes,
    b: Lanes,
    /// R itself, for triples. Its diagonal is NaN, which fails every comparison.
    entries: Lanes,
    strong_pairs: Vec<(u32, u32)>,
}

impl Scaled {
    pub fn new(size: usize) -> Self {
        let zeros = || Lanes::zeros(size);
        Self {
            size,
            s: zeros(),
            a: zeros(),
            b: zeros(),
            entries: Lanes::default(),
            strong_pairs: Vec::new(),
        }
    }

    /// Sets s, a and b. Every free variable must have M_ii > 0.
    #[inline(always)]
    pub fn prepare<S: Simd>(
        &mut self,
        simd: S,
        projection: &Projection,
        free: &[f64],
        excess: f64,
    ) {
        let (zero, one) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0));
        let (reciprocal, root) =
            (simd.splat_f64s(1.0 / excess), simd.splat_f64s(excess.sqrt().recip()));
        let (diagonals, free) = (vectors::<S>(&projection.diagonal), vectors::<S>(free));
        let last_row = projection.variables().len().checked_sub(1).map(|last| projection.row(last));
        for (index, &c) in vectors::<S>(&projection.correlation).iter().enumerate() {
            let pivot =
                simd.negate_mul_add_e_f64s(simd.mul_f64s(c, reciprocal), c, diagonals[index]);
            let scale = simd.div_f64s(one, simd.sqrt_f64s(pivot));
            let scale = simd.select_f64s(simd.equal_f64s(free[index], zero), scale, zero);
            let last = if let Some(row) = last_row { vectors::<S>(row)[index] } else { zero };
            vectors_mut::<S>(&mut self.s)[index] = scale;
            vectors_mut::<S>(&mut self.a)[index] = simd.mul_f64s(scale, last);
            vectors_mut::<S>(&mut self.b)[index] = simd.mul_f64s(scale, simd.mul_f64s(c, root));
        }
    }

    /// Lists the pairs with |r| ≥ 1, and returns whether that is all of them. `for_triples` also
    /// stores R and the strong pairs.
    #[inline(always)]
    pub fn pairs<S: Simd>(
        &mut self,
        simd: S,
        parent: &[f64],
        for_triples: bool,
        suspects: &mut Vec<[usize; 3]>,
    ) -> bool {
        let len = self.s.len();
        self.entries.grow(if for_triples { self.size * len } else { len });
        self.strong_pairs.clear();
        let (s, a, b) = (&*self.s, &*self.a, &*self.b);
        let notable = simd.splat_f64s(if for_triples { STRONG } else { 1.0 });
        for i in (0..self.size).filter(|&i| s[i] != 0.0) {
            let row = &mut self.entries[if for_triples { i * len } else { 0 }..][..len];
            let first = if for_triples { 0 } else { i / S::F64_LANES };
            let outputs = &mut vectors_mut::<S>(row)[first..];
            let count = outputs.len();
            let parents = &vectors::<S>(&parent[i * len..][..len])[first..][..count];
            let ss = &vectors::<S>(s)[first..][..count];
            let r#as = &vectors::<S>(a)[first..][..count];
            let bs = &vectors::<S>(b)[first..][..count];
            let (si, ai, bi) =
                (simd.splat_f64s(s[i]), simd.splat_f64s(a[i]), simd.splat_f64s(b[i]));
            for (index, output) in outputs.iter_mut().enumerate() {
                let r = simd.mul_f64s(simd.mul_f64s(si, ss[index]), parents[index]);
                let r = simd.negate_mul_add_e_f64s(ai, r#as[index], r);
                *output = simd.negate_mul_add_e_f64s(bi, bs[index], r);
            }
            row[i] = f64::NAN;
            // Comparisons are gathered 64 at a time, so that the loop over hits rarely starts.
            for start in (i / 64 * 64..len).step_by(64) {
                let mut hits = 0u64;
                for (index, &r) in vectors::<S>(&row[start..len.min(start + 64)]).iter().enumerate()
                {
                    let is_notable = simd.greater_than_or_equal_f64s(simd.abs_f64s(r), notable);
                    hits |= u64::from(bits(simd, is_notable)) << (index * S::F64_LANES);
                }
                hits &= u64::MAX << i.saturating_sub(start);
                while hits != 0 {
                    let j = start + hits.trailing_zeros() as usize;
                    hits &= hits - 1;
                    if row[j].abs() < 1.0 {
                        self.strong_pairs.push((i as u32, j as u32));
                    } else if suspects.len() < MOST_SUSPECTS {
                        suspects.push([i, j, j]);
                    } else {
                        return false;
                    }
                }
            }
        }
        true
    }

    /// Lists the triples that are not definite, given that all pairs are, and returns whether
    /// that is all of them. With r = R_ij, the determinant is (1 − r²)(1 − R_ik²) − (R_jk − r·R_ik)².
    #[inline(always)]
    pub fn triples<S: Simd>(&self, simd: S, suspects: &mut Vec<[usize; 3]>) -> bool {
        let (len, entries) = (self.s.len(), &*self.entries);
        for &(i, j) in &self.strong_pairs {
            let (i, j) = (i as usize, j as usize);
            let (row_i, row_j) = (&entries[i * len..][..len], &entries[j * len..][..len]);
            let r = simd.splat_f64s(row_i[j]);
            let rest = simd.splat_f64s((1.0 - row_i[j]) * (1.0 + row_i[j]));
            let rows = || vectors::<S>(row_i).iter().zip(vectors::<S>(row_j));
            let mut any = simd.less_than_f64s(r, r);
            for (&ik, &jk) in rows() {
                any = simd.or_m64s(any, is_indefinite(simd, r, rest, ik, jk));
            }
            if bits(simd, any) == 0 {
                continue;
            }
            for (index, (&ik, &jk)) in rows().enumerate() {
                for lane in set_lanes(bits(simd, is_indefinite(simd, r, rest, ik, jk))) {
                    let mut triple = [i, j, index * S::F64_LANES + lane];
                    triple.sort_unstable();
                    if suspects.len() == MOST_SUSPECTS {
                        return false;
                    } else if !suspects.contains(&triple) {
                        suspects.push(triple);
                    }
                }
            }
        }
        true
    }
}

#[inline(always)]
fn is_indefinite<S: Simd>(simd: S, r: S::f64s, rest: S::f64s, ik: S::f64s, jk: S::f64s) -> S::m64s {
    let cross = simd.negate_mul_add_e_f64s(r, ik, jk);
    let used = simd.mul_add_e_f64s(cross, cross, simd.mul_f64s(simd.mul_f64s(ik, ik), rest));
    simd.greater_than_or_equal_f64s(used, rest)
}
