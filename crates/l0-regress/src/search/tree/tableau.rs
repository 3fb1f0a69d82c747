//! A quadratic form that variables are eliminated from, one at a time.
//!
//! It is not the engine's growing factor, which covers the chosen columns: the sweeps of the last
//! slots need the Schur complement of all the others, in panels.

use pulp::Simd;

/// The columns in one panel: a cache line, and the widest vector.
pub const WIDTH: usize = 8;

/// One row of one panel.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Lanes(pub [f64; WIDTH]);

impl Lanes {
    /// One of the `WIDTH / S::F64_LANES` vectors that make up the row.
    #[inline(always)]
    pub fn part<S: Simd>(&self, part: usize) -> S::f64s {
        S::as_simd_f64s(&self.0).0[part]
    }

    #[inline(always)]
    pub fn part_mut<S: Simd>(&mut self, part: usize) -> &mut S::f64s {
        &mut S::as_mut_simd_f64s(&mut self.0).0[part]
    }
}

/// A symmetric matrix M bordered by a vector and a corner, with a variable for each row.
///
/// Only the part below the diagonal is kept, in panels of [`WIDTH`] columns, so that kernels run
/// down a panel with its vectors in registers. Lanes outside that part hold garbage. The border
/// and the diagonal are padded to whole panels.
#[derive(Clone, Default)]
pub struct Tableau {
    size: usize,
    /// The distance from one panel to the next.
    stride: usize,
    panels: Vec<Lanes>,
    pub diagonal: Vec<f64>,
    pub border: Vec<f64>,
    pub corner: f64,
    pub variables: Vec<usize>,
}

impl Tableau {
    /// Calls `entry(row, col)` for `col ≤ row`.
    pub fn new(
        variables: &[usize],
        border: &[f64],
        corner: f64,
        entry: impl Fn(usize, usize) -> f64,
    ) -> Self {
        let mut tableau = Self { corner, variables: variables.to_vec(), ..Self::default() };
        tableau.resize(variables.len());
        tableau.border[..border.len()].copy_from_slice(border);
        for row in 0..variables.len() {
            tableau.diagonal[row] = entry(row, row);
            for col in 0..row {
                *tableau.entry_mut(row, col) = entry(row, col);
            }
        }
        tableau
    }

    /// Makes room for `size` rows, and never gives memory back.
    #[inline(always)]
    fn resize(&mut self, size: usize) {
        (self.size, self.stride) = (size, size);
        let panels = size.div_ceil(WIDTH);
        if self.panels.len() < panels * size {
            self.panels.resize(panels * size, Lanes::default());
            self.diagonal.resize(panels * WIDTH, 0.0);
            self.border.resize(panels * WIDTH, 0.0);
        }
    }

    /// The entry below the diagonal.
    #[inline(always)]
    pub fn entry(&self, row: usize, col: usize) -> f64 {
        self.lanes(row, col / WIDTH).0[col % WIDTH]
    }

    #[inline(always)]
    fn entry_mut(&mut self, row: usize, col: usize) -> &mut f64 {
        &mut self.panels[col / WIDTH * self.stride + row].0[col % WIDTH]
    }

    #[inline(always)]
    pub fn lanes(&self, row: usize, panel: usize) -> &Lanes {
        &self.panels[panel * self.stride + row]
    }

    /// A panel's rows from its diagonal block down to row `end`.
    #[inline(always)]
    pub fn panel(&self, panel: usize, end: usize) -> &[Lanes] {
        &self.panels[panel * self.stride..][panel * WIDTH..end]
    }

    /// Exchanges `variable`, which must be at or above `row`, with the variable of `row`.
    #[inline(always)]
    pub fn move_down(&mut self, variable: usize, row: usize) {
        let Some(above) = self.variables[..row].iter().position(|&other| other == variable) else {
            return;
        };
        self.variables.swap(above, row);
        self.diagonal.swap(above, row);
        self.border.swap(above, row);
        let size = self.size;
        let mut exchange = |a: (usize, usize), b: (usize, usize)| {
            let held = self.entry(a.0, a.1);
            *self.entry_mut(a.0, a.1) = std::mem::replace(self.entry_mut(b.0, b.1), held);
        };
        (0..above).for_each(|col| exchange((above, col), (row, col)));
        (above + 1..row).for_each(|between| exchange((between, above), (row, between)));
        (row + 1..size).for_each(|below| exchange((below, above), (below, row)));
    }

    /// Copies the part of `row` left of the diagonal, in whole panels.
    #[inline(always)]
    pub fn copy_row(&self, row: usize, copy: &mut [f64]) {
        let copy = &mut copy.as_chunks_mut::<WIDTH>().0[..row.div_ceil(WIDTH)];
        for (panel, lanes) in copy.iter_mut().enumerate() {
            *lanes = self.lanes(row, panel).0;
        }
    }

    /// Becomes the first `size` rows of `source`'s matrix less vvᵀ / `pivot`. The border and the
    /// corner are left for the caller to set.
    #[inline(always)]
    pub fn set_reduced<S: Simd>(
        &mut self,
        simd: S,
        source: &Self,
        size: usize,
        v: &[f64],
        pivot: f64,
    ) {
        self.resize(size);
        let scale = -pivot.recip();
        for (panel, across) in v.as_chunks::<WIDTH>().0[..size.div_ceil(WIDTH)].iter().enumerate() {
            let (top, across) = (panel * WIDTH, Lanes(across.map(|entry| entry * scale)));
            for lane in 0..WIDTH {
                let change = across.0[lane] * v[top + lane];
                self.diagonal[top + lane] = source.diagonal[top + lane] + change;
            }
            let rows = self.panels[panel * size..][top..size].iter_mut();
            for ((new, old), &down) in rows.zip(source.panel(panel, size)).zip(&v[top..]) {
                let down = simd.splat_f64s(down);
                for part in 0..WIDTH / S::F64_LANES {
                    *new.part_mut::<S>(part) =
                        simd.mul_add_e_f64s(down, across.part::<S>(part), old.part::<S>(part));
                }
            }
        }
    }

    /// Becomes the Schur complement of `row` in the rows of `source` down to it.
    #[inline(always)]
    pub fn set_eliminated<S: Simd>(
        &mut self,
        simd: S,
        source: &Self,
        row: usize,
        scratch: &mut [f64],
    ) {
        source.copy_row(row, scratch);
        self.set_reduced(simd, source, row, scratch, source.diagonal[row]);
        let step = source.border[row] / source.diagonal[row];
        let border = self.border[..row.next_multiple_of(WIDTH)].iter_mut();
        for ((new, old), entry) in border.zip(&source.border).zip(&*scratch) {
            *new = old - step * entry;
        }
        self.corner = source.corner - step * source.border[row];
        self.variables.clear();
        self.variables.extend_from_slice(&source.variables[..row]);
    }
}
