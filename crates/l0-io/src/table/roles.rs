//! The parts that a table's columns play, and finding the columns that they name.

use crate::error::{Result, fail, quote};
use crate::grid::Grid;

/// The part that each column of a table plays. Every column not named here is a predictor.
///
/// Names may be in any case. A column may also be given by its number, counted from 1. An
/// entry of a list may itself be several names with commas between them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Roles {
    /// The column to predict.
    pub target: String,
    /// What the target holds.
    pub outcome: Outcome,
    /// The column of weights, if any.
    pub weights: Option<String>,
    /// The column of offsets, if any.
    pub offset: Option<String>,
    /// The column, if any, that says whether each time ended in the event.
    pub event: Option<String>,
    /// The column, if any, of the trials that the target counts successes out of.
    pub trials: Option<String>,
    /// Baselines other than a column's first level in sorted order, each as `column=level`.
    pub reference: Vec<String>,
    /// Whether a missing predictor is filled in, and so costs no row: a level by `(missing)`, and a
    /// number by the median, with the indicator `column=(missing)` beside it.
    pub impute: bool,
    /// The column, if any, whose equal values get equal [labels](super::Table::fold_labels).
    pub fold_by: Option<String>,
    /// Columns, or indicators such as `town=Lyon`, to list in [`included`](super::Table::included).
    pub include: Vec<String>,
    /// Columns, or indicators, to leave out. Nothing in such a column costs a row or is an error.
    pub exclude: Vec<String>,
    /// Columns to turn into indicators whatever they hold.
    pub categorical: Vec<String>,
    /// Lists of columns, or indicators, that are each one of the [groups](super::Table::groups).
    pub groups: Vec<Vec<String>>,
    /// Whether the indicators of one column are a group too.
    pub whole_factors: bool,
    /// Whether `include` and `exclude` may name a product, `a:b`, for the caller to find.
    #[doc(hidden)]
    pub products: bool,
}

/// What a target holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// Any finite numbers.
    #[default]
    Numbers,
    /// Two values of any spelling. The larger number, or the later text in sorted order, is 1.
    Classes,
    /// Numbers that are not negative.
    Counts,
}

impl Roles {
    /// Predicts `target` from all the other columns.
    pub fn new(target: impl Into<String>) -> Self {
        Self { target: target.into(), ..Self::default() }
    }
}

/// What a list of names stands for.
#[derive(Default)]
pub(super) struct Named<'a> {
    pub columns: Vec<usize>,
    pub indicators: Vec<&'a str>,
    pub products: Vec<String>,
}

impl<'a> Named<'a> {
    pub fn find(grid: &Grid, wanted: &'a [String], has_products: bool) -> Result<Self> {
        let is_indicator =
            |name: &str| name.match_indices('=').any(|(at, _)| grid.find(&name[..at]).is_ok());
        let is_term = |name: &str| {
            let is_variable = |name: &str| grid.find(name).is_ok() || is_indicator(name);
            is_variable(name) || name.split('+').all(is_variable)
        };
        // A level may hold a colon, as a time does, and then a number follows it.
        let is_factor = |name: &str| name.parse::<usize>().is_err() && is_term(name);
        let mut named = Self::default();
        for name in split_lists(grid, wanted) {
            let joins = |(at, _)| is_factor(&name[..at]) && is_factor(&name[at + 1..]);
            match grid.find(name) {
                Ok(col) => named.columns.push(col),
                Err(_) if has_products && name.match_indices(':').any(joins) => {
                    named.products.push(name.trim().into());
                }
                Err(_) if is_indicator(name) => named.indicators.push(name),
                Err(fault) => return Err(fault),
            }
        }
        Ok(named)
    }
}

/// The column and the level of each of the `references`.
pub(super) fn baselines<'a>(
    grid: &Grid,
    references: &'a [String],
) -> Result<Vec<(usize, &'a str)>> {
    let mut found: Vec<(usize, &str)> = Vec::new();
    for entry in references {
        let mut marks = entry.match_indices('=').map(|(at, _)| at);
        let Some(at) = marks.clone().find(|&at| grid.find(&entry[..at]).is_ok()).or(marks.next())
        else {
            fail!("the reference {} names no level", quote(entry); "write it as COLUMN=LEVEL");
        };
        let col = grid.find(&entry[..at])?;
        if found.iter().any(|other| other.0 == col) {
            fail!("{} is given two references", grid.describe(col));
        }
        found.push((col, entry[at + 1..].trim()));
    }
    Ok(found)
}

/// Splits each entry at its commas, unless it is a column's name as it stands.
pub(super) fn split_lists<'a>(grid: &Grid, entries: &'a [String]) -> impl Iterator<Item = &'a str> {
    let split = |entry: &'a String| {
        let is_list = entry.contains(',') && grid.find(entry).is_err();
        entry.split(move |character| is_list && character == ',')
    };
    entries.iter().flat_map(split).filter(|name| !name.trim().is_empty())
}
