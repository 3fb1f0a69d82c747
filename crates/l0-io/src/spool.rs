//! Keeps bytes that come only in order, such as those of an archive, for reading in any order.

use std::env;
use std::io::{BufRead, BufReader, Read, Seek, Write};

use tempfile::SpooledTempFile;

use crate::error::{Fault, Result};

/// Any more go to a temporary file, which has no name and so cannot be left behind.
const MEMORY_BYTES: usize = 4 << 20;

/// All the bytes, and how many there are.
pub fn spool(bytes: impl Read) -> Result<(SpooledTempFile, u64)> {
    let mut bytes = BufReader::with_capacity(1 << 16, bytes);
    let (mut kept, mut length) = (SpooledTempFile::new(MEMORY_BYTES), 0);
    while let block @ [_, ..] = bytes.fill_buf()? {
        kept.write_all(block).map_err(|error| {
            let folder = env::temp_dir();
            Fault::new(format!("cannot be unpacked in {} ({error}); see TMPDIR", folder.display()))
        })?;
        let count = block.len();
        bytes.consume(count);
        length += count as u64;
    }
    kept.rewind()?;
    Ok((kept, length))
}
