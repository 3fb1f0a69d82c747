//! Gives the value of a merged range to each cell that it covers.

use std::collections::{BTreeMap, HashMap};

use calamine::Dimensions;

use crate::grid::Row;

pub struct Merges {
    /// The last line and column of each range, by its first.
    coming: HashMap<(usize, usize), (usize, usize)>,
    /// The ranges that reach the current line, by their first column.
    open: BTreeMap<usize, Open>,
    /// Whether each column has a cell of its own. One with none only widens its neighbour.
    is_used: Vec<bool>,
}

struct Open {
    text: Vec<u8>,
    last_line: usize,
    last_col: usize,
}

impl Merges {
    pub fn new(ranges: &[Dimensions], is_used: Vec<bool>) -> Self {
        let place = |(row, col): (u32, u32)| (row as usize + 1, col as usize);
        let coming = ranges.iter().map(|range| (place(range.start), place(range.end))).collect();
        Self { coming, open: BTreeMap::new(), is_used }
    }

    /// Fills the covered cells of a row, and returns how many bytes they hold.
    ///
    /// A row with no cell of its own only heightens the one above, and must not be passed in.
    pub fn fill(&mut self, row: &mut Row) -> usize {
        self.open.retain(|_, open| open.last_line >= row.line);
        if self.coming.is_empty() && self.open.is_empty() {
            return 0;
        }
        // A range that is alone in its row is a title or a footnote.
        let is_alone = self.open.is_empty() && row.filled().count() == 1;
        for (col, text) in row.cells().enumerate().filter(|(_, text)| !text.is_empty()) {
            if let Some((last_line, last_col)) = self.coming.remove(&(row.line, col)) {
                let last_col = if is_alone { col } else { last_col.min(self.is_used.len()) };
                self.open.insert(col, Open { text: text.into(), last_line, last_col });
            }
        }
        let (mut bytes, mut next_col) = (0, 0);
        for (&first, open) in &self.open {
            let text = row.bytes.len()..row.bytes.len() + open.text.len();
            row.bytes.extend_from_slice(&open.text);
            for col in first.max(next_col)..=open.last_col {
                if self.is_used.get(col) == Some(&true) {
                    row.set_cell(col, text.clone());
                    row.has_wide_cell |= col > first;
                    bytes += text.len();
                }
            }
            next_col = next_col.max(open.last_col + 1);
        }
        bytes
    }
}
