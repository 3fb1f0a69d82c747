//! Streams the rows of data into columns.

use std::mem;
use std::ops::Range;

use super::cell::Cell;
use super::column::Column;
use super::frame::Blank;
use super::profile::{Profile, classify};
use super::request::Request;
use super::row::Row;
use crate::charset::decode;
use crate::error::{Result, counted, fail, quote};
use crate::missing::Codes;
use crate::{Options, limits};

/// How a row of totals is labelled.
const TOTALS: [&str; 7] = ["total", "totals", "grand total", "subtotal", "sum", "gesamt", "summe"];
/// How a row of means is labelled. Ratings use the same words.
const MEANS: [&str; 3] = ["average", "mean", "avg"];
/// Labels that are taken for statistics only under a total or a mean: Max is also a name.
const STATISTICS: [&str; 8] = ["median", "min", "max", "count", "n", "sd", "std", "stdev"];
/// The most rows under a table that are taken for totals and footnotes.
const FOOTER_ROWS: usize = 20;

pub struct Body<'a> {
    pub columns: Vec<Column>,
    pub rows: usize,
    /// Each row that does not come straight after the one before, and its line.
    pub jumps: Vec<(usize, usize)>,
    /// The blank lines that have data below them.
    pub blanks: Vec<Blank>,
    /// The rows that are no data if the file ends here.
    pub footer: Vec<Row>,
    /// The first row among the data that is labelled as a total.
    pub inner_total: Option<Row>,
    /// The first comment that could be data.
    pub doubtful_comment: Option<Row>,
    /// The blank lines since the last row of data. Until it ends, it counts the other lines.
    blank: Option<Blank>,
    codes: Codes,
    next_line: usize,
    has_inner_means: bool,
    /// The cells of a row that hold data.
    span: Range<usize>,
    /// The row that sets the width, for messages.
    model: String,
    unit: &'static str,
    profile: &'a Profile,
    options: &'a Options,
    is_verbatim: bool,
}

impl<'a> Body<'a> {
    pub fn new(
        span: Range<usize>,
        model: String,
        unit: &'static str,
        profile: &'a Profile,
        request: Request<'a>,
    ) -> Self {
        let (options, keeps_all_words) = (request.options, request.labels);
        Self {
            columns: span
                .clone()
                .map(|_| Column { keeps_all_words, ..Column::default() })
                .collect(),
            rows: 0,
            jumps: Vec::new(),
            blanks: Vec::new(),
            footer: Vec::new(),
            inner_total: None,
            doubtful_comment: None,
            blank: None,
            codes: Codes::among(&options.missing),
            next_line: 0,
            has_inner_means: false,
            span,
            model,
            unit,
            profile,
            options,
            is_verbatim: request.verbatim,
        }
    }

    pub fn add(&mut self, row: &Row) -> Result<()> {
        // A spreadsheet shows `####` for a number that is too wide for its column.
        let is_hidden = row.len() == 1 && row.cell(0).ends_with(b"###") && row.cell(0)[0] == b'#';
        if row.is_blank() || is_hidden {
            let first = Blank { line: row.line, row: 0, count: 0, has_cells: true };
            self.blank.get_or_insert(first).has_cells &= row.len().max(1) >= self.span.end;
        } else if self.profile.is_comment(row) {
            self.blank.iter_mut().for_each(|blank| blank.count += 1);
            if self.doubtful_comment.is_none() && self.profile.is_doubtful_comment(row) {
                self.doubtful_comment = Some(row.clone());
            }
        } else if self.may_be_footer(row) {
            self.blank.iter_mut().for_each(|blank| blank.count += 1);
            self.footer.push(row.clone());
        } else {
            for held in mem::take(&mut self.footer) {
                self.append(&held)?;
                self.has_inner_means |= is_labelled(&held, &MEANS);
                if is_labelled(&held, &TOTALS) {
                    self.inner_total.get_or_insert(held);
                }
            }
            self.blanks.extend(self.blank.take().map(|blank| {
                let count = row.line.saturating_sub(blank.line + blank.count);
                Blank { row: self.rows, count, ..blank }
            }));
            self.append(row)?;
        }
        Ok(())
    }

    fn may_be_footer(&self, row: &Row) -> bool {
        let opens_with_word = row.filled().next().is_some_and(|cell| {
            !cell[0].is_ascii_digit() && classify(cell, self.options).is_word()
        });
        if !opens_with_word || self.rows == 0 || self.footer.len() == FOOTER_ROWS {
            return false;
        }
        let is_apart = self.blank.is_some() && row.filled().count() < self.span.len();
        let is_prose = (is_apart || row.len() < self.span.end || row.used() > self.span.end)
            && row.filled().all(|cell| Cell::of(cell).is_word());
        let is_summary = (is_labelled(row, &TOTALS) && self.inner_total.is_none())
            || (is_labelled(row, &MEANS) && !self.has_inner_means)
            || (is_labelled(row, &STATISTICS) && !self.footer.is_empty());
        is_prose || (is_summary && row.has_number())
    }

    fn append(&mut self, row: &Row) -> Result<()> {
        let overhangs = (0..self.span.start).any(|col| !row.cell(col).is_empty());
        if row.len() < self.span.end || row.used() > self.span.end || overhangs {
            return self.refuse_ragged(row);
        }
        limits::check_shape(self.rows + 1, self.columns.len())?;
        if row.line != self.next_line {
            self.jumps.push((self.rows, row.line));
        }
        self.next_line = row.line + 1;
        for (column, text) in self.columns.iter_mut().zip(row.cells().skip(self.span.start)) {
            if column.values.len() == column.values.capacity()
                && column.values.try_reserve(1).is_err()
            {
                fail!("there is not enough memory for more than {} rows", self.rows);
            }
            match classify(text, self.options).unless_among(&self.codes) {
                Cell::Number(..) if self.is_verbatim => column.push(text, Cell::Word),
                cell => column.push(text, cell),
            }
        }
        self.rows += 1;
        Ok(())
    }

    fn refuse_ragged(&self, row: &Row) -> Result<()> {
        let (unit, line, model, width) = (self.unit, row.line, &self.model, self.span.end);
        let first = quote(&decode(row.filled().next().unwrap_or_default()));
        let found = if row.len() < width { row.len() } else { row.used() };
        if found == width {
            fail!("{unit} {line}: {first} is to the left of the table");
        }
        let advice = if found > width && unit == "line" {
            "; quote cells that hold the delimiter, or name another with --delimiter"
        } else {
            ""
        };
        let found = counted(found, "column");
        fail!(
            "{unit} {line}, which starts with {first}, has {found}, but {model} has {width}{advice}"
        )
    }
}

fn is_labelled(row: &Row, words: &[&str]) -> bool {
    let label = row.filled().next().unwrap_or_default();
    let label = label.strip_suffix(b":").unwrap_or(label);
    words.iter().any(|word| label.eq_ignore_ascii_case(word.as_bytes()))
}
