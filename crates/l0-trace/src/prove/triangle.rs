//! Least squares on the active spikes, one row at a time.
//!
//! The rows so far cost `cost` + ½·Σ_i (x_i + Σ_{j>i} r_ij·x_j − z_i)²/v_i. A square-root-free
//! Givens rotation for each spike takes in a new row. When the oldest spike has ended, its term can
//! be made zero whatever follows, and is dropped.

use super::rows::Rows;

/// The most spikes that can be active at once. A search that needs more gives up.
pub(crate) const MOST_ACTIVE: usize = 16;
/// Under a half by far more than the rounding of a distance or a variance.
const NEARLY_HALF: f64 = 0.4999;

#[derive(Clone)]
pub(crate) struct Triangle {
    /// The least misfit of the rows so far, plus the price of every spike so far.
    pub cost: f64,
    pub len: usize,
    /// The active spikes, oldest first.
    pub places: [usize; MOST_ACTIVE],
    /// v.
    variances: [f64; MOST_ACTIVE],
    /// z.
    targets: [f64; MOST_ACTIVE],
    /// r, column after column, so that a new spike is appended.
    couplings: [f64; MOST_ACTIVE * (MOST_ACTIVE - 1) / 2],
}

/// What one row did to the triangle, so that the same can be done to further columns.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rotations {
    /// For each spike: its entry of the row, the cosine and the sine.
    pub each: [[f64; 3]; MOST_ACTIVE],
    /// The weight that the row is left with, and its residual.
    pub weight: f64,
    pub residual: f64,
    /// What to add to a place to find its entry of the row.
    pub offset: usize,
}

#[inline(always)]
const fn at(row: usize, col: usize) -> usize {
    col * (col - 1) / 2 + row
}

impl Triangle {
    pub const EMPTY: Self = Self {
        cost: 0.0,
        len: 0,
        places: [0; MOST_ACTIVE],
        variances: [0.0; MOST_ACTIVE],
        targets: [0.0; MOST_ACTIVE],
        couplings: [0.0; MOST_ACTIVE * (MOST_ACTIVE - 1) / 2],
    };

    /// Copies `other`, and of a small one only what is in use.
    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        const FEW: usize = 6;
        if other.len > FEW {
            return self.clone_from(other);
        }
        (self.cost, self.len) = (other.cost, other.len);
        self.places[..FEW].copy_from_slice(&other.places[..FEW]);
        self.variances[..FEW].copy_from_slice(&other.variances[..FEW]);
        self.targets[..FEW].copy_from_slice(&other.targets[..FEW]);
        self.couplings[..at(0, FEW)].copy_from_slice(&other.couplings[..at(0, FEW)]);
    }

    /// Adds a spike that begins on the next row. There must be room.
    #[inline(always)]
    pub fn push(&mut self, rows: &Rows, place: usize) {
        let last = self.len;
        self.places[last] = place;
        (self.variances[last], self.targets[last]) = (rows.ridge[place].recip(), 0.0);
        (0..last).for_each(|row| self.couplings[at(row, last)] = 0.0);
        (self.len, self.cost) = (last + 1, self.cost + rows.price);
    }

    /// Drops the spikes that ended before `row`, and returns how many.
    #[inline(always)]
    pub fn retire(&mut self, rows: &Rows, row: usize) -> usize {
        let ended = self.places[..self.len].iter().take_while(|&&it| it + rows.band <= row).count();
        if ended > 0 {
            self.len -= ended;
            for col in 0..self.len {
                self.places[col] = self.places[col + ended];
                self.variances[col] = self.variances[col + ended];
                self.targets[col] = self.targets[col + ended];
                for row in 0..col {
                    self.couplings[at(row, col)] = self.couplings[at(row + ended, col + ended)];
                }
            }
        }
        ended
    }

    /// Takes in one row. `len` repeats `self.len`, so that a caller can make it a constant.
    #[inline(always)]
    pub fn absorb(
        &mut self,
        len: usize,
        sample: f64,
        (entries, offset): (&[f64], usize),
        done: &mut Rotations,
    ) {
        let (mut spread, mut weight, mut residual) = (1.0, 1.0, sample);
        for col in 0..len {
            let mut entry = entries[offset.wrapping_add(self.places[col])];
            for row in 0..col {
                let ([pivot, cosine, sine], coupling) =
                    (done.each[row], &mut self.couplings[at(row, col)]);
                (entry, *coupling) = (entry - pivot * *coupling, cosine * *coupling + sine * entry);
            }
            let leverage = entry * self.variances[col];
            let wider = spread + entry * leverage;
            weight = wider.recip();
            let (cosine, sine, target) = (spread * weight, leverage * weight, self.targets[col]);
            self.variances[col] *= cosine;
            self.targets[col] = cosine * target + sine * residual;
            (spread, residual) = (wider, residual - entry * target);
            done.each[col] = [entry, cosine, sine];
        }
        (done.weight, done.residual, done.offset) = (weight, residual, offset);
        self.cost += 0.5 * weight * residual * residual;
    }

    /// The refunds of the active spikes at `row`.
    #[inline(always)]
    pub fn refunds(&self, len: usize, rows: &Rows, row: usize) -> f64 {
        let (refunds, offset) = (rows.refunds.values(), rows.refunds.offset(row));
        self.places[..len].iter().map(|&place| refunds[offset.wrapping_add(place)]).sum()
    }

    /// The least that the cost rises when every amplitude must be admissible: moving one that is
    /// not by d costs d²/2 over its variance, even with the others free.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    pub fn excess<const N: usize>(&self, len: usize, rows: &Rows) -> f64 {
        let (mut amplitudes, mut most) = ([0.0; N], 0.0f64);
        for row in (0..len).rev() {
            amplitudes[row] = self.targets[row];
            for col in row + 1..len {
                amplitudes[row] -= self.couplings[at(row, col)] * amplitudes[col];
            }
            let distance = rows.distance(self.places[row], amplitudes[row]);
            if distance * distance <= most * self.variances[row] {
                continue;
            }
            // One row of the triangle's inverse.
            let (mut inverse, mut variance) = ([0.0; N], self.variances[row]);
            inverse[row] = 1.0;
            for col in row + 1..len {
                for it in row..col {
                    inverse[col] -= inverse[it] * self.couplings[at(it, col)];
                }
                variance += inverse[col] * inverse[col] * self.variances[col];
            }
            most = most.max(distance * distance / variance);
        }
        NEARLY_HALF * most
    }
}
