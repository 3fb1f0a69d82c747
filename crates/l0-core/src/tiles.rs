//! The block product behind Gram columns.
//!
//! It takes scattered columns, which faer would need copied together first. With that copy faer is
//! the slower at 500 rows, though the faster at 120, where a block takes under 0.1 ms: compare
//! `gram_block` and `gram_block_by_faer_gathered` in `cargo bench`. Its sums are also formed in
//! several lanes, as [`ROUNDING`](crate::tolerance::ROUNDING) assumes.

use pulp::Simd;

/// Columns of each factor in a tile. Nine sums and their operands fit AVX2's sixteen registers.
const TILE: usize = 3;

/// Calls `store(i, j, a[i]ᵀb[j])` for all i and j. It is fastest if `b` fits in a cache.
pub fn inner_products(a: &[&[f64]], b: &[&[f64]], mut store: impl FnMut(usize, usize, f64)) {
    let entries = a.len() * a.first().map_or(0, |column| column.len());
    crate::work::count_bytes(entries * size_of::<f64>());
    crate::work::count(0.04 * (entries * b.len()) as f64);
    for (i, a) in a.chunks(TILE).enumerate() {
        for (j, b) in b.chunks(TILE).enumerate() {
            let sums = tile(a, b);
            for (col, sums) in sums.iter().enumerate().take(b.len()) {
                for (row, &sum) in sums.iter().enumerate().take(a.len()) {
                    store(TILE * i + row, TILE * j + col, sum);
                }
            }
        }
    }
}

/// A tile at the edge repeats its last column.
fn tile(a: &[&[f64]], b: &[&[f64]]) -> [[f64; TILE]; TILE] {
    let [a, b] = [a, b].map(|group| std::array::from_fn(|at| group[at.min(group.len() - 1)]));
    crate::vectorized!(|simd| tile_with(simd, a, b))
}

#[inline(always)]
fn tile_with<S: Simd>(simd: S, a: [&[f64]; TILE], b: [&[f64]; TILE]) -> [[f64; TILE]; TILE] {
    let rows = a[0].len();
    let split = |column| S::as_simd_f64s(column);
    let a = [split(&a[0][..rows]), split(&a[1][..rows]), split(&a[2][..rows])];
    let b = [split(&b[0][..rows]), split(&b[1][..rows]), split(&b[2][..rows])];
    let mut sums = [[simd.splat_f64s(0.0); TILE]; TILE];
    for index in 0..rows / S::F64_LANES {
        for j in 0..TILE {
            for i in 0..TILE {
                sums[j][i] = simd.mul_add_e_f64s(a[i].0[index], b[j].0[index], sums[j][i]);
            }
        }
    }
    let mut tile = [[0.0; TILE]; TILE];
    for j in 0..TILE {
        for i in 0..TILE {
            let (a, b) = (simd.partial_load_f64s(a[i].1), simd.partial_load_f64s(b[j].1));
            tile[j][i] = simd.reduce_sum_f64s(simd.mul_add_e_f64s(a, b, sums[j][i]));
        }
    }
    tile
}
