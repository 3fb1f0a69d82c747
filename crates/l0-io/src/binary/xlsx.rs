//! Excel workbooks, streamed a cell at a time through calamine.

use std::io::Write;

use calamine::{Cell, DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::archive::File;
use crate::error::{Fault, Result, fail, quote};
use crate::grid::{self, Grid, Notation, Request, Row, Rows};
use crate::{limits, names};

/// The width of a sheet in Excel.
const COLUMNS: usize = 16_384;
/// How many bytes a cell may hold on average, past a line's worth. Cells can share one long text.
const CELL_BYTES: usize = 256;
/// A sheet with no number in fewer cells than this is taken for notes.
const NOTE_CELLS: usize = 1000;

/// Reads the sheet that `wanted` names. Also returns the column, if it names one.
pub fn read<'a>(
    file: File,
    wanted: Option<&'a str>,
    request: Request<'a>,
) -> Result<(Grid, Option<&'a str>)> {
    let mut workbook = Xlsx::new(file).map_err(damaged)?;
    let (mut sheets, mut with_data) = (Vec::new(), Vec::new());
    for sheet in workbook.sheets_metadata().to_vec() {
        let is_named =
            wanted.is_some_and(|it| names::fold(it).starts_with(&names::fold(&sheet.name)));
        if sheet.typ == SheetType::WorkSheet && (sheet.visible == SheetVisible::Visible || is_named)
        {
            let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
            if let Some(has_data) = has_data(|| cells.next_cell())? {
                with_data.extend(has_data.then_some(sheets.len()));
                sheets.push(sheet.name);
            }
        }
    }
    let (index, column) = match names::pick(&sheets, wanted, "sheet") {
        Err(_) if sheets.len() == 1 && request.column.is_none() => (0, wanted),
        Err(_) if with_data.len() == 1 && wanted.is_none() => (with_data[0], None),
        picked => picked?,
    };
    let mut cells = workbook.worksheet_cells_reader(&sheets[index]).map_err(damaged)?;
    let mut rows = Sheet {
        next_cell: || cells.next_cell(),
        ahead: None,
        line: request.options.skip_rows,
        skipped: request.options.skip_rows,
        extent: Extent::default(),
    };
    let mut grid = Grid::read(&mut rows, request.or_column(column))?;
    if wanted.is_none() && sheets.len() > 1 {
        let sheet = quote(&sheets[index]);
        grid.notes.insert(0, format!("read sheet {sheet}, the only one with numbers"));
    }
    Ok((grid, column))
}

/// Whether a sheet holds more than a few words, or `None` if it is empty.
fn has_data<'a>(mut next: impl FnMut() -> NextCell<'a>) -> Result<Option<bool>> {
    let is_number = |text: &str| {
        text.len() < CELL_BYTES && matches!(grid::Cell::of(text.as_bytes()), grid::Cell::Number(..))
    };
    for count in 0..NOTE_CELLS {
        match next_filled(&mut next)?.as_ref().map(Cell::get_value) {
            None => return Ok((count > 0).then_some(false)),
            Some(DataRef::String(text)) if !is_number(text) => {}
            Some(DataRef::SharedString(text)) if !is_number(text) => {}
            Some(_) => break,
        }
    }
    Ok(Some(true))
}

type NextCell<'a> = std::result::Result<Option<Cell<DataRef<'a>>>, XlsxError>;

struct Sheet<'a, F> {
    next_cell: F,
    /// The first cell of the next row.
    ahead: Option<Cell<DataRef<'a>>>,
    /// The last row given out.
    line: usize,
    skipped: usize,
    extent: Extent,
}

/// How much of a sheet has been read, to refuse a few cells that span billions.
#[derive(Default)]
struct Extent {
    rows: usize,
    width: usize,
    filled: usize,
    bytes: usize,
    is_complete: bool,
}

impl<'a, F: FnMut() -> NextCell<'a>> Sheet<'a, F> {
    /// The row number, counted from 1, and the column of the next cell.
    fn peek(&mut self) -> Result<Option<(usize, usize)>> {
        while self.ahead.is_none() && !self.extent.is_complete {
            let cell = next_filled(&mut self.next_cell)?;
            self.extent.is_complete = cell.is_none();
            self.ahead = cell.filter(|cell| cell.get_position().0 as usize >= self.skipped);
        }
        let position = self.ahead.as_ref().map(Cell::get_position);
        Ok(position.map(|(row, col)| (row as usize + 1, col as usize)))
    }
}

impl<'a, F: FnMut() -> NextCell<'a>> Rows for Sheet<'a, F> {
    const UNIT: &'static str = "row";
    const PADDED: bool = true;

    fn next(&mut self, row: &mut Row) -> Result<bool> {
        row.bytes.clear();
        row.clear_cells();
        let Some((line, _)) = self.peek()? else { return Ok(false) };
        if line > self.line + 1 {
            // One blank row stands for all that the file leaves out.
            (row.line, self.line) = (self.line + 1, line - 1);
            return Ok(true);
        }
        (row.line, self.line) = (line, line);
        while let Some((_, col)) = self.peek()?.filter(|&(next, _)| next == line) {
            if col < row.len() || col >= COLUMNS || row.bytes.len() > limits::LINE_BYTES {
                fail!("the workbook is damaged at row {line}, column {}", col + 1);
            }
            row.pad(col);
            let start = row.bytes.len();
            self.ahead.take().iter().try_for_each(|it| spell(it.get_value(), &mut row.bytes))?;
            row.mark_cell(start..row.bytes.len())?;
            self.extent.filled += 1;
        }
        let extent = &mut self.extent;
        (extent.rows, extent.width) = (extent.rows + 1, extent.width.max(row.len()));
        extent.bytes += row.bytes.len();
        if extent.bytes > limits::LINE_BYTES + CELL_BYTES * extent.filled {
            fail!("the sheet unpacks to more text than the limit; delete the columns of long text");
        }
        if extent.rows * extent.width > limits::EMPTY_CELLS + 100 * extent.filled {
            fail!(
                "the sheet spans {} columns but is nearly empty; clear stray cells",
                extent.width
            );
        }
        Ok(true)
    }

    fn delimiter(&self) -> Option<u8> {
        None
    }
}

fn next_filled<'a>(next: &mut impl FnMut() -> NextCell<'a>) -> Result<Option<Cell<DataRef<'a>>>> {
    loop {
        match next().map_err(damaged)? {
            Some(cell) if matches!(cell.get_value(), DataRef::Empty) => {}
            cell => return Ok(cell),
        }
    }
}

/// Writes a cell as it would be saved to CSV, with every digit of a number.
fn spell(value: &DataRef<'_>, text: &mut Vec<u8>) -> std::io::Result<()> {
    match value {
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Float(number) => {
            let digits = number.to_string();
            // The sheet knows that 1.234 is about one; a fourth decimal keeps that plain.
            let is_doubtful = matches!(
                grid::Cell::of(digits.as_bytes()),
                grid::Cell::Number(_, Notation::Either(_))
            );
            write!(text, "{digits}{}", if is_doubtful { "0" } else { "" })
        }
        DataRef::String(word) | DataRef::DateTimeIso(word) | DataRef::DurationIso(word) => {
            write!(text, "{word}")
        }
        DataRef::SharedString(word) => write!(text, "{word}"),
        DataRef::Bool(truth) => write!(text, "{}", if *truth { "TRUE" } else { "FALSE" }),
        DataRef::DateTime(time) if time.is_duration() || !(0.0..3e6).contains(&time.as_f64()) => {
            write!(text, "{:e}", time.as_f64())
        }
        DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, 0) => write!(text, "{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, milli) => {
                write!(text, "{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")?;
                if milli > 0 { write!(text, ".{milli:03}") } else { Ok(()) }
            }
        },
        DataRef::Error(error) => write!(text, "{error}"),
        DataRef::Empty => Ok(()),
    }
}

fn damaged(error: XlsxError) -> Fault {
    Fault(format!("the workbook is damaged ({error})"))
}
