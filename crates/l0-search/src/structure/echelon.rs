//! The equalities on one support, each solved for a variable of its own.

use l0_core::tolerance::{CANCELLED, EQUALITY};

/// Σ entries_j·u_j = value, with the entry of `pivot` 1 here and 0 in the other rows.
#[derive(Clone)]
pub(super) struct Row {
    pub entries: Vec<f64>,
    pub value: f64,
    /// The sum of the sizes of what `value` was formed from.
    pub size: f64,
    pub pivot: usize,
}

/// Gauss–Jordan elimination, on the largest entry of each row. Redundant rows are dropped, and
/// `None` means that the rows contradict each other.
///
/// An entry is zero when its terms cancel, not when it is small, so no scaling changes the rank.
pub(super) fn reduce(rows: impl Iterator<Item = Row>) -> Option<Vec<Row>> {
    let mut reduced: Vec<Row> = Vec::new();
    for mut row in rows {
        reduced.iter().for_each(|earlier| row.eliminate(earlier));
        let nonzeros = row.entries.iter().copied().enumerate().filter(|entry| entry.1 != 0.0);
        let Some((pivot, entry)) = nonzeros.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) else {
            (row.value.abs() <= EQUALITY * row.size).then_some(())?;
            continue;
        };
        row.entries.iter_mut().for_each(|other| *other /= entry);
        (row.value, row.size, row.pivot) = (row.value / entry, row.size / entry.abs(), pivot);
        reduced.iter_mut().for_each(|earlier| earlier.eliminate(&row));
        reduced.push(row);
    }
    Some(reduced)
}

impl Row {
    fn eliminate(&mut self, other: &Self) {
        let weight = self.entries[other.pivot];
        if weight == 0.0 {
            return;
        }
        for (entry, other) in self.entries.iter_mut().zip(&other.entries) {
            let rest = *entry - weight * other;
            *entry = if rest.abs() <= CANCELLED * entry.abs() { 0.0 } else { rest };
        }
        self.value -= weight * other.value;
        self.size += weight.abs() * other.size;
    }

    /// The value of the pivot that meets this row at the others' values in `u`.
    pub fn solved(&self, u: &[f64]) -> f64 {
        let (mut rest, mut size) = (self.value, self.size);
        for (at, term) in self.entries.iter().zip(u).map(|(entry, u)| entry * u).enumerate() {
            if at != self.pivot {
                (rest, size) = (rest - term, size + term.abs());
            }
        }
        if rest.abs() <= CANCELLED * size { 0.0 } else { rest }
    }
}
