//! Numbers that are probably not data: no-data codes, axes and identifiers. They are only noted.

use std::collections::HashSet;

use l0_core::Matrix;
use l0_core::notice::Notice;

use crate::error::{counted, quote};
use crate::names::fold;
use crate::table::Table;

/// Codes of either sign, besides those made of nines: the ends of the types of integer and of
/// single precision, and the conventions of well logs, climate models, the USGS and netCDF.
const CODES: [f64; 12] = [
    32_767.0,
    32_768.0,
    65_535.0,
    2_147_483_647.0,
    2_147_483_648.0,
    4_294_967_295.0,
    3.402_823_5e38,
    999.25,
    1e20,
    1e30,
    1.23e34,
    9.969_21e36,
];
/// Fewer rows than this may be in order by chance.
const AXIS_ROWS: usize = 6;
const AXIS_WORDS: &str = "wavelength wavelengths wavenumber wave wl wvl lambda λ nm um μm micron \
    microns frequency freq hz time t seconds band channel mz ppm energy shift depth";
pub(crate) const AXIS: &str = "an axis";
pub(crate) const IDENTIFIER: &str = "an identifier";
const IDENTIFIER_WORDS: &str = "id index idx row rowid obs no nr number key";

/// A value that looks like a no-data code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Code {
    /// The value as its file holds it.
    pub value: f64,
    /// The row and column where it first stands, counted from 0.
    pub first: (usize, usize),
    /// How often the matrix holds it.
    pub count: usize,
}

impl Code {
    /// The first code that stands far from the rest of its column. The file's values were divided
    /// by `scale`.
    pub fn find(matrix: &Matrix, scale: f64) -> Option<Self> {
        let (col, value) =
            (0..matrix.cols()).find_map(|col| Some((col, code_in(matrix.column(col), scale)?)))?;
        let row = matrix.column(col).iter().position(|&it| it == value)?;
        let count = matrix.as_column_major().iter().filter(|&&it| it == value).count();
        let value = if scale == 1.0 { value } else { f64::from((value * scale) as f32) };
        Some(Self { value, first: (row, col), count })
    }

    /// The value, as it would be typed.
    pub fn spelled(self) -> String {
        let Self { value, .. } = self;
        match (f64::from(value as f32) == value, value.abs() < 1e12) {
            (_, true) if value.fract() == 0.0 => value.to_string(),
            (true, true) => (value as f32).to_string(),
            (true, false) => format!("{:e}", value as f32),
            (false, true) => value.to_string(),
            (false, false) => format!("{value:e}"),
        }
    }

    /// The warning, where `place` is its first.
    pub(crate) fn note(self, place: &str) -> Notice {
        let code = self.spelled();
        warning!("code", "{code} looks like a no-data code ({place}), but is fitted as a number")
            .about(format!("{code} ({place})"), "values look like no-data codes, but are fitted")
            .advise(format!("if it is one, pass `missing={code}`"))
    }
}

/// A note on the first code in a matrix whose columns may have `names`.
pub(crate) fn code_note(matrix: &Matrix, names: Option<&[String]>) -> Option<Notice> {
    let code = Code::find(matrix, 1.0)?;
    let cells = counted(code.count, "cell");
    Some(code.note(&match names {
        None if matrix.cols() == 1 => cells,
        _ => format!("{cells}, from {}", describe(code.first.1, names)),
    }))
}

/// Notes on codes and identifiers. An axis, such as a year, is a fair predictor.
pub(crate) fn table_notes(table: &Table) -> Vec<Notice> {
    let Table { predictors, names, response, .. } = table;
    let target = Matrix::from_fn(response.len(), 1, |row, _| response[row]);
    let target_name = std::slice::from_ref(&table.target);
    let codes = [code_note(predictors, Some(names)), code_note(&target, Some(target_name))];
    let is_suspect = |&col: &usize| is_identifier(predictors.column(col), &names[col]);
    let identifiers = (0..names.len()).filter(is_suspect).map(|col| {
        let column = describe(col, Some(names));
        warning!("identifier", "{column} looks like an identifier, but is a predictor")
            .about(quote(&names[col]), "predictors look like identifiers")
            .advise("leave it out with `exclude=`")
    });
    codes.into_iter().flatten().chain(identifiers).collect()
}

fn code_in(values: &[f64], scale: f64) -> Option<f64> {
    let ends = |except: f64| {
        let others = values.iter().filter(|&&value| value.is_finite() && value != except);
        others.fold((f64::MAX, f64::MIN), |(low, high), &it| (low.min(it), high.max(it)))
    };
    let stands_apart = |&value: &f64| {
        let (low, high) = ends(value);
        low > high || (low - value).max(value - high) > 0.5 * (high - low)
    };
    let (low, high) = ends(f64::NAN);
    [low, high].into_iter().filter(|value| is_code(value * scale)).find(stands_apart)
}

fn is_code(value: f64) -> bool {
    let size = value.abs();
    // Single precision, or six digits of it in text, must still match.
    let is = |code: f64| (size - code).abs() <= code * if code > 1e10 { 2e-6 } else { 1e-7 };
    let power = 10f64.powf(size.log10().round());
    let are_nines = [1.0, 0.1, 0.01, 0.001].iter().any(|last| is(power - last)) && !is(power);
    let least = if value < 0.0 { 98.0 } else { 998.0 };
    size > least && (are_nines || CODES.into_iter().any(is))
}

/// A column as notes refer to it: by its name, or else by its number from 1.
pub fn describe(col: usize, names: Option<&[String]>) -> String {
    format!("column {}", names.map_or((col + 1).to_string(), |names| quote(&names[col])))
}

/// The columns that look like `"an axis"` or `"an identifier"`. If most do, none is returned: they
/// are then the data.
pub fn labelling_columns(matrix: &Matrix, names: Option<&[String]>) -> Vec<(usize, &'static str)> {
    let judge = |col: usize| {
        let (values, name) = (matrix.column(col), names.map_or("", |names| &names[col]));
        if is_identifier(values, name) {
            Some((col, IDENTIFIER))
        } else {
            is_axis(matrix, col, name).then_some((col, AXIS))
        }
    };
    let found: Vec<_> = (0..matrix.cols()).filter_map(judge).collect();
    if 2 * found.len() > matrix.cols() { Vec::new() } else { found }
}

/// Whether the column has the name of one, and whole numbers that all differ.
fn is_identifier(values: &[f64], name: &str) -> bool {
    if values.len() < AXIS_ROWS {
        return false;
    }
    let mut seen = HashSet::new();
    let is_new = |value: &f64| value.fract() == 0.0 && seen.insert(value.to_bits());
    let is_named = has_word(name, IDENTIFIER_WORDS) || name.ends_with("ID") || name.ends_with("Id");
    is_named && values.iter().all(is_new)
}

fn is_axis(matrix: &Matrix, col: usize, name: &str) -> bool {
    let values = matrix.column(col);
    let is_named = has_word(name, AXIS_WORDS);
    if values.len() < AXIS_ROWS || (col > 0 && !is_named) {
        return false;
    }
    let step = (values[values.len() - 1] - values[0]) / (values.len() - 1) as f64;
    let steps = || values.windows(2).map(|pair| (pair[1] - pair[0]) / step);
    let is_even = || steps().all(|it| (it - 1.0).abs() < 0.02);
    let dwarfs_the_rest = || {
        let least = values.iter().fold(f64::MAX, |least, it| least.min(it.abs()));
        !matrix.as_column_major()[values.len()..].iter().any(|it| 10.0 * it.abs() > least)
    };
    // The bands of an instrument with several detectors overlap here and there.
    let is_ordered =
        step.is_normal() && 10 * steps().filter(|&it| it > 0.0).count() >= 9 * steps().len();
    is_ordered && (is_named || is_even() || dwarfs_the_rest())
}

pub(crate) fn has_word(name: &str, words: &str) -> bool {
    let name = fold(name);
    let mut parts = name.split(|it: char| !it.is_alphanumeric()).filter(|part| !part.is_empty());
    parts.any(|part| words.split_whitespace().any(|word| word == part))
}
