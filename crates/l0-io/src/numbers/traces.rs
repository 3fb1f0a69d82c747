//! Turns a file's numbers into traces, with time down the rows.

use l0_core::notice::Notice;

use super::blanks::Blanks;
use super::extract::Accept;
use super::trace_axis;
use crate::Options;
use crate::columns::Columns;
use crate::error::{Result, fail};
use crate::load::Contents;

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
        let row = column.filter(|_| stated == Some(Traces::Rows));
        let column = column.filter(|_| row.is_none());
        let beside = column.and_then(|column| trace_axis::beside(contents, column));
        let mut columns = Self::of(contents, column, Accept::Gaps)?;
        let is_text = matches!(contents, Contents::Grid(_));
        if !columns.is_upright {
            columns =
                trace_axis::split_off(Self { axis: beside, ..columns }, is_text, "column", notes);
        }
        let (rows, cols) = (columns.matrix.rows(), columns.matrix.cols());
        let mut is_guessed = false;
        let are_rows = match stated {
            Some(Traces::Rows) if columns.is_upright => {
                fail!("this format has one trace a column, so --traces rows does not apply")
            }
            _ if row.is_some() => true,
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
            columns = match row {
                Some(row) => {
                    let axis =
                        trace_axis::split_off(columns.clone(), is_text, "row", &mut Vec::new())
                            .axis;
                    Self { axis, ..columns.picked(row, "the rows")? }
                }
                None => trace_axis::split_off(columns, is_text, "row", notes),
            };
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
                Some(blanks) if blanks.may_be_rows() => {
                    blanks.fill(&mut columns, notes)?;
                    columns.axis.iter_mut().for_each(|axis| axis.1 = blanks.spread(&axis.1));
                }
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
}
