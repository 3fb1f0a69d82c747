//! What a row of data looks like in a file, and so what other rows are.

use super::cell::Cell;
use super::column::normalise;
use super::row::Row;
use crate::Options;

/// The shape of the later rows of a sample, which are past any titles.
#[derive(Debug)]
pub struct Profile {
    /// The usual number of cells in a row.
    cells: usize,
    /// The same, less the columns at the right that are always empty.
    pub width: usize,
    /// The number of columns that are not always empty.
    filled: usize,
    /// Whether each column holds mostly numbers.
    numeric: Vec<bool>,
    /// Whether the first column could be row names: words, or rising whole numbers.
    has_row_names: bool,
}

impl Profile {
    pub fn new(sample: &[Row]) -> Self {
        let mut rows: Vec<&Row> =
            sample.iter().filter(|row| !row.is_blank() && !row.is_comment_among_labels()).collect();
        if rows.iter().any(|row| row.has_number()) {
            rows.retain(|row| row.has_number());
        }
        rows.drain(..rows.len() / 2);
        let frequency = |cells: &usize| rows.iter().filter(|row| row.len() == *cells).count();
        let cells = rows.iter().map(|row| row.len()).max_by_key(frequency).unwrap_or(0);
        rows.retain(|row| row.len() == cells);
        let width = rows.iter().map(|row| row.used()).max().unwrap_or(0);
        let column = |col| rows.iter().map(move |row| Cell::of(row.cell(col)));
        let is_numeric = |col| {
            let words = column(col).filter(|cell| cell.is_word()).count();
            let numbers = column(col).filter(|cell| cell.is_numeric()).count();
            numbers >= words.max(1)
        };
        let is_filled = |col: &usize| rows.iter().any(|row| !row.cell(*col).is_empty());
        let indices: Option<Vec<u64>> = rows.iter().map(|row| whole_number(row.cell(0))).collect();
        Self {
            cells,
            width,
            filled: (0..width).filter(is_filled).count(),
            numeric: (0..width).map(is_numeric).collect(),
            has_row_names: column(0).all(Cell::is_word)
                || indices.is_some_and(|indices| indices.is_sorted_by(|a, b| a < b)),
        }
    }

    pub fn lacks_numbers(&self) -> bool {
        !self.numeric.contains(&true)
    }

    pub fn is_comment(&self, row: &Row) -> bool {
        if self.opens_with_label(row) {
            row.is_comment_among_labels()
        } else {
            row.has_comment_mark()
        }
    }

    /// Whether the row is taken for a comment, but could be data whose label starts like one.
    pub fn is_doubtful_comment(&self, row: &Row) -> bool {
        self.opens_with_label(row) && row.is_comment_among_labels() && row.has_number()
    }

    fn opens_with_label(&self, row: &Row) -> bool {
        self.numeric.first() == Some(&false) && row.len() == self.cells
    }

    /// Whether the row has mostly words where the data has numbers.
    pub fn is_text_row(&self, row: &Row, options: &Options) -> bool {
        let (words, numbers) = self.tally(row, options);
        // A lone `1.2x` or `#WERT!` is a spoilt number, not a name.
        let is_typo = |cell: &[u8]| {
            matches!(cell, [b'0'..=b'9' | b'-' | b'.', ..] | [b'#', .., b'!' | b'?'])
                && !cell.contains(&b' ')
        };
        words > numbers && !(row.len() == 1 && is_typo(row.cell(0)))
    }

    /// Whether the row has about one cell for each column, as a header must.
    pub fn fits_header(&self, row: &Row) -> bool {
        let spans = row.len() >= self.width && row.used() <= self.cells;
        (spans && 2 * row.filled().count() >= self.filled) || self.omits_row_names(row)
    }

    /// Whether the row is a title, a detail such as `Rows, 40`, or other prose.
    pub fn is_title(&self, row: &Row, options: &Options) -> bool {
        let filled = row.filled().count();
        let is_sparse = filled <= 2 && filled < self.filled;
        let is_misfit = row.len() < self.width || row.used() > self.cells;
        let words = row.filled().filter(|cell| classify(cell, options).is_word()).count();
        let opens_with_word = row.filled().next().is_some_and(|cell| Cell::of(cell).is_word());
        (is_misfit && 2 * words >= filled) || (is_sparse && opens_with_word && words > 0)
    }

    /// Whether a row under the header gives units, or underlines it.
    pub fn is_units_row(&self, row: &Row) -> bool {
        let is_bracketed = |cell: &[u8]| matches!(cell, [b'(', .., b')'] | [b'[', .., b']']);
        let (words, numbers) = self.tally(row, &Options::default());
        let lacks_label = self.has_row_names && row.cell(0).is_empty() && words > 0;
        numbers == 0 && (words >= 2 || lacks_label || row.filled().all(is_bracketed))
    }

    /// Whether a row of numbers is a header: one above row names with its own corner empty, or
    /// the `0,1,2` that pandas writes above columns of fractions.
    pub fn is_numbered_header(&self, row: &Row, below: &[Row]) -> bool {
        let Some(next) = below.iter().find(|row| !row.is_blank()) else { return false };
        let counts_up = |from: usize| {
            (from..self.width).all(|col| whole_number(row.cell(col)) == Some((col - from) as u64))
        };
        if row.cell(0).is_empty() {
            let is_index = whole_number(next.cell(0)).is_some_and(|first| first <= 1);
            let is_labelled = self.numeric.first() == Some(&false);
            self.has_row_names && (is_labelled || is_index || counts_up(1))
        } else {
            self.width > 2 && counts_up(0) && next.cells().all(|cell| cell.contains(&b'.'))
        }
    }

    /// The header's names, one for each cell of a row of data.
    pub fn align(&self, header: &Row) -> Vec<String> {
        let corner = self.omits_row_names(header).then(String::new);
        corner.into_iter().chain(header.cells().map(normalise)).collect()
    }

    /// R's `write.table` puts nothing above the row names, not even a delimiter.
    fn omits_row_names(&self, row: &Row) -> bool {
        self.has_row_names && row.len() + 1 == self.width && row.filled().count() == row.len()
    }

    /// The numbers of words and of values that the row has in the numeric columns.
    fn tally(&self, row: &Row, options: &Options) -> (usize, usize) {
        let shift = usize::from(self.omits_row_names(row));
        let cells = row.cells().zip(self.numeric.iter().skip(shift));
        let cells = cells.filter(|(cell, numeric)| **numeric && !cell.is_empty());
        cells.fold((0, 0), |(words, values), (cell, _)| match classify(cell, options) {
            Cell::Word => (words + 1, values),
            _ => (words, values + 1),
        })
    }
}

/// What a cell holds, given the user's own words for a missing value.
#[inline]
pub fn classify(text: &[u8], options: &Options) -> Cell {
    if options.missing.iter().any(|word| word.as_bytes() == text) {
        Cell::Missing
    } else {
        Cell::of(text)
    }
}

fn whole_number(cell: &[u8]) -> Option<u64> {
    str::from_utf8(cell).ok()?.parse().ok()
}
