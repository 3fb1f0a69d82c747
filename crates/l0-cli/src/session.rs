//! What every command does around its search: read files, keep notes, deliver the result.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use l0_io::{ColumnIndex, OutputFile, Reader, Source};
use l0_report::Report;
use l0solve::Solver;
use serde::Serialize;

use crate::args::{FileArgs, FileRole, OutputArgs, SearchArgs, has_extension};
use crate::coefficients::Coefficients;
use crate::print::json;
use crate::{console, deadline, interrupt};

pub struct Session<'a> {
    files: &'a FileArgs,
    /// The files that will be written, which must not also be read.
    outputs: Vec<PathBuf>,
    inputs: Vec<PathBuf>,
    has_read_standard_input: bool,
    started: Instant,
    time_limit: Option<Duration>,
    is_json: bool,
    pub notes: Vec<String>,
}

/// A finished search, in each of the forms that can be asked for.
pub trait Outcome {
    fn summary(&self) -> String;
    fn json(&self) -> impl Serialize;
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
        }
    }

    /// A session that ends in a search. Its time limit runs from now.
    pub fn for_search(files: &'a FileArgs, search: &SearchArgs, to: &OutputArgs) -> Result<Self> {
        let mut session =
            Self { time_limit: search.time_limit, is_json: to.json, ..Self::new(files) };
        to.output.iter().chain(&to.report).try_for_each(|path| session.will_write(path))?;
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
        Ok(())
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
        let read = move |source: &Source| (read(&mut reader, source), reader.take_notes());
        let (result, notes) =
            deadline::read_by(self.deadline(), &source, read).or_else(|late| {
                if self.is_json {
                    console::print(json::line(&json::Unstarted::new(&late))?)?;
                }
                bail!(late)
            })?;
        notes.into_iter().for_each(|note| self.note(note));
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

    pub fn note(&mut self, note: String) {
        console::say("note", &note);
        self.notes.push(note);
    }

    /// The solver for these options, with the time that reading left. Ctrl-C now cancels it.
    pub fn solver(&mut self, search: &SearchArgs) -> Solver {
        let mut solver = search.solver().cancel(interrupt::arm());
        if let Some(limit) = self.time_limit {
            let spent = self.started.elapsed();
            if 2 * spent > limit && spent.as_secs_f64() > 0.1 {
                let seconds = spent.as_secs_f64();
                self.note(format!("reading took {seconds:.1} s, which counts toward --time-limit"));
            }
            solver = solver.time_limit(limit.saturating_sub(spent));
        }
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
        Report::new(title).with_notes(&self.notes)
    }

    /// Writes the files and prints the result. Each is tried even if another fails.
    pub fn deliver(&self, to: &OutputArgs, title: &Path, outcome: &impl Outcome) -> Result<()> {
        let json = || json::line(&json::Noted { result: outcome.json(), notes: &self.notes });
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
