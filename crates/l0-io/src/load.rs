//! Hands a file to the reader for its format.

use l0_core::notice::Notice;

use crate::binary::{Array, Dense, Raster, archive, envi, mat, npy, parquet, segy, wav, xlsx};
use crate::error::{Result, fail};
use crate::format::{Format, Stored};
use crate::grid::{Grid, Request};
use crate::guard::guarded;
use crate::missing::Codes;
use crate::{Source, limits, text};

/// What a file holds, before it is put to a use.
pub enum Contents {
    /// Numbers only, from a binary file.
    Array(Array),
    /// Cells of any kind, from text or a spreadsheet.
    Grid(Grid),
}

impl Contents {
    /// The contents as cells.
    pub fn grid(&mut self) -> Result<&mut Grid> {
        match self {
            Self::Grid(grid) => Ok(grid),
            Self::Array(Array::Cube(raster)) => Err(Dense::no_matrix(&raster.axes)),
            Self::Array(Array::Matrix(columns)) => {
                *self = Self::Grid(Grid::from_array(columns.take()));
                self.grid()
            }
        }
    }

    /// Moves a cube out, and leaves anything else.
    pub fn take_cube(&mut self) -> Option<Raster> {
        match std::mem::replace(self, Self::Grid(Grid::default())) {
            Self::Array(Array::Cube(raster)) => return Some(raster),
            other => *self = other,
        }
        None
    }
}

/// Reads the source. Also returns the part of its name, if any, that is left to pick a column.
pub fn load<'a>(
    source: &'a Source,
    request: Request<'a>,
    notes: &mut Vec<Notice>,
) -> Result<(Contents, Option<&'a str>)> {
    if let Some(columns) = source.columns() {
        return Ok((Contents::Grid(Grid::from_cells(columns, request)?), None));
    }
    let (mut input, name) = (source.open()?, source.name());
    let mut format = Format::of(&input.head, source.path())?;
    if matches!(format, Format::Gzip) {
        input = input.unpacked()?;
        format = Format::of(&input.head, None)?;
    }
    let (array, column) = match format {
        Format::Gzip => fail!("the file is compressed with gzip twice; unpack it once"),
        Format::Text => {
            return Ok((Contents::Grid(text::read(input, request.or_column(name))?), name));
        }
        Format::Envi { header, data } => (envi::read(&header, data, notes)?, name),
        Format::Stored(format) => {
            let (file, length) = input.into_stored()?;
            match format {
                Stored::Npy => (npy::read(file, length)?, name),
                Stored::Mat => mat::read(file, length, name)?,
                Stored::Wav => (Array::Matrix(wav::read(file, length, notes)?), name),
                Stored::Segy => (Array::Matrix(segy::read(file, length, notes)?), name),
                Stored::Parquet => {
                    let grid = guarded("Parquet file", || parquet::read(file, length, request))?;
                    return Ok((Contents::Grid(grid), name));
                }
                Stored::Zip => {
                    let archive = archive::Archive::open(file, length)?;
                    if archive.is_workbook() {
                        let (grid, column) = xlsx::read(archive, name, request)?;
                        return Ok((Contents::Grid(grid), column));
                    }
                    archive.read_array(name)?
                }
            }
        }
    };
    if matches!(&array, Array::Matrix(it) if it.imaginary.is_some() && !request.options.complex) {
        fail!("the array is complex, which only the matrix and the responses of solve may be");
    }
    Ok((Contents::Array(without_codes(array, &Codes::among(&request.options.missing))?), column))
}

fn without_codes(array: Array, codes: &Codes) -> Result<Array> {
    match array {
        Array::Matrix(mut columns) if !codes.is_empty() => {
            let (rows, cols) = (columns.matrix.rows(), columns.matrix.cols());
            let mut values = columns.matrix.into_column_major();
            codes.blank(&mut values);
            columns.matrix = limits::shaped(rows, cols, values)?;
            Ok(Array::Matrix(columns))
        }
        _ => Ok(array),
    }
}
