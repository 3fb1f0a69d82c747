//! The cells of a sheet, spelled as a CSV file would hold them.

use std::io::{self, Write};

use calamine::{DataRef, XlsxCellFormulaMetadataRecord, XlsxError};

use crate::error::{Fault, Result};
use crate::grid::{Cell, Notation, UNCALCULATED};

/// The width of a sheet in Excel.
pub const COLUMNS: usize = 16_384;
/// Excel's calendar is wrong before this day, in March 1900, so what is earlier is a time.
const FIRST_DATE: f64 = 61.0;

pub type Record<'a> = XlsxCellFormulaMetadataRecord<'a>;
pub type Next<'a> = std::result::Result<Option<Record<'a>>, XlsxError>;

/// The next cell that has a value or a formula.
pub fn next_filled<'a>(next: &mut impl FnMut() -> Next<'a>) -> Result<Option<Record<'a>>> {
    loop {
        match next().map_err(damaged)? {
            Some(Record { value: DataRef::Empty, formula: None, .. }) => {}
            cell => return Ok(cell),
        }
    }
}

/// What each column of a sheet holds.
#[derive(Default)]
pub struct Survey {
    pub is_used: Vec<bool>,
    /// Whether every formula has the result 0, as XlsxWriter leaves those it cannot calculate.
    pub has_only_zeros: Vec<bool>,
}

impl Survey {
    pub fn new<'a>(mut next: impl FnMut() -> Next<'a>) -> Result<Self> {
        let (mut is_used, mut has_only_zeros) = (vec![false; COLUMNS], vec![true; COLUMNS]);
        while let Some(cell) = next_filled(&mut next)? {
            let col = (cell.pos.1 as usize).min(COLUMNS - 1);
            is_used[col] = true;
            has_only_zeros[col] &= cell.formula.is_none()
                || match cell.value {
                    DataRef::Float(number) => number == 0.0,
                    DataRef::DateTime(time) => time.as_f64() == 0.0,
                    value => matches!(value, DataRef::Empty | DataRef::Int(0)),
                };
        }
        Ok(Self { is_used, has_only_zeros })
    }

    /// Whether the cell is a formula whose result the workbook does not hold.
    fn is_uncalculated(&self, cell: &Record<'_>) -> bool {
        let is_stand_in = self.has_only_zeros.get(cell.pos.1 as usize) == Some(&true);
        cell.formula.is_some() && (is_stand_in || matches!(cell.value, DataRef::Empty))
    }

    /// Writes a cell with every digit of a number. Returns whether it is a time or a duration.
    pub fn spell(&self, cell: &Record<'_>, text: &mut Vec<u8>) -> io::Result<bool> {
        if self.is_uncalculated(cell) {
            return text.write_all(UNCALCULATED).map(|()| false);
        } else if let Some(days) = days(&cell.value) {
            return spell_number(days, text).map(|()| true);
        }
        match &cell.value {
            DataRef::Int(number) => write!(text, "{number}")?,
            DataRef::Float(number) => spell_number(*number, text)?,
            DataRef::String(word) | DataRef::DateTimeIso(word) | DataRef::DurationIso(word) => {
                write!(text, "{word}")?;
            }
            DataRef::SharedString(word) => write!(text, "{word}")?,
            DataRef::Bool(truth) => write!(text, "{}", if *truth { "TRUE" } else { "FALSE" })?,
            DataRef::DateTime(time) => {
                let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
                write!(text, "{year}-{month:02}-{day:02}")?;
                if (hour, minute, second, milli) != (0, 0, 0, 0) {
                    write!(text, " {hour:02}:{minute:02}:{second:02}")?;
                }
                if milli > 0 {
                    write!(text, ".{milli:03}")?;
                }
            }
            DataRef::Error(error) => write!(text, "{error}")?,
            DataRef::Empty => {}
        }
        Ok(false)
    }
}

fn spell_number(number: f64, text: &mut Vec<u8>) -> io::Result<()> {
    let digits = number.to_string();
    // The sheet knows that 1.234 is about one; a fourth decimal keeps that plain.
    let is_doubtful = matches!(Cell::of(digits.as_bytes()), Cell::Number(_, Notation::Either(_)));
    write!(text, "{digits}{}", if is_doubtful { "0" } else { "" })
}

/// A time of day or a duration, in days.
fn days(value: &DataRef<'_>) -> Option<f64> {
    match value {
        DataRef::DateTime(time) => {
            Some(time.as_f64()).filter(|it| time.is_duration() || !(FIRST_DATE..3e6).contains(it))
        }
        DataRef::DateTimeIso(text) => {
            let parts: Option<Vec<f64>> = text.split(':').map(|part| part.parse().ok()).collect();
            let [hours, minutes, seconds] = parts?[..] else { return None };
            Some((3600.0 * hours + 60.0 * minutes + seconds) / 86_400.0)
        }
        _ => None,
    }
}

pub fn damaged(error: XlsxError) -> Fault {
    Fault::new(format!("the workbook is damaged ({error})"))
}
