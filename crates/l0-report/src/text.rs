//! Text and numbers as they are written into markup.

use std::time::Duration;

/// `text` as the content of an element or a quoted attribute, in HTML or XML.
///
/// Control characters are not allowed in XML, and direction overrides would reorder the text
/// around them, so both become U+FFFD.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\t' | '\n' | '\r' => escaped.push(' '),
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => {
                escaped.push('\u{fffd}');
            }
            _ if character.is_control() => escaped.push('\u{fffd}'),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// `value` to so many significant digits, without trailing zeros.
pub fn significant(value: f64, digits: usize) -> String {
    if !value.is_finite() {
        return value.to_string().replace("inf", "∞").replace('-', "−");
    }
    if value == 0.0 {
        return "0".into();
    }
    let scientific = format!("{value:.*e}", digits.saturating_sub(1));
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let exponent: i32 = exponent.parse().unwrap_or(0);
    if (-4..7.max(digits as i32)).contains(&exponent) {
        let decimals = (digits as i32 - 1 - exponent).max(0) as usize;
        trim_zeros(&format!("{value:.decimals$}")).into()
    } else {
        format!("{}e{exponent}", trim_zeros(mantissa))
    }
}

/// `value` as a table shows it.
pub(crate) fn number(value: f64) -> String {
    significant(value, 6).replace('-', "−")
}

/// A share as a percentage.
pub fn percent(share: f64) -> String {
    format!("{} %", significant(100.0 * share, 3))
}

/// A time in milliseconds or seconds.
pub fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds < 1.0 => format!("{} ms", significant(1e3 * seconds, 3)),
        seconds => format!("{} s", significant(seconds, 3)),
    }
}

/// A whole number with commas between its thousands.
pub(crate) fn count(value: impl ToString) -> String {
    let mut digits = value.to_string();
    for place in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(place, ',');
    }
    digits
}

/// At most `most` characters of `text`, with an ellipsis for the rest.
pub(crate) fn shorten(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

fn trim_zeros(number: &str) -> &str {
    if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number }
}

/// The non-zero at this place in the support, such as `1.5` or `1.5-2i`.
pub fn coefficient(solution: &l0solve::Solution, at: usize, number: fn(f64) -> String) -> String {
    let signed = |it: f64| format!("{}{}i", if it < 0.0 { "-" } else { "+" }, number(it.abs()));
    number(solution.coefficients[at])
        + &solution.imaginary.as_ref().map(|it| signed(it[at])).unwrap_or_default()
}

/// The formula of the error.
pub fn error(is_quadratic: bool) -> &'static str {
    if is_quadratic { "½xᵀQx − cᵀx" } else { "½‖y − Ax‖²" }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_and_control_characters_do_not_survive() {
        assert_eq!(escape("<a b=\"c\">&'\0"), "&lt;a b=&quot;c&quot;&gt;&amp;&#39;\u{fffd}");
    }

    #[test]
    fn thousands_are_grouped() {
        assert_eq!(
            [999, 1000, 100_000, 1_234_567].map(count),
            ["999", "1,000", "100,000", "1,234,567"]
        );
    }

    #[test]
    fn numbers_keep_their_significant_digits() {
        let cases = [(1234.567, "1235"), (0.1 + 0.2, "0.3"), (-2.5e-9, "-2.5e-9"), (1e5, "100000")];
        for (value, expected) in cases {
            assert_eq!(significant(value, 4), expected);
        }
    }
}
