//! The column that labels a grid's rows, and labels that may be mistyped.

use l0_core::notice::Notice;

use super::frame::Grid;
use super::kind::Kind;
use crate::error::{Result, quote};
use crate::names;

/// With more different words than this, a column in which most differ is no category.
const FEW_LEVELS: usize = 10;

impl Grid {
    /// The first column that is taken for row labels, or else one that would be but for repeats.
    pub fn label_column(&self) -> Option<usize> {
        let mut all = 0..self.columns.len();
        let is_labels = |&col: &usize| {
            self.columns[col].is_filled && matches!(self.kind(col), Ok(Kind::Ignored(_)))
        };
        let mostly_differ = |&col: &usize| {
            let distinct = self.columns[col].words.as_ref().map_or(0, |words| words.distinct());
            let share = if distinct > FEW_LEVELS { 0.5 } else { 0.75 };
            let is_many = distinct > 2 && distinct as f64 >= share * self.rows as f64;
            is_many && self.columns.len() > 1 && matches!(self.kind(col), Ok(Kind::Category))
        };
        all.clone().find(is_labels).or_else(|| all.find(mostly_differ))
    }

    /// As [`kind`](Self::kind), in a grid with this [`label_column`](Self::label_column).
    pub fn kind_beside(&self, col: usize, labels: Option<usize>) -> Result<Kind> {
        Ok(match self.kind(col)? {
            Kind::Category if labels == Some(col) => {
                Kind::Ignored("is text that differs in most rows, so it is taken for row labels")
            }
            kind => kind,
        })
    }

    pub fn row_labels(&self) -> Option<Vec<String>> {
        let numbered = |(start, step): (i64, i64)| {
            (0..self.rows as i64).map(|row| (start + row * step).to_string()).collect()
        };
        self.label_column().map(|col| self.spelled(col)).or_else(|| self.numbering.map(numbered))
    }
}

/// A warning, if two of the different `levels` of `owner` differ only in case, width or a final
/// full stop, and so may be one mistyped.
pub fn near_twins(levels: &[String], owner: &str) -> Option<Notice> {
    let key = |level| names::fold(str::trim_end_matches(level, '.'));
    let mut keyed: Vec<_> = levels.iter().map(|level| (key(level), level)).collect();
    keyed.sort();
    let pair = keyed.windows(2).find(|pair| pair[0].0 == pair[1].0)?;
    let both = format!("{} and {}", quote(pair[0].1), quote(pair[1].1));
    let notice = warning!("twins", "{owner} has both {both}, kept as two levels");
    Some(notice.about(format!("{both} in {owner}"), "pairs of near twins were kept as two levels"))
}
