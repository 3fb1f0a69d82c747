//! `l0solve solve` with an image: its pixels are read, solved and written a block at a time.

mod summary;

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use l0_report::Abundances;
use l0_request::record;
use l0solve::{Matrix, Solution, Solver, Status, warning};

use super::many::{Saved, schedule};
use crate::args::OutputArgs;
use crate::exit::Exit;
use crate::pose::{Image, Posed, take_rows, with_names};
use crate::print::json;
use crate::print::lines::Printer;
use crate::session::{Session, write_file};
use crate::{console, interrupt, progress};

pub fn solve(
    solver: &Solver,
    posed: &Posed,
    Image { mut cube, bands }: Image,
    file: &Path,
    output: &OutputArgs,
    session: &mut Session<'_>,
) -> Result<Exit> {
    let (started, pixels) = (Instant::now(), cube.pixels());
    let saved = output.output.as_deref().map(|to| Saved::create(to, posed, Some(&cube), session));
    let mut results = Results {
        posed,
        is_json: output.json,
        saved: saved.transpose()?,
        printer: Printer::new(
            progress::bar(pixels, "pixels"),
            output.output.is_some() || output.report.is_some(),
        ),
        found: Abundances::new(cube.size(), posed.problem.matrix().cols(), posed.classes.clone()),
        done: 0,
        with_gaps: 0,
        first_error: None,
        exit: Exit::Success,
    };
    while let Some(block) = cube.next() {
        let (block, first) = (take_rows(&block?, &bands), results.done);
        cube.take_notice().into_iter().for_each(|notice| session.note(notice));
        schedule::run(solver, &posed.problem, &block, session.deadline(), |index, result| {
            // The maps have NaN, not zeros, from the first pixel that a limit left unsearched.
            if results.done < first + index || result.as_ref().is_ok_and(is_unsearched) {
                return Ok(());
            }
            results.add(cube.position(first + index), &block, index, result)
        })?;
        if results.done < first + block.cols() {
            break;
        }
    }
    results.printer.bar.finish_and_clear();

    let (title, file) = (file, file.display());
    if let Some(cause) = &results.first_error {
        console::say("error", format_args!("{file}: {cause}"));
    }
    if results.with_gaps > 0 {
        let count = results.with_gaps;
        session.note(
            warning!("gaps", "missing bands were left out of {count} of {pixels} pixels").of(file),
        );
    }
    if results.done < pixels {
        session.note(warning!("stopped", "stopped after {} of {pixels} pixels", results.done));
        results.found.skip("not_reached", pixels - results.done);
    }
    if results.done < pixels || results.found.solved == 0 {
        results.exit = results.exit.max(Exit::NoSolution);
    }
    let (found, elapsed) = (&results.found, started.elapsed());
    session.notes(found.misfit.notice(&posed.problem, true));
    let saved = results.saved.map_or(Ok(()), Saved::commit);
    let reported = output.report.iter().try_for_each(|path| {
        let report = with_names(session.report(title), posed);
        write_file(path, report.image(&posed.problem, found, elapsed))
    });
    let summary = || summary::of(found, cube.size(), posed.names.as_deref(), elapsed);
    let printed = if output.json { Ok(()) } else { results.printer.print(summary()) };
    saved.and(reported).and(printed)?;
    Ok(if interrupt::arm().is_cancelled() { Exit::Interrupted } else { results.exit })
}

fn is_unsearched(solution: &Solution) -> bool {
    let is_stopped = matches!(solution.status, Status::TimeLimit | Status::Interrupted);
    is_stopped && solution.nodes == 0 && solution.support.is_empty()
}

struct Results<'a> {
    posed: &'a Posed,
    is_json: bool,
    saved: Option<Saved>,
    printer: Printer,
    found: Abundances,
    done: usize,
    /// How many pixels lack some bands, but not all.
    with_gaps: usize,
    first_error: Option<String>,
    exit: Exit,
}

impl Results<'_> {
    fn add(
        &mut self,
        (row, column): (usize, usize),
        block: &Matrix,
        index: usize,
        result: Result<Solution, l0solve::Error>,
    ) -> Result<()> {
        let missing = block.column(index).iter().filter(|value| value.is_nan()).count();
        let result = result.map_err(|error| error.to_string());
        let ending = match &result {
            Ok(solution) => {
                self.found.add((row, column), &self.posed.problem, block.column(index), solution);
                self.with_gaps += usize::from(missing > 0);
                self.exit = self.exit.max(Exit::of_solution(solution));
                json::partly_solved(solution, self.posed.names.as_deref(), missing)
            }
            Err(message) => {
                let status = if missing == block.rows() { "no_data" } else { "error" };
                if missing < block.rows() {
                    self.exit = self.exit.max(Exit::BadInput);
                    self.first_error.get_or_insert_with(|| {
                        format!("the pixel at row {row}, column {column}, from 0: {message}")
                    });
                }
                self.found.skip(status, 1);
                record! { status: status, message: &message[..] }
            }
        };
        let object = record! { response: self.done, row: row, column: column }.and(ending);
        if let Some(saved) = &mut self.saved {
            let labels = [row, column].map(|it| it.to_string());
            saved.add(
                self.posed,
                labels.iter().map(|it| &it[..]),
                result.as_ref().ok(),
                Some(&object),
            )?;
        }
        if self.is_json {
            self.printer.print(json::line(&object)?)?;
        }
        self.done += 1;
        self.printer.bar.inc(1);
        Ok(())
    }
}
