//! The ways in which a file can be read.

use l0_core::notice::Notice;

use crate::column_index::ColumnIndex;
use crate::columns::Columns;
use crate::cube::Cube;
use crate::error::{Error, Result, fail};
use crate::grid::Request;
use crate::load::{Contents, load};
use crate::missing::Codes;
use crate::numbers::blanks::Blanks;
use crate::numbers::{Accept, RowIndex, Traces};
use crate::suspects::{code_note, table_notes};
use crate::table::{self, Encoding, NewRows, Roles, Table};
use crate::{Options, Source, labels};

/// What [`Reader::responses_for`] finds in a file.
#[derive(Debug)]
pub enum Responses {
    /// One response a column.
    Columns(Columns),
    /// One response a pixel.
    Cube(Cube),
}

/// Reads files, and keeps a note of whatever it leaves out or assumes.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    options: Options,
    notes: Vec<Notice>,
}

impl Reader {
    /// A reader that works everything out from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// A reader for files that need settings.
    pub fn with_options(options: Options) -> Self {
        Self { options, notes: Vec::new() }
    }

    /// The notes since the last call, each of which starts with its file's name.
    pub fn take_notes(&mut self) -> Vec<String> {
        self.take_notices().iter().map(|it| it.spelled(crate::flag)).collect()
    }

    /// The same, as data.
    #[doc(hidden)]
    pub fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notes)
    }

    /// Reads a matrix. Row labels are left out, and other text columns become indicators.
    ///
    /// # Errors
    /// If the file cannot be read, is ragged, or has a missing or infinite value or a stray word.
    pub fn matrix(&mut self, source: &Source) -> Result<Columns, Error> {
        self.read_matrix(source, Accept::Finite)
    }

    /// Like [`Reader::matrix`], but a missing value stays in place as NaN, and the rows keep their
    /// [labels](Columns::row_labels).
    ///
    /// # Errors
    /// As [`Reader::matrix`], but not for a missing value.
    pub fn matrix_with_gaps(&mut self, source: &Source) -> Result<Columns, Error> {
        self.read_matrix(source, Accept::Gaps)
    }

    /// Reads finite numbers that were saved as one column or one row.
    ///
    /// # Errors
    /// As [`Reader::matrix`]; also if there are several columns, or a blank line among the
    /// numbers.
    pub fn vector(&mut self, source: &Source) -> Result<Vec<f64>, Error> {
        self.read_vector(source, Accept::Finite, |read, _| read.into_vector())
    }

    /// Like [`Reader::vector`], but the numbers may be infinite.
    ///
    /// # Errors
    /// As [`Reader::vector`].
    pub fn bounds(&mut self, source: &Source) -> Result<Vec<f64>, Error> {
        self.read_vector(source, Accept::Infinities, |read, _| read.into_vector())
    }

    /// Like [`Reader::vector`], for a kernel that a recording must have at this sample `rate`.
    #[doc(hidden)]
    pub fn kernel(&mut self, source: &Source, rate: Option<f64>) -> Result<Vec<f64>, Error> {
        self.read_vector(source, Accept::Finite, |read, _| match read.sample_rate.zip(rate) {
            Some((own, rate)) if (own - rate).abs() > 1e-3 * rate => fail!(
                "the kernel has {own} samples a second, but the signal has {rate}; resample one"
            ),
            _ => read.into_vector(),
        })
    }

    /// Reads a number for each column of a matrix. They may be infinite if they `are_limits`.
    #[doc(hidden)]
    pub fn values_for(
        &mut self,
        source: &Source,
        index: &ColumnIndex,
        are_limits: bool,
    ) -> Result<Vec<f64>, Error> {
        let accept = if are_limits { Accept::Infinities } else { Accept::Finite };
        self.read_vector(source, accept, |read, notes| read.into_values(index, notes))
    }

    /// Reads a label for each column of a matrix, saved as one column or one row.
    #[doc(hidden)]
    pub fn labels_for(
        &mut self,
        source: &Source,
        index: &ColumnIndex,
    ) -> Result<Vec<Option<String>>, Error> {
        let (mut options, list) = (self.options.clone(), source.name().is_none());
        // The layout cannot tell whether a list of words has a header.
        options.header = options.header.or(list.then_some(false));
        let request = Request { one_column: true, labels: true, ..Request::new(&options) };
        let request = Request { list, verbatim: true, ..request };
        read(source, request, &mut self.notes, |contents, column, _| {
            labels::of(contents.grid()?, column, index)
        })
    }

    /// Reads a quadratic form, whose rows may be labelled in another order than its columns.
    #[doc(hidden)]
    pub fn quadratic(&mut self, source: &Source) -> Result<Columns, Error> {
        let request = Request { labels: true, ..Request::new(&self.options) };
        read(source, request, &mut self.notes, |contents, column, notes| {
            let row_labels = row_labels(contents);
            Columns { row_labels, ..Columns::of(contents, column, Accept::Finite)?.sound()? }
                .into_form(notes)
        })
    }

    /// Reads the rows [C, d] of constraints on the columns of a matrix: C with any labels, and d.
    #[doc(hidden)]
    pub fn equalities_for(
        &mut self,
        source: &Source,
        index: &ColumnIndex,
    ) -> Result<(Columns, Vec<f64>), Error> {
        let request = Request { labels: true, ..Request::new(&self.options) };
        read(source, request, &mut self.notes, |contents, column, notes| {
            let row_labels = row_labels(contents);
            let read = Columns::of(contents, column, Accept::Finite)?.sound()?;
            Columns { row_labels, ..read }.into_equalities(index, notes)
        })
    }

    /// Reads one or more responses of `length` values each, saved as columns or as rows.
    ///
    /// A response with a missing value or a stray word is listed in [`Columns::faults`].
    ///
    /// # Errors
    /// If the file cannot be read, neither side has that length, or every response has a fault.
    pub fn responses(&mut self, source: &Source, length: usize) -> Result<Columns, Error> {
        let request = Request { one_column: true, ..Request::new(&self.options) };
        read(source, request, &mut self.notes, |contents, column, notes| {
            Columns::of_responses(contents, column, &RowIndex::new(length), Accept::Finite, notes)
        })
    }

    /// Reads the responses for a matrix with these `rows`, or opens an image of as many bands.
    ///
    /// A missing value stays in place as NaN, and so does a blank line that the length calls for.
    /// If both files label their rows, or state wavelengths, the matrix's rows are taken, in its
    /// order. A response with a
    /// stray word, an infinite value or no value at all is listed in [`Columns::faults`].
    ///
    /// ```
    /// use l0_io::{Reader, Responses, Source};
    ///
    /// let library = Source::from_bytes("library.csv", "band,a,b\nred,1,2\nblue,3,4\n");
    /// let pixel = Source::from_bytes("pixel.csv", "band,y\nblue,7\nred,NA\n");
    /// let mut reader = Reader::new();
    /// let rows = reader.matrix_with_gaps(&library)?.row_index();
    /// let Responses::Columns(read) = reader.responses_for(&pixel, &rows)? else { panic!() };
    /// assert!(matches!(read.matrix.column(0), [red, 7.0] if red.is_nan()));
    /// # Ok::<(), l0_io::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Reader::responses`]; also if a row of the matrix has no match.
    pub fn responses_for(&mut self, source: &Source, rows: &RowIndex) -> Result<Responses, Error> {
        let request = Request { one_column: true, labels: true, ..Request::new(&self.options) };
        read(source, request, &mut self.notes, |contents, column, notes| {
            let Some(raster) = contents.take_cube() else {
                let read = Columns::of_responses(contents, column, rows, Accept::Gaps, notes)?;
                notes.extend(code_note(&read.matrix, read.names.as_deref()));
                return Ok(Responses::Columns(read));
            };
            if column.is_some() {
                fail!("an image has no columns to pick");
            }
            let codes = Codes::among(&request.options.missing);
            Cube::new(raster, rows, codes, source, notes).map(Responses::Cube)
        })
    }

    /// Reads one or more traces, and returns them with time down the rows and one trace a column.
    ///
    /// Unless the format or `traces` says otherwise, time runs along the longer side, with a note.
    /// A column of times or wavelengths is the [`Columns::axis`], and no trace. With
    /// [`Traces::Rows`], a name or number that is picked is that of a row. A missing
    /// sample stays in place as NaN, and so does a blank row. A trace with a stray word, an
    /// infinite value or no value at all is listed in [`Columns::faults`].
    ///
    /// # Errors
    /// If the file cannot be read, a blank line may be mere spacing, or every trace has a fault.
    pub fn traces(&mut self, source: &Source, traces: Option<Traces>) -> Result<Columns, Error> {
        let request = Request { one_column: true, labels: true, ..Request::new(&self.options) };
        read(source, request, &mut self.notes, |contents, column, notes| {
            let read = Columns::of_traces(contents, column, traces, request.options, notes)?;
            notes.extend(code_note(&read.matrix, read.names.as_deref()));
            Ok(read)
        })
    }

    /// Reads a table for regression. Rows with a missing value in a column in use are dropped.
    ///
    /// # Errors
    /// If the file cannot be read, a name in `roles` is not found, a column in use has a stray
    /// word or too many levels, or no row or predictor is left.
    pub fn table(&mut self, source: &Source, roles: &Roles) -> Result<Table, Error> {
        let (column, labels) = (Some(&roles.target[..]), roles.fold_by.is_some());
        let referenced = roles.reference.iter().filter_map(|it| Some(it.split_once('=')?.0.into()));
        let levels = Vec::from_iter(roles.categorical.iter().cloned().chain(referenced));
        let request =
            Request { column, labels, levels: Some(&levels), ..Request::new(&self.options) };
        read(source, request, &mut self.notes, |contents, column, notes| {
            if column.is_some() {
                fail!("a table is needed, and the name after the colon is no sheet or array");
            }
            let table = table::build(contents.grid()?, roles)?;
            notes.extend(table_notes(&table));
            Ok(table)
        })
    }

    /// Reads rows to predict, as the table of this `encoding` was read.
    #[doc(hidden)]
    pub fn new_rows(&mut self, source: &Source, encoding: &Encoding) -> Result<NewRows, Error> {
        let column = encoding.inputs.first().map(|input| &input.name[..]);
        let factors = encoding.inputs.iter().filter(|input| input.levels.is_some());
        let levels = Vec::from_iter(factors.map(|input| input.name.clone()));
        let request =
            Request { column, labels: true, levels: Some(&levels), ..Request::new(&self.options) };
        read(source, request, &mut self.notes, |contents, column, notes| {
            if column.is_some() {
                fail!("a table is needed, and the name after the colon is no sheet or array");
            }
            let mut rows = encoding.apply(contents.grid()?)?;
            match Blanks::of(contents) {
                Some(blanks) if blanks.may_be_rows() && !request.options.skip_blank_lines => {
                    let mut predictors = Columns::new(rows.predictors);
                    blanks.fill(&mut predictors, notes)?;
                    rows.predictors = predictors.matrix;
                    rows.offset = rows.offset.map(|offset| blanks.spread(&offset));
                    rows.labels = rows.labels.map(|labels| {
                        let (filled, mut labels) =
                            (blanks.spread(&vec![0.0; labels.len()]), labels.into_iter());
                        let label = |mark: &f64| if mark.is_nan() { None } else { labels.next() };
                        filled.iter().map(label).map(Option::unwrap_or_default).collect()
                    });
                }
                Some(blanks) => {
                    notes.push(detail!("blanks", "skipped blanks, from {}", blanks.place()))
                }
                None => {}
            }
            Ok(rows)
        })
    }

    fn read_matrix(&mut self, source: &Source, accept: Accept) -> Result<Columns, Error> {
        let request = Request { labels: accept == Accept::Gaps, ..Request::new(&self.options) };
        read(source, request, &mut self.notes, |contents, column, notes| {
            let read = match (contents, column) {
                (Contents::Grid(grid), None) => Columns::of_predictors(grid, accept)?,
                (contents, _) => Columns::of(contents, column, accept)?.sound()?,
            };
            notes.extend(code_note(&read.matrix, read.names.as_deref()));
            Ok(read)
        })
    }

    fn read_vector(
        &mut self,
        source: &Source,
        accept: Accept,
        convert: impl FnOnce(Columns, &mut Vec<Notice>) -> Result<Vec<f64>>,
    ) -> Result<Vec<f64>, Error> {
        let request = Request { one_column: true, labels: true, ..Request::new(&self.options) };
        read(source, request, &mut self.notes, |contents, column, notes| {
            let row_labels = row_labels(contents);
            let read = Columns { row_labels, ..Columns::of(contents, column, accept)? };
            match Blanks::of(contents).filter(|_| !request.options.skip_blank_lines) {
                Some(blanks) if blanks.follow_title() => {
                    let notice =
                        warning!("start", "took {} for the space under a title", blanks.place());
                    notes.push(notice.advise("if a value is missing there, fill it in"));
                    convert(read, notes)
                }
                Some(blanks) => Err(blanks.refusal(read.into_vector()?.len())),
                None => convert(read, notes),
            }
        })
    }
}

fn row_labels(contents: &Contents) -> Option<Vec<String>> {
    if let Contents::Grid(grid) = contents { grid.row_labels() } else { None }
}

/// Loads a file and puts it to a use, with the file's name on every note and error.
fn read<T>(
    source: &Source,
    request: Request<'_>,
    all_notes: &mut Vec<Notice>,
    convert: impl FnOnce(&mut Contents, Option<&str>, &mut Vec<Notice>) -> Result<T>,
) -> Result<T, Error> {
    let mut notes = Vec::new();
    let (mut contents, column) =
        load(source, request, &mut notes).map_err(|it| it.in_file(source))?;
    let result = convert(&mut contents, column, &mut notes);
    if let Contents::Grid(grid) = contents {
        notes.splice(..0, grid.notes);
    }
    all_notes.extend(notes.into_iter().map(|note| note.of(source)));
    result.map_err(|fault| fault.in_file(source))
}
