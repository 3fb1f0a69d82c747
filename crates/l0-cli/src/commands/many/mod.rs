//! `l0solve solve` with several responses: results are written in order, as they finish.

mod saved;
pub mod schedule;

use std::path::Path;

use anyhow::Result;
use l0_request::record;
use l0solve::{Misfit, Solution, Solver, warning};

use crate::args::OutputArgs;
use crate::console::plain;
use crate::exit::Exit;
use crate::pose::Posed;
use crate::print::lines::Printer;
use crate::print::text::{number, percent};
use crate::print::{json, solution};
use crate::session::Session;
use crate::{console, interrupt, progress};
pub use saved::Saved;

pub fn solve(
    solver: &Solver,
    posed: &Posed,
    file: &Path,
    output: &OutputArgs,
    session: &mut Session<'_>,
) -> Result<Exit> {
    let count = posed.responses.matrix.cols();
    let mut results = Results {
        posed,
        file,
        is_json: output.json,
        saved: output
            .output
            .as_deref()
            .map(|path| Saved::create(path, posed, None, session))
            .transpose()?,
        printer: Printer::new(progress::bar(count, "responses"), output.output.is_some()),
        misfit: Misfit::default(),
        done: 0,
        exit: Exit::Success,
    };
    if !output.json {
        results.printer.print(row(["response", "status", "objective", "gap", "non-zeros"]))?;
    }
    let responses = &posed.responses.matrix;
    schedule::run(solver, &posed.problem, responses, session.deadline(), |index, result| {
        results.add(index, result)
    })?;
    results.printer.bar.finish_and_clear();

    session.notes(results.misfit.notice(&posed.problem, false));
    if results.done < count {
        session.note(warning!("stopped", "stopped after {} of {count} responses", results.done));
        results.exit = results.exit.max(Exit::NoSolution);
    }
    if let Some(mut saved) = results.saved {
        (results.done..count)
            .try_for_each(|index| saved.add(posed, posed.response_name(index), None, None))?;
        saved.commit()?;
    }
    Ok(if interrupt::arm().is_cancelled() { Exit::Interrupted } else { results.exit })
}

struct Results<'a> {
    posed: &'a Posed,
    file: &'a Path,
    is_json: bool,
    saved: Option<Saved>,
    printer: Printer,
    misfit: Misfit,
    done: usize,
    exit: Exit,
}

impl Results<'_> {
    fn add(&mut self, index: usize, result: Result<Solution, l0solve::Error>) -> Result<()> {
        let (name, names) = (self.posed.response_name(index), self.posed.names.as_deref());
        // The reader knows the place in the file; the solver only knows that something is wrong.
        let result = match self.posed.responses.faults.get(&index) {
            Some(fault) => Err(fault.clone()),
            None => result.map_err(|error| format!("response {index}: {error}")),
        };
        if let Err(cause) = &result {
            let message = format!("{}: {cause}", self.file.display());
            self.printer.bar.suspend(|| console::say("error", message));
        }
        self.exit = self.exit.max(result.as_ref().map_or(Exit::BadInput, Exit::of_solution));

        let object = match &result {
            Ok(solution) => {
                let response = self.posed.responses.matrix.column(index);
                self.misfit.add(&self.posed.problem, response, solution);
                json::partly_solved(solution, names, self.posed.dropped_rows(index))
            }
            Err(message) => record! { status: "error", message: &message[..] },
        };
        let object = record! { response: index, name: name }.optional(&["name"]).and(object);
        if let Some(saved) = &mut self.saved {
            saved.add(self.posed, name, result.as_ref().ok(), Some(&object))?;
        }
        let label = name.map_or(index.to_string(), plain);
        self.printer.print(match &result {
            _ if self.is_json => json::line(&object)?,
            Ok(found) => row([
                &label,
                found.status.as_str(),
                &number(found.objective),
                &percent(found.gap()),
                &plain(&solution::support(found, names)),
            ]),
            Err(_) => row([&label, "error", "", "", ""]),
        })?;
        self.done += 1;
        self.printer.bar.inc(1);
        Ok(())
    }
}

/// A line of the summary. Its widths are fixed, since the lines to come are not known.
fn row([response, status, objective, gap, support]: [&str; 5]) -> String {
    let line = format!("{response:>10}  {status:<20}  {objective:>12}  {gap:>9}  {support}");
    format!("{}\n", line.trim_end())
}
