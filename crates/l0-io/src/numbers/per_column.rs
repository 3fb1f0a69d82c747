//! Numbers that come one for each column of a matrix: limits, a start, or the rows of equalities.

use l0_core::notice::Notice;

use super::extract::Accept;
use crate::column_index::ColumnIndex;
use crate::columns::Columns;
use crate::error::{Result, fail};
use crate::{limits, names};

impl Columns {
    /// The one column or row, in the order of the matrix's columns.
    pub(crate) fn into_values(
        self,
        index: &ColumnIndex,
        notes: &mut Vec<Notice>,
    ) -> Result<Vec<f64>> {
        let labels = if self.matrix.cols() == 1 { &self.row_labels } else { &self.names }.clone();
        let values = self.into_vector()?;
        let places = index.arrange((values.len(), "value"), labels.as_deref(), notes)?;
        Ok(places.iter().map(|at| at.map_or(0.0, |at| values[at])).collect())
    }

    /// A quadratic form. Its rows are put in the order of its columns if both have labels, and
    /// either side may name the variables.
    pub(crate) fn into_form(mut self, notes: &mut Vec<Notice>) -> Result<Self> {
        let is_square = self.matrix.rows() == self.matrix.cols();
        let labels = self.row_labels.clone().filter(|it| !names::are_row_numbers(it));
        match self.names.clone() {
            Some(names) if is_square && labels.is_some() => {
                let index = ColumnIndex::new(names.len(), Some(&names));
                let labels = labels.filter(|labels| index.find(labels).is_some());
                let places = index.arrange((names.len(), "row"), labels.as_deref(), notes)?;
                self = self.on_rows(&Vec::from_iter(places.into_iter().flatten()));
            }
            None if is_square => self.names = labels,
            _ => {}
        }
        Ok(self)
    }

    /// C and d, from rows [C, d]. A single one may be saved as a column.
    pub(crate) fn into_equalities(
        mut self,
        index: &ColumnIndex,
        notes: &mut Vec<Notice>,
    ) -> Result<(Self, Vec<f64>)> {
        if self.matrix.cols() == 1 {
            self = self.turned(Accept::Finite)?;
        }
        let (rows, found, count) = (self.matrix.rows(), self.matrix.cols(), index.count);
        let mut cols = Vec::from_iter(0..found);
        let named = self.names.as_deref().and_then(|names| index.find(names));
        if named.is_none() && found != count + 1 && found != index.needed() + 1 {
            let needed = count + 1;
            fail!(
                "a row needs {needed} numbers, a weight for each of the {count} columns and then \
                 its value, but has {found}"
            );
        }
        // The value is the last column that is no variable.
        let is_spare = |col: &usize| named.as_ref().is_none_or(|it| !it.contains(&Some(*col)));
        let Some(value) = (0..found).rfind(is_spare).map(|col| cols.remove(col)) else {
            fail!("every column is a variable; a row also needs its value")
        };
        let labels =
            self.names.map(|names| Vec::from_iter(cols.iter().map(|&it| names[it].clone())));
        let places = index.arrange((cols.len(), "weight"), labels.as_deref(), notes)?;
        let mut weights = limits::allocate(rows, count)?;
        for place in places {
            match place {
                Some(at) => weights.extend_from_slice(self.matrix.column(cols[at])),
                None => weights.resize(weights.len() + rows, 0.0),
            }
        }
        let weights = Self {
            row_labels: self.row_labels,
            ..Self::new(limits::shaped(rows, count, weights)?)
        };
        Ok((weights, self.matrix.column(value).to_vec()))
    }
}
