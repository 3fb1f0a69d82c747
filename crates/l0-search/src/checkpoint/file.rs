//! Reading a checkpoint's bytes, and replacing them in one step.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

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
    // A link stays a link: what it points to is replaced.
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().ok_or_else(|| io::Error::other("it is not a file"))?;
    let mut builder = tempfile::Builder::new();
    let mut temporary = builder.prefix(".l0solve-").make_in(folder, |it| File::create_new(it))?;
    if let Ok(old) = fs::metadata(&target) {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    temporary.as_file_mut().write_all(bytes)?;
    temporary.as_file().sync_all()?;
    temporary.persist(target)?;
    Ok(())
}
