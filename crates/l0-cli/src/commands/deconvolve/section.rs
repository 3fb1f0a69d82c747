//! Several traces: results are written in order, as they finish.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use l0_io::{Columns, OutputFile, flag};
use l0_request::{Value, record};
use l0solve::{Deconvolution, Solver, Trace, detail, warning};

use super::outputs::{EventTable, Samples};
use super::spikes::Spikes;
use crate::args::OutputArgs;
use crate::exit::Exit;
use crate::print::json;
use crate::print::lines::Printer;
use crate::print::text::{number, percent};
use crate::session::{Outcome, Session, is_json, write_file};
use crate::{console, interrupt, progress};

pub struct Section<'a> {
    pub file: &'a Path,
    pub signals: &'a Columns,
    /// The model as the user stated it, before any kernel was shared.
    pub posed: &'a Trace,
    pub output: &'a OutputArgs,
    pub baselines: Option<&'a Path>,
}

/// Where each trace's result goes.
struct Sinks<'a> {
    printer: Printer,
    lines: Option<OutputFile>,
    /// A row for each trace: NaN where it has no result.
    spikes: Option<Samples<'a>>,
    baselines: Option<Samples<'a>>,
    events: Option<EventTable>,
    tally: l0_report::Section,
}

impl Section<'_> {
    pub fn run(&self, session: &mut Session<'_>, solver: &Solver, settled: &Trace) -> Result<Exit> {
        let (matrix, started) = (&self.signals.matrix, Instant::now());
        let (count, output) = (matrix.cols(), self.output.output.as_deref());
        let rows = |path: &Path, length: usize| Samples::create(path, self.signals, length);
        let table = output.filter(|path| !is_json(path));
        let events = table.and_then(|path| EventTable::at(path, self.posed, true));
        let has_file = output.or(self.baselines).or(self.output.report.as_deref()).is_some();
        let mut sinks = Sinks {
            lines: output.filter(|path| is_json(path)).map(OutputFile::create).transpose()?,
            spikes: table
                .filter(|_| events.is_none())
                .map(|path| rows(path, settled.variables()))
                .transpose()?,
            baselines: self.baselines.map(|path| rows(path, matrix.rows())).transpose()?,
            events,
            printer: Printer::new(progress::bar(count, "traces"), has_file),
            tally: l0_report::Section::new(self.posed, count),
        };
        if !self.output.json {
            let found = if self.posed.events().is_some() { "events" } else { "spikes" };
            sinks.printer.print(row(["trace", "status", found, "gap", "noise", "kernel"]))?;
        }

        let (mut done, mut exit, mut failure) = (0, Exit::Success, Ok(()));
        solver.deconvolve_many(settled, matrix, |index, result| {
            // The reader knows the place in the file; the solver only knows that something is wrong.
            let result = match self.signals.faults.get(&index) {
                Some(fault) => Err(fault.clone()),
                None => result.map_err(|error| format!("trace {index}: {error}")),
            };
            exit = exit.max(
                result.as_ref().map_or(Exit::BadInput, |found| Exit::of_solution(&found.solution)),
            );
            (done, failure) = (index + 1, self.add(&mut sinks, index, &result));
            if failure.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        sinks.printer.bar.finish_and_clear();
        failure?;

        sinks.tally.remarks().into_iter().for_each(|note| session.note(note));
        if self.posed.events().is_some() && !self.output.json {
            let text =
                "the events are a local optimum; the status and the gap are those of the spikes";
            session.note(detail!("local", "{text}"));
        }
        if done < count {
            session.note(warning!("stopped", "stopped after {done} of {count} traces"));
            exit = exit.max(Exit::NoSolution);
        }
        (done..count).try_for_each(|index| self.save(&mut sinks, index, None))?;
        sinks.lines.map(OutputFile::commit).transpose()?;
        sinks.spikes.into_iter().chain(sinks.baselines).try_for_each(Samples::commit)?;
        sinks.events.map(EventTable::commit).transpose()?;
        if let Some(path) = &self.output.report {
            let report = session.report(self.file).with_names(self.signals.names.iter().flatten());
            write_file(path, report.section(settled, matrix, &sinks.tally, started.elapsed()))?;
        }
        Ok(if interrupt::arm().is_cancelled() { Exit::Interrupted } else { exit })
    }

    fn name(&self, index: usize) -> Option<&str> {
        self.signals.names.as_ref().map(|names| &names[index][..])
    }

    fn add(
        &self,
        sinks: &mut Sinks,
        index: usize,
        result: &Result<Deconvolution, String>,
    ) -> Result<()> {
        let (name, found) = (self.name(index), result.as_ref().ok());
        if let Err(cause) = result {
            sinks
                .printer
                .bar
                .suspend(|| console::say("error", format!("{}: {cause}", self.file.display())));
        }
        // A signal that the solver took is sound.
        let own =
            found.and_then(|_| self.posed.with_signal(self.signals.matrix.column(index)).ok());
        let start = self.signals.start_times.get(index).copied().unwrap_or(0.0);
        let own = own.map(|trace| trace.with_start_time(start)).transpose()?;
        let trace = own.as_ref().unwrap_or(self.posed);
        match found.filter(|_| self.output.report.is_some()) {
            Some(found) => sinks.tally.add_with(trace, found),
            None => sinks.tally.add(found),
        }
        sinks
            .events
            .iter_mut()
            .zip(found)
            .for_each(|(table, it)| table.add(index, name, trace, it));
        self.save(sinks, index, found)?;
        let json = || {
            let result = match result {
                Ok(found) => Spikes { trace, found }.json(),
                Err(message) => record! { status: "error", message: &message[..] },
            };
            let notes = found.iter().flat_map(|found| &found.remarks);
            let notes = record! { notes: Value::texts(notes.map(|it| it.notice().spelled(flag))) };
            json::line(
                &record! { trace: index, name: name }.optional(&["name"]).and(result).and(notes),
            )
        };
        if let Some(file) = &mut sinks.lines {
            file.write_all(json()?.as_bytes())?;
        }
        let label = name.map_or(index.to_string(), console::plain);
        sinks.printer.bar.inc(1);
        sinks.printer.print(match found {
            _ if self.output.json => json()?,
            Some(found) => row([
                &label,
                found.solution.status.as_str(),
                &found
                    .events
                    .as_ref()
                    .map_or(found.solution.support.len(), |it| it.list.len())
                    .to_string(),
                &percent(found.solution.gap()),
                &found.noise.map(number).unwrap_or_default(),
                &l0_report::model::kernel(self.posed, found),
            ]),
            None => row([&label, "error", "", "", "", ""]),
        })
    }

    fn save(&self, sinks: &mut Sinks, index: usize, found: Option<&Deconvolution>) -> Result<()> {
        let found = found.filter(|found| found.solution.is_feasible());
        if let Some(file) = &mut sinks.spikes {
            let x = found
                .map_or_else(|| vec![f64::NAN; self.posed.variables()], |found| found.solution.x());
            file.write(index, self.name(index), &x)?;
        }
        if let Some(file) = &mut sinks.baselines {
            let mut baseline = found
                .map(|it| it.events.as_ref().map_or(&it.baseline, |it| &it.baseline).clone())
                .unwrap_or_default();
            baseline.resize(self.signals.matrix.rows(), f64::NAN);
            file.write(index, self.name(index), &baseline)?;
        }
        Ok(())
    }
}

/// A line of the summary. Its widths are fixed, since the lines to come are not known.
fn row([trace, status, spikes, gap, noise, kernel]: [&str; 6]) -> String {
    let line = format!("{trace:>10}  {status:<20}  {spikes:>7}  {gap:>9}  {noise:>11}  {kernel}");
    format!("{}\n", line.trim_end())
}
