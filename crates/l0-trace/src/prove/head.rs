//! The first rows of a suffix, with the unknown past eliminated.
//!
//! If each of the L − 1 earlier places may hold any x at a cost of λx², and T is their columns on
//! the first L − 1 rows, the least cost of a residual r there is ½·rᵀ(I + TTᵀ/2λ)⁻¹r. So those rows
//! are whitened once, by the inverse of a Cholesky factor. That is triangular, and so a whitened
//! row still involves only the spikes that have begun.

use l0_core::{dense, kernels};

use super::rows::{MARGIN, Rows};

pub(crate) struct Head {
    pub start: usize,
    /// The whitened rows of y; NaN where masked.
    pub signal: Vec<f64>,
    /// The inverse factor, row after row. Empty if the past can explain anything.
    whitener: Vec<f64>,
    /// The plain entries, then the whitened rows of A, each by place from `start` on.
    pub entries: Vec<f64>,
    /// The limit of each earlier place and the masked rows, for which `whitener` was made.
    setting: (Vec<f64>, Vec<bool>),
}

impl Head {
    pub fn new(rows: &Rows) -> Self {
        let (signal, entries) = (vec![f64::NAN; rows.band - 1], rows.entries.clone());
        Self { start: 0, signal, whitener: vec![], entries, setting: Default::default() }
    }

    /// The first row that the past does not reach.
    pub fn end(&self) -> usize {
        self.start + self.signal.len()
    }

    /// Where the entries of a whitened row begin, by its distance from the start.
    #[inline(always)]
    pub fn offset(rows: &Rows, distance: usize) -> usize {
        rows.entries.len() + distance * (rows.band + MARGIN)
    }

    /// Moves to the suffix from `start` on. Returns whether that took a new factor.
    pub fn move_to(&mut self, rows: &Rows, start: usize) -> bool {
        self.start = start;
        let size = self.signal.len();
        if rows.past_cost == 0.0 || size == 0 {
            return false;
        }
        let sample = |at: usize| rows.signal.get(start + at).copied().unwrap_or(f64::NAN);
        let limit = |age: usize| match start.checked_sub(age) {
            Some(place) if rows.deferred == 0.0 && !rows.ridge[place].is_nan() => {
                rows.region.height(place).max(rows.tallest)
            }
            _ => rows.tallest,
        };
        let (limits, masked) = ((1..=size).map(limit), (0..size).map(|at| sample(at).is_nan()));
        let is_known = limits.clone().eq(self.setting.0.iter().copied())
            && masked.clone().eq(self.setting.1.iter().copied());
        if !is_known {
            self.setting = (limits.collect(), masked.collect());
            self.factor(rows);
        }
        (0..size)
            .for_each(|at| self.signal[at] = if sample(at).is_nan() { 0.0 } else { sample(at) });
        for at in (0..size).rev() {
            self.signal[at] = match self.whitener.get(at * size..=at * size + at) {
                Some(weights) if !self.setting.1[at] => kernels::dot(weights, &self.signal),
                _ => f64::NAN,
            };
        }
        !is_known
    }

    fn factor(&mut self, rows: &Rows) {
        let (size, taps, (limits, masked)) =
            (self.signal.len(), rows.model.matrix.taps(), &self.setting);
        let tap = |row: usize, age: usize| if masked[row] { 0.0 } else { taps[age] };
        // Tᵀ, column-major, with each place in units of its prior deviation.
        let mut past = vec![0.0; size * size];
        for (row, column) in past.chunks_exact_mut(size).enumerate() {
            for (back, entry) in column.iter_mut().enumerate().take(size - row) {
                *entry = tap(row, row + back + 1) * limits[back] / (2.0 * rows.past_cost).sqrt();
            }
        }
        let spread = dense::gram(size, &past);
        // A larger matrix gives a smaller cost, so this covers the rounding of the factor.
        let unit = 1.0 + 8.0 * size as f64 * f64::EPSILON * kernels::dot(&past, &past);
        let entry = |row, col| spread[col * size + row] + if row == col { unit } else { 0.0 };
        self.whitener.clear();
        let factor = unit.is_finite().then(|| dense::cholesky(size, &entry, 0.5)).flatten();
        let Some(inverse) = factor.as_ref().map(dense::invert_lower) else { return };
        let weight = |row, col| if col > row || masked[col] { 0.0 } else { inverse[(row, col)] };
        self.whitener.extend((0..size * size).map(|at| weight(at / size, at % size)));
        self.entries.resize(Self::offset(rows, size), 0.0);
        for row in 0..size {
            let entries = &mut self.entries[Self::offset(rows, row)..];
            let weights = &self.whitener[row * size..=row * size + row];
            (0..=row).for_each(|place| entries[place] = kernels::dot(&weights[place..], taps));
        }
    }
}
