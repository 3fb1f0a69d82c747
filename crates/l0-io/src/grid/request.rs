//! What the caller knows that helps to read a file.

use crate::Options;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub options: &'a Options,
    /// The name of a column that will be asked for. A row that holds it is the header.
    pub column: Option<&'a str>,
    /// Whether a single column is the usual shape for this file.
    pub one_column: bool,
    /// Whether every word is kept, since the labels of the rows are wanted.
    pub labels: bool,
    /// Whether each line is one item of free text, and none is a title.
    pub list: bool,
    /// Whether numbers are words too, so that 1.1 and 1.10 differ.
    pub verbatim: bool,
    /// If columns of text are to be levels: the lists of those that are, whatever they hold.
    pub levels: Option<&'a [String]>,
}

impl<'a> Request<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            options,
            column: None,
            one_column: false,
            labels: false,
            list: false,
            verbatim: false,
            levels: None,
        }
    }

    /// This request, about to ask for `column` if it had none.
    pub fn or_column(self, column: Option<&'a str>) -> Self {
        let one_column = self.one_column && column.is_none();
        Self { column: self.column.or(column), one_column, ..self }
    }
}
