//! Writing a file so that a failure leaves the old one whole.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use l0_core::replacement::Replacement;

use crate::Error;
use crate::error::Fault;

/// A file that takes the place of `path` only when it is [committed](OutputFile::commit).
///
/// Dropping it instead leaves `path` as it was. A device or pipe is written directly.
///
/// ```
/// use std::io::Write;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("x.txt");
/// let mut file = l0_io::OutputFile::create(&path)?;
/// writeln!(file, "1.5")?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert_eq!(std::fs::read_to_string(path)?, "1.5\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
    writer: BufWriter<File>,
    /// None for a device or pipe.
    replacement: Option<Replacement>,
}

impl OutputFile {
    /// Checks that `path` can be written, and leaves nothing behind. Call this before long work.
    ///
    /// # Errors
    /// As [`OutputFile::create`].
    pub fn check(path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        // Opening and closing a pipe would end its reader's input.
        if is_stream(path) { Ok(()) } else { Self::create(path).map(drop) }
    }

    /// Starts a file beside `path`.
    ///
    /// # Errors
    /// If `path` is a folder or read-only, or its folder is missing or cannot be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let (file, replacement) = open(path).map_err(|error| unwritable(path, error))?;
        Ok(Self { path: path.into(), writer: BufWriter::new(file), replacement })
    }

    /// Puts what was written in place, in one step.
    ///
    /// # Errors
    /// If the data cannot be stored. The old file is then unchanged.
    pub fn commit(mut self) -> Result<(), Error> {
        let finish = || {
            self.writer.flush()?;
            self.replacement.map_or(Ok(()), |it| it.finish(self.writer.get_ref()))
        };
        finish().map_err(|error| unwritable(&self.path, error))
    }

    /// Sends what was written to the disk, without putting it in place.
    pub(crate) fn store(&mut self) -> Result<(), Error> {
        let stored = self.writer.flush().and_then(|()| match self.replacement {
            Some(_) => self.writer.get_ref().sync_all(),
            None => Ok(()),
        });
        stored.map_err(|error| unwritable(&self.path, error))
    }

    pub(crate) fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<(), Error> {
        let moved = self.writer.seek(SeekFrom::Start(offset));
        moved.and_then(|_| self.writer.write_all(bytes)).map_err(|it| unwritable(&self.path, it))
    }

    fn name_file(&self, error: io::Error) -> io::Error {
        io::Error::new(error.kind(), unwritable(&self.path, error))
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| self.name_file(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| self.name_file(error))
    }
}

fn is_stream(path: &Path) -> bool {
    let is_descriptor = path == "/dev/stdout" || path == "/dev/stderr";
    is_descriptor || fs::metadata(path).is_ok_and(|it| !it.is_file() && !it.is_dir())
}

fn open(path: &Path) -> io::Result<(File, Option<Replacement>)> {
    if is_stream(path) {
        return Ok((OpenOptions::new().append(true).open(path)?, None));
    }
    Replacement::begin(path).map(|(file, replacement)| (file, Some(replacement)))
}

pub(crate) fn unwritable(path: &Path, error: io::Error) -> Error {
    Fault::new(format!("cannot be written: {}", Fault::from(error))).in_file(path.display())
}
