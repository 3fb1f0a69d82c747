//! A list of labels, and columns by the names that a person typed.

use crate::error::{Result, fail};
use crate::grid::Grid;
use crate::names;

/// The words or numbers of one column or one row, which must be `count` after any header.
pub fn of(grid: &mut Grid, column: Option<&str>, count: usize) -> Result<Vec<String>> {
    let columns = match (column, grid.columns.len()) {
        (Some(name), _) => vec![grid.find(name)?],
        (None, all) if all == 1 || grid.rows == 1 => (0..all).collect(),
        (None, all) => fail!("one label a line is needed, not {all}; pick a column with FILE:NAME"),
    };
    let mut labels = Vec::new();
    for col in columns {
        let column = &grid.columns[col];
        let mut cells =
            Vec::from_iter(column.values.iter().map(|it| (!it.is_nan()).then(|| it.to_string())));
        if let Some(words) = &column.words {
            for &(row, word) in &words.cells {
                cells[row as usize] = Some(words.texts[word as usize].clone());
            }
        }
        for (row, cell) in cells.into_iter().enumerate() {
            let Some(label) = cell else { fail!("{} has no label", grid.place(row, col)) };
            labels.push(label);
        }
    }
    if column.is_none() && labels.iter().all(|label| label.contains([',', ';'])) {
        fail!("one label a line is needed, not several; pick a column with FILE:NAME");
    }
    if grid.header.is_none() && labels.len() == count + 1 && !labels[1..].contains(&labels[0]) {
        grid.notes.push(format!("{:?} is taken for a header", labels.remove(0)));
    }
    if labels.len() != count {
        fail!("{} labels were found, but the matrix has {count} columns", labels.len());
    }
    Ok(labels)
}

/// The columns that `wanted` lists, by name or by number from 1, with commas between them.
///
/// # Errors
/// A message, if a name is not among `names`.
pub fn find_columns(
    names: &[String],
    wanted: &[String],
) -> std::result::Result<Vec<usize>, String> {
    let mut found = Vec::new();
    for entry in wanted {
        let is_list = entry.contains(',') && names::matches(names, entry).is_empty();
        for name in entry.split(|it| is_list && it == ',').filter(|name| !name.trim().is_empty()) {
            // A text column stands for all of its indicators.
            let prefix = format!("{}=", name.trim());
            let levels =
                Vec::from_iter((0..names.len()).filter(|&col| names[col].starts_with(&prefix)));
            match names::find_column(names, name) {
                Ok(col) => found.push(col),
                Err(fault) if levels.is_empty() => return Err(fault.0),
                Err(_) => found.extend(levels),
            }
        }
    }
    Ok(found)
}
