//! A list of labels, and columns by the names that a person typed.

use std::collections::BTreeSet;

use crate::column_index::ColumnIndex;
use crate::error::{Result, fail};
use crate::grid::{Grid, near_twins};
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
    let mut lists = Vec::from_iter((0..grid.columns.len()).map(|col| grid.spelled(col)));
    let matched = |names: &[String]| index.find(names).map_or(0, |it| it.iter().flatten().count());
    let row = |row: usize| Vec::from_iter(lists.iter().map(|cells| cells[row].clone()));
    let picked = column.map(|name| grid.find(name)).transpose()?;
    let mut names = None;
    let is_across = picked.is_none() && lists.len() > 1 && grid.rows <= 2;
    let is_across = is_across && (grid.rows == 1 || matched(&row(0)) > 1);
    if is_across {
        names = if grid.rows == 2 { Some(row(0)) } else { grid.header.clone() };
        lists = vec![row(grid.rows - 1)];
    } else if let [lines] = &lists[..] {
        // Spaces, or other lines among them, keep the reader from splitting names from labels.
        let pairs = lines.iter().filter_map(|it| it.split_once([',', ';']).or(it.split_once(' ')));
        let (firsts, rests): (Vec<_>, _) =
            pairs.map(|it| (it.0.trim().into(), it.1.trim().into())).unzip();
        if 2 * matched(&firsts) > index.needed().max(2)
            && firsts.len() >= index.needed()
            && matched(lines) == 0
        {
            (names, lists) = (Some(firsts), vec![rests]);
        }
    }
    let others = (0..lists.len()).filter(|&col| lists.len() > 1 && Some(col) != picked);
    let of_names = others
        .filter(|&col| matched(&lists[col]) > 0)
        .max_by_key(|&col| (matched(&lists[col]), col == 0));
    let col = match (picked, lists.len(), of_names) {
        (Some(col), ..) => col,
        (_, 1, _) => 0,
        (_, 2, Some(col)) => 1 - col,
        (_, all, _) => fail!("one label a line is needed, not {all}; pick a column with FILE:NAME"),
    };
    let (mut names, mut labels) =
        (names.or(of_names.map(|col| lists[col].clone())), lists.swap_remove(col));
    // Whatever stands above the first name is a title or a header.
    let first = names
        .as_ref()
        .and_then(|names| names.iter().position(|it| matched(std::slice::from_ref(it)) > 0));
    let above = first.unwrap_or(0).min(labels.len().saturating_sub(index.needed().max(1)));
    names.iter_mut().chain([&mut labels]).for_each(|list| drop(list.drain(..above)));
    if let Some(at) = labels.iter().position(String::is_empty).map(|at| at + above) {
        fail!(
            "{} has no label",
            if is_across { grid.place(grid.rows - 1, at) } else { grid.place(at, col) }
        );
    }
    let is_extra = first.is_none()
        && (labels.len() == index.count + 1 || HEADERS.contains(&&names::fold(&labels[0])[..]));
    if grid.header.is_none() && is_extra && !labels[1..].contains(&labels[0]) {
        grid.notes.push(detail!("header", "{:?} is taken for a header", labels.remove(0)));
        names.iter_mut().for_each(|names| _ = names.remove(0));
    }
    grid.notes.extend(near_twins(&Vec::from_iter(BTreeSet::from_iter(labels.clone())), "the list"));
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
