//! Turns a file's numbers into traces, with time down the rows.

use l0_core::notice::Notice;

use super::blanks::Blanks;
use super::extract::Accept;
use crate::columns::Columns;
use crate::error::{Result, fail, quote};
use crate::load::Contents;
use crate::{Options, limits};

/// Fewer values than this may rise throughout by chance.
const RISING_ROWS: usize = 12;

/// How a file holds several traces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Traces {
    /// Each row is a trace.
    Rows,
    /// Each column is a trace.
    Columns,
}

impl Columns {
    pub(crate) fn of_traces(
        contents: &mut Contents,
        column: Option<&str>,
        stated: Option<Traces>,
        options: &Options,
        notes: &mut Vec<Notice>,
    ) -> Result<Self> {
        let mut columns = Self::of(contents, column, Accept::Gaps)?;
        let may_have_axis = matches!(contents, Contents::Grid(_));
        if may_have_axis {
            columns = columns.without_axis("column", notes)?;
        }
        let (rows, cols) = (columns.matrix.rows(), columns.matrix.cols());
        let mut is_guessed = false;
        let are_rows = match stated {
            Some(Traces::Rows) if columns.is_upright => {
                fail!("this format has one trace a column, so --traces rows does not apply")
            }
            _ if columns.is_upright || cols == 1 => false,
            _ if rows == 1 => true,
            Some(traces) => traces == Traces::Rows,
            None => {
                is_guessed = true;
                cols > rows
            }
        };
        if are_rows {
            columns = columns.turned(Accept::Gaps)?;
            if may_have_axis {
                columns = columns.without_axis("row", notes)?;
            }
        }
        if is_guessed {
            let (count, side) = (columns.matrix.cols(), if are_rows { "rows" } else { "columns" });
            notes.push(
                detail!("traces", "took each of the {count} {side} for a trace")
                    .advise("see `traces=`"),
            );
        }
        if are_rows {
            return columns.with_hope();
        }
        if !options.skip_blank_lines {
            let is_titled = cols == 1
                && Blanks::of(contents).is_some_and(|it| it.follow_title() && it.count() == 1);
            match Blanks::of(contents).filter(|_| !is_titled) {
                Some(blanks) if blanks.may_be_rows() => blanks.fill(&mut columns, notes)?,
                Some(blanks) => return Err(blanks.refusal(rows)),
                None => {}
            }
            if let Contents::Grid(grid) = contents
                && (grid.opens_with_blank || is_titled)
            {
                let first = format!("{} {}", grid.unit, grid.line(0));
                notes.push(warning!(
                    "start",
                    "time starts at {first}; write NaN for missing samples above it"
                ));
            }
        }
        columns.with_hope()
    }

    /// Leaves out a first column of times, frames or cell numbers, which was the file's first `side`.
    /// Times may have been rounded until some are equal.
    fn without_axis(mut self, side: &str, notes: &mut Vec<Notice>) -> Result<Self> {
        let (rows, cols, axis) = (self.matrix.rows(), self.matrix.cols(), self.matrix.column(0));
        let rises = axis.windows(2).filter(|pair| pair[0] < pair[1]).count();
        if cols == 1 || rises + 1 < RISING_ROWS || !axis.is_sorted() {
            return Ok(self);
        }
        let name = self.names.as_mut().map(|names| quote(&names.remove(0)));
        let name = name.unwrap_or(format!("the first {side}"));
        notes.push(
            detail!("axis", "left out {name}, which only rises, so it is taken for an axis")
                .about(&name, "axes were left out"),
        );
        let step = (axis[rows - 1] - axis[0]) / rises as f64;
        if let Some(pair) = axis.windows(2).find(|pair| pair[1] - pair[0] > 1.5 * step) {
            let (from, to) = (pair[0], pair[1]);
            notes.push(warning!(
                "jump",
                "{name} jumps from {from} to {to}, but samples count as evenly spaced"
            ));
        }
        let faults = self.faults.into_iter().filter(|&(col, _)| col > 0);
        self.faults = faults.map(|(col, cause)| (col - 1, cause)).collect();
        let mut values = self.matrix.into_column_major();
        values.drain(..rows);
        self.matrix = limits::shaped(rows, cols - 1, values)?;
        Ok(self)
    }
}
