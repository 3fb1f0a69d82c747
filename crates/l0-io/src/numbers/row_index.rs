//! What a matrix says of its rows.

use std::collections::HashSet;

use super::axis::{Axis, spectral_column};
use crate::columns::Columns;
use crate::error::quote;
use crate::grid::Grid;
use crate::names::{are_row_numbers, fold};
use crate::suspects::{AXIS, IDENTIFIER, labelling_columns};

/// What is known of a matrix's rows, to line responses up with them.
#[derive(Clone, Debug, PartialEq)]
pub struct RowIndex {
    pub(crate) length: usize,
    pub(super) labels: Option<Vec<String>>,
    pub(crate) axis: Option<Axis>,
    key: Option<Key>,
    /// What messages call the file that the labels are from, and the one that is lined up.
    pub(super) roles: [&'static str; 2],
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
        let names = self.names.as_deref();
        let suspects = labelling_columns(&self.matrix, names);
        let suspect = suspects.iter().find(|it| it.1 == AXIS).map(|it| it.0);
        let of_column =
            |col: usize| Axis::new(self.matrix.column(col), names.map(|it| &it[col][..]));
        let axis = Axis::of_wavelengths(self.wavelengths.as_deref())
            .or_else(|| self.wavelength_column().or(suspect).and_then(of_column))
            .or_else(|| Axis::of_labels(self.row_labels.as_deref()));
        RowIndex { labels: self.row_labels.clone(), axis, key, ..RowIndex::new(self.matrix.rows()) }
    }

    /// The column whose name says that it holds the rows' wavelengths.
    #[doc(hidden)]
    pub fn wavelength_column(&self) -> Option<usize> {
        spectral_column(self.names.as_deref()?)
    }
}

impl RowIndex {
    /// Rows of which only the number is known.
    pub fn new(length: usize) -> Self {
        Self { length, labels: None, axis: None, key: None, roles: ["the matrix", "the response"] }
    }

    /// These rows for a file of weights, with the `labels` of their responses if they had no names.
    #[doc(hidden)]
    pub fn for_weights(self, labels: Option<Vec<String>>) -> Self {
        let has_names = self.labels.as_ref().is_some_and(|own| !are_row_numbers(own));
        match labels.filter(|_| !has_names) {
            None => Self { roles: ["the matrix", "this file"], ..self },
            labels => Self { labels, roles: ["the response", "this file"], ..self },
        }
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
        None
    }

    /// The grid's wavelengths, or else its column that has the name of the matrix's axis.
    pub(super) fn axis_in(&self, grid: &mut Grid) -> Option<Axis> {
        let names = grid.header.clone().filter(|names| names.len() > 1)?;
        let key = self.key.as_ref().filter(|key| key.looks_like == Some(AXIS));
        let is_key = |name: &String| key.is_some_and(|key| fold(name) == fold(&key.name));
        let col = spectral_column(&names).or_else(|| names.iter().position(is_key))?;
        Axis::new(&grid.salvage_numbers(col, f64::NAN), Some(&names[col]))
    }
}
