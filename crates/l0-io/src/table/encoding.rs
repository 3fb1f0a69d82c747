//! How a table's columns became predictors, so that new rows can be read in the same way.

use l0_core::Matrix;

use crate::error::{Result, fail, quote};
use crate::grid::{Grid, Kind};
use crate::{limits, names};

/// The level of a value that is missing, where those are filled in.
pub(super) const MISSING: &str = "(missing)";

/// A column of a table, and the predictors that were made of it.
#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    /// Its place in the table.
    pub col: usize,
    /// Its name.
    pub name: String,
    /// Every level in the rows that were fitted; `None` for numbers.
    pub levels: Option<Vec<String>>,
    /// The level of each of its predictors. Numbers make 0 for themselves, and 1 for the indicator
    /// of those that are missing.
    pub made: Vec<usize>,
    /// What a missing number is filled with, if anything.
    pub median: Option<f64>,
}

/// What new rows must hold.
#[derive(Clone, Debug, PartialEq)]
pub struct Encoding {
    /// The columns that became predictors, in order.
    pub inputs: Vec<Input>,
    /// The column of offsets.
    pub offset: Option<Input>,
    /// The column that held the rows' labels.
    pub labels: Option<Input>,
    /// If the table had no header, the number of its columns and the place of its target.
    pub unnamed: Option<(usize, usize)>,
}

/// Rows to predict, laid out as the table's. A missing value is NaN.
#[derive(Debug)]
pub struct NewRows {
    /// One column for each predictor.
    pub predictors: Matrix,
    /// The offsets, if the table had them.
    pub offset: Option<Vec<f64>>,
    /// The predictors whose column is not there, each with that column's name.
    pub absent: Vec<(usize, String)>,
    /// The predictors whose column has a level that the fit never saw, each with where and which.
    pub unseen: Vec<(usize, String)>,
    /// The rows' labels, if they have any.
    pub labels: Option<Vec<String>>,
}

impl Input {
    pub(super) fn of_numbers(grid: &Grid, col: usize) -> Self {
        Self { col, name: grid.name(col), levels: None, made: vec![0], median: None }
    }

    /// One of the predictors that are `made` of its `numbers`.
    pub(super) fn predictor(&self, made: usize, numbers: &[f64]) -> impl Iterator<Item = f64> {
        numbers.iter().map(move |&number| match made {
            0 if number.is_nan() => self.median.unwrap_or(number),
            0 => number,
            _ => f64::from(number.is_nan()),
        })
    }
}

impl Encoding {
    pub(crate) fn apply(&self, grid: &mut Grid) -> Result<NewRows> {
        let labels = self.labels(grid);
        let offset = match &self.offset {
            Some(input) => match self.locate(grid, input)? {
                Some(col) => Some(grid.take_finite(col)?),
                None => fail!("there is no column {}, which is the offset", quote(&input.name)),
            },
            None => None,
        };
        let (rows, width) = (grid.rows, self.inputs.iter().map(|input| input.made.len()).sum());
        let (mut values, mut absent) = (limits::allocate(rows, width)?, Vec::new());
        let mut unseen = Vec::new();
        for input in &self.inputs {
            match (self.locate(grid, input)?, &input.levels) {
                (Some(col), None) => {
                    let numbers = grid.take_finite(col)?;
                    input
                        .made
                        .iter()
                        .for_each(|&made| values.extend(input.predictor(made, &numbers)));
                }
                (Some(col), Some(levels)) => {
                    let (codes, fault) = known_levels(grid, col, levels)?;
                    for &level in &input.made {
                        unseen.extend(fault.clone().map(|fault| (values.len() / rows, fault)));
                        let is = |code: &Option<usize>| code.map(|it| f64::from(it == level));
                        values.extend(codes.iter().map(|code| is(code).unwrap_or(f64::NAN)));
                    }
                }
                (None, _) => input.made.iter().for_each(|_| {
                    absent.push((values.len() / rows, input.name.clone()));
                    values.resize(values.len() + rows, f64::NAN);
                }),
            }
        }
        Ok(NewRows {
            predictors: limits::shaped(rows, width, values)?,
            offset,
            absent,
            unseen,
            labels,
        })
    }

    /// The column that labelled the table's rows, or else a first column that looks like labels.
    fn labels(&self, grid: &Grid) -> Option<Vec<String>> {
        let place = |input: &Input| self.locate(grid, input).ok().flatten();
        let is_input = self.inputs.iter().any(|input| place(input) == Some(0));
        let first = || (!is_input && matches!(grid.kind(0), Ok(Kind::Ignored(_)))).then_some(0);
        let col = self.labels.as_ref().and_then(place).or_else(first)?;
        grid.columns[col].is_filled.then(|| grid.spelled(col))
    }

    /// The column of the new rows that stands for `input`, if there is one.
    fn locate(&self, grid: &Grid, input: &Input) -> Result<Option<usize>> {
        let found = grid.columns.len();
        match (&grid.header, self.unnamed) {
            (Some(_), _) => {
                let names = grid.names();
                match &names::matches(&names, &input.name)[..] {
                    [] => Ok(None),
                    several if several.contains(&input.col) => Ok(Some(input.col)),
                    _ => names::find(&names, &input.name, "column").map(Some),
                }
            }
            (None, Some((width, _))) if found == width => Ok(Some(input.col)),
            (None, Some((width, target))) if found + 1 == width => {
                Ok(Some(input.col - usize::from(input.col > target)))
            }
            (None, Some((width, _))) => fail!(
                "there are {found} columns and no header, but the table had {width}, with its target"
            ),
            (None, None) => fail!("no header was found, so the columns cannot be matched by name"),
        }
    }
}

/// The place among `levels` of each row's level, and the first row, if any, with another level.
fn known_levels(
    grid: &mut Grid,
    col: usize,
    levels: &[String],
) -> Result<(Vec<Option<usize>>, Option<String>)> {
    grid.columns[col].keep_spellings(levels);
    let (labels, spellings) = grid.take_labels(col)?;
    let place = |level: &str| levels.iter().position(|known| known == level);
    let (places, of_missing) =
        (Vec::from_iter(spellings.iter().map(|it| place(it))), place(MISSING));
    let unseen = labels.iter().enumerate().find_map(|(row, label)| {
        let level = quote(&spellings[label.filter(|&label| places[label].is_none())?]);
        let (place, levels) = (grid.place(row, col), names::list(levels));
        Some(format!("{place}: the fit never saw the level {level}; it saw {levels}"))
    });
    Ok((
        labels.iter().map(|label| label.map_or(of_missing, |label| places[label])).collect(),
        unseen,
    ))
}
