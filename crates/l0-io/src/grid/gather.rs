//! Studies the first rows of a file, then gathers all of them into columns.

use std::ops::Range;

use l0_core::notice::Notice;

use super::body::Body;
use super::cell::Cell;
use super::convention::Convention;
use super::frame::Grid;
use super::layout::Layout;
use super::profile::Profile;
use super::request::Request;
use super::row::{Row, Rows};
use crate::charset::decode;
use crate::error::{Result, counted, fail, quote};
use crate::missing::Codes;
use crate::names;

/// How many rows are studied before the rest is read.
pub const SAMPLE_ROWS: usize = 200;
/// Fewer rows are studied once they hold this many bytes.
pub const SAMPLE_BYTES: usize = 8 << 20;

impl Grid {
    pub fn read<R: Rows>(rows: &mut R, request: Request<'_>) -> Result<Self> {
        let sample = sample(rows)?;
        let profile = Profile::new(&sample);
        let Layout { header, start } = Layout::find(&sample, &profile, request, rows.delimiter());
        let (header_at, header) = header.unzip();
        let data = || sample[start..].iter().filter(|r| !r.is_blank() && !profile.is_comment(r));
        let Some(first) = data().next() else {
            if sample.iter().all(Row::is_blank) {
                fail!("the file is empty");
            }
            fail!("there are no rows of numbers, only a header or other text");
        };
        let mut span = span(header.as_deref(), first, data());
        // In a lone line of text, an empty first cell is a missing value and not a margin.
        if !R::PADDED && header.is_none() && data().count() == 1 {
            span.start = 0;
        }
        let model = match header_at {
            Some(at) => format!("the header ({} {})", R::UNIT, sample[at].line),
            None => format!("{} {}", R::UNIT, first.line),
        };

        let mut body = Body::new(span.clone(), model, R::UNIT, &profile, request);
        if let Some(lists) = request.levels {
            let named = lists.iter().flat_map(|list| list.split(',').chain([&list[..]]));
            let named = Vec::from_iter(named.map(names::fold));
            let is_word = |cell: &[u8]| {
                !cell.first().is_none_or(u8::is_ascii_digit) && Cell::of(cell).is_word()
            };
            for (at, (col, column)) in (1_usize..).zip(span.clone().zip(&mut body.columns)) {
                let name = header.as_ref().and_then(|names| names.get(col));
                let is_named = |it: &String| {
                    name.is_some_and(|name| names::fold(name) == *it) || it.parse() == Ok(at)
                };
                let is_text =
                    named.iter().any(is_named) || data().take(20).any(|row| is_word(row.cell(col)));
                column.numerals = is_text.then(Box::default);
            }
        }
        // Blank rows straight under the header may be gaps too, and comments there may be data.
        let below_header = header_at.map_or(start, |at| at + 1);
        let is_doubtful = |row: &&Row| row.is_blank() || profile.is_doubtful_comment(row);
        let doubtful = sample[below_header..start].iter().filter(is_doubtful);
        doubtful.chain(&sample[start..]).try_for_each(|row| body.add(row))?;
        let mut row = Row::default();
        while rows.next(&mut row)? {
            if R::PADDED {
                row.pad(span.end);
            }
            body.add(&row)?;
        }

        let is_skipped = |&(at, row): &(usize, &Row)| {
            Some(at) != header_at && !row.is_blank() && !profile.is_comment(row)
        };
        let above: Vec<_> = sample[..start].iter().enumerate().filter(is_skipped).collect();
        let mut notes = Vec::new();
        notes.extend(skipped(above.iter().map(|&(_, row)| row), R::UNIT, "above"));
        notes.extend(skipped(body.footer.iter(), R::UNIT, "below"));
        notes.extend(body.inner_total.iter().map(|row| {
            warning!(
                "total",
                "kept what may be a total, since data follows it, at {}",
                cite(row, R::UNIT)
            )
        }));
        notes.extend(body.doubtful_comment.iter().map(|row| {
            let first = cite(row, R::UNIT);
            warning!("comments", "skipped comments that may be data, from {first}")
                .advise("if so, remove the first mark")
        }));
        if let Some(row) = header_at.map(|at| &sample[at])
            && request.options.header.is_none()
            && row.resembles_data()
        {
            let place = format!("{} {}", R::UNIT, row.line);
            notes.push(
                warning!("header", "took {place} for the header")
                    .advise("pass `no_header=true` if it is data"),
            );
        }
        let is_legacy = |at: usize| sample[at].cells().any(|cell| str::from_utf8(cell).is_err());
        let mut words = body.columns.iter().filter_map(|column| column.words.as_ref());
        if header_at.is_some_and(is_legacy) || words.any(|words| words.has_legacy_text()) {
            notes.push(
                detail!("legacy", "read text that is not UTF-8 as Windows-1252")
                    .advise("see `encoding=`"),
            );
        }
        let name = |names: &[String], col: usize| names.get(col).cloned().unwrap_or_default();
        Ok(Self {
            header: header.map(|names| span.clone().map(|col| name(&names, col)).collect()),
            convention: Convention::new(&body.columns, request, rows.delimiter()),
            columns: body.columns,
            rows: body.rows,
            blanks: body.blanks,
            opens_with_blank: start > 0 && sample[..start].iter().all(Row::is_blank),
            codes: Codes::among(&request.options.missing),
            numbering: None,
            notes,
            unit: R::UNIT,
            margin: span.start,
            jumps: body.jumps,
        })
    }
}

/// The first rows. Blank ones and comments, however many, do not fill the sample.
fn sample<R: Rows>(rows: &mut R) -> Result<Vec<Row>> {
    let (mut sample, mut row) = (Vec::<Row>::new(), Row::default());
    let (mut count, mut bytes) = (0, 0);
    while count < SAMPLE_ROWS && (bytes < SAMPLE_BYTES || count < 3) && rows.next(&mut row)? {
        let is_filler = |row: &Row| row.is_blank() || row.is_comment_among_labels();
        if !is_filler(&row) {
            (count, bytes) = (count + 1, bytes + row.bytes.len() + row.len());
        } else if sample.len() > 2 * SAMPLE_ROWS && sample.last().is_some_and(is_filler) {
            sample.pop();
        }
        sample.push(row.clone());
    }
    if R::PADDED {
        let width = sample.iter().map(Row::len).max().unwrap_or(0);
        sample.iter_mut().for_each(|row| row.pad(width));
    }
    Ok(sample)
}

/// The cells of a row that hold data: as many as the header or first row has, less any margins
/// that are empty throughout the sample.
fn span<'a>(
    header: Option<&[String]>,
    first: &Row,
    data: impl Iterator<Item = &'a Row>,
) -> Range<usize> {
    let width = header.map_or(first.len(), <[String]>::len);
    let mut is_used: Vec<bool> =
        (0..width).map(|col| header.is_some_and(|names| !names[col].is_empty())).collect();
    for row in data {
        is_used.iter_mut().zip(row.cells()).for_each(|(used, cell)| *used |= !cell.is_empty());
    }
    let start = is_used.iter().position(|&used| used).unwrap_or(0);
    start..is_used.iter().rposition(|&used| used).map_or(width, |last| last + 1)
}

/// A note on the rows that were passed over on one `side` of the data.
fn skipped<'a>(
    mut rows: impl ExactSizeIterator<Item = &'a Row>,
    unit: &str,
    side: &'static str,
) -> Option<Notice> {
    let count = counted(rows.len(), unit);
    let first = cite(rows.next()?, unit);
    Some(Notice { kind: side, ..detail!("", "skipped {count} {side} the data, from {first}") })
}

/// A row as notes refer to it: `line 9: "Total 144 525"`.
fn cite(row: &Row, unit: &str) -> String {
    let text = row.filled().take(12).map(decode).collect::<Vec<_>>().join(" ");
    format!("{unit} {}: {}", row.line, quote(&text))
}
