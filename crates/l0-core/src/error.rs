//! What can be wrong with a problem.

use crate::notice::{Spelling, plain, spell};

/// Bad input. Reaching a limit is a [`Status`](crate::Status), never an error.
///
/// Messages count rows and columns from 1; the fields count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The values do not fill the stated shape.
    #[error("{found} values cannot fill a matrix of {rows} rows and {cols} columns")]
    Shape {
        /// The stated number of rows.
        rows: usize,
        /// The stated number of columns.
        cols: usize,
        /// The number of values given.
        found: usize,
    },
    /// A vector has the wrong length for the matrix.
    #[error("the {what} has {found} values, but the matrix has {expected} {dimension}")]
    Length {
        /// Which vector.
        what: &'static str,
        /// Its length.
        found: usize,
        /// The length that the matrix calls for.
        expected: usize,
        /// `"rows"` or `"columns"`.
        dimension: &'static str,
    },
    /// An entry is NaN or infinite.
    #[error("the {what} holds {value} at row {}{}", row + 1, in_column(*col))]
    NotFinite {
        /// Which matrix or vector.
        what: &'static str,
        /// The entry's row.
        row: usize,
        /// The entry's column, in a matrix.
        col: Option<usize>,
        /// The entry.
        value: f64,
    },
    /// An input or setting cannot be used.
    #[error("{what}: {reason}")]
    Invalid {
        /// Which input or setting.
        what: &'static str,
        /// Why not.
        reason: String,
    },
    /// Options that cannot be used as they are given, in words for [`spell`].
    #[doc(hidden)]
    #[error("{}", spell(.0, plain))]
    Usage(String),
}

impl Error {
    /// An [`Error::Invalid`].
    pub fn invalid(what: &'static str, reason: impl Into<String>) -> Self {
        Self::Invalid { what, reason: reason.into() }
    }

    /// The message, with any options as a front end spells them.
    #[doc(hidden)]
    pub fn spelled(&self, spelling: Spelling) -> String {
        if let Self::Usage(words) = self { spell(words, spelling) } else { self.to_string() }
    }
}

fn in_column(col: Option<usize>) -> String {
    col.map(|col| format!(", column {}", col + 1)).unwrap_or_default()
}
