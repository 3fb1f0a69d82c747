//! One row of cells, from a text file or a sheet.

use std::ops::Range;

use super::cell::Cell;
use crate::error::{Result, fail};
use crate::limits;

/// A supply of rows, blank ones included.
pub trait Rows {
    /// What messages call a row.
    const UNIT: &'static str;
    /// Whether a short row ends in empty cells, as in a sheet, or is an error.
    const PADDED: bool;

    /// Overwrites `row` with the next one. Returns false at the end.
    fn next(&mut self, row: &mut Row) -> Result<bool>;

    /// What separates the cells of text.
    fn delimiter(&self) -> Option<u8>;
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// Where the row starts in its file, counted from 1.
    pub line: usize,
    pub bytes: Vec<u8>,
    /// Whether several of the cells are one merged cell of a sheet.
    pub has_wide_cell: bool,
    cells: Vec<Range<usize>>,
}

impl Row {
    pub fn clear_cells(&mut self) {
        self.cells.clear();
        self.has_wide_cell = false;
    }

    /// Makes a range of `bytes`, less the space around it, the next cell.
    #[inline]
    pub fn mark_cell(&mut self, mut range: Range<usize>) -> Result<()> {
        if self.cells.len() == limits::COLUMNS {
            fail!(
                "line {} has more columns than the limit of {}; save the data as .npy",
                self.line,
                limits::COLUMNS
            );
        }
        while range.start < range.end && self.bytes[range.start] <= b' ' {
            range.start += 1;
        }
        while range.start < range.end && self.bytes[range.end - 1] <= b' ' {
            range.end -= 1;
        }
        self.cells.push(range);
        Ok(())
    }

    /// Makes a range of `bytes` the cell at `index`.
    pub fn set_cell(&mut self, index: usize, range: Range<usize>) {
        self.pad(index + 1);
        self.cells[index] = range;
    }

    /// Adds empty cells up to `width`.
    pub fn pad(&mut self, width: usize) {
        self.cells.resize(width.max(self.len()), 0..0);
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// The number of cells up to the last that is not empty.
    pub fn used(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// A cell, which is empty if it is past the end.
    #[inline]
    pub fn cell(&self, index: usize) -> &[u8] {
        self.cells.get(index).map_or(&[], |range| &self.bytes[range.clone()])
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        self.cells.iter().map(|range| &self.bytes[range.clone()])
    }

    /// The cells that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = &[u8]> {
        self.cells().filter(|cell| !cell.is_empty())
    }

    pub fn is_blank(&self) -> bool {
        self.used() == 0
    }

    pub fn has_number(&self) -> bool {
        self.cells().any(|cell| Cell::of(cell).is_numeric())
    }

    /// Whether the row has a number, or is one cell such as `~1.5` or `?`.
    pub fn resembles_data(&self) -> bool {
        let is_fraction = |it: &[u8]| matches!(it, [b'0'..=b'9', b'.' | b',', b'0'..=b'9']);
        let is_no_name = |cell: &[u8]| {
            cell.windows(3).any(is_fraction)
                || !cell.iter().any(|it| it.is_ascii_alphabetic() || !it.is_ascii())
        };
        self.has_number() || (self.len() == 1 && is_no_name(self.cell(0)))
    }

    /// Whether the row starts like a comment or a code fence, and not like `#N/A` or `#DIV/0!`.
    pub fn has_comment_mark(&self) -> bool {
        match self.cell(0) {
            [b'#', b'A'..=b'Z', .., b'!' | b'?'] => false,
            first @ ([b'#' | b'%', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..]) => {
                // A column too narrow for its number is copied from a spreadsheet as `####`.
                let overflowed = first.starts_with(b"###") && self.len() > 1 && self.has_number();
                Cell::of(first).is_word() && !overflowed
            }
            _ => false,
        }
    }

    /// Whether the row is a comment, in a table whose first column holds labels such as `#12` or
    /// `% fat`.
    pub fn is_comment_among_labels(&self) -> bool {
        let is_label = match self.cell(0) {
            [b'%', b' ', next, ..] => next.is_ascii_alphabetic() && self.len() > 1,
            [_, next, ..] => next.is_ascii_alphanumeric(),
            _ => false,
        };
        self.has_comment_mark() && !(is_label && self.has_number())
    }
}
