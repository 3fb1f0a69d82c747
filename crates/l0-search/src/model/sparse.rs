//! Solutions as the search holds them.

/// A sparse x, in the model's units. No value is zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sparse {
    pub support: Vec<usize>,
    pub values: Vec<f64>,
}

impl Sparse {
    pub fn clear(&mut self) {
        self.support.clear();
        self.values.clear();
    }

    /// Appends an entry, unless it is zero.
    #[inline]
    pub fn push(&mut self, variable: usize, value: f64) {
        if value != 0.0 {
            self.support.push(variable);
            self.values.push(value);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.support.iter().copied().zip(self.values.iter().copied())
    }

    pub fn copy_from(&mut self, source: &Self) {
        self.support.clone_from(&source.support);
        self.values.clone_from(&source.values);
    }
}

impl FromIterator<(usize, f64)> for Sparse {
    fn from_iter<I: IntoIterator<Item = (usize, f64)>>(entries: I) -> Self {
        let mut sparse = Self::default();
        entries.into_iter().for_each(|(variable, value)| sparse.push(variable, value));
        sparse
    }
}

/// An objective, and the x that has it.
pub type Incumbent = (f64, Sparse);

pub fn better(first: Option<Incumbent>, second: Option<Incumbent>) -> Option<Incumbent> {
    match (first, second) {
        (Some(first), Some(second)) => Some(if second.0 < first.0 { second } else { first }),
        (first, second) => first.or(second),
    }
}
