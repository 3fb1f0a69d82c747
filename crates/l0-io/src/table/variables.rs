//! Gathers the columns in use, and lays their complete rows out as a matrix.

use std::collections::HashSet;

use l0_core::Matrix;
use l0_core::notice::Notice;

use super::encoding::Input;
use crate::error::{Result, fail, quote};
use crate::grid::{Category, Grid, Kind, Labels};
use crate::limits::shaped;
use crate::{limits, names};

enum Variable {
    Numbers(Vec<f64>),
    Category(Category),
}

/// The missing values of one column.
#[derive(Clone, Copy)]
pub struct Gap {
    pub col: usize,
    pub first_row: usize,
    pub count: usize,
}

pub struct Variables {
    /// Each with the column that it came from.
    variables: Vec<(usize, Variable)>,
    /// Whether each row has a value in every column taken so far.
    is_kept: Vec<bool>,
    gaps: Vec<Gap>,
}

impl Variables {
    pub fn new(rows: usize) -> Self {
        Self { variables: Vec::new(), is_kept: vec![true; rows], gaps: Vec::new() }
    }

    /// Makes a column a variable, or notes why it is none.
    pub fn add(&mut self, grid: &mut Grid, col: usize, kind: Kind) -> Result<()> {
        let variable = match kind {
            Kind::Numbers => Variable::Numbers(self.take_finite(grid, col)?),
            Kind::Category => {
                let category = grid.take_category(col)?;
                self.drop_rows(col, category.missing_rows());
                Variable::Category(category)
            }
            Kind::Ignored(reason) => {
                grid.notes.push(grid.left_out(col, reason));
                return Ok(());
            }
        };
        self.variables.push((col, variable));
        Ok(())
    }

    /// Takes a column of numbers, and drops the rows in which it has none.
    pub fn take_finite(&mut self, grid: &mut Grid, col: usize) -> Result<Vec<f64>> {
        let values = grid.take_finite(col)?;
        self.drop_rows(col, (0..values.len()).filter(|&row| values[row].is_nan()));
        Ok(values)
    }

    /// Takes a column's labels, and drops the rows in which it has none.
    pub fn take_labels(&mut self, grid: &mut Grid, col: usize) -> Result<Labels> {
        let (labels, spellings) = grid.take_labels(col)?;
        self.drop_rows(col, (0..labels.len()).filter(|&row| labels[row].is_none()));
        Ok((labels, spellings))
    }

    fn drop_rows(&mut self, col: usize, rows: impl Iterator<Item = usize>) {
        let mut gap = None;
        for row in rows {
            self.is_kept[row] = false;
            gap.get_or_insert(Gap { col, first_row: row, count: 0 }).count += 1;
        }
        self.gaps.extend(gap);
    }

    /// Keeps the rows with missing values after all, with NaN for those.
    pub fn keep_all_rows(&mut self) {
        self.is_kept.fill(true);
    }

    pub fn gaps(&self) -> &[Gap] {
        &self.gaps
    }

    pub fn kept_rows(&self) -> usize {
        self.is_kept.iter().filter(|&&kept| kept).count()
    }

    /// The values in the rows that are kept.
    pub fn kept<T>(&self, values: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
        values.into_iter().zip(&self.is_kept).filter(|(_, kept)| **kept).map(|(value, _)| value)
    }

    /// The matrix without the `excluded` indicators, the names of its columns, and the columns of
    /// the grid that they came from. Those are freed as they are copied.
    pub fn into_matrix(
        mut self,
        grid: &mut Grid,
        excluded: &[&str],
    ) -> Result<(Matrix, Vec<String>, Vec<Input>)> {
        // For each name, its input, its level there, and that level's code.
        let (mut names, mut inputs, mut origins) = (Vec::new(), Vec::new(), Vec::new());
        for &(col, ref variable) in &self.variables {
            let mut input = Input { made: Vec::new(), ..Input::of_numbers(grid, col) };
            match variable {
                Variable::Numbers(_) => {
                    names.push(input.name.clone());
                    origins.push((inputs.len(), 0, 0));
                }
                Variable::Category(category) => {
                    let levels = category.levels(&self.is_kept);
                    grid.notes.push(baseline_note(grid, col, &levels));
                    for (place, &(code, level)) in levels.iter().enumerate().skip(1) {
                        names.push(format!("{}={level}", input.name));
                        origins.push((inputs.len(), place, code));
                    }
                    input.levels = Some(levels.iter().map(|level| level.1.to_owned()).collect());
                }
            }
            inputs.push(input);
        }
        for name in excluded {
            let index = names::find(&names, name, "indicator")?;
            let _ = (names.remove(index), origins.remove(index));
        }
        if names.is_empty() {
            fail!("no column of numbers is left to fit with");
        }
        make_distinct(&mut names, &mut grid.notes);

        let rows = self.kept_rows();
        let mut values = limits::allocate(rows, names.len())?;
        let mut wanted = origins.into_iter().peekable();
        for (at, (_, variable)) in std::mem::take(&mut self.variables).into_iter().enumerate() {
            while let Some((_, level, code)) = wanted.next_if(|origin| origin.0 == at) {
                inputs[at].made.push(level);
                match &variable {
                    Variable::Numbers(numbers) => values.extend(self.kept(numbers.iter().copied())),
                    Variable::Category(category) => {
                        values.extend(self.kept(category.indicator(code)));
                    }
                }
            }
        }
        inputs.retain(|input| !input.made.is_empty());
        Ok((shaped(rows, names.len(), values)?, names, inputs))
    }
}

fn baseline_note(grid: &Grid, col: usize, levels: &[(u16, &str)]) -> Notice {
    let column = grid.describe(col);
    match levels {
        [(_, baseline), _, ..] => {
            let (count, baseline) = (levels.len(), quote(baseline));
            detail!(
                "levels",
                "{column} has {count} levels: made indicators, with {baseline} as the baseline"
            )
            .about(
                quote(&grid.name(col)),
                "columns became indicators, each with its first level as the baseline",
            )
        }
        _ => grid.left_out(col, "is constant"),
    }
}

/// Numbers the repeats of a name: `size`, `size (variable 4)`.
fn make_distinct(names: &mut [String], notes: &mut Vec<Notice>) {
    let mut seen = HashSet::new();
    let mut renamed = Vec::new();
    for (index, name) in names.iter_mut().enumerate() {
        while !seen.insert(name.clone()) {
            *name = format!("{name} (variable {})", index + 1);
            renamed.push(name.clone());
        }
    }
    if !renamed.is_empty() {
        notes.push(detail!(
            "renamed",
            "renamed columns whose names repeat: {}",
            names::list(&renamed)
        ));
    }
}
