//! The target's values: numbers, two classes, or counts.

use super::roles::Outcome;
use super::variables::Variables;
use crate::error::{Result, counted, fail, quote};
use crate::grid::Grid;
use crate::names;

/// The value in each row, NaN if it is missing, and the spellings of 0 and 1 if there are classes.
pub fn take(
    grid: &mut Grid,
    variables: &mut Variables,
    col: usize,
    outcome: Outcome,
) -> Result<(Vec<f64>, Option<[String; 2]>)> {
    if outcome == Outcome::Classes {
        return take_classes(grid, variables, col);
    }
    let column = &grid.columns[col];
    let are_classes = column.words.as_ref().is_some_and(|words| words.distinct() == 2)
        && column.numbers().next().is_none();
    let advice = if are_classes { "for two classes, pass `family=binomial`" } else { "" };
    let values = variables.take_finite(grid, col).map_err(|fault| fault.advise(advice))?;
    if outcome == Outcome::Counts {
        if let Some(row) = values.iter().position(|&count| count < 0.0) {
            fail!("{}: the count {} is negative", grid.place(row, col), values[row]);
        } else if let Some(row) = values.iter().position(|count| count.fract() > 0.0) {
            let (place, count) = (grid.place(row, col), values[row]);
            grid.notes.push(warning!(
                "fraction",
                "{place}: {count} is not whole, but is fitted as a count"
            ));
        }
    }
    Ok((values, None))
}

fn take_classes(
    grid: &mut Grid,
    variables: &mut Variables,
    col: usize,
) -> Result<(Vec<f64>, Option<[String; 2]>)> {
    let (mut labels, mut spellings) = variables.take_labels(grid, col)?;
    let numbers = Vec::from_iter(spellings.iter().map(|it| it.parse::<f64>()));
    if matches!(numbers[..], [Ok(first), Ok(second)] if first > second) {
        spellings.reverse();
        labels.iter_mut().flatten().for_each(|label| *label ^= 1);
    }
    let column = grid.describe(col);
    let [zero, one] = &spellings[..] else {
        let (count, listed) = (counted(spellings.len(), "value"), names::list(&spellings));
        fail!("{column} has {count} ({listed}), but a binomial target must have two");
    };
    if [zero, one] != ["0", "1"] {
        grid.notes.push(detail!(
            "classes",
            "in {column}, {} is 1 and {} is 0",
            quote(one),
            quote(zero)
        ));
    }
    let values = labels.iter().map(|label| label.map_or(f64::NAN, |label| label as f64));
    Ok((values.collect(), Some([zero.clone(), one.clone()])))
}
