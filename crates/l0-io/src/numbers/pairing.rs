//! Lines the rows of responses up with those of the matrix.

use std::collections::{HashMap, HashSet};

use l0_core::Matrix;
use l0_core::notice::Notice;

use super::row_index::first_astray;
use crate::columns::Columns;
use crate::error::{Result, fail, quote};
use crate::names::{self, are_row_numbers};

impl Columns {
    /// Puts the rows in the order of the matrix's `labels`, if these rows have labels too.
    pub(super) fn pair(mut self, labels: &[String], notes: &mut Vec<Notice>) -> Result<Self> {
        let Some(own) = self.row_labels.as_deref().filter(|&own| own != labels) else {
            return Ok(self);
        };
        let (extra, absent) = (only_in(own, labels), only_in(labels, own));
        if !extra.is_empty() || !absent.is_empty() {
            if are_row_numbers(own) || are_row_numbers(labels) {
                let note = "paired the rows with the matrix's by position, since one file only \
                            numbers them";
                notes.extend(
                    (are_row_numbers(own) != are_row_numbers(labels))
                        .then(|| warning!("by_position", "{note}")),
                );
                return Ok(self);
            }
            let side = |labels: &[String], owner: &str| {
                (!labels.is_empty()).then(|| format!("only {owner} has {}", names::list(labels)))
            };
            let sides = [side(&absent, "the matrix"), side(&extra, "the response")];
            fail!(
                "the row labels are not the matrix's: {}; correct them, or remove them to pair \
                 the rows by position",
                sides.into_iter().flatten().collect::<Vec<_>>().join(", and ")
            );
        }
        let mut seen = HashSet::new();
        let mut sides = own.iter().map(|it| (0, it)).chain(labels.iter().map(|it| (1, it)));
        if let Some((_, label)) = sides.find(|&label| !seen.insert(label)) {
            fail!(
                "the rows are not in the matrix's order, and cannot be paired with its rows, \
                 since {} labels several",
                quote(label)
            );
        }
        let rows: HashMap<&String, usize> = own.iter().zip(0..).collect();
        let order: Vec<usize> = labels.iter().map(|label| rows[label]).collect();
        let entry = |row: usize, col| self.matrix.column(col)[order[row]];
        self.matrix = Matrix::from_fn(order.len(), self.matrix.cols(), entry);
        self.row_labels = Some(labels.to_vec());
        notes.push(detail!(
            "paired",
            "paired the rows with the matrix's by label, since their order differs"
        ));
        Ok(self)
    }
}

fn only_in(labels: &[String], others: &[String]) -> Vec<String> {
    let others: HashSet<&String> = others.iter().collect();
    labels.iter().filter(|label| !others.contains(label)).cloned().collect()
}

/// Whether there are labels that do more than count the rows.
pub(super) fn are_names(labels: Option<&[String]>) -> bool {
    labels.is_some_and(|labels| !are_row_numbers(labels))
}

/// A note, if a band of the response lies nearer to another band of the matrix than to its own.
pub fn compare_wavelengths(response: Option<&[f64]>, matrix: Option<&[f64]>) -> Option<Notice> {
    let (own, theirs) = (response?, matrix?);
    let band = first_astray(own, theirs)?;
    Some(warning!(
        "wavelengths",
        "band {} is at wavelength {} here, but at {} in the matrix; bands are paired by \
         position, so resample one to the other",
        band + 1,
        own[band],
        theirs[band]
    ))
}
