//! What a problem asks of x beyond a box, as plain data.

/// One row of Cx = d, or of Cx ≤ d.
#[derive(Clone, Debug, PartialEq)]
pub struct Equality {
    /// One for each column.
    pub weights: Vec<f64>,
    /// What the weighted sum must be, or be at most.
    pub value: f64,
}

/// The constraints of a problem. A *term* is what the sparsity counts: a column, or a whole group.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Structure {
    /// Each column's group, numbered from 0 in order of appearance. Empty if there are none.
    pub groups: Vec<usize>,
    /// If set, columns are the terms, and a group holds at most this many in use.
    pub max_per_group: Option<usize>,
    /// They hold for each response.
    pub equalities: Vec<Equality>,
    /// So do these.
    pub inequalities: Vec<Equality>,
    /// For each column, the least size of a non-zero. Empty if all are 0.
    pub min_magnitudes: Vec<f64>,
    /// Columns whose terms are always in use, ascending.
    pub included: Vec<usize>,
    /// Columns that are zero, ascending.
    pub excluded: Vec<usize>,
}

impl Structure {
    /// Whether the terms are groups.
    pub fn counts_groups(&self) -> bool {
        !self.groups.is_empty() && self.max_per_group.is_none()
    }

    /// The term that a column belongs to.
    pub fn term(&self, column: usize) -> usize {
        if self.counts_groups() { self.groups[column] } else { column }
    }

    /// The number of groups.
    pub fn group_count(&self) -> usize {
        self.groups.iter().max().map_or(0, |last| last + 1)
    }

    /// The terms, ascending, that are in use when these columns are not zero.
    pub fn terms_in_use(&self, columns: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let columns = columns.into_iter().chain(self.included.iter().copied());
        let mut terms: Vec<usize> = columns.map(|column| self.term(column)).collect();
        terms.sort_unstable();
        terms.dedup();
        terms
    }

    /// The least size of a non-zero in this column.
    pub fn min_magnitude(&self, column: usize) -> f64 {
        self.min_magnitudes.get(column).copied().unwrap_or(0.0)
    }

    /// The least size of a non-zero, if all columns have the same.
    pub fn common_min_magnitude(&self) -> Option<f64> {
        Some(self.min_magnitude(0)).filter(|first| self.min_magnitudes.iter().all(|it| it == first))
    }

    /// Whether a column is included.
    pub fn includes(&self, column: usize) -> bool {
        self.included.binary_search(&column).is_ok()
    }

    /// Whether a column is excluded.
    pub fn excludes(&self, column: usize) -> bool {
        self.excluded.binary_search(&column).is_ok()
    }

    /// The most that a column can be, if no x is negative: a row with no negative weight
    /// leaves no more room than its value. Otherwise ∞.
    pub fn implied_upper(&self, cols: usize, is_nonnegative: impl Fn(usize) -> bool) -> Vec<f64> {
        let mut upper = vec![f64::INFINITY; cols];
        for Equality { weights, value } in self.equalities.iter().chain(&self.inequalities) {
            let only_adds = |col: usize| {
                weights[col] == 0.0
                    || self.excludes(col)
                    || weights[col] > 0.0 && is_nonnegative(col)
            };
            if (0..cols).all(only_adds) {
                for col in (0..cols).filter(|&col| weights[col] > 0.0) {
                    upper[col] = upper[col].min(value.max(0.0) / weights[col]);
                }
            }
        }
        upper
    }
}
