//! How a table's columns became predictors, so that new rows can be read in the same way.

use l0_core::Matrix;

use crate::error::{Result, fail, quote};
use crate::grid::Grid;
use crate::{limits, names};

/// A column of a table, and the predictors that were made of it.
#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    /// Its place in the table.
    pub col: usize,
    /// Its name.
    pub name: String,
    /// Every level in the rows that were fitted, in sorted order; `None` for numbers.
    pub levels: Option<Vec<String>>,
    /// The level of each of its predictors. Numbers make one.
    pub made: Vec<usize>,
}

/// What new rows must hold.
#[derive(Clone, Debug, PartialEq)]
pub struct Encoding {
    /// The columns that became predictors, in order.
    pub inputs: Vec<Input>,
    /// The column of offsets.
    pub offset: Option<Input>,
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
}

impl Input {
    pub(super) fn of_numbers(grid: &Grid, col: usize) -> Self {
        Self { col, name: grid.name(col), levels: None, made: vec![0] }
    }
}

impl Encoding {
    pub(crate) fn apply(&self, grid: &mut Grid) -> Result<NewRows> {
        let offset = match &self.offset {
            Some(input) => match self.locate(grid, input)? {
                Some(col) => Some(grid.take_finite(col)?),
                None => fail!("there is no column {}, which is the offset", quote(&input.name)),
            },
            None => None,
        };
        let (rows, width) = (grid.rows, self.inputs.iter().map(|input| input.made.len()).sum());
        let (mut values, mut absent) = (limits::allocate(rows, width)?, Vec::new());
        for input in &self.inputs {
            match (self.locate(grid, input)?, &input.levels) {
                (Some(col), None) => values.extend(grid.take_finite(col)?),
                (Some(col), Some(levels)) => {
                    let codes = known_levels(grid, col, levels)?;
                    for &level in &input.made {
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
        Ok(NewRows { predictors: limits::shaped(rows, width, values)?, offset, absent })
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

/// The place among `levels` of each row's level.
fn known_levels(grid: &mut Grid, col: usize, levels: &[String]) -> Result<Vec<Option<usize>>> {
    let (labels, spellings) = grid.take_labels(col)?;
    let places = Vec::from_iter(spellings.iter().map(|level| levels.binary_search(level).ok()));
    let place = |(row, label): (usize, &Option<usize>)| match *label {
        Some(label) if places[label].is_none() => fail!(
            "{}: the fit never saw the level {}; it saw {}",
            grid.place(row, col),
            quote(&spellings[label]),
            names::list(levels)
        ),
        label => Ok(label.and_then(|label| places[label])),
    };
    labels.iter().enumerate().map(place).collect()
}
