//! Delimited and whitespace text, read a line at a time.

mod delimiter;
mod encoding;
mod legacy;
mod lines;
mod split;

pub use encoding::is_binary;

use crate::error::Result;
use crate::grid::{Grid, Request, Row, Rows};
use crate::source::Input;
use lines::Lines;
use split::Splitter;

pub fn read(input: Input, request: Request<'_>) -> Result<Grid> {
    let mut lines = Lines::new(encoding::transcode(input, request.options.encoding.as_deref())?);
    lines.skip(request.options.skip_rows)?;
    let delimiter = match lines.sample()?.first().map(|line| &line[..]) {
        // Excel's way to state the delimiter.
        Some(&[b's', b'e', b'p', b'=', stated]) if stated.is_ascii() => {
            lines.skip(1)?;
            stated
        }
        _ => delimiter::choose(lines.sample()?, request)?,
    };
    let mut records = Records { lines, splitter: Splitter::new(delimiter) };
    let mut grid = Grid::read(&mut records, request)?;
    grid.notes.extend(records.lines.guessed().map(|encoding| {
        detail!("encoding", "read text that is not UTF-8 as {}", encoding.name())
            .advise("see `encoding=`")
    }));
    Ok(grid)
}

struct Records {
    lines: Lines,
    splitter: Splitter,
}

impl Rows for Records {
    const UNIT: &'static str = "line";
    const PADDED: bool = false;

    fn next(&mut self, row: &mut Row) -> Result<bool> {
        if !self.lines.next(&mut row.bytes)? {
            return Ok(false);
        }
        row.line = self.lines.number();
        if row.bytes == b"\"\"" {
            // This is how pandas keeps a missing value in a lone column from being a blank line.
            row.bytes = b"NA".to_vec();
        }
        self.splitter.split(row, |continuation| self.lines.next(continuation))?;
        Ok(true)
    }

    fn delimiter(&self) -> Option<u8> {
        Some(self.splitter.delimiter())
    }
}
