//! What is known of the decimal mark outside any one column.

use super::column::Column;
use super::request::Request;
use crate::Decimal::{self, Comma, Point};

#[derive(Debug, Default)]
pub struct Convention {
    pub stated: Option<Decimal>,
    /// The mark that the file's columns of numbers show, if they agree.
    pub shown: Option<Decimal>,
    /// Whether a point cannot simply be assumed to be decimal.
    pub doubts_points: bool,
}

impl Convention {
    pub fn new(columns: &[Column], request: Request<'_>, delimiter: Option<u8>) -> Self {
        let numeric = || columns.iter().filter(|column| column.words.is_none());
        let point = numeric().any(|column| column.point.shown_in.is_some());
        let comma = numeric().any(|column| column.comma.shown_in.is_some());
        let has_commas = numeric().any(|column| !column.comma.doubtful.is_empty());
        Self {
            stated: request.options.decimal,
            shown: (point != comma).then_some(if point { Point } else { Comma }),
            doubts_points: delimiter == Some(b';') || comma || has_commas,
        }
    }
}
