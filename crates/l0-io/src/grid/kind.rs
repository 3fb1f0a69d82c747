//! Decides what a column holds: numbers, the levels of a category, or nothing to fit.

use std::collections::{BTreeSet, HashMap, HashSet};

use l0_core::notice::Notice;

use super::cell::{Cell, UNCALCULATED};
use super::column::Words;
use super::frame::Grid;
use super::labelling::near_twins;
use crate::charset::decode;
use crate::error::{Fault, Result, fail, quote};
use crate::limits;

pub enum Kind {
    Numbers,
    Category,
    /// Not a variable, for this reason.
    Ignored(&'static str),
}

/// For each row that has a value, its place among the column's different values; and those, spelt
/// out in sorted order.
pub type Labels = (Vec<Option<usize>>, Vec<String>);

/// A column of text, as levels.
pub struct Category {
    /// In sorted order.
    levels: Vec<String>,
    /// The level of each row, if it has one.
    codes: Vec<Option<u16>>,
}

impl Grid {
    /// What a column holds. A column of numbers with a stray word is an error.
    pub fn kind(&self, col: usize) -> Result<Kind> {
        let column = &self.columns[col];
        if let Some(name) = self.header.as_ref().map(|names| &names[col]) {
            // pandas and readr give the unnamed column these names when they read it back.
            if col == 0 && self.columns.len() > 1 && matches!(&name[..], "" | "Unnamed: 0" | "...1")
            {
                return Ok(Kind::Ignored("has no name, so it is taken for row labels"));
            } else if !column.is_filled && name.is_empty() {
                return Ok(Kind::Ignored("is empty"));
            }
        }
        if column.is_index && self.columns.len() > 1 {
            return Ok(Kind::Ignored("is the table's index, so it is taken for row labels"));
        }
        let Some(words) = &column.words else { return Ok(Kind::Numbers) };
        if column.is_logical() {
            return Ok(Kind::Category);
        }
        let mut numbers = HashSet::new();
        let (distinct, count) = (words.distinct(), column.numbers().count());
        let has_more_numbers = column.numbers().any(|number| {
            numbers.insert(number.to_bits());
            numbers.len() > distinct
        });
        if count >= words.count() || has_more_numbers || (self.rows == 1 && col > 0) {
            return Err(self.stray_word(col, words));
        }
        let is_unique = distinct == words.count() && numbers.len() == count;
        if (is_unique || distinct > 10) && have_one_unit(&words.texts) {
            let (row, word) = words.first();
            let place = self.place(row, col);
            fail!("{place}: {} is a number with a unit; move the unit to the header", quote(word));
        }
        Ok(if is_unique {
            Kind::Ignored("is text that differs in every row, so it is taken for row labels")
        } else {
            Kind::Category
        })
    }

    /// Takes a column's numbers out of the grid, with NaN for those that are missing.
    pub fn take_numbers(&mut self, col: usize) -> Result<Vec<f64>> {
        self.columns[col].count_truths();
        self.refuse_errors(col)?;
        if let Some(words) = &self.columns[col].words {
            return Err(self.stray_word(col, words));
        }
        self.settle_decimals(col)?;
        self.codes.blank(&mut self.columns[col].values);
        Ok(std::mem::take(&mut self.columns[col].values))
    }

    /// As [`take_numbers`](Self::take_numbers), but an infinite one is an error.
    pub fn take_finite(&mut self, col: usize) -> Result<Vec<f64>> {
        let values = self.take_numbers(col)?;
        match values.iter().position(|value| value.is_infinite()) {
            Some(row) => fail!("{}: the value is infinite", self.place(row, col)),
            None => Ok(values),
        }
    }

    /// The numbers of a column that cannot be taken, with `spoilt` for the cells at fault.
    pub fn salvage_numbers(&mut self, col: usize, spoilt: f64) -> Vec<f64> {
        // An unsettled decimal mark spoils the whole column.
        if self.settle_decimals(col).is_err() || self.columns[col].unreadable.is_some() {
            return vec![spoilt; self.rows];
        }
        let column = &self.columns[col];
        let mut values = column.values.clone();
        self.codes.blank(&mut values);
        if column.words.as_ref().is_some_and(|words| !words.is_complete()) {
            values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = spoilt);
        }
        let words = column.words.iter().flat_map(|words| &words.cells).map(|(row, _)| row);
        let errors = column.errors.iter().flat_map(|errors| &errors.0);
        words.chain(errors).for_each(|&row| values[row as usize] = spoilt);
        values
    }

    /// A column's cells as text, which is empty where one is missing.
    pub fn spelled(&self, col: usize) -> Vec<String> {
        let column = &self.columns[col];
        let spell = |value: &f64| if value.is_nan() { String::new() } else { value.to_string() };
        let mut labels: Vec<String> = column.values.iter().map(spell).collect();
        if let Some(words) = &column.words {
            for &(row, word) in &words.cells {
                labels[row as usize].clone_from(&words.texts[word as usize]);
            }
        }
        labels
    }

    /// Takes a column out of the grid as a category. Its numbers, if any, are levels too.
    pub fn take_category(&mut self, col: usize) -> Result<Category> {
        self.refuse_errors(col)?;
        self.columns[col].keep_spellings(&[]);
        let column = &self.columns[col];
        let numbers: HashSet<u64> = column.numbers().map(f64::to_bits).collect();
        let count = numbers.len() + column.words.as_deref().map_or(0, Words::distinct);
        if count > limits::LEVELS {
            fail!(
                "{} has {count} different values, each of which would become a variable, and the \
                 limit is {} levels",
                self.describe(col),
                limits::LEVELS;
                "group them, or leave the column out with `exclude=`"
            );
        }
        let (labels, levels) = self.take_labels(col)?;
        let codes = labels.into_iter().map(|label| label.map(|label| label as u16)).collect();
        self.notes.extend(near_twins(&levels, &self.describe(col)));
        Ok(Category { levels, codes })
    }

    /// Takes a column out of the grid as labels, whether they are words or numbers.
    pub fn take_labels(&mut self, col: usize) -> Result<Labels> {
        self.refuse_errors(col)?;
        let column = std::mem::take(&mut self.columns[col]);
        let words = column.words.as_deref();
        if words.is_some_and(|words| !words.is_complete()) {
            fail!("{} has more than {} different values", self.describe(col), limits::LEVELS);
        }
        // Adding 0 turns −0 into it.
        let bits = |value: f64| (value + 0.0).to_bits();
        let numbers: HashSet<u64> = column.numbers().map(bits).collect();
        let spelled =
            Vec::from_iter(numbers.into_iter().map(|it| (it, f64::from_bits(it).to_string())));
        let texts = words.map_or(&[][..], |words| &words.texts);
        let levels = texts.iter().chain(spelled.iter().map(|it| &it.1)).cloned();
        let levels = Vec::from_iter(BTreeSet::from_iter(levels));
        let place = |text: &String| levels.binary_search(text).ok();
        let of_number: HashMap<_, _> = spelled.iter().map(|it| (it.0, place(&it.1))).collect();
        let mut labels = Vec::from_iter(column.values.iter().map(|&it| *of_number.get(&bits(it))?));
        let of_word: Vec<_> = texts.iter().map(place).collect();
        for &(row, word) in words.map_or(&[][..], |words| &words.cells) {
            labels[row as usize] = of_word[word as usize];
        }
        Ok((labels, levels))
    }

    /// The note on a column that is no variable.
    pub fn left_out(&self, col: usize, reason: &str) -> Notice {
        let subject = format!("{} ({reason})", quote(&self.name(col)));
        let notice = detail!("left_out", "left out {}, which {reason}", self.describe(col));
        notice.about(subject, "columns were left out").omitting()
    }

    fn refuse_errors(&self, col: usize) -> Result<()> {
        if let Some(fault) = &self.columns[col].unreadable {
            fail!("{}: {fault}", self.describe(col));
        }
        let Some((rows, text)) = self.columns[col].errors.as_deref() else { return Ok(()) };
        let place = self.place(rows[0] as usize, col);
        if text == UNCALCULATED {
            fail!(
                "{place}: this formula was never calculated; open the workbook in a spreadsheet \
                 program, recalculate it and save it"
            );
        }
        fail!(
            "{place}: {} is a formula's error; correct it, or name it with --missing if it stands \
             for a missing value",
            quote(&decode(text))
        )
    }

    fn stray_word(&self, col: usize, words: &Words) -> Fault {
        let (row, word) = words.first();
        let advice = if self.columns[col].numbers().next().is_none() {
            ""
        } else if row == 0 && self.header.is_none() {
            "correct it, or pass `header=true` if that row names the columns"
        } else {
            "correct it, or name it with `missing=` if it stands for a missing value"
        };
        Fault::new(format!("{}: {} is not a number", self.place(row, col), quote(word)))
            .advise(advice)
    }
}

impl Category {
    /// The rows with no level.
    pub fn missing_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.codes.len()).filter(|&row| self.codes[row].is_none())
    }

    /// Gives the rows with no level this one, after all others.
    pub fn fill(&mut self, level: &str) {
        let code = self.levels.iter().position(|it| it == level).unwrap_or(self.levels.len());
        self.levels.extend((code == self.levels.len()).then(|| level.into()));
        self.codes.iter_mut().for_each(|own| _ = own.get_or_insert(code as u16));
    }

    /// The levels that occur in the kept rows, in sorted order, each with its code.
    pub fn levels(&self, kept: &[bool]) -> Vec<(u16, &str)> {
        let mut occurs = vec![false; self.levels.len()];
        for (code, _) in self.codes.iter().zip(kept).filter(|(_, kept)| **kept) {
            code.iter().for_each(|&code| occurs[usize::from(code)] = true);
        }
        let levels = (0..).zip(&self.levels).filter(|&(code, _)| occurs[usize::from(code)]);
        levels.map(|(code, level)| (code, &level[..])).collect()
    }

    /// One for each row at this level, zero for each at another, and NaN for each with none.
    pub fn indicator(&self, code: u16) -> impl Iterator<Item = f64> {
        self.codes.iter().map(move |own| own.map_or(f64::NAN, |own| f64::from(own == code)))
    }
}

/// Whether the words are measurements such as `12.5 kg`, all in the same unit.
fn have_one_unit(words: &[String]) -> bool {
    fn unit(word: &str) -> Option<&str> {
        let is_numeric = |it: char| it.is_ascii_digit() || ".,- \u{a0}".contains(it);
        let (number, unit) = word.split_at(word.find(|it| !is_numeric(it))?);
        let is_number = matches!(Cell::of(number.trim_end().as_bytes()), Cell::Number(..));
        // `12a` is more likely a label.
        (is_number && number.contains(['.', ',', ' ', '\u{a0}'])).then_some(unit)
    }
    let first = unit(&words[0]);
    first.is_some() && 2 * words.iter().filter(|word| unit(word) == first).count() > words.len()
}
