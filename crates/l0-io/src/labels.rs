//! A list of labels, and columns by the names that a person typed.

use crate::column_index::ColumnIndex;
use crate::error::{Result, fail};
use crate::grid::Grid;
use crate::names;

/// A first label that is one of these, and is not repeated, is a header.
const HEADERS: [&str; 7] = ["group", "groups", "class", "classes", "label", "labels", "category"];

/// The label of each column of the matrix, from one column or one row. An excluded column may have
/// none. If another column of the file holds the matrix's names, these give the order.
pub fn of(
    grid: &mut Grid,
    column: Option<&str>,
    index: &ColumnIndex,
) -> Result<Vec<Option<String>>> {
    let columns = match (column, grid.columns.len()) {
        (Some(name), _) => vec![grid.find(name)?],
        (None, all) if all == 1 || grid.rows == 1 => (0..all).collect(),
        (None, all) => fail!("one label a line is needed, not {all}; pick a column with FILE:NAME"),
    };
    let mut labels = Vec::new();
    for &col in &columns {
        for (row, label) in grid.spelled(col).into_iter().enumerate() {
            if label.is_empty() {
                fail!("{} has no label", grid.place(row, col));
            }
            labels.push(label);
        }
    }
    if column.is_none() && labels.iter().all(|label| label.contains([',', ';'])) {
        fail!("one label a line is needed, not several; pick a column with FILE:NAME");
    }
    let others = (0..grid.columns.len()).filter(|col| column.is_some() && *col != columns[0]);
    let matched = |names: &Vec<String>| index.find(names).map(|it| it.iter().flatten().count());
    let mut names =
        others.map(|col| grid.spelled(col)).filter(|it| matched(it).is_some()).max_by_key(matched);

    let is_extra =
        labels.len() == index.count + 1 || HEADERS.contains(&&names::fold(&labels[0])[..]);
    if grid.header.is_none() && is_extra && !labels[1..].contains(&labels[0]) {
        grid.notes.push(detail!("header", "{:?} is taken for a header", labels.remove(0)));
        names.iter_mut().for_each(|names| _ = names.remove(0));
    }
    let places = index.arrange((labels.len(), "label"), names.as_deref(), &mut grid.notes)?;
    Ok(places.iter().map(|at| at.map(|at| labels[at].clone())).collect())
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
                Err(fault) if levels.is_empty() => return Err(fault.to_string()),
                Err(_) => found.extend(levels),
            }
        }
    }
    Ok(found)
}
