//! Gathers the columns in use, and lays their complete rows out as a matrix.

use std::collections::HashSet;

use l0_core::Matrix;
use l0_core::notice::Notice;

use super::encoding::{Input, MISSING};
use crate::error::{Result, counted, fail, quote};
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
    /// Whether a variable's missing values are filled in, and cost no row.
    pub imputes: bool,
    /// Columns, each with the level that is to be its baseline.
    pub baselines: Vec<(usize, String)>,
    /// The rows that have no say in a median.
    pub weightless: Vec<usize>,
}

/// The variables, laid out.
pub struct Laid {
    pub matrix: Matrix,
    pub names: Vec<String>,
    /// The columns of the grid that they came from.
    pub inputs: Vec<Input>,
    /// The matrix's columns that hold medians, and in which rows.
    pub imputed: Vec<(usize, Vec<usize>)>,
}

impl Variables {
    pub fn new(rows: usize) -> Self {
        let (variables, gaps, baselines, weightless) = Default::default();
        Self { variables, is_kept: vec![true; rows], gaps, imputes: false, baselines, weightless }
    }

    /// Makes a column a variable, or notes why it is none.
    pub fn add(&mut self, grid: &mut Grid, col: usize, kind: Kind) -> Result<()> {
        let variable = match kind {
            Kind::Numbers if self.imputes => Variable::Numbers(grid.take_finite(col)?),
            Kind::Numbers => Variable::Numbers(self.take_finite(grid, col)?),
            Kind::Category => {
                let mut category = grid.take_category(col)?;
                if self.imputes {
                    category.fill(MISSING);
                }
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

    pub fn drop_rows(&mut self, col: usize, rows: impl Iterator<Item = usize>) {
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

    /// The median of the rows that are fitted, and whether any that is kept lacks a number.
    fn median(&self, grid: &mut Grid, col: usize, numbers: &[f64]) -> (f64, bool) {
        let mut fitted = numbers.to_vec();
        self.weightless.iter().for_each(|&row| fitted[row] = f64::NAN);
        let median = l0_core::median(self.kept(fitted)).unwrap_or(0.0);
        let count = self.kept(numbers).filter(|number| number.is_nan()).count();
        let (values, column) = (counted(count, "missing value"), grid.describe(col));
        let notice = detail!("imputed", "filled {values} of {column} with its median, {median}")
            .about(quote(&grid.name(col)), "columns had missing values filled with their median");
        grid.notes.extend((count > 0).then_some(notice));
        (median, count > 0)
    }

    /// The place of a column's baseline among its `levels`.
    fn baseline(&self, grid: &Grid, col: usize, levels: &[String]) -> Result<usize> {
        let Some((_, wanted)) = self.baselines.iter().find(|it| it.0 == col) else { return Ok(0) };
        let is_equal =
            |level: &String| level.parse::<f64>().is_ok_and(|it| wanted.parse() == Ok(it));
        match names::matches(levels, wanted).first().copied().or(levels.iter().position(is_equal)) {
            Some(place) => Ok(place),
            None => fail!(
                "{} has no level {} in the rows that are fitted; it has {}",
                grid.describe(col),
                quote(wanted),
                names::list(levels)
            ),
        }
    }

    /// Leaves out the `excluded` indicators. The grid's columns are freed as they are copied.
    pub fn into_matrix(mut self, grid: &mut Grid, excluded: &[&str]) -> Result<Laid> {
        // For each name, its input, its level there, and that level's code.
        let (mut names, mut inputs, mut origins) = (Vec::new(), Vec::new(), Vec::new());
        for &(col, ref variable) in &self.variables {
            let mut input = Input { made: Vec::new(), ..Input::of_numbers(grid, col) };
            match variable {
                Variable::Numbers(numbers) => {
                    names.push(input.name.clone());
                    origins.push((inputs.len(), 0, 0));
                    let filled = self.imputes.then(|| self.median(grid, col, numbers));
                    input.median = filled.map(|filled| filled.0);
                    if filled.is_some_and(|filled| filled.1) {
                        names.push(format!("{}={MISSING}", input.name));
                        origins.push((inputs.len(), 1, 0));
                    }
                }
                Variable::Category(category) => {
                    let (codes, levels): (Vec<u16>, Vec<String>) = category
                        .levels(&self.is_kept)
                        .into_iter()
                        .map(|it| (it.0, it.1.into()))
                        .unzip();
                    let baseline = self.baseline(grid, col, &levels)?;
                    grid.notes.push(baseline_note(grid, col, &levels, baseline));
                    for place in (0..levels.len()).filter(|&place| place != baseline) {
                        names.push(format!("{}={}", input.name, levels[place]));
                        origins.push((inputs.len(), place, codes[place]));
                    }
                    input.levels = Some(levels);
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
        let (mut wanted, mut imputed) = (origins.into_iter().peekable(), Vec::new());
        for (at, (_, variable)) in std::mem::take(&mut self.variables).into_iter().enumerate() {
            while let Some((_, level, code)) = wanted.next_if(|origin| origin.0 == at) {
                inputs[at].made.push(level);
                match &variable {
                    Variable::Numbers(numbers) => {
                        if self.imputes && level == 0 {
                            let gaps = self.kept(numbers).enumerate().filter(|it| it.1.is_nan());
                            let gaps = Vec::from_iter(gaps.map(|(row, _)| row));
                            imputed
                                .extend((!gaps.is_empty()).then_some((values.len() / rows, gaps)));
                        }
                        values.extend(self.kept(inputs[at].predictor(level, numbers)));
                    }
                    Variable::Category(category) => {
                        values.extend(self.kept(category.indicator(code)));
                    }
                }
            }
        }
        inputs.retain(|input| !input.made.is_empty());
        Ok(Laid { matrix: shaped(rows, names.len(), values)?, names, inputs, imputed })
    }
}

fn baseline_note(grid: &Grid, col: usize, levels: &[String], baseline: usize) -> Notice {
    let column = grid.describe(col);
    match levels {
        [_, _, ..] => {
            let (count, baseline) = (levels.len(), quote(&levels[baseline]));
            detail!(
                "levels",
                "{column} has {count} levels: made indicators, with {baseline} as the baseline"
            )
            .about(
                format!("{} ({baseline})", quote(&grid.name(col))),
                "columns became indicators, with these baselines",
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
