//! What a matrix says of its rows.

use std::collections::HashSet;

use crate::columns::Columns;
use crate::error::quote;
use crate::grid::Grid;
use crate::names::fold;
use crate::suspects::{IDENTIFIER, labelling_columns};

/// What is known of a matrix's rows, to line responses up with them.
#[derive(Clone, Debug, PartialEq)]
pub struct RowIndex {
    pub(crate) length: usize,
    pub(super) labels: Option<Vec<String>>,
    pub(crate) wavelengths: Option<Vec<f64>>,
    key: Option<Key>,
}

/// A column of numbers that labels the rows, if the response's file has it too.
#[derive(Clone, Debug, PartialEq)]
struct Key {
    name: String,
    values: Vec<f64>,
    looks_like: Option<&'static str>,
}

impl Columns {
    /// The number, labels and wavelengths of the rows.
    pub fn row_index(&self) -> RowIndex {
        let key = self.names.as_deref().map(|names| {
            let suspect = labelling_columns(&self.matrix, Some(names)).first().copied();
            let (col, looks_like) = suspect.map_or((0, None), |(col, kind)| (col, Some(kind)));
            Key { name: names[col].clone(), values: self.matrix.column(col).to_vec(), looks_like }
        });
        let (labels, wavelengths) = (self.row_labels.clone(), self.wavelengths.clone());
        RowIndex { length: self.matrix.rows(), labels, wavelengths, key }
    }
}

impl RowIndex {
    /// Rows of which only the number is known.
    pub fn new(length: usize) -> Self {
        Self { length, labels: None, wavelengths: None, key: None }
    }

    /// These rows, with the `labels` of their responses if they had none of their own.
    #[doc(hidden)]
    pub fn or_labelled(self, labels: Option<Vec<String>>) -> Self {
        Self { labels: self.labels.or(labels), ..self }
    }

    /// The labels of the grid's rows and of these, from a column of numbers that both have.
    pub(super) fn shared_key(&self, grid: &mut Grid) -> Option<[Vec<String>; 2]> {
        let key = self.key.as_ref()?;
        let names = grid.header.as_ref().filter(|names| names.len() > 1)?;
        let col = names.iter().position(|name| fold(name) == fold(&key.name))?;
        let own = grid.salvage_numbers(col, f64::NAN);
        if own == key.values || own.iter().chain(&key.values).any(|value| value.is_nan()) {
            return None;
        }
        // Measurements seldom hold the same numbers in another order, unless these repeat.
        let set = |values: &[f64]| values.iter().map(|it| it.to_bits()).collect::<HashSet<_>>();
        let distinct = set(&own);
        if key.looks_like == Some(IDENTIFIER)
            || distinct.len() == own.len() && distinct == set(&key.values)
        {
            grid.notes.extend(key.looks_like.is_none().then(|| {
                let name = quote(&key.name);
                warning!("key", "{name} labels the rows")
                    .advise("it is fitted too, unless `exclude` names it")
            }));
            return Some([&own, &key.values].map(|it| it.iter().map(f64::to_string).collect()));
        }
        if key.looks_like.is_some()
            && let Some(row) = first_astray(&own, &key.values)
        {
            grid.notes.push(warning!(
                "astray",
                "{} is {} in {} {}, but {} in the matrix; the rows are paired by position",
                quote(&key.name),
                own[row],
                grid.unit,
                grid.line(row),
                key.values[row]
            ));
        }
        None
    }
}

/// The first place on one axis that lies nearer to another place on the `other` than to its own.
pub(super) fn first_astray(own: &[f64], other: &[f64]) -> Option<usize> {
    let spacing = (other.last()? - other[0]).abs() / (other.len() - 1) as f64;
    // One may be in nanometres, and the other in micrometres.
    let ratio = other.iter().sum::<f64>() / own.iter().sum::<f64>();
    let unit = Some(1000f64.powf(ratio.log(1000.0).round())).filter(|it| it.is_normal());
    let is_astray =
        |(own, it): (&f64, &f64)| (own * unit.unwrap_or(1.0) - it).abs() > spacing / 2.0;
    own.iter().zip(other).position(is_astray)
}
