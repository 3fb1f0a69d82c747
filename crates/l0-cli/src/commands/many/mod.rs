//! `l0solve solve` with several responses: results are written in order, as they finish.

mod saved;
pub mod schedule;

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use l0solve::{Solution, Solver};
use serde::Serialize;

use crate::args::OutputArgs;
use crate::console::plain;
use crate::exit::Exit;
use crate::pose::Posed;
use crate::print::json::Ending;
use crate::print::lines::Printer;
use crate::print::text::{number, percent};
use crate::print::{json, solution};
use crate::{console, interrupt, progress};
use saved::Saved;

pub fn solve(
    solver: &Solver,
    posed: &Posed,
    file: &Path,
    output: &OutputArgs,
    deadline: Option<Instant>,
) -> Result<Exit> {
    let count = posed.responses.matrix.cols();
    let mut results = Results {
        posed,
        file,
        is_json: output.json,
        saved: output.output.as_deref().map(|path| Saved::create(path, posed)).transpose()?,
        printer: Printer::new(progress::bar(count, "responses"), output.output.is_some()),
        done: 0,
        exit: Exit::Success,
    };
    if !output.json {
        results.printer.print(row(["response", "status", "objective", "gap", "non-zeros"]))?;
    }
    let responses = &posed.responses.matrix;
    schedule::run(solver, &posed.problem, responses, deadline, |index, result| {
        results.add(index, result)
    })?;
    results.printer.bar.finish_and_clear();

    if results.done < count {
        console::say("note", format_args!("stopped after {} of {count} responses", results.done));
        results.exit = results.exit.max(Exit::NoSolution);
    }
    if let Some(mut saved) = results.saved {
        (results.done..count).try_for_each(|index| saved.add(posed, index, None, ""))?;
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
    done: usize,
    exit: Exit,
}

#[derive(Serialize)]
struct ResponseJson<'a> {
    response: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(flatten)]
    result: Ending<'a>,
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
            Ok(solution) => Ending::solved(solution, names, self.posed.responses.missing(index)),
            Err(message) => Ending::Refused { status: "error", message },
        };
        let json = json::line(&ResponseJson { response: index, name, result: object })?;
        if let Some(saved) = &mut self.saved {
            saved.add(self.posed, index, result.as_ref().ok(), &json)?;
        }
        let label = name.map_or(index.to_string(), plain);
        self.printer.print(match &result {
            _ if self.is_json => json,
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
