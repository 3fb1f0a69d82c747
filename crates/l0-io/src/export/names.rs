//! The variables and rows of a program.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Variable {
    Coefficient(usize),
    /// 1 where a column, or a whole group, is in use.
    Binary(usize),
    Positive(usize),
    Negative(usize),
    Residual(usize),
}

/// A linear row.
#[derive(Clone, Copy)]
pub(super) enum Row<'a> {
    /// The objective's linear part.
    Cost,
    /// One row of Ax + r = y.
    Fit(usize),
    Stated(&'a Constraint),
}

/// Σ terms = value, or Σ terms ≤ value.
#[derive(Clone, Debug)]
pub(super) struct Constraint {
    pub name: String,
    pub terms: Vec<(Variable, f64)>,
    pub is_equality: bool,
    pub value: f64,
}

impl Row<'_> {
    /// Whether this constraint is "=". All others are "≤".
    pub fn is_equality(self) -> bool {
        matches!(self, Self::Fit(_) | Self::Stated(Constraint { is_equality: true, .. }))
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&match self {
            Self::Coefficient(index) => format!("x{index}"),
            Self::Binary(term) => format!("b{term}"),
            Self::Positive(index) => format!("p{index}"),
            Self::Negative(index) => format!("n{index}"),
            Self::Residual(row) => format!("r{row}"),
        })
    }
}

impl fmt::Display for Row<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cost => formatter.pad("cost"),
            Self::Fit(row) => formatter.pad(&format!("fit{row}")),
            Self::Stated(constraint) => formatter.pad(&constraint.name),
        }
    }
}
