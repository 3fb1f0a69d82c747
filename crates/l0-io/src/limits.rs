//! Limits on size. Each is checked before the memory that it guards is allocated.

use l0_core::Matrix;

use crate::error::{Fault, Result, fail};

/// Numbers in one matrix or table, indicators included: 8 GB of doubles.
pub const VALUES: usize = 1_000_000_000;
/// Bytes in a file: room for [`VALUES`] numbers written out in full.
pub const FILE_BYTES: u64 = 32 << 30;
/// Columns of a text file, each of which has its own buffer while it is read.
pub const COLUMNS: usize = 1_000_000;
/// Bytes in a line: room for [`COLUMNS`] numbers written out in full.
pub const LINE_BYTES: usize = 64 << 20;
/// Levels of a text column, each of which becomes a variable.
pub const LEVELS: usize = 1_000;
/// How many empty cells a file may span, besides a hundred for each that is filled.
pub const EMPTY_CELLS: usize = 5_000_000;
/// What a compressed array may always unpack to. Banded matrices shrink a thousandfold.
pub const UNPACKED_ARRAY_BYTES: u64 = 200 << 20;
/// What a workbook may always unpack to. Its XML is slower to read than an array.
pub const UNPACKED_WORKBOOK_BYTES: u64 = 32 << 20;
/// How many times its own size a larger archive may unpack to. Real data stays below 30.
const UNPACKING_RATIO: u64 = 100;

/// The number of entries in a matrix of this shape.
pub fn check_shape(rows: usize, cols: usize) -> Result<usize> {
    match rows.checked_mul(cols) {
        Some(count) if count <= VALUES => Ok(count),
        _ => fail!("{rows} × {cols} numbers are more than the limit of {VALUES}"),
    }
}

/// The most that an archive of this size may unpack to.
pub fn unpacking_room(packed: u64, allowance: u64) -> u64 {
    allowance.max(packed.saturating_mul(UNPACKING_RATIO)).min(FILE_BYTES)
}

/// Refuses an archive that unpacks to more than `allowance`, and to far more than its own size.
pub fn check_unpacked(packed: u64, unpacked: u64, allowance: u64) -> Result<()> {
    if unpacked > unpacking_room(packed, allowance) {
        fail!(
            "{packed} bytes would unpack to {unpacked}, past the limit of {} MiB or \
             {UNPACKING_RATIO} times the packed size; save the data uncompressed, as .npy or CSV",
            allowance >> 20
        );
    }
    Ok(())
}

/// An empty vector with room for a matrix of this shape.
pub fn allocate(rows: usize, cols: usize) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    if values.try_reserve_exact(check_shape(rows, cols)?).is_err() {
        fail!("there is not enough memory for {rows} × {cols} numbers");
    }
    Ok(values)
}

/// The matrix whose columns follow each other in `values`.
pub fn shaped(rows: usize, cols: usize, values: Vec<f64>) -> Result<Matrix> {
    Matrix::from_column_major(rows, cols, values).map_err(|error| Fault::new(error.to_string()))
}

/// An empty vector with room for this many bytes.
pub fn allocate_bytes(count: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if bytes.try_reserve_exact(usize::try_from(count).unwrap_or(usize::MAX)).is_err() {
        fail!("there is not enough memory for {count} bytes");
    }
    Ok(bytes)
}
