//! Where data comes from: `FILE`, `FILE:NAME`, standard input or memory.

use std::fmt;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Result, fail};
use crate::gzip::Unpacker;
use crate::limits;

/// Enough to tell any format by. SEG-Y needs the most.
const HEAD_BYTES: u64 = 4096;

/// A file, and optionally the name of one variable, array, sheet or column in it.
#[derive(Clone, Debug)]
pub struct Source {
    origin: Origin,
    name: Option<String>,
}

#[derive(Clone, Debug)]
enum Origin {
    File(PathBuf),
    StandardInput,
    Memory { label: String, bytes: Arc<[u8]> },
    Columns { label: String, columns: Arc<[(String, Cells)]> },
}

/// One column of a table that a program holds.
#[derive(Debug)]
pub enum Cells {
    /// NaN where one is missing.
    Numbers(Vec<f64>),
    /// The different texts, and the place among them of each row that has one. Text that spells a
    /// number is that number.
    Text(Vec<String>, Vec<Option<usize>>),
}

impl Source {
    /// Interprets a command-line argument: a path, `PATH:NAME`, or `-` for standard input.
    ///
    /// The longest part before a colon that exists is the path, so both may hold colons.
    pub fn new(argument: impl AsRef<Path>) -> Self {
        let argument = argument.as_ref();
        if let Some(text) = argument.to_str().filter(|_| !argument.exists()) {
            for (colon, _) in text.rmatch_indices(':') {
                let path = Path::new(&text[..colon]);
                if path == "-" || path.exists() {
                    return Self::whole(path).pick(&text[colon + 1..]);
                }
            }
        }
        Self::whole(argument)
    }

    /// A file's contents, which messages call `label`.
    pub fn from_bytes(label: impl Into<String>, bytes: impl AsRef<[u8]>) -> Self {
        let origin = Origin::Memory { label: label.into(), bytes: bytes.as_ref().into() };
        Self { origin, name: None }
    }

    /// Named columns of one length, which messages call `label`.
    #[doc(hidden)]
    pub fn from_columns(label: impl Into<String>, columns: Vec<(String, Cells)>) -> Self {
        Self {
            origin: Origin::Columns { label: label.into(), columns: columns.into() },
            name: None,
        }
    }

    /// Picks one variable, array, sheet or column; or `SHEET:COLUMN`.
    #[must_use]
    pub fn pick(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// The file's path, unless this is standard input or memory.
    pub fn path(&self) -> Option<&Path> {
        match &self.origin {
            Origin::File(path) => Some(path),
            _ => None,
        }
    }

    /// Whether this is standard input, which can be read only once.
    pub fn is_standard_input(&self) -> bool {
        matches!(self.origin, Origin::StandardInput)
    }

    fn whole(path: &Path) -> Self {
        let origin = if path == "-" { Origin::StandardInput } else { Origin::File(path.into()) };
        Self { origin, name: None }
    }

    pub(crate) fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    pub(crate) fn columns(&self) -> Option<&[(String, Cells)]> {
        match &self.origin {
            Origin::Columns { columns, .. } => Some(columns),
            _ => None,
        }
    }

    pub(crate) fn open(&self) -> Result<Input> {
        match &self.origin {
            Origin::File(path) => Input::open(path),
            Origin::StandardInput => Input::new(Body::Stream(Box::new(io::stdin()))),
            Origin::Columns { .. } => fail!("a table in memory has no bytes to read"),
            Origin::Memory { bytes, .. } => {
                let length = bytes.len() as u64;
                Input::new(Body::Stored(Box::new(Cursor::new(bytes.clone())), length))
            }
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.origin {
            Origin::File(path) => path.display().fmt(formatter)?,
            Origin::StandardInput => formatter.write_str("standard input")?,
            Origin::Memory { label, .. } | Origin::Columns { label, .. } => {
                formatter.write_str(label)?
            }
        }
        self.name.iter().try_for_each(|name| write!(formatter, ":{name}"))
    }
}

pub(crate) trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

enum Body {
    Stored(Box<dyn Seekable>, u64),
    Stream(Box<dyn Read>),
}

/// An open source, whose first bytes have been read to tell its format.
pub(crate) struct Input {
    pub head: Vec<u8>,
    rest: Body,
}

impl Input {
    pub fn open(path: &Path) -> Result<Self> {
        if path.is_dir() {
            fail!("this is a folder, not a file");
        }
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        if metadata.len() > limits::FILE_BYTES {
            fail!("the file is larger than the limit of {} GiB", limits::FILE_BYTES >> 30);
        }
        Self::new(if metadata.is_file() {
            Body::Stored(Box::new(file), metadata.len())
        } else {
            Body::Stream(Box::new(file))
        })
    }

    fn new(mut rest: Body) -> Result<Self> {
        let mut head = Vec::new();
        let reader: &mut dyn Read = match &mut rest {
            Body::Stored(reader, _) => reader,
            Body::Stream(reader) => reader,
        };
        reader.take(HEAD_BYTES).read_to_end(&mut head)?;
        Ok(Self { head, rest })
    }

    /// What this input, which is compressed with gzip, unpacks to.
    pub fn unpacked(self) -> Result<Self> {
        Self::new(Body::Stream(Box::new(Unpacker::new(self.into_stream()))))
    }

    /// All the bytes, in order.
    pub fn into_stream(self) -> Box<dyn Read> {
        match self.rest {
            Body::Stored(reader, _) => Box::new(Cursor::new(self.head).chain(reader)),
            Body::Stream(reader) => Box::new(Cursor::new(self.head).chain(reader)),
        }
    }

    /// All the bytes, and how many there are. A pipe is first read into memory.
    pub fn into_stored(mut self) -> Result<(Box<dyn Seekable>, u64)> {
        match self.rest {
            Body::Stored(mut reader, length) => {
                reader.rewind()?;
                Ok((reader, length))
            }
            Body::Stream(reader) => {
                reader.take(limits::FILE_BYTES).read_to_end(&mut self.head)?;
                let length = self.head.len() as u64;
                Ok((Box::new(Cursor::new(self.head)), length))
            }
        }
    }
}
