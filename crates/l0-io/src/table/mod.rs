//! From a table's columns to the variables of a regression.

mod variables;

use l0_core::Matrix;

pub(crate) use variables::Variables;

use crate::error::{Fault, Result, counted, fail, quote};
use crate::grid::{Grid, Kind};
use crate::names;

/// The part that each column of a table plays. Every column not named here is a predictor.
///
/// Names may be in any case. A column may also be given by its number, counted from 1. An
/// entry of a list may itself be several names with commas between them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Roles {
    /// The column to predict.
    pub target: String,
    /// The column of weights, if any.
    pub weights: Option<String>,
    /// Columns, or indicators such as `town=Lyon`, to list in [`Table::included`].
    pub include: Vec<String>,
    /// Columns, or indicators, to leave out. Nothing in such a column costs a row or is an error.
    pub exclude: Vec<String>,
    /// Columns to turn into indicators whatever they hold.
    pub categorical: Vec<String>,
}

impl Roles {
    /// Predicts `target` from all the other columns.
    pub fn new(target: impl Into<String>) -> Self {
        Self { target: target.into(), ..Self::default() }
    }
}

/// A table that is ready to fit: all numbers, all finite.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// One column for each predictor. A text column gives an indicator for each level but the
    /// first in sorted order.
    pub predictors: Matrix,
    /// The predictors' names, all different. Indicators are named `column=level`.
    pub names: Vec<String>,
    /// The target's name, as the table spells it.
    pub target: String,
    /// The target's values.
    pub response: Vec<f64>,
    /// The weights, if a column was named for them.
    pub weights: Option<Vec<f64>>,
    /// The predictors that [`Roles::include`] names, ascending.
    pub included: Vec<usize>,
    /// The number of rows left out because a column in use had no value there.
    pub dropped_rows: usize,
}

pub(crate) fn build(grid: &mut Grid, roles: &Roles) -> Result<Table> {
    let target = grid.find(&roles.target)?;
    let weights = roles.weights.as_ref().map(|name| grid.find(name)).transpose()?;
    let (included, included_levels) = resolve(grid, &roles.include)?;
    let (excluded, excluded_levels) = resolve(grid, &roles.exclude)?;
    let categorical = split_lists(grid, &roles.categorical).map(|name| grid.find(name));
    let categorical = categorical.collect::<Result<Vec<_>>>()?;
    if weights == Some(target) {
        fail!("{} cannot be both the target and the weights", grid.describe(target));
    }
    let is_predictor = |col| col != target && Some(col) != weights && !excluded.contains(&col);
    if let Some(&col) = included.iter().find(|&&col| !is_predictor(col)) {
        let column = grid.describe(col);
        fail!("{column} cannot be included: it is the target, the weights, or excluded");
    }

    let mut variables = Variables::new(grid.rows);
    let response = variables.take_finite(grid, target)?;
    let weight_values = weights.map(|col| variables.take_finite(grid, col)).transpose()?;
    if let (Some(col), Some(values)) = (weights, &weight_values)
        && let Some(row) = values.iter().position(|&weight| weight < 0.0)
    {
        fail!("{}: the weight {} is negative", grid.place(row, col), values[row]);
    }
    for col in (0..grid.columns.len()).filter(|&col| is_predictor(col)) {
        let kind = if categorical.contains(&col) { Kind::Category } else { kind(grid, col)? };
        if let (Kind::Ignored(reason), true) = (&kind, included.contains(&col)) {
            fail!("{} cannot be included: it {reason}", grid.describe(col));
        }
        variables.add(grid, col, kind)?;
    }

    let dropped_rows = note_dropped_rows(grid, &variables)?;
    let response = variables.kept(response).collect();
    let weights = weight_values.map(|values| variables.kept(values).collect());
    let (predictors, names, origins) = variables.into_matrix(grid, &excluded_levels)?;
    let mut forced: Vec<usize> =
        (0..names.len()).filter(|&index| included.contains(&origins[index])).collect();
    for level in included_levels {
        forced.push(names::find(&names, level, "indicator")?);
    }
    forced.sort_unstable();
    forced.dedup();
    let target = grid.name(target);
    Ok(Table { predictors, names, target, response, weights, included: forced, dropped_rows })
}

/// A predictor's kind. A table may hold columns that would be errors in a matrix.
fn kind(grid: &Grid, col: usize) -> Result<Kind> {
    let column = &grid.columns[col];
    let is_unnamed = grid.header.as_ref().is_some_and(|names| names[col].is_empty());
    if column.words.is_none() && column.errors.is_none() && column.numbers().next().is_none() {
        Ok(Kind::Ignored("has no values"))
    } else if is_unnamed && col > 0 {
        Ok(Kind::Ignored("has no name"))
    } else {
        let advice = " (or see --exclude and --categorical)";
        grid.kind(col).map_err(|Fault(cause)| Fault(cause + advice))
    }
}

/// Splits each entry at its commas, unless it is a column's name as it stands.
fn split_lists<'a>(grid: &Grid, entries: &'a [String]) -> impl Iterator<Item = &'a str> {
    let split = |entry: &'a String| {
        let is_list = entry.contains(',') && grid.find(entry).is_err();
        entry.split(move |character| is_list && character == ',')
    };
    entries.iter().flat_map(split).filter(|name| !name.trim().is_empty())
}

/// Sorts names into columns and indicators.
fn resolve<'a>(grid: &Grid, wanted: &'a [String]) -> Result<(Vec<usize>, Vec<&'a str>)> {
    let (mut columns, mut indicators) = (Vec::new(), Vec::new());
    for name in split_lists(grid, wanted) {
        let is_indicator = || name.match_indices('=').any(|(at, _)| grid.find(&name[..at]).is_ok());
        match grid.find(name) {
            Ok(col) => columns.push(col),
            Err(_) if is_indicator() => indicators.push(name),
            Err(fault) => return Err(fault),
        }
    }
    Ok((columns, indicators))
}

fn note_dropped_rows(grid: &mut Grid, variables: &Variables) -> Result<usize> {
    let dropped = grid.rows - variables.kept_rows();
    let mut gaps = variables.gaps().to_vec();
    gaps.sort_by_key(|gap| std::cmp::Reverse(gap.count));
    let worst =
        gaps.iter().take(5).map(|gap| format!("{} in {}", gap.count, quote(&grid.name(gap.col))));
    let worst = worst.collect::<Vec<_>>().join(", ") + if gaps.len() > 5 { ", …" } else { "" };
    if dropped == grid.rows {
        fail!("every row has a missing value ({worst}); leave columns out with --exclude");
    } else if dropped > 0 {
        let rows = counted(dropped, "row");
        grid.notes.push(format!("dropped {rows} of {} with missing values ({worst})", grid.rows));
    }
    Ok(dropped)
}
