//! The grid of a table that a program holds, such as a data frame.

use super::cell::{Cell, Notation};
use super::column::{Column, normalise};
use super::frame::Grid;
use super::profile::classify;
use super::request::Request;
use crate::error::{Result, fail};
use crate::missing::Codes;
use crate::source::Cells;

impl Grid {
    pub fn from_cells(named: &[(String, Cells)], request: Request<'_>) -> Result<Self> {
        let columns = Vec::from_iter(named.iter().map(|(_, cells)| column(cells, request)));
        let rows = columns.first().map_or(0, |column| column.values.len());
        if rows == 0 {
            fail!("the table is empty");
        } else if columns.iter().any(|column| column.values.len() != rows) {
            fail!("the columns differ in length");
        }
        let names = named.iter().map(|(name, _)| normalise(name.as_bytes())).collect();
        Ok(Self::from_columns(names, columns, Vec::new(), request))
    }
}

fn column(cells: &Cells, request: Request<'_>) -> Column {
    let codes = Codes::among(&request.options.missing);
    let (texts, rows) = match cells {
        Cells::Text(texts, rows) => (texts, rows),
        Cells::Numbers(values) => {
            let mut column = Column::of_numbers(values.clone());
            codes.blank(&mut column.values);
            return column;
        }
    };
    let read = |text: &String| match classify(text.trim().as_bytes(), request.options) {
        // The program has its own mark for a missing value, so NA may be a country.
        Cell::Missing if !request.options.missing.contains(text) => Cell::Word,
        Cell::Number(value, _) if text.trim().parse() == Ok(value) => {
            Cell::Number(value, Notation::Plain).unless_among(&codes)
        }
        cell => cell.unless_among(&codes),
    };
    let read = Vec::from_iter(texts.iter().map(|text| (text.trim().as_bytes(), read(text))));
    let mut column = Column {
        keeps_all_words: request.labels,
        numerals: request.levels.map(|_| Box::default()),
        ..Column::default()
    };
    for row in rows {
        let (text, cell) = row.and_then(|at| read.get(at).copied()).unwrap_or((b"", Cell::Empty));
        column.push(text, cell);
    }
    column
}
