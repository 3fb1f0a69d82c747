//! Reading a checkpoint's bytes, and replacing them in one step.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use l0_core::replacement::Replacement;

/// The file's bytes, or `None` if there is no file. Of a file that does not start with `magic`
/// only the start is read, as it may be of any size.
pub(super) fn read(path: &Path, magic: &[u8]) -> io::Result<Option<Vec<u8>>> {
    match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        Err(error) => return Err(error),
        Ok(metadata) if !metadata.is_file() => return Err(io::Error::other("it is not a file")),
        Ok(_) => {}
    }
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    (&mut file).take(magic.len() as u64).read_to_end(&mut bytes)?;
    if bytes == magic {
        file.read_to_end(&mut bytes)?;
    }
    Ok(Some(bytes))
}

/// Whenever the process or the machine stops, `path` holds either its old bytes or `bytes`.
pub(super) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let (mut file, replacement) = Replacement::begin(path)?;
    file.write_all(bytes)?;
    replacement.finish(&file)
}
