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

/// Whether each time ended in the event: 1, TRUE, or the later of two values, as for classes.
pub fn take_events(grid: &mut Grid, variables: &mut Variables, col: usize) -> Result<Vec<bool>> {
    grid.columns[col].count_truths();
    let (labels, spellings) = variables.take_labels(grid, col)?;
    let column = grid.describe(col);
    let event = match &Vec::from_iter(spellings.iter().map(String::as_str))[..] {
        ["0", "1"] => 1,
        ["1"] => 0,
        ["0"] => fail!("{column} is 0 in every row, so every time is censored"),
        pair @ [first, second] => {
            let is_falling =
                matches!([first, second].map(|it| it.parse::<f64>()), [Ok(a), Ok(b)] if a > b);
            let [censored, event] =
                [is_falling, !is_falling].map(|it| quote(pair[usize::from(it)]));
            let notice =
                warning!("event", "in {column}, {event} is the event and {censored} is censored");
            grid.notes.push(notice.advise("if not, recode them as 1 and 0"));
            usize::from(!is_falling)
        }
        _ => {
            let (count, listed) = (counted(spellings.len(), "value"), names::list(&spellings));
            fail!(
                "{column} has {count} ({listed}); it must be 1 for an event and 0 for a censored time"
            );
        }
    };
    Ok(labels.iter().map(|&label| label == Some(event)).collect())
}

/// The trials that the `successes` are out of. A row with none is dropped.
pub fn take_trials(
    grid: &mut Grid,
    variables: &mut Variables,
    col: usize,
    successes: &[f64],
) -> Result<Vec<f64>> {
    let trials = variables.take_finite(grid, col)?;
    if let Some(row) =
        (0..trials.len()).find(|&row| successes[row] > trials[row] || trials[row] < 0.0)
    {
        fail!(
            "{}: {} trials cannot have {} successes",
            grid.place(row, col),
            trials[row],
            successes[row]
        );
    }
    variables.drop_rows(col, (0..trials.len()).filter(|&row| trials[row] == 0.0));
    Ok(trials)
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
