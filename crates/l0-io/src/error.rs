//! Why a file cannot be read or written.

use std::{fmt, io};

use l0_core::notice::{Spelling, spell};

/// A file that cannot be used. The message names the file, the place in it and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.spelled(flag))]
pub struct Error {
    file: String,
    fault: Fault,
}

impl Error {
    /// The message, with its options as a front end spells them.
    #[doc(hidden)]
    pub fn spelled(&self, spelling: Spelling) -> String {
        format!("{}: {}{}", self.file, self.fault.cause, spell(&self.fault.advice, spelling))
    }
}

/// The command's [`Spelling`].
pub fn flag(name: &str, value: Option<&str>) -> String {
    let name = name.replace('_', "-");
    match value {
        None | Some("" | "true") => format!("--{name}"),
        Some(value) if value.parse::<f64>().is_ok() => format!("--{name}={value}"),
        Some(value) => format!("--{name} {value}"),
    }
}

/// The cause of an [`Error`], before the file's name is added.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}{}", spell(advice, flag))]
pub(crate) struct Fault {
    cause: String,
    advice: String,
}

pub(crate) type Result<T, E = Fault> = std::result::Result<T, E>;

impl Fault {
    pub fn new(cause: String) -> Self {
        Self { cause, advice: String::new() }
    }

    /// Adds advice for [`spell`]. A fault that a data frame can have names its options only so.
    pub fn advise(self, advice: &str) -> Self {
        let joint = if advice.is_empty() { "" } else { "; " };
        Self { advice: self.advice + joint + advice, ..self }
    }

    pub fn in_file(self, file: impl fmt::Display) -> Error {
        Error { file: file.to_string(), fault: self }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::new(match error.kind() {
            io::ErrorKind::NotFound => "no such file or folder".into(),
            io::ErrorKind::UnexpectedEof => "the file is cut short".into(),
            _ => error.to_string(),
        })
    }
}

/// Returns a [`Fault`] with a formatted message, and any advice after a semicolon.
macro_rules! fail {
    ($text:literal $(, $value:expr)* $(,)? $(; $advice:expr)?) => {
        return Err($crate::error::Fault::new(format!($text $(, $value)*))$(.advise($advice))?)
    };
}
pub(crate) use fail;

/// A file's text made fit for a message: short, quoted, and with control characters escaped.
pub(crate) fn quote(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// `1 row`, `2 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
