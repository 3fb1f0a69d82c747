//! Reads a Parquet file a column at a time, into the same grid as text.

use std::io::{Read, SeekFrom};

use parquet::column::reader::get_column_reader;
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};

use super::cells::Cells;
use super::metadata::Metadata;
use super::pages::Pages;
use crate::binary::element::unsigned;
use crate::error::{Fault, Result, fail, quote};
use crate::grid::{Column, Grid, Request};
use crate::limits;
use crate::source::Seekable;

/// The signature, and the start of a page's header or of the footer.
pub const MAGIC: &[u8] = b"PAR1\x15";

pub fn read(mut file: Box<dyn Seekable>, length: u64, request: Request<'_>) -> Result<Grid> {
    let metadata = footer(&mut file, length)?;
    let schema = metadata.file_metadata().schema_descr();
    let counts = metadata.row_groups().iter().map(|group| group.num_rows() as usize);
    let rows = counts.fold(0, usize::saturating_add);
    let count = limits::check_shape(rows, schema.num_columns())?;
    limits::check_unpacked(length, 8 * count as u64, limits::UNPACKED_ARRAY_BYTES)?;
    if count == 0 {
        fail!("the table has no rows");
    } else if rows as i64 != metadata.file_metadata().num_rows() {
        fail!("the Parquet file is damaged: its groups do not add up to its number of rows");
    }

    let mut room = limits::unpacking_room(length, limits::UNPACKED_ARRAY_BYTES);
    let (mut names, mut columns, mut notes) = (Vec::new(), Vec::new(), Vec::new());
    let said = Metadata::of(metadata.file_metadata());
    for (index, description) in schema.columns().iter().enumerate() {
        let name = description.path().string();
        if description.max_rep_level() > 0 {
            let name = quote(schema.get_column_root(index).name());
            notes.push(
                detail!("lists", "left out {name}, whose cells are lists")
                    .about(name, "columns of lists were left out"),
            );
            continue;
        }
        let tick = said.durations.iter().find(|it| it.0 == name).map(|it| it.1);
        notes.extend(tick.map(|_| {
            detail!("days", "read the durations in {} as numbers of days", quote(&name))
                .about(quote(&name), "columns of durations were read as numbers of days")
        }));
        let mut cells = Cells::new((description, tick), rows, request, &mut room)?;
        let mut groups = metadata.row_groups().iter().filter(|group| group.num_rows() > 0);
        let read = groups.try_for_each(|group| {
            let (chunk, rows) = (group.column(index), group.num_rows() as usize);
            let start = chunk.dictionary_page_offset().filter(|&start| start > 0);
            let start = start.unwrap_or(chunk.data_page_offset()) as u64;
            let bytes = read_range(&mut file, length, start, chunk.compressed_size() as u64)?;
            Pages::new(bytes, chunk, rows, length)
                .and_then(|it| {
                    cells.read(get_column_reader(description.clone(), Box::new(it)), rows)
                })
                .map_err(|error| Fault::new(cause(error)))
        });
        // pandas stores an index that has no name last. In text it comes first.
        let is_unnamed = name == "__index_level_0__";
        let is_index = is_unnamed || name == "__null_dask_index__" || said.index.contains(&name);
        let column = match read {
            Ok(()) => Column { is_index, ..cells.column },
            Err(fault) if is_index => fail!("column {}: {fault}", quote(&name)),
            Err(fault) => {
                notes.push(detail!("unread", "could not read column {}: {fault}", quote(&name)));
                Column { unreadable: Some(fault), ..Column::of_numbers(vec![f64::NAN; rows]) }
            }
        };
        let place = if is_unnamed { 0 } else { names.len() };
        names.insert(place, if is_unnamed { String::new() } else { name });
        columns.insert(place, column);
    }
    if columns.is_empty() {
        fail!("every column holds lists; save one number to a cell");
    }
    let mut grid = Grid::from_columns(names, columns, notes, request);
    grid.numbering = said.range;
    Ok(grid)
}

/// A file ends in its footer, the footer's size, and the signature again.
fn footer(file: &mut Box<dyn Seekable>, length: u64) -> Result<ParquetMetaData> {
    let end = read_range(file, length, length.saturating_sub(8), 8)?;
    if !end.ends_with(b"PAR1") {
        fail!("the Parquet file is cut short, or encrypted");
    }
    let size = unsigned(&end[..4], false);
    let bytes = read_range(file, length, (length - 8).saturating_sub(size), size)?;
    ParquetMetaDataReader::decode_metadata(&bytes).map_err(|error| Fault::new(cause(error)))
}

fn read_range(file: &mut Box<dyn Seekable>, length: u64, start: u64, size: u64) -> Result<Vec<u8>> {
    if start > length || size > length - start {
        fail!("the Parquet file is damaged or cut short: a part of it lies past its end");
    }
    let mut bytes = limits::allocate_bytes(size)?;
    file.seek(SeekFrom::Start(start))?;
    file.take(size).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn cause(error: ParquetError) -> String {
    match error {
        ParquetError::NYI(cause) => cause,
        error => format!("the Parquet file is damaged ({error})"),
    }
}
