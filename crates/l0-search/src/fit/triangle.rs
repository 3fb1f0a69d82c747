//! A lower triangular matrix L that grows a row at a time.

#[derive(Default)]
pub(super) struct Triangle {
    /// The rows, packed, each ending with the reciprocal of its diagonal entry.
    entries: Vec<f64>,
}

fn start_of(row: usize) -> usize {
    row * (row + 1) / 2
}

impl Triangle {
    pub fn truncate(&mut self, rows: usize) {
        self.entries.truncate(start_of(rows));
    }

    pub fn push(&mut self, off_diagonal: &[f64], diagonal: f64) {
        self.entries.extend_from_slice(off_diagonal);
        self.entries.push(1.0 / diagonal);
    }

    /// Replaces `vector` by L⁻¹·`vector`.
    pub fn solve(&self, vector: &mut [f64]) {
        for row in 0..vector.len() {
            let entries = &self.entries[start_of(row)..][..=row];
            let known: f64 = entries.iter().zip(&vector[..row]).map(|(l, v)| l * v).sum();
            vector[row] = (vector[row] - known) * entries[row];
        }
    }

    /// Replaces `vector` by L⁻ᵀ·`vector`.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        for row in (0..vector.len()).rev() {
            let entries = &self.entries[start_of(row)..][..=row];
            vector[row] *= entries[row];
            let value = vector[row];
            vector[..row].iter_mut().zip(entries).for_each(|(v, l)| *v -= l * value);
        }
    }

    /// One plus the ℓ1 norm of L⁻ᵀ·`row`: how much a would-be next row magnifies rounding.
    pub fn magnification(&self, row: &[f64], scratch: &mut Vec<f64>) -> f64 {
        scratch.clear();
        scratch.extend_from_slice(row);
        self.solve_transposed(scratch);
        1.0 + scratch.iter().map(|value| value.abs()).sum::<f64>()
    }
}
