//! A sheet's header in which merged cells name groups of columns, above the columns' own names.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::column::normalise;
use super::row::Row;

/// The rows that form one header with the row at `index`.
pub fn find(sample: &[Row], index: usize) -> RangeInclusive<usize> {
    let continues = |upper: &usize| {
        let (upper, lower) = (&sample[*upper], sample.get(*upper + 1));
        lower.is_some_and(|lower| upper.has_wide_cell && is_tier_below(upper, lower))
    };
    let first = (0..index).rev().take_while(continues).last().unwrap_or(index);
    first..=(index..).find(|upper| !continues(upper)).unwrap_or(index)
}

/// Whether `lower` holds names. They may be numbers, such as years, if it has nothing else.
fn is_tier_below(upper: &Row, lower: &Row) -> bool {
    let is_single = |col: &usize| {
        let name = upper.cell(*col);
        !name.is_empty()
            && name != upper.cell(col + 1)
            && (*col == 0 || name != upper.cell(col - 1))
    };
    let mut singles = (0..upper.len()).filter(is_single).peekable();
    let adds_nothing = |col| lower.cell(col).is_empty() || lower.cell(col) == upper.cell(col);
    !lower.is_blank()
        && (!lower.has_number() || (singles.peek().is_some() && singles.all(adds_nothing)))
}

/// Gives each of `names` that is empty or repeats the lowest tier's name, or else all its tiers'.
pub fn complete(names: &mut [String], tiers: &[Row]) {
    let [_, .., lowest] = tiers else { return };
    let lowest: Vec<String> = (0..names.len()).map(|col| normalise(lowest.cell(col))).collect();
    let (is_own, is_lowest) = (are_unique(names), are_unique(&lowest));
    for (col, name) in names.iter_mut().enumerate().filter(|&(col, _)| !is_own[col]) {
        let mut parts: Vec<String> = tiers.iter().map(|tier| normalise(tier.cell(col))).collect();
        parts.retain(|part| !part.is_empty());
        parts.dedup();
        *name = if is_lowest[col] { lowest[col].clone() } else { parts.join(" ") };
    }
}

fn are_unique(names: &[String]) -> Vec<bool> {
    let mut counts = HashMap::new();
    names.iter().for_each(|name| *counts.entry(name).or_insert(0) += 1);
    names.iter().map(|name| !name.is_empty() && counts[name] == 1).collect()
}
