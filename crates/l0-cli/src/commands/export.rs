//! `l0solve export`.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use l0_io::OutputFile;
use l0_io::export::{Format, Model};
use l0_request::{Parser, read};
use l0solve::{Problem, Solver, Status, warning};

use crate::args::FileArgs;
use crate::console;
use crate::exit::Exit;
use crate::pose::ProblemArgs;
use crate::session::Session;

pub const EXAMPLES: &str = "\
Examples:
  l0solve export --matrix A.csv --response y.csv --max-nonzeros 5 --bound 3 --output model.lp
  l0solve export --matrix A.csv --response y.csv --penalty 0.1 --format mps > model.mps";

#[derive(Args)]
pub struct Export {
    #[command(flatten)]
    problem: ProblemArgs,
    /// With --bound auto, search this long for the solution that the box must hold
    #[arg(long, value_name = "SECONDS", value_parser = Parser(read::seconds), default_value = "10")]
    time_limit: Duration,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// The format [default: as the file's name ends, or lp on standard output]
    #[arg(long, value_enum, help_heading = "Output")]
    format: Option<Dialect>,
    #[command(flatten)]
    files: FileArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Dialect {
    Lp,
    Mps,
}

impl Export {
    pub fn run(&self) -> Result<Exit> {
        let output = self.output.clone().filter(|path| path.as_os_str() != "-");
        let format = match (self.format, &output) {
            (Some(Dialect::Mps), _) => Format::Mps,
            (Some(Dialect::Lp), _) | (None, None) => Format::Lp,
            (None, Some(path)) => Format::from_path(path).with_context(|| {
                format!("{} ends in neither .lp nor .mps; pass --format", path.display())
            })?,
        };
        let mut session = Session::new(&self.files);
        output.iter().try_for_each(|path| session.will_write(path))?;
        let posed = self.problem.read(&mut session)?;
        posed.require_one_response("export")?;
        let model = self.model(&posed.problem, &mut session)?;
        model.warning().into_iter().for_each(|warning| console::say("warning", warning));
        match output {
            Some(path) => {
                let mut file = OutputFile::create(path)?;
                model.write(format, &mut file)?;
                file.commit()?;
            }
            None => model.write(format, io::stdout().lock()).context("standard output")?,
        }
        Ok(Exit::Success)
    }

    /// A box that is left to the program is the one that `solve` would end with.
    fn model<'a>(&self, problem: &'a Problem, session: &mut Session<'_>) -> Result<Model<'a>> {
        if !problem.bounds().is_chosen() {
            return Ok(Model::new(problem)?);
        }
        let solution = Solver::new().time_limit(self.time_limit).solve(problem)?;
        if solution.status == Status::TimeLimit {
            let notice =
                warning!("box", "the box holds the best solution found, which is unproven");
            session.note(notice.advise("a better one may lie outside it, so raise `time_limit`"));
        }
        Ok(Model::around(problem, &solution)?)
    }
}
