//! Tells a column of times, wavelengths or frame numbers from the traces beside it.

use l0_core::notice::Notice;

use crate::binary::Array;
use crate::columns::Columns;
use crate::error::quote;
use crate::load::Contents;

/// Fewer values than this may rise throughout by chance.
const RISING_ROWS: usize = 12;
/// Values are evenly spaced if this share of their steps is within the second of the median one.
const EVEN: [f64; 2] = [0.8, 0.1];
/// A heading that holds one of these is an axis's.
const WORDS: [&str; 8] = ["time", "second", "minute", "wavel", "waven", "freq", "depth", "shift"];

/// How strongly some values claim to be the axis; `None` if they are a trace. They must only rise or
/// only fall, though they may have been rounded until some are equal. A trace can do so too, so they
/// must also be evenly spaced, be named like an axis, or rise and be what `leads` a table.
fn claim(values: &[f64], name: Option<&str>, leads: bool) -> Option<u8> {
    let known = || values.iter().filter(|value| !value.is_nan());
    let rises = known().is_sorted();
    (known().all(|it| it.is_finite()) && (rises || known().rev().is_sorted())).then_some(())?;
    let (steps, usual) = steps(values)?;
    let even = steps.iter().filter(|step| (*step - usual).abs() <= EVEN[1] * usual).count();
    let is_even = even as f64 >= EVEN[0] * (known().count() - 1) as f64;
    let name = name.unwrap_or_default().to_lowercase();
    let is_named = name == "t" || WORDS.iter().any(|word| name.contains(word));
    let is_count = usual == 1.0 && known().all(|it| it.fract() == 0.0);
    (is_even || is_named || leads && rises).then_some(2 * u8::from(is_named) + u8::from(!is_count))
}

/// The sizes of the steps that are not 0 and their median, if there are enough.
fn steps(values: &[f64]) -> Option<(Vec<f64>, f64)> {
    let steps = values.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let mut steps = Vec::from_iter(steps.filter(|&step| step > 0.0));
    steps.sort_by(f64::total_cmp);
    let usual = *steps.get(steps.len() / 2).filter(|_| steps.len() + 1 >= RISING_ROWS)?;
    Some((steps, usual))
}

/// The axis among the columns beside the one that is `picked`.
pub(super) fn beside(contents: &mut Contents, picked: &str) -> Option<(String, Vec<f64>)> {
    let mut found = Vec::new();
    match contents {
        Contents::Grid(grid) => {
            let own = grid.find(picked).ok()?;
            for col in (0..grid.columns.len()).filter(|&col| col != own) {
                let name = grid.header.is_some().then(|| grid.name(col));
                let values = Vec::from_iter(grid.columns[col].numbers());
                if let Some(claim) = claim(&values, name.as_deref(), col == 0) {
                    found.extend(grid.take_numbers(col).map(|values| (claim, name, values)));
                }
            }
        }
        Contents::Array(Array::Matrix(all)) if !all.is_upright => {
            let others = (0..all.matrix.cols()).filter(|col| picked != (col + 1).to_string());
            let columns = others.map(|col| all.matrix.column(col));
            found.extend(
                columns.filter_map(|it| Some((claim(it, None, false)?, None, it.to_vec()))),
            );
        }
        Contents::Array(_) => {}
    }
    let (_, name, values) = found.into_iter().rev().max_by_key(|it| it.0)?;
    Some((name.unwrap_or("time".into()), values))
}

/// Takes every axis out of `columns`, each of which was a `side` of the file, and keeps the best.
pub(super) fn split_off(
    columns: Columns,
    is_text: bool,
    side: &str,
    notes: &mut Vec<Notice>,
) -> Columns {
    let heading = |col: usize| columns.names.as_ref().map(|names| &names[col][..]);
    let claims = (0..columns.matrix.cols()).filter_map(|col| {
        Some((claim(columns.matrix.column(col), heading(col), is_text && col == 0)?, col))
    });
    let mut claims = Vec::from_iter(claims);
    claims.sort_by_key(|&(claim, col)| (u8::MAX - claim, col));
    claims.truncate(columns.matrix.cols() - 1);
    let Some(&(_, best)) = claims.first() else { return columns };
    let name = |col: usize| heading(col).map_or(format!("{side} {}", col + 1), quote);
    for name in claims.iter().map(|claim| name(claim.1)) {
        let note = detail!("axis", "took {name} for an axis, and not a trace");
        notes.push(note.about(&name, "axes were left out of the traces"));
    }
    let values = columns.matrix.column(best).to_vec();
    let known = Vec::from_iter(values.iter().filter(|it| !it.is_nan()));
    let mean = (known[known.len() - 1] - known[0]).abs() / (values.len() - 1) as f64;
    let usual = steps(&values).map_or(mean, |it| it.1.max(mean));
    if let Some([from, to]) = values.array_windows().find(|[a, b]| (b - a).abs() > 1.5 * usual) {
        let jump = format!("{} jumps from {from} to {to}", name(best));
        notes.push(warning!("jump", "{jump}, but samples count as evenly spaced"));
    }
    let axis = Some((heading(best).unwrap_or("time").to_owned(), values));
    Columns { axis, ..columns.retain(|col| claims.iter().all(|claim| claim.1 != col)) }
}
