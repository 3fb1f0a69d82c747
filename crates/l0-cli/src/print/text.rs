//! Numbers, names and tables as a terminal shows them.

use l0_report::text::significant;
pub use l0_report::text::{duration, percent};
use unicode_width::UnicodeWidthStr;

use crate::console::plain;

/// Six significant digits, with no trailing zeros.
pub fn number(value: f64) -> String {
    match value.abs() {
        // Whole digits are never replaced by zeros.
        1e5..1e9 | f64::INFINITY => format!("{value:.0}"),
        _ => significant(value, 6),
    }
}

/// Lays out rows of cells. Each character of `alignment` is `<` or `>`, for one column.
pub fn table(alignment: &str, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let clean = |row: Vec<String>| row.iter().map(|cell| plain(cell)).collect();
    let rows: Vec<Vec<String>> = rows.into_iter().map(clean).collect();
    let width =
        |col| rows.iter().filter_map(|row| Some(String::as_str(row.get(col)?).width())).max();
    let widths: Vec<usize> = (0..alignment.len()).map(|col| width(col).unwrap_or(0)).collect();
    let mut text = String::new();
    for row in &rows {
        let mut line = String::new();
        for ((cell, side), &width) in row.iter().zip(alignment.chars()).zip(&widths) {
            let padding = " ".repeat(width - cell.width());
            // A column with nothing in it takes no room.
            let gap = if width == 0 { "" } else { "  " };
            line.extend(if side == '<' {
                [cell, &padding[..], gap]
            } else {
                [&padding[..], cell, gap]
            });
        }
        text.extend([line.trim_end(), "\n"]);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_at_every_scale() {
        let values = [-0.0, 0.1 + 0.2, -1234.56789, 1719581.81, 5.30747994e-5, 2e12, f64::INFINITY];
        let expected = ["0", "0.3", "-1234.57", "1719582", "5.30748e-5", "2e12", "inf"];
        assert_eq!(values.map(number), expected);
    }

    #[test]
    fn wide_characters_line_up_and_escapes_are_disarmed() {
        let rows = [["面積", "1"], ["a\x1b[m", "22"]].map(|row| row.map(String::from).to_vec());
        assert_eq!(table("<>", rows), "面積   1\na\u{fffd}[m  22\n");
    }
}
