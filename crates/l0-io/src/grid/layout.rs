//! Finds the header and the first row of data among titles, comments and blank rows.

use std::collections::HashSet;

use super::cell::{Cell, truth};
use super::column::normalise;
use super::profile::Profile;
use super::request::Request;
use super::row::Row;
use super::tiers;
use crate::charset::decode;
use crate::names::fold;

#[derive(Debug)]
pub struct Layout {
    /// The header's position in the sample, and a name for each cell of a row.
    pub header: Option<(usize, Vec<String>)>,
    /// The position of the first row of data.
    pub start: usize,
}

impl Layout {
    pub fn find(
        sample: &[Row],
        profile: &Profile,
        request: Request<'_>,
        delimiter: Option<u8>,
    ) -> Self {
        let wanted = request.column.map(fold);
        let names_wanted = |row: &Row| {
            let is_wanted = |cell: &[u8]| Some(fold(&decode(cell))) == wanted;
            wanted.is_some() && row.filled().any(is_wanted) && row.cells().any(is_text)
        };
        let is_text_row = |row: &Row| profile.is_text_row(row, request.options);
        let stated = request.options.header;

        let mut candidates: Vec<usize> = Vec::new();
        let mut start = sample.len();
        for (index, row) in sample.iter().enumerate() {
            // An empty line in a file of one column may have been saved as a missing value.
            let is_spacer = row.len() == 1
                && row.cell(0) == b"NA"
                && !profile.lacks_numbers()
                && sample.get(index + 1).is_some_and(is_text_row);
            if row.is_blank() || profile.is_comment(row) || is_spacer {
                continue;
            }
            let is_header = || {
                is_text_row(row)
                    || (candidates.is_empty() && profile.lacks_numbers() && !is_logical(row))
                    || (names_wanted(row)
                        && candidates.iter().all(|&at| !names_wanted(&sample[at])))
            };
            let has_header = candidates.iter().any(|&at| sample[at].used() >= profile.width);
            if stated != Some(false) && profile.fits_header(row) && is_header() {
                candidates.push(index);
            } else if request.list
                || !profile.is_title(row, request.options)
                || (has_header && row.has_number())
            {
                start = index;
                break;
            }
        }

        let best = candidates.iter().copied().max_by_key(|&index| {
            let row = &sample[index];
            // A blank row parts a title from the table more often than a header from its data.
            let adjoins_data = !sample[index..start].iter().any(Row::is_blank);
            let distinct = row.filled().collect::<HashSet<_>>().len();
            // Of equals, the upper is names above their units, unless a title could have its shape.
            let is_spaced = delimiter == Some(b' ') && profile.width > 2;
            let may_be_title = profile.width == 1 || is_spaced || names_wanted(row);
            let order = if may_be_title { start + index } else { start - index };
            (names_wanted(row), distinct, adjoins_data, order)
        });
        if let Some(index) = best {
            let is_data = |at: &usize| {
                let row = &sample[*at];
                !row.is_blank() && !profile.is_comment(row) && !profile.is_units_row(row)
            };
            let (tiers, mut names) = (tiers::find(sample, index), profile.align(&sample[index]));
            let below = tiers.end() + 1;
            tiers::complete(&mut names, &sample[tiers]);
            let start = (below..start).find(is_data).unwrap_or(start.max(below));
            return Self { header: Some((index, names)), start };
        }
        if stated == Some(false) {
            return Self { header: None, start };
        }
        if let Some(first) = sample.get(start)
            && (stated == Some(true) || profile.is_numbered_header(first, &sample[start + 1..]))
        {
            return Self { header: Some((start, profile.align(first))), start: start + 1 };
        }
        let above = sample[..start].iter().rposition(|row| !row.is_blank());
        let header = above.and_then(|index| {
            let row = &sample[index];
            // Names that do not line up with the data make its first row an error.
            let misfit = (names_wanted(row) && row.len() > 1 && !row.has_comment_mark())
                .then(|| row.cells().map(normalise).collect());
            Some((index, commented_names(row, profile.width).or(misfit)?))
        });
        Self { header, start }
    }
}

fn is_logical(row: &Row) -> bool {
    row.filled().all(|cell| truth(cell).is_some())
}

fn is_text(cell: &[u8]) -> bool {
    matches!(Cell::of(cell), Cell::Word | Cell::Empty)
}

/// The names in a header that looks like a comment: NumPy's `# a,b`, or `#,name`.
fn commented_names(row: &Row, width: usize) -> Option<Vec<String>> {
    if !row.has_comment_mark() || row.has_number() || row.cell(0).starts_with(b"`") {
        return None;
    }
    let mut names: Vec<String> = row.cells().take(row.used()).map(normalise).collect();
    match names[0].trim_start_matches('#').trim_start().to_owned() {
        bare if matches!(&bare[..], "" | "%") && names.len() == width + 1 => drop(names.remove(0)),
        bare if bare.is_empty() => {}
        bare => names[0] = bare,
    }
    (names.len() == width).then_some(names)
}
