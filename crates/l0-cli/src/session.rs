//! What every command does around its search: read files, keep notes, deliver the result.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use l0_io::{ColumnIndex, OutputFile, Reader, Source, flag};
use l0_report::Report;
use l0_request::{Limits, PerColumn, Record, Search, Stated, record};
use l0solve::notice::{self, Notice, Weight};
use l0solve::{Solver, warning};

use crate::args::{FileArgs, FileRole, OutputArgs, has_extension};
use crate::coefficients::Coefficients;
use crate::print::json;
use crate::{console, deadline, interrupt};

/// The formats that an output's name may promise in vain.
const UNWRITTEN: &str = "arrow bz2 docx feather flac gz h5 hdf5 jpg mat nc npz ods parquet pdf pkl png rdata rds svg tif tiff wav xls xlsx xz zip zst";
const WRITTEN: &str =
    "results are saved as .csv, .npy or .json, maps also as ENVI, and reports as .html";

pub struct Session<'a> {
    files: &'a FileArgs,
    /// The files that will be written, which must not also be read.
    outputs: Vec<PathBuf>,
    inputs: Vec<PathBuf>,
    has_read_standard_input: bool,
    started: Instant,
    time_limit: Option<Duration>,
    is_json: bool,
    notes: Vec<Notice>,
    /// How many of them have been looked at for details to print.
    told: usize,
}

/// A finished search, in each of the forms that can be asked for.
pub trait Outcome {
    fn summary(&self) -> String;
    fn json(&self) -> Record;
    /// `None` if there is no solution.
    fn coefficients(&self) -> Option<Coefficients>;
    fn page(&self, report: Report) -> String;
}

impl<'a> Session<'a> {
    pub fn new(files: &'a FileArgs) -> Self {
        Self {
            files,
            outputs: Vec::new(),
            inputs: Vec::new(),
            has_read_standard_input: false,
            started: Instant::now(),
            time_limit: None,
            is_json: false,
            notes: Vec::new(),
            told: 0,
        }
    }

    /// A session that ends in a search. Its time limit runs from now.
    pub fn for_search(files: &'a FileArgs, search: &Search, to: &OutputArgs) -> Result<Self> {
        let mut session = Self::new(files);
        (session.time_limit, session.is_json) = (search.time_limit, to.json);
        to.output.iter().chain(&to.report).try_for_each(|path| session.will_write(path))?;
        session.warn_of_format(
            to.report.as_deref(),
            &["csv", "json", "md", "npy", "txt"],
            "a report is HTML",
        );
        session.warn_of_format(to.output.as_deref(), &["htm", "html", "lp", "mps"], WRITTEN);
        Ok(session)
    }

    /// Fails at once if `path` cannot be written. Call this before anything is read.
    pub fn will_write(&mut self, path: &Path) -> Result<()> {
        if path == Path::new("-") {
            bail!("an output must be a file; --json prints the result on standard output");
        }
        OutputFile::check(path)?;
        if self.outputs.contains(&resolve(path)) {
            bail!("{} is named for two outputs", path.display());
        }
        self.outputs.push(resolve(path));
        self.warn_of_format(Some(path), &Vec::from_iter(UNWRITTEN.split(' ')), WRITTEN);
        Ok(())
    }

    fn warn_of_format(&mut self, path: Option<&Path>, extensions: &[&str], advice: &str) {
        for (path, extension) in
            path.iter().flat_map(|path| extensions.iter().map(move |it| (path, it)))
        {
            let notice = warning!("format", "it is not written as .{extension}, despite its name");
            self.notes(
                has_extension(path, extension).then(|| notice.advise(advice).of(path.display())),
            );
        }
    }

    /// Fails if `file`, which is written along with the output `named`, is already in use.
    pub fn will_also_write(&self, named: &Path, file: &Path) -> Result<()> {
        if self.inputs.contains(&resolve(file)) {
            bail!("{} is an input, and would be overwritten; name another output", file.display());
        } else if file != named && self.outputs.contains(&resolve(file)) {
            bail!("{} is named for two outputs", file.display());
        }
        Ok(())
    }

    /// Reads the file that `argument` names, and passes on the reader's notes.
    pub fn read<T: Send + 'static>(
        &mut self,
        argument: &Path,
        role: FileRole,
        read: impl FnOnce(&mut Reader, &Source) -> Result<T, l0_io::Error> + Send + 'static,
    ) -> Result<T> {
        let source = Source::new(argument);
        if source.is_standard_input() && std::mem::replace(&mut self.has_read_standard_input, true)
        {
            bail!("only one file can come from standard input");
        }
        let is_output = source.path().is_some_and(|path| self.outputs.contains(&resolve(path)));
        if is_output && role != FileRole::Start {
            bail!("{source} is an input, and would be overwritten; name another output");
        }
        self.inputs.extend(source.path().map(resolve));
        let mut reader = Reader::with_options(self.files.options(role));
        let read = move |source: &Source| (read(&mut reader, source), reader.take_notices());
        let (result, notes) =
            deadline::read_by(self.deadline(), &source, read).or_else(|late| {
                if self.is_json {
                    console::print(json::line(&json::unstarted(&late))?)?;
                }
                bail!(late)
            })?;
        self.notes.extend(notes);
        tracing::debug!(%source, seconds = self.started.elapsed().as_secs_f64(), "read");
        Ok(result?)
    }

    /// Reads a file that must hold one value for each variable.
    pub fn read_each(
        &mut self,
        argument: &Path,
        role: FileRole,
        index: &ColumnIndex,
    ) -> Result<Vec<f64>> {
        let (index, are_limits) = (index.clone(), role != FileRole::Start);
        self.read(argument, role, move |it, source| it.values_for(source, &index, are_limits))
    }

    /// Reads the files that `--lower` and `--upper` name.
    pub fn load_limits(&mut self, limits: &mut Limits, index: &ColumnIndex) -> Result<()> {
        let sides = limits.lower.iter_mut().chain(&mut limits.upper);
        Stated::load(sides, |file| {
            self.read_each(file, FileRole::Other, index).map(PerColumn::Each)
        })
    }

    pub fn note(&mut self, notice: Notice) {
        self.notes.push(notice);
    }

    pub fn notes(&mut self, notices: impl IntoIterator<Item = Notice>) {
        self.notes.extend(notices);
    }

    /// Prints the details so far. The warnings wait until the session ends.
    fn tell_details(&mut self) {
        let details = self.notes[self.told..].iter().filter(|it| it.weight == Weight::Detail);
        lines(details).iter().for_each(|line| console::say("note", line));
        self.told = self.notes.len();
    }

    /// The solver for these options, with the time that reading left. Ctrl-C now cancels it.
    pub fn solver(&mut self, search: &Search) -> Solver {
        let mut solver = search.solver().cancel(interrupt::arm());
        if let Some(limit) = self.time_limit {
            let spent = self.started.elapsed();
            if 2 * spent > limit && spent.as_secs_f64() > 0.1 {
                let seconds = spent.as_secs_f64();
                let notice = warning!("slow", "reading took {seconds:.1} s");
                self.note(notice.advise("that counts toward `time_limit`"));
            }
            solver = solver.time_limit(limit.saturating_sub(spent));
        }
        self.tell_details();
        tracing::debug!(?solver, "searching");
        solver
    }

    /// When `--time-limit` runs out.
    pub fn deadline(&self) -> Option<Instant> {
        self.time_limit.map(|limit| self.started + limit)
    }

    /// A report on this file, with the notes so far.
    pub fn report(&self, file: &Path) -> Report {
        let title = file.file_name().unwrap_or(file.as_os_str()).to_string_lossy();
        Report::new(title).with_notices(&self.notes, flag)
    }

    /// Writes the files and prints the result. Each is tried even if another fails.
    pub fn deliver(&mut self, to: &OutputArgs, title: &Path, outcome: &impl Outcome) -> Result<()> {
        self.tell_details();
        let notes = lines(&self.notes);
        let json = || json::line(&outcome.json().and(record! { notes: &notes[..] }));
        let saved = to.output.iter().try_for_each(|path| match outcome.coefficients() {
            _ if is_json(path) => write_file(path, json()?),
            Some(coefficients) => coefficients.save(path),
            None => {
                console::say("note", format_args!("{} was not written", path.display()));
                Ok(())
            }
        });
        let reported =
            to.report.iter().try_for_each(|it| write_file(it, outcome.page(self.report(title))));
        let printed = console::print(if to.json { json()? } else { outcome.summary() });
        saved.and(reported).and(printed)
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        self.tell_details();
        let warnings = self.notes.iter().filter(|it| it.weight == Weight::Warning);
        lines(warnings).iter().for_each(|line| console::say("warning", line));
    }
}

/// A line for each kind of notice or, with `--verbose`, for each notice.
pub fn lines<'a>(notices: impl IntoIterator<Item = &'a Notice>) -> Vec<String> {
    if tracing::enabled!(tracing::Level::DEBUG) {
        return notices.into_iter().map(|notice| notice.spelled(flag)).collect();
    }
    notice::lines(notices, flag)
}

pub fn write_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let mut file = OutputFile::create(path)?;
    file.write_all(contents.as_ref())?;
    Ok(file.commit()?)
}

/// Whether an output is to hold what `--json` prints.
pub fn is_json(path: &Path) -> bool {
    has_extension(path, "json") || has_extension(path, "jsonl")
}

fn resolve(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.into())
}
