//! Results that are printed as they come, under a progress bar.

use std::io::{self, IsTerminal};

use anyhow::Result;
use indicatif::ProgressBar;

use crate::console;

pub struct Printer {
    pub bar: ProgressBar,
    has_file: bool,
    is_open: bool,
}

impl Printer {
    /// A closed pipe ends the work only if there is no file to finish.
    pub fn new(bar: ProgressBar, has_file: bool) -> Self {
        Self { bar, has_file, is_open: true }
    }

    pub fn print(&mut self, line: String) -> Result<()> {
        let printed = match self.is_open {
            true if io::stdout().is_terminal() => self.bar.suspend(|| console::print(line)),
            true => console::print(line),
            false => Ok(()),
        };
        if self.has_file && printed.as_ref().is_err_and(console::is_closed_pipe) {
            self.is_open = false;
            return Ok(());
        }
        printed
    }
}
