//! Settles whether `1,234` and `1.234` are about one or about a thousand.
//!
//! The other numbers of the column decide; then the user's option; then the other columns.

use super::frame::Grid;
use crate::Decimal::{Comma, Point};
use crate::error::{Result, fail};

impl Grid {
    /// Gives the numbers of a column that have two readings the right one.
    pub(super) fn settle_decimals(&mut self, col: usize) -> Result<()> {
        let (column, convention) = (&self.columns[col], &self.convention);
        let own = match (column.point.shown_in, column.comma.shown_in) {
            (Some(point), Some(comma)) if convention.stated.is_none() => fail!(
                "{} has a decimal comma, but {} {} has a decimal point; correct one, or pass \
                 --decimal to accept both",
                self.place(comma as usize, col),
                self.unit,
                self.line(point as usize)
            ),
            (Some(_), None) => Some(Point),
            (None, Some(_)) => Some(Comma),
            _ => None,
        };
        let doubtful_point = column.point.doubtful.first().filter(|_| convention.doubts_points);
        let doubtful = column.comma.doubtful.first().map(|&row| (row, ","));
        let doubtful = doubtful.or(doubtful_point.map(|&row| (row, ".")));
        let decimal = match (own.or(convention.stated).or(convention.shown), doubtful) {
            (Some(decimal), _) => decimal,
            (None, None) => Point,
            (None, Some((row, mark))) => {
                let value = column.values[row as usize];
                fail!(
                    "{}: \"{}\" could be {value} or {}; pass --decimal point or --decimal comma",
                    self.place(row as usize, col),
                    format!("{value:.3}").replace('.', mark),
                    thousandfold(value)
                )
            }
        };
        let column = &mut self.columns[col];
        let separator = column.mark(if decimal == Point { Comma } else { Point });
        for row in std::mem::take(&mut separator.doubtful) {
            column.values[row as usize] = thousandfold(column.values[row as usize]);
        }
        Ok(())
    }
}

fn thousandfold(value: f64) -> f64 {
    (value * 1000.0).round()
}
