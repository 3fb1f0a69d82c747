//! Gathers the cells of a sheet into rows.

use super::cells::{COLUMNS, Next, Record, Survey, next_filled};
use super::merges::Merges;
use crate::error::{Result, fail};
use crate::grid::{Row, Rows};
use crate::limits;

/// How many bytes a cell may hold on average, past a line's worth. Cells can share one long text.
pub const CELL_BYTES: usize = 256;

pub struct Sheet<'a, F> {
    next_cell: F,
    /// The first cell of the next row.
    ahead: Option<Record<'a>>,
    /// The last row given out.
    line: usize,
    skipped: usize,
    extent: Extent,
    survey: Survey,
    merges: Merges,
    /// The line and column of the first time or duration.
    pub first_time: Option<(usize, usize)>,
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

impl<'a, F: FnMut() -> Next<'a>> Sheet<'a, F> {
    pub fn new(next_cell: F, survey: Survey, merges: Merges, skipped: usize) -> Self {
        let (ahead, extent) = (None, Extent::default());
        Self { next_cell, ahead, line: skipped, skipped, extent, survey, merges, first_time: None }
    }

    /// The row number, counted from 1, and the column of the next cell.
    fn peek(&mut self) -> Result<Option<(usize, usize)>> {
        while self.ahead.is_none() && !self.extent.is_complete {
            let cell = next_filled(&mut self.next_cell)?;
            self.extent.is_complete = cell.is_none();
            self.ahead = cell.filter(|cell| cell.pos.0 as usize >= self.skipped);
        }
        let position = self.ahead.as_ref().map(|cell| cell.pos);
        Ok(position.map(|(row, col)| (row as usize + 1, col as usize)))
    }
}

impl<'a, F: FnMut() -> Next<'a>> Rows for Sheet<'a, F> {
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
            if let Some(cell) = self.ahead.take()
                && self.survey.spell(&cell, &mut row.bytes)?
            {
                self.first_time.get_or_insert((line, col));
            }
            row.mark_cell(start..row.bytes.len())?;
            self.extent.filled += 1;
        }
        let extent = &mut self.extent;
        extent.bytes += row.bytes.len();
        if !row.is_blank() {
            extent.bytes += self.merges.fill(row);
        }
        (extent.rows, extent.width) = (extent.rows + 1, extent.width.max(row.len()));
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
