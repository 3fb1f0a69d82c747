//! Tells a file's format from its first bytes.

use std::path::{Path, PathBuf};

use crate::binary::{archive, envi, mat, npy, parquet, segy, wav};
use crate::error::{Result, fail};
use crate::{gzip, text};

pub enum Format<'a> {
    Text,
    Gzip,
    Envi { header: PathBuf, data: Option<&'a Path> },
    Stored(Stored),
}

/// The formats whose readers move about in the file.
pub enum Stored {
    Npy,
    Mat,
    Zip,
    Wav,
    Segy,
    Parquet,
}

/// The signatures of formats that people try and that are not read, with what to do about each.
const UNSUPPORTED: [(&[u8], &str); 9] = [
    (b"\xfd7zXZ", "compressed with xz; unpack it, or pipe it in with the file name -"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it, or pipe it in with the file name -"),
    (b"\xd0\xcf\x11\xe0", "an old (.xls) or encrypted workbook; save it as a plain .xlsx or CSV"),
    (b"\x89HDF", "an HDF5 file; save the data as .npy, or from Octave with save -v7"),
    (b"# Created by Octave", "in Octave's text format; save it with save -v7"),
    (b"%PDF-", "a PDF document; save the data as CSV"),
    (b"%%MatrixMarket", "a Matrix Market file; save the dense matrix as .npy or CSV"),
    (b"\xff\xfe\0\0", "UTF-32 text; save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text; save it as UTF-8"),
];

impl<'a> Format<'a> {
    /// A file's name counts only for formats with no signature, and only if it is no text.
    pub fn of(head: &[u8], path: Option<&'a Path>) -> Result<Self> {
        let extension = path.and_then(Path::extension).unwrap_or_default();
        let is_named = |wanted: &str| extension.eq_ignore_ascii_case(wanted) && head.contains(&0);
        Ok(if head.starts_with(npy::MAGIC) {
            Self::Stored(Stored::Npy)
        } else if archive::MAGICS.iter().any(|magic| head.starts_with(magic)) {
            Self::Stored(Stored::Zip)
        } else if wav::has_header(head) {
            Self::Stored(Stored::Wav)
        } else if envi::is_header(head) {
            let Some(header) = path else {
                fail!("an ENVI header needs the data file beside it, so it must be given by name");
            };
            Self::Envi { header: header.into(), data: None }
        } else if let Some(header) = path.and_then(|path| envi_header(head, path)) {
            Self::Envi { header, data: path }
        } else if head.starts_with(gzip::MAGIC) {
            Self::Gzip
        } else if head.starts_with(parquet::MAGIC) {
            Self::Stored(Stored::Parquet)
        } else if let Some((_, advice)) = UNSUPPORTED.iter().find(|(it, _)| head.starts_with(it)) {
            fail!("the file is {advice}");
        } else if mat::has_header(head) || is_named("mat") {
            Self::Stored(Stored::Mat)
        } else if segy::has_header(head) || is_named("sgy") || is_named("segy") {
            Self::Stored(Stored::Segy)
        } else {
            Self::Text
        })
    }
}

/// The header of an ENVI data file. A table or a MAT-file may share its name with an image.
fn envi_header(head: &[u8], path: &Path) -> Option<PathBuf> {
    let header = envi::describes(path)?;
    let is_bare = text::is_binary(head) && !mat::has_header(head) && !segy::has_header(head);
    (is_bare || envi::files::has_data_extension(path)).then_some(header)
}
