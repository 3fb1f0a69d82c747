//! Collects one column's cells in a single pass, before it is known what the column holds.

use std::collections::{HashMap, HashSet};
use std::hash::BuildHasher;

use unicode_normalization::UnicodeNormalization;

use super::cell::{Cell, Notation, truth};
use crate::charset::decode;
use crate::error::Fault;
use crate::{Decimal, limits};

#[derive(Debug, Default)]
pub struct Column {
    /// One for each row: NaN where the cell is not a number.
    pub values: Vec<f64>,
    /// Whether any cell has anything in it.
    pub is_filled: bool,
    pub point: Mark,
    pub comma: Mark,
    pub words: Option<Box<Words>>,
    /// How its numbers are spelt, if it may hold levels.
    pub numerals: Option<Box<Words>>,
    /// The rows that hold an error such as `#REF!`, and the text of the first.
    pub errors: Option<Box<(Vec<u32>, Vec<u8>)>>,
    /// Whether words past the limit on levels are kept too.
    pub keeps_all_words: bool,
    /// Whether the file says that it labels the rows.
    pub is_index: bool,
    /// Why it has no values, if it could not be read.
    pub unreadable: Option<Fault>,
}

/// How a column uses the point, or the comma.
#[derive(Debug, Default)]
pub struct Mark {
    /// The first row that shows this to be the decimal mark.
    pub shown_in: Option<u32>,
    /// The rows before that one whose value is 1,000 times larger if it is not.
    pub doubtful: Vec<u32>,
}

/// The cells that are neither numbers nor missing.
#[derive(Debug, Default)]
pub struct Words {
    /// The distinct words, up to one past the limit on levels unless all are kept.
    pub texts: Vec<String>,
    /// Each row that holds one of `texts`, and which.
    pub cells: Vec<(u32, u32)>,
    /// Hashes of all other words: enough to tell labels from levels, in little memory.
    others: Vec<u64>,
    index: HashMap<Vec<u8>, u32>,
}

impl Column {
    pub fn of_numbers(values: Vec<f64>) -> Self {
        Self { values, is_filled: true, ..Self::default() }
    }

    #[inline]
    pub fn push(&mut self, text: &[u8], cell: Cell) {
        // The limit on values keeps this in range.
        let row = self.values.len() as u32;
        self.is_filled |= !matches!(cell, Cell::Empty);
        self.values.push(if let Cell::Number(value, _) = cell { value } else { f64::NAN });
        if let (Some(numerals), Cell::Number(..), [_, ..]) = (&mut self.numerals, cell, text) {
            numerals.push(row, text, false);
        }
        match cell {
            Cell::Number(_, Notation::Shows(decimal)) => {
                self.mark(decimal).shown_in.get_or_insert(row);
            }
            Cell::Number(_, Notation::Either(decimal)) if self.mark(decimal).shown_in.is_none() => {
                self.mark(decimal).doubtful.push(row);
            }
            Cell::Word => self.words.get_or_insert_default().push(row, text, self.keeps_all_words),
            Cell::Error => {
                self.errors.get_or_insert_with(|| Box::new((Vec::new(), text.into()))).0.push(row);
            }
            _ => {}
        }
    }

    #[inline]
    pub fn mark(&mut self, decimal: Decimal) -> &mut Mark {
        match decimal {
            Decimal::Point => &mut self.point,
            Decimal::Comma => &mut self.comma,
        }
    }

    /// Whether the column holds `TRUE` or `FALSE`, and no other value.
    pub fn is_logical(&self) -> bool {
        let are_truths =
            |words: &Words| words.texts.iter().all(|it| truth(it.as_bytes()).is_some());
        self.words.as_deref().is_some_and(are_truths) && self.numbers().next().is_none()
    }

    /// Turns `TRUE` and `FALSE` into 1 and 0, if the column holds nothing else.
    pub fn count_truths(&mut self) {
        let is_logical = self.is_logical();
        let Some(words) = self.words.take_if(|_| is_logical) else { return };
        for &(row, word) in &words.cells {
            let is_true = truth(words.texts[word as usize].as_bytes()) == Some(true);
            self.values[row as usize] = f64::from(is_true);
        }
    }

    /// Makes words of the numbers that are spelt as one of the `known` levels, or with fractions of
    /// several lengths, as the versions 1.1 and 1.10 are.
    pub fn keep_spellings(&mut self, known: &[String]) {
        let Some(numerals) = self.numerals.take().filter(|it| it.is_complete()) else { return };
        let mut fractions: HashMap<u64, HashSet<u32>> = HashMap::new();
        for &(row, word) in
            numerals.cells.iter().filter(|it| numerals.texts[it.1 as usize].contains('.'))
        {
            fractions.entry(self.values[row as usize].to_bits()).or_default().insert(word);
        }
        let is_known = Vec::from_iter(numerals.texts.iter().map(|text| known.contains(text)));
        for &(row, word) in &numerals.cells {
            let value = &mut self.values[row as usize];
            let is_ambiguous = fractions.get(&value.to_bits()).is_some_and(|words| words.len() > 1);
            if !value.is_nan() && (is_ambiguous || is_known[word as usize]) {
                *value = f64::NAN;
                self.words.get_or_insert_default().push(
                    row,
                    numerals.texts[word as usize].as_bytes(),
                    false,
                );
            }
        }
    }

    pub fn numbers(&self) -> impl Iterator<Item = f64> {
        self.values.iter().copied().filter(|value| !value.is_nan())
    }
}

impl Words {
    fn push(&mut self, row: u32, text: &[u8], keeps_all: bool) {
        if let Some(&known) = self.index.get(text) {
            self.cells.push((row, known));
        } else if self.texts.len() > limits::LEVELS && !keeps_all {
            self.others.push(self.index.hasher().hash_one(text));
        } else {
            let new = self.texts.len() as u32;
            self.index.insert(text.to_vec(), new);
            self.texts.push(normalise(text));
            self.cells.push((row, new));
        }
    }

    /// The number of cells.
    pub fn count(&self) -> usize {
        self.cells.len() + self.others.len()
    }

    /// Whether `cells` lists every word.
    pub fn is_complete(&self) -> bool {
        self.others.is_empty()
    }

    /// The number of different words.
    pub fn distinct(&self) -> usize {
        let mut others = self.others.clone();
        others.sort_unstable();
        others.dedup();
        self.texts.len() + others.len()
    }

    /// The first word, and its row.
    pub fn first(&self) -> (usize, &str) {
        (self.cells[0].0 as usize, &self.texts[0])
    }

    /// Whether some word had to be read as Windows-1252.
    pub fn has_legacy_text(&self) -> bool {
        self.index.keys().any(|bytes| str::from_utf8(bytes).is_err())
    }
}

/// A name or level, with its accents composed so that equal words compare equal.
pub fn normalise(text: &[u8]) -> String {
    decode(text).trim().nfc().collect()
}
