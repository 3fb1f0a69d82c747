//! Turns a file's numbers into responses of the matrix's length.

use l0_core::notice::Notice;

use super::axis::Axis;
use super::blanks::Blanks;
use super::extract::Accept;
use super::pairing::{are_names, only_in};
use super::row_index::RowIndex;
use crate::columns::Columns;
use crate::error::{Result, counted, fail};
use crate::load::Contents;
use crate::names;

impl Columns {
    /// The responses for a matrix with these `rows`, however they were saved.
    pub(crate) fn of_responses(
        contents: &mut Contents,
        column: Option<&str>,
        rows: &RowIndex,
        accept: Accept,
        notes: &mut Vec<Notice>,
    ) -> Result<Self> {
        let (key, axis) = match contents {
            Contents::Grid(grid) => (rows.shared_key(grid), rows.axis_in(grid)),
            Contents::Array(_) => (None, None),
        };
        let mut columns = Self::of(contents, column, accept)?;
        let mut rows = rows.clone();
        if let Some([own, theirs]) = key
            && !(are_names(columns.row_labels.as_deref()) && are_names(rows.labels.as_deref()))
        {
            (columns.row_labels, rows.labels) = (Some(own), Some(theirs));
        }
        // The length vouches that a blank line was no missing value, or else shows that it was.
        let mut blanks = Blanks::of(contents);
        let complete = |blanks: &mut Blanks<'_>| {
            accept == Accept::Gaps && columns.matrix.rows() + blanks.count() == rows.length
        };
        if let Some(blanks) = blanks.take_if(complete) {
            blanks.fill(&mut columns, notes)?;
        }
        let responses = match (columns.fit(&rows, axis, accept, notes), blanks.map(|it| it.place()))
        {
            (Err(cause), Some(place)) => fail!("{cause}; {place} is blank"),
            (responses, blank) => {
                notes.extend(blank.map(|place| detail!("blanks", "skipped blanks, from {place}")));
                responses?
            }
        };
        responses.with_hope()
    }

    /// Whether the rows' labels include all of those in `index`.
    fn has_rows_of(&self, index: &RowIndex) -> bool {
        let both = self.row_labels.as_deref().zip(index.labels.as_deref());
        both.is_some_and(|(own, labels)| are_names(Some(labels)) && only_in(labels, own).is_empty())
    }

    fn fit(
        mut self,
        index: &RowIndex,
        axis: Option<Axis>,
        accept: Accept,
        notes: &mut Vec<Notice>,
    ) -> Result<Self> {
        let (rows, cols, length) = (self.matrix.rows(), self.matrix.cols(), index.length);
        if rows != length && cols == length && !self.is_upright && !self.has_rows_of(index) {
            notes.extend(
                (rows > 1)
                    .then(|| detail!("turned", "took each of the {rows} rows for a response")),
            );
            self = self.turned(accept)?;
            self.names.take_if(|_| accept != Accept::Gaps);
        }
        let are_labelled =
            are_names(self.row_labels.as_deref()) && are_names(index.labels.as_deref());
        let axis = (axis.filter(|axis| axis.len() == self.matrix.rows()))
            .or_else(|| Axis::of_wavelengths(self.wavelengths.as_deref()))
            .or_else(|| Axis::of_labels(self.row_labels.as_deref()));
        let axes = axis.as_ref().zip(index.axis.as_ref()).filter(|_| !are_labelled);
        if let Some(order) = axes.map(|(own, it)| own.pair(it, notes)).transpose()?.flatten() {
            self = self.on_rows(&order);
        } else if let Some(labels) = &index.labels {
            self = self.pair(labels, index.roles, notes)?;
        }
        if self.matrix.rows() == length {
            return Ok(self);
        }
        let is_numbered = || (0..cols).all(|col| self.matrix.column(col)[0] == col as f64);
        let hint = match (&self.names, self.faults.values().next()) {
            (None, _) if rows == length + 1 && is_numbered() => {
                "; if the first row is the header that pandas writes, pass --header=others".into()
            }
            (Some(names), _) if rows + 1 == length && !self.is_upright => {
                format!("; {} was taken for the header", names::list(names))
            }
            (_, Some(fault)) => format!("; and at {fault}"),
            _ => String::new(),
        };
        let found = match (rows, cols) {
            (1, count) | (count, 1) => counted(count, "value"),
            _ => format!("{rows} rows and {cols} columns"),
        };
        fail!("it has {found}, but the matrix has {}{hint}", counted(length, "row"))
    }
}
