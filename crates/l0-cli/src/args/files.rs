//! Options for files that can be read in more than one way.

use std::path::Path;

use clap::{Args, ValueEnum};
use l0_io::{Decimal, Options};

#[derive(Args)]
#[command(next_help_heading = "Reading files (needed only when a message asks)")]
pub struct FileArgs {
    /// What separates cells: comma, semicolon, tab, space, or one character
    #[arg(long, value_name = "CHAR", value_parser = delimiter)]
    delimiter: Option<u8>,
    /// The decimal mark of numbers such as 1,234
    #[arg(long, value_name = "point|comma", value_parser = decimal)]
    decimal: Option<Decimal>,
    /// The encoding of text, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Words that stand for a missing value, such as ? or -999
    #[arg(long, value_name = "A,B", value_delimiter = ',', allow_hyphen_values = true)]
    missing: Vec<String>,
    /// The first row names the columns: in the main file, the others, or all
    #[arg(long, value_name = "FILES", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "main", hide_possible_values = true)]
    header: Option<Files>,
    /// The first row is data: in the main file, the others, or all
    #[arg(long, value_name = "FILES", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "main", hide_possible_values = true, conflicts_with = "header")]
    no_header: Option<Files>,
    /// Pass over the first lines of the main file (the matrix, table or signal)
    #[arg(long, value_name = "N")]
    skip_rows: Option<usize>,
    /// Blank lines inside a signal or other vector are not missing values
    #[arg(long)]
    skip_blank_lines: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Files {
    Main,
    Others,
    All,
}

/// Why a file is read.
#[derive(Clone, Copy, PartialEq)]
pub enum FileRole {
    /// The table, signal or quadratic form.
    Main,
    /// These two may be complex.
    Matrix,
    Response,
    Other,
    /// A starting solution, which the new solution may replace.
    Start,
}

impl FileArgs {
    pub fn options(&self, role: FileRole) -> Options {
        let is_main = matches!(role, FileRole::Main | FileRole::Matrix);
        let applies = |files: Files| files == Files::All || (files == Files::Main) == is_main;
        let stated =
            |files: Option<Files>, has_header| files.is_some_and(applies).then_some(has_header);
        let mut options = Options::default();
        options.delimiter = self.delimiter;
        options.decimal = self.decimal;
        options.encoding = self.encoding.clone();
        options.missing = self.missing.clone();
        options.header = stated(self.header, true).or(stated(self.no_header, false));
        options.skip_rows = self.skip_rows.filter(|_| is_main).unwrap_or(0);
        options.skip_blank_lines = self.skip_blank_lines;
        options.complex = matches!(role, FileRole::Matrix | FileRole::Response | FileRole::Start);
        options
    }
}

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"comma" => Ok(b','),
        b"semicolon" => Ok(b';'),
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" | b"whitespace" => Ok(b' '),
        &[single] if !matches!(single, b'"' | b'\n' | b'\r') => Ok(single),
        _ => Err("it must be comma, semicolon, tab, space, or one ASCII character"),
    }
}

fn decimal(text: &str) -> Result<Decimal, &'static str> {
    match text {
        "point" | "dot" | "." => Ok(Decimal::Point),
        "comma" | "," => Ok(Decimal::Comma),
        _ => Err("it must be point or comma"),
    }
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}
