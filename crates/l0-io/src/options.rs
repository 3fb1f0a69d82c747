//! Settings for files that can be read in more than one way.

/// The mark between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// How to read text files and spreadsheets. By default everything is worked out from the file.
///
/// Each field is the command-line option of the same name, which is how errors refer to it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The ASCII character between cells. A space stands for any run of spaces and tabs. Files
    /// whose first lines lack the character are not affected.
    pub delimiter: Option<u8>,
    /// The decimal mark of numbers such as `1,234`, which do not show it themselves.
    pub decimal: Option<Decimal>,
    /// The name of the encoding, such as `windows-1251`, of text with no byte-order mark.
    /// Default: UTF-8 if the text is valid as such, and otherwise a guess, with a note.
    pub encoding: Option<String>,
    /// Whether the first row names the columns.
    pub header: Option<bool>,
    /// The number of lines to pass over at the top of the file.
    pub skip_rows: usize,
    /// Words that stand for a missing value, besides `NA`, `NaN`, `#N/A` and the like. One that is
    /// a number stands for that number in every format.
    pub missing: Vec<String>,
    /// Whether blank lines inside a signal are passed over. By default they are missing samples,
    /// since that is how a spreadsheet saves one.
    pub skip_blank_lines: bool,
    /// Whether a matrix or response may be complex. The caller must then heed
    /// [`Columns::imaginary`](crate::Columns::imaginary). It has no flag.
    pub complex: bool,
}
