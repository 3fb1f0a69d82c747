//! Finding a column, sheet or array by the name that a person typed.

use unicode_normalization::UnicodeNormalization;

use crate::error::{Result, fail, quote};

/// The form in which two spellings of one name agree.
pub fn fold(name: &str) -> String {
    name.trim().nfkc().collect::<String>().to_lowercase()
}

/// The positions of `wanted` among `names`: exact matches, or else those in another case.
pub fn matches(names: &[String], wanted: &str) -> Vec<usize> {
    let all = 0..names.len();
    let exact: Vec<_> = all.clone().filter(|&index| names[index] == wanted.trim()).collect();
    if !exact.is_empty() {
        return exact;
    }
    let wanted = fold(wanted);
    all.filter(|&index| fold(&names[index]) == wanted).collect()
}

/// The one position of `wanted` among `names`, each of which names a `kind` of thing.
pub fn find(names: &[String], wanted: &str, kind: &str) -> Result<usize> {
    let typed = quote(wanted);
    match matches(names, wanted)[..] {
        [index] => Ok(index),
        [first, second, ..] => fail!(
            "{typed} could be {kind} {} ({}) or {kind} {} ({})",
            first + 1,
            quote(&names[first]),
            second + 1,
            quote(&names[second])
        ),
        [] => match closest(names, wanted) {
            Some(name) => fail!("there is no {kind} {typed}; did you mean {}?", quote(name)),
            None => fail!("there is no {kind} {typed}; the {kind}s are {}", list(names)),
        },
    }
}

/// Like [`find`], but a column may also be given by its number, counted from 1.
pub fn find_column(names: &[String], wanted: &str) -> Result<usize> {
    match wanted.parse::<usize>() {
        Ok(number) if (1..=names.len()).contains(&number) && matches(names, wanted).is_empty() => {
            Ok(number - 1)
        }
        _ => find(names, wanted, "column"),
    }
}

/// Picks a member of an archive or workbook by `NAME` or `NAME:COLUMN`, or the only member if
/// there is no name. Returns its position and the column.
pub fn pick<'a>(
    names: &[String],
    wanted: Option<&'a str>,
    kind: &str,
) -> Result<(usize, Option<&'a str>)> {
    match (wanted, names) {
        (_, []) => fail!("the file holds no {kind} with data"),
        (None, [_]) => Ok((0, None)),
        (None, _) => {
            fail!("the file holds several {kind}s ({}); pick one with FILE:NAME", list(names))
        }
        (Some(wanted), _) => match wanted.split_once(':') {
            Some((member, column)) if matches(names, wanted).is_empty() => {
                Ok((find(names, member, kind)?, Some(column)))
            }
            _ => Ok((find(names, wanted, kind)?, None)),
        },
    }
}

/// Whether the labels count from 0 or 1, as pandas and R label rows that have no names.
pub fn are_row_numbers(labels: &[String]) -> bool {
    (0..=1).any(|first: usize| labels.iter().zip(first..).all(|(it, row)| it.parse() == Ok(row)))
}

/// The first few names, quoted.
pub fn list(names: &[String]) -> String {
    const SHOWN: usize = 12;
    let shown = names.iter().take(SHOWN).map(|name| quote(name)).collect::<Vec<_>>().join(", ");
    if names.len() > SHOWN { format!("{shown} and {} more", names.len() - SHOWN) } else { shown }
}

/// The name that `wanted` is most likely a slip for.
fn closest<'a>(names: &'a [String], wanted: &str) -> Option<&'a String> {
    let wanted = fold(wanted);
    let length = wanted.chars().count();
    let allowed = length.div_ceil(3).min(length.saturating_sub(1));
    let distance = |name: &String| {
        let name = fold(name);
        if wanted.len() > 2 && name.starts_with(&wanted) {
            allowed
        } else if name.len() > 4 * wanted.len() {
            usize::MAX
        } else {
            strsim::osa_distance(&name, &wanted)
        }
    };
    names.iter().min_by_key(|name| distance(name)).filter(|name| distance(name) <= allowed)
}
