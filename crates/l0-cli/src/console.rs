//! Results go to standard output; notes and errors go to standard error.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{Context, Result};

/// Writes to standard output, with an error where `print!` would panic.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()).context("standard output")
}

/// Writes a line such as `note: …` to standard error, if that can be done.
pub fn say(kind: &str, message: impl Display) {
    let line = format!("{kind}: {}\n", plain(&message.to_string()));
    let _ = io::stderr().write_all(line.as_bytes());
}

/// Whether the reader of standard output has gone, as `head` does.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|it| it.kind() == io::ErrorKind::BrokenPipe)
}

/// Text from a file, with nothing in it that a terminal would obey.
pub fn plain(text: &str) -> String {
    let is_command = |it: char| {
        it.is_control() || matches!(it, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(['\t', '\n', '\r'], " ").replace(is_command, "\u{fffd}")
}
