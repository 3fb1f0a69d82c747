//! Replacing a file in one step, for outputs and checkpoints.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// As many links as Linux follows.
const LINKS: usize = 40;

/// A new file beside an old one. Whenever the process or the machine stops, the path holds either
/// the old bytes or all of the new ones. Dropping it removes the new file.
#[derive(Debug)]
pub struct Replacement {
    temporary: TempPath,
    target: PathBuf,
}

impl Replacement {
    /// Creates the new file, with the permissions of the old one if there is one.
    ///
    /// # Errors
    /// If `path` is a folder or read-only, or its folder is missing or cannot be written.
    pub fn begin(path: &Path) -> io::Result<(File, Self)> {
        let ends_like_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        if path.is_dir() || ends_like_folder || path.file_name().is_none() {
            return Err(io::Error::other("it is a folder"));
        }
        let target = follow_links(path)?;
        let permissions = match fs::metadata(&target) {
            Ok(metadata) => Some(metadata.permissions()),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(io::Error::other("it is read-only"));
        }
        let mut builder = tempfile::Builder::new();
        let made = builder.prefix(".l0solve-").make_in(folder(&target), |it| File::create_new(it));
        let (file, temporary) = made?.into_parts();
        permissions.into_iter().try_for_each(|permissions| file.set_permissions(permissions))?;
        Ok((file, Self { temporary, target }))
    }

    /// Stores `file`, which is the one that [`Replacement::begin`] gave, and puts it in place.
    ///
    /// # Errors
    /// If the data or the folder cannot be stored.
    pub fn finish(self, file: &File) -> io::Result<()> {
        file.sync_all()?;
        self.temporary.persist(&self.target)?;
        // The new name is on the disk only once its folder is. Not every system can be asked to
        // store a folder: Windows cannot open one, and some network file systems refuse.
        use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
        match File::open(folder(&self.target)).and_then(|folder| folder.sync_all()) {
            Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
                Ok(())
            }
            stored => stored,
        }
    }
}

/// A link stays a link: what it points to is replaced, or created if it does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..=LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        path = folder(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("it is a link that leads back to itself"))
}

fn folder(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}
