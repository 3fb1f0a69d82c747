//! What one cell holds: a number in any common notation, a missing value, or a word.

use crate::Decimal;
use crate::charset::decode;
use crate::missing::Codes;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell {
    Empty,
    Missing,
    Number(f64, Notation),
    Word,
    /// What a spreadsheet shows for a formula that has no result, such as `#REF!`.
    Error,
}

/// What a number says about its file's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// Nothing, as `12` does.
    Plain,
    /// That it is this one, as `0,5` and `1.234.567` do of the comma.
    Shows(Decimal),
    /// That it depends on it, as `1,234` does. The value takes this mark to be the decimal one.
    Either(Decimal),
}

/// `NA` must be in capitals, since `Na` is sodium. `None` is left out, since it is often a level.
const MISSING: [&[u8]; 6] = [b"n/a", b"#n/a", b"#na", b"<na>", b"null", b"nan"];
/// Stands for a formula whose result the workbook does not hold.
pub const UNCALCULATED: &[u8] = b"#UNCALCULATED!";
const ERRORS: [&[u8]; 9] = [
    b"#DIV/0!",
    b"#NAME?",
    b"#NULL!",
    b"#NUM!",
    b"#REF!",
    b"#VALUE!",
    b"#SPILL!",
    b"#CALC!",
    UNCALCULATED,
];
const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₹'];

impl Cell {
    #[inline]
    pub fn of(text: &[u8]) -> Self {
        match fast_float2::parse::<f64, _>(text) {
            Ok(value) if value.is_nan() => Self::Missing,
            Ok(value) if has_two_readings(text, b'.') => {
                Self::Number(value, Notation::Either(Decimal::Point))
            }
            Ok(value) if text.contains(&b'.') => {
                Self::Number(value, Notation::Shows(Decimal::Point))
            }
            Ok(value) => Self::Number(value, Notation::Plain),
            Err(_) => Self::of_unusual(text),
        }
    }

    pub fn is_word(self) -> bool {
        self == Self::Word
    }

    /// Whether the cell is a number, or a formula that should have given one.
    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Number(..) | Self::Error)
    }

    /// This cell, or a missing one if it is among the codes. A number with two readings is compared
    /// only once it has one.
    #[inline]
    pub fn unless_among(self, codes: &Codes) -> Self {
        match self {
            Self::Number(_, Notation::Either(_)) => self,
            Self::Number(value, _) if codes.contains(value) => Self::Missing,
            _ => self,
        }
    }

    fn of_unusual(text: &[u8]) -> Self {
        if ERRORS.contains(&text) {
            return Self::Error;
        }
        if text == b"NA" || MISSING.iter().any(|word| text.eq_ignore_ascii_case(word)) {
            return Self::Missing;
        }
        match decode(text).trim() {
            "" => Self::Empty,
            text if text.contains(|it| ('０'..='９').contains(&it)) => {
                formatted_number(&text.chars().map(narrow).collect::<String>())
                    .unwrap_or(Self::Word)
            }
            text => formatted_number(text).unwrap_or(Self::Word),
        }
    }
}

/// The value of `TRUE` or `FALSE`, in any case.
pub fn truth(text: &[u8]) -> Option<bool> {
    let is = |word: &[u8]| text.eq_ignore_ascii_case(word);
    (is(b"true") || is(b"false")).then(|| is(b"true"))
}

/// The ASCII form of a full-width character, as East Asian keyboards type digits and signs.
fn narrow(character: char) -> char {
    match character {
        '！'..='～' => char::from((character as u32 - '！' as u32) as u8 + b'!'),
        _ => character,
    }
}

/// Whether `mark` follows one to three digits, the first not zero, and precedes exactly three.
#[inline]
fn has_two_readings(text: &[u8], mark: u8) -> bool {
    if !(5..=8).contains(&text.len()) || text[text.len() - 4] != mark {
        return false;
    }
    let (whole, fraction) = text.split_at(text.len() - 4);
    let whole = whole.strip_prefix(b"-").or(whole.strip_prefix(b"+")).unwrap_or(whole);
    matches!(whole, [b'1'..=b'9', ..] if whole.len() <= 3)
        && whole.iter().chain(&fraction[1..]).all(u8::is_ascii_digit)
}

/// A number as a spreadsheet displays it: `-$1,234.50`, `1 234,5 €`, `(12)`, `3.5%`.
fn formatted_number(text: &str) -> Option<Cell> {
    let strip = |text| str::trim(str::trim_matches(text, CURRENCIES));
    let text = strip(text);
    let bracketed = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
    let negative = bracketed.or(text.strip_prefix(['-', '−', '–']));
    let text = strip(negative.or(text.strip_prefix('+')).unwrap_or(text));
    let percentage = text.strip_suffix('%').map(str::trim_end);
    let text = percentage.unwrap_or(text);
    if !text.starts_with(|first: char| first.is_ascii_digit() || first == '.' || first == ',') {
        return None;
    }
    // Fortran writes its exponents with a D, and always with a sign.
    let fortran = text.split_once(['d', 'D']).filter(|(_, power)| power.starts_with(['+', '-']));
    let (digits, power) = match text.split_once(['e', 'E']).or(fortran) {
        Some((digits, power)) => (digits, i32::from(power.parse::<i16>().ok()?)),
        None => (text, 0),
    };
    let (mut plain, mut notation) = ungroup(digits)?;
    if let Notation::Either(mark) = notation
        && (percentage.is_some() || digits.len() < text.len())
    {
        notation = Notation::Shows(mark);
    }
    let power = power - 2 * i32::from(percentage.is_some());
    if power != 0 {
        plain += &format!("e{power}");
    }
    let size: f64 = fast_float2::parse(&plain).ok()?;
    Some(Cell::Number(if negative.is_some() { -size } else { size }, notation))
}

/// Rewrites unsigned digits with a decimal point and no thousands separators.
fn ungroup(digits: &str) -> Option<(String, Notation)> {
    let mark_of = |mark| if mark == b'.' { Decimal::Point } else { Decimal::Comma };
    let (whole, fraction, notation) = match digits.rfind(['.', ',']) {
        None => (digits, "", Notation::Plain),
        Some(at) => {
            let (bytes, mark) = (digits.as_bytes(), digits.as_bytes()[at]);
            if bytes[..at].contains(&mark) {
                (digits, "", Notation::Shows(mark_of(if mark == b'.' { b',' } else { b'.' })))
            } else if has_two_readings(bytes, mark) {
                (&digits[..at], &digits[at + 1..], Notation::Either(mark_of(mark)))
            } else {
                (&digits[..at], &digits[at + 1..], Notation::Shows(mark_of(mark)))
            }
        }
    };
    let separator = whole.chars().find(|character| !character.is_ascii_digit());
    if !is_digits(fraction) || separator.is_some_and(|separator| !is_grouped(whole, separator)) {
        return None;
    }
    let mut plain = String::with_capacity(digits.len() + 1);
    plain.extend(whole.chars().filter(char::is_ascii_digit));
    plain.push('.');
    plain.push_str(fraction);
    Some((plain, notation))
}

/// Whether `separator` stands between thousands, or between India's lakhs and crores.
fn is_grouped(whole: &str, separator: char) -> bool {
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else { return false };
    let all_of = |length| middle.iter().all(|group| group.len() == length);
    (matches!(separator, '.' | ',' | '\'' | '’') || separator.is_whitespace())
        && groups.iter().all(|group| is_digits(group))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && (all_of(3) || (separator == ',' && first.len() < 3 && all_of(2)))
        && last.len() == 3
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::{Cell, Decimal::*, Notation::*};

    #[test]
    fn numbers_are_read_in_every_notation() {
        for (text, value, notation) in [
            ("12", 12.0, Plain),
            ("0.125", 0.125, Shows(Point)),
            ("-1.250", -1.25, Either(Point)),
            ("1,250", 1.25, Either(Comma)),
            ("1234,567", 1234.567, Shows(Comma)),
            ("1,5e-3", 0.0015, Shows(Comma)),
            ("1,234.5", 1234.5, Shows(Point)),
            ("1.234.567", 1234567.0, Shows(Comma)),
            ("12,34,567", 1234567.0, Shows(Point)),
            ("1\u{a0}234,5 €", 1234.5, Shows(Comma)),
            ("1'234", 1234.0, Plain),
            ("-$1,234.50", -1234.5, Shows(Point)),
            ("($12)", -12.0, Plain),
            ("−3.5%", -0.035, Shows(Point)),
            ("1.5D+02", 150.0, Shows(Point)),
            ("－０．２５", -0.25, Shows(Point)),
        ] {
            assert_eq!(Cell::of(text.as_bytes()), Cell::Number(value, notation), "{text}");
        }
    }

    #[test]
    fn what_only_resembles_a_number_is_a_word() {
        for text in ["31.01.2024", "1,2,3", "2024-01-02", "1 2", "12 kg", ".", "-", "3d2", "Na"] {
            assert_eq!(Cell::of(text.as_bytes()), Cell::Word, "{text}");
        }
    }
}
