//! The kinds of value that options take. Each function checks one, from any front end.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use l0solve::{Error, Matrix};

use crate::value::Value;

/// Why an option cannot have a value.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("it must be {0}")]
    Expected(&'static str),
    /// What is chosen, and the choices.
    #[error("it must be {}", choices(.0, .1))]
    Choice(&'static str, Vec<&'static str>),
    #[error(transparent)]
    Invalid(#[from] Error),
}

pub type Read<T> = Result<T, Refusal>;

pub(crate) fn choices(kind: &str, names: &[&str]) -> String {
    let (last, others) = names.split_last().expect("there is a choice");
    let others = if others.is_empty() { String::new() } else { others.join(", ") + " or " };
    format!("the name of {kind}: {others}{last}")
}

pub fn flag(value: Value) -> Read<bool> {
    match value {
        Value::Flag(flag) => Ok(flag),
        Value::Typed(word) if word == "true" || word == "false" => Ok(word == "true"),
        _ => Err(Refusal::Expected("`=true` or `=false`")),
    }
}

/// A number that `is_valid`.
pub fn within(value: Value, is_valid: fn(f64) -> bool, expected: &'static str) -> Read<f64> {
    let number = match value {
        Value::Whole(whole) => Some(whole as f64),
        Value::Number(number) => Some(number),
        Value::Matrix(one) if (one.rows(), one.cols()) == (1, 1) => Some(one.column(0)[0]),
        Value::Typed(word) => word.to_str().and_then(|word| word.trim().parse().ok()),
        _ => None,
    };
    number.filter(|&number| is_valid(number)).ok_or(Refusal::Expected(expected))
}

pub fn number(value: Value) -> Read<f64> {
    within(value, |_| true, "a number")
}

pub fn amount(value: Value) -> Read<f64> {
    within(value, |it| it.is_finite() && it >= 0.0, "a finite number, at least 0")
}

pub fn share(value: Value) -> Read<f64> {
    within(value, |it| (0.0..=1.0).contains(&it), "from 0 to 1; for 5 %, write 0.05")
}

pub fn seconds(value: Value) -> Read<Duration> {
    /// Thirty years, which any clock can add to the present.
    const FOREVER: f64 = 1e9;
    let seconds = within(value, |it| it >= 0.0, "a number of seconds, at least 0")?;
    Ok(Duration::from_secs_f64(seconds.min(FOREVER)))
}

/// It may be written as 1e6, and infinity is the largest.
pub fn whole(value: Value) -> Read<u64> {
    let is_whole = |it: f64| it >= 0.0 && it == it.trunc();
    match value {
        Value::Whole(whole) => Ok(whole),
        Value::Typed(ref word) if let Ok(whole) = word.to_string_lossy().parse() => Ok(whole),
        other => Ok(within(other, is_whole, "a whole number, at least 0")? as u64),
    }
}

pub fn count(value: Value) -> Read<usize> {
    Ok(whole(value)?.min(isize::MAX as u64) as usize)
}

pub fn positive_count(value: Value) -> Read<usize> {
    count(value).ok().filter(|&it| it > 0).ok_or(Refusal::Expected("a whole number, at least 1"))
}

pub fn text(value: Value) -> Read<String> {
    match value {
        Value::Text(text) => Ok(text),
        Value::Typed(word) => word.into_string().map_err(|_| Refusal::Expected("UTF-8 text")),
        _ => Err(Refusal::Expected("a string")),
    }
}

pub fn path(value: Value) -> Read<PathBuf> {
    match value {
        Value::Typed(word) | Value::Path(word) => Ok(word.into()),
        other => text(other).map(Into::into).map_err(|_| Refusal::Expected("a path")),
    }
}

/// A word that its type knows how to read.
pub fn parsed<T: FromStr<Err = Error>>(value: Value) -> Read<T> {
    Ok(text(value)?.parse()?)
}

/// One of `all` by its name, in any case. `kind` is such as "a family".
pub fn choice<T: Copy>(value: Value, kind: &'static str, all: &[(&'static str, T)]) -> Read<T> {
    let word = text(value).unwrap_or_default();
    let found = all.iter().find(|(name, _)| name.eq_ignore_ascii_case(&word));
    found.map(|it| it.1).ok_or_else(|| Refusal::Choice(kind, all.iter().map(|it| it.0).collect()))
}

/// A sequence, each of whose items is `read`.
pub fn each<T>(value: Value, read: fn(Value) -> Read<T>) -> Read<Vec<T>> {
    value.items().into_iter().map(read).collect()
}

pub fn texts(value: Value) -> Read<Vec<String>> {
    each(value, text).map_err(|_| Refusal::Expected("text with nothing missing"))
}

pub fn numbers(value: Value) -> Read<Vec<f64>> {
    match value {
        Value::Numbers(numbers) => Ok(numbers),
        other => each(other, number).map_err(|_| Refusal::Expected("numeric")),
    }
}

/// Places or labels, counted from 0.
pub fn indices(value: Value) -> Read<Vec<usize>> {
    each(value, count).map_err(|_| Refusal::Expected("given in full, with nothing missing"))
}

/// A vector is one column.
pub fn matrix(value: Value) -> Read<Matrix> {
    let Value::Matrix(matrix) = value else {
        let column = numbers(value)?;
        return Ok(Matrix::from_column_major(column.len(), 1, column)?);
    };
    Ok(matrix)
}

/// The C and d of rows [C, d].
pub fn sides(value: Value) -> Read<(Matrix, Vec<f64>)> {
    let rows = matrix(value)?;
    let last = rows.cols().checked_sub(1).ok_or(Refusal::Expected("rows [C, d]"))?;
    Ok((
        Matrix::from_fn(rows.rows(), last, |row, col| rows.column(col)[row]),
        rows.column(last).into(),
    ))
}
