//! Picks a workbook's sheet, and finds out what must be known before its rows are read.

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::cells::{Next, Survey, damaged, next_filled};
use super::merges::Merges;
use super::rows::{CELL_BYTES, Sheet};
use crate::binary::archive::Archive;
use crate::error::{Result, quote};
use crate::grid::{self, Grid, Request};
use crate::names;

/// A sheet with no number in fewer cells than this is taken for notes.
const NOTE_CELLS: usize = 1000;
/// A workbook with none of these needs no extra pass: merged cells, the end of a formula, and the
/// two ways in which a program that calculates nothing asks Excel to.
const MARKS: [&str; 4] = ["mergeCell", "</f>", "fullCalcOnLoad=\"1\"", "calcOnSave=\"0\""];

/// Reads the sheet that `wanted` names. Also returns the column, if it names one.
pub fn read<'a>(
    archive: Archive,
    wanted: Option<&'a str>,
    request: Request<'a>,
) -> Result<(Grid, Option<&'a str>)> {
    let (file, [has_merges, has_formulas, is_stale, is_manual]) =
        archive.into_checked_file(MARKS)?;
    let mut workbook = Xlsx::new(file).map_err(damaged)?;
    let (mut sheets, mut with_data) = (Vec::new(), Vec::new());
    for sheet in workbook.sheets_metadata().to_vec() {
        let is_named =
            wanted.is_some_and(|it| names::fold(it).starts_with(&names::fold(&sheet.name)));
        if sheet.typ == SheetType::WorkSheet && (sheet.visible == SheetVisible::Visible || is_named)
        {
            let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
            if let Some(has_data) = has_data(|| cells.next_cell_with_formula_metadata())? {
                with_data.extend(has_data.then_some(sheets.len()));
                sheets.push(sheet.name);
            }
        }
    }
    let (index, column) = match names::pick(&sheets, wanted, "sheet") {
        Err(_) if sheets.len() == 1 && request.column.is_none() => (0, wanted),
        Err(_) if with_data.len() == 1 && wanted.is_none() => (with_data[0], None),
        picked => picked?,
    };
    let name = &sheets[index];
    let ranges = has_merges.then(|| workbook.merge_cells_by_sheet_name(name));
    let ranges = ranges.transpose().map_err(damaged)?.unwrap_or_default();
    let doubts_zeros = has_formulas && (is_stale || is_manual);
    let mut survey = Survey::default();
    if doubts_zeros || !ranges.is_empty() {
        let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        survey = Survey::new(|| cells.next_cell_with_formula_metadata())?;
        survey.has_only_zeros.retain(|_| doubts_zeros);
    }
    let merges = Merges::new(&ranges, std::mem::take(&mut survey.is_used));
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut rows = Sheet::new(
        || cells.next_cell_with_formula_metadata(),
        survey,
        merges,
        request.options.skip_rows,
    );
    let mut grid = Grid::read(&mut rows, request.or_column(column))?;
    if let Some((line, col)) = rows.first_time {
        let col = col + 1;
        grid.notes
            .push(detail!("times", "read times as numbers of days, from row {line}, column {col}"));
    }
    if wanted.is_none() && sheets.len() > 1 {
        let sheet = quote(&sheets[index]);
        grid.notes.insert(0, detail!("sheet", "read sheet {sheet}, the only one with numbers"));
    }
    Ok((grid, column))
}

/// Whether a sheet holds more than a few words, or `None` if it is empty.
fn has_data<'a>(mut next: impl FnMut() -> Next<'a>) -> Result<Option<bool>> {
    let is_number = |text: &str| {
        text.len() < CELL_BYTES && matches!(grid::Cell::of(text.as_bytes()), grid::Cell::Number(..))
    };
    for count in 0..NOTE_CELLS {
        match next_filled(&mut next)?.as_ref().map(|cell| &cell.value) {
            None => return Ok((count > 0).then_some(false)),
            Some(DataRef::String(text)) if !is_number(text) => {}
            Some(DataRef::SharedString(text)) if !is_number(text) => {}
            Some(_) => break,
        }
    }
    Ok(Some(true))
}
