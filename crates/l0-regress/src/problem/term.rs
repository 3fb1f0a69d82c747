//! What a model's size counts.

/// Columns that enter a model together, and count once in its size.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// The name of its group, or of its one column.
    pub name: String,
    /// Its columns in the table, counted from 0 and ascending.
    pub columns: Vec<usize>,
    /// The two terms that it is the product of, if it is one. They come before it.
    pub parents: Option<[usize; 2]>,
}

impl Term {
    pub(crate) fn single(name: String, column: usize) -> Self {
        Self { name, columns: vec![column], parents: None }
    }
}
