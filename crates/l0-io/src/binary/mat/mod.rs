//! MATLAB's MAT-files: level 5 (`save -v6` and `-v7`), and HDF5 (`-v7.3`).

mod class;
mod hdf5;
mod level5;
mod slabs;

use std::io::Read;

use super::dense::Array;
use crate::error::{Result, fail};
use crate::guard::guarded;
use crate::source::Seekable;
use level5::{HEADER_BYTES, Order};

pub fn has_header(head: &[u8]) -> bool {
    matches!(head.get(124..HEADER_BYTES), Some([0, 1 | 2, b'I', b'M'] | [1 | 2, 0, b'M', b'I']))
}

/// Reads the variable that `wanted` names. Also returns the column, if it names one.
pub fn read(
    mut file: Box<dyn Seekable>,
    length: u64,
    wanted: Option<&str>,
) -> Result<(Array, Option<&str>)> {
    let mut header = Vec::new();
    file.by_ref().take(HEADER_BYTES as u64).read_to_end(&mut header)?;
    match header.get(124..) {
        Some([0, 1, b'I', b'M']) => level5::read(file, length, Order::Little, wanted),
        Some([1, 0, b'M', b'I']) => level5::read(file, length, Order::Big, wanted),
        _ if has_header(&header) => guarded("MAT-file", || hdf5::read(file, length, wanted)),
        _ => fail!(
            "this MAT-file is damaged or of version 4, which is not supported; in MATLAB, save it \
             again with save('data.mat', '-v7')"
        ),
    }
}
