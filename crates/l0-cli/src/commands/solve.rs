//! `l0solve solve`.

use anyhow::{Result, ensure};
use clap::Args;
use l0_io::ColumnIndex;
use l0_report::Report;
use l0_request::solve::Resumption;
use l0_request::{Record, Search, Stated, Value, record};
use l0solve::{Checkpoint, Misfit, Solution, Solver, detail};

use super::all_sizes::Curve;
use super::shared::Shared;
use super::{image, many};
use crate::args::{FileArgs, FileRole, OutputArgs};
use crate::coefficients::Coefficients;
use crate::exit::Exit;
use crate::pose::{Posed, ProblemArgs, binding, with_names};
use crate::print::{json, solution};
use crate::progress;
use crate::session::{Outcome, Session};

pub const EXAMPLES: &str = "\
Examples:
  l0solve solve --matrix A.csv --response y.csv --max-nonzeros 5
  l0solve solve --matrix data.mat:A --response data.mat:y --penalty 0.1 --json
  l0solve solve --matrix A.npy --response y.npy --max-nonzeros 8 --all-sizes
  l0solve solve --matrix A.npy --response y.npy --max-nonzeros 20 --checkpoint search.saved
  l0solve solve --quadratic covariance.csv --linear returns.csv --inequalities caps.csv \\
      --sum-to 1 --nonnegative --max-nonzeros 10
  l0solve solve --matrix spectra.csv --response pixels.npy --max-nonzeros 3 \\
      --nonnegative --bound none --output abundances.npy
  l0solve solve --matrix library.sli --response scene.hdr --max-nonzeros 3 \\
      --nonnegative --bound none --output maps.hdr --report maps.html";

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    search: Search,
    /// Solve every size up to K, and give the penalties at which each is the best
    #[arg(long, conflicts_with_all = ["penalty", "max_error", "checkpoint"])]
    all_sizes: bool,
    #[command(flatten)]
    resumption: Resumption,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    files: FileArgs,
}

impl Solve {
    pub fn run(&self) -> Result<Exit> {
        let mut session = Session::for_search(&self.files, &self.search, &self.output)?;
        let (mut resumption, checkpoint) = (self.resumption.clone(), self.resumption.checkpoint()?);
        checkpoint.iter().try_for_each(|it| session.will_write(it.path()))?;
        let mut posed = self.problem.read(&mut session)?;
        let variables = ColumnIndex::new(posed.problem.columns(), posed.names.as_deref());
        Stated::load(&mut resumption.start, |it| {
            session.read_each(it, FileRole::Start, &variables)
        })?;
        let solver = resumption.started(session.solver(&self.search));
        let title = self.problem.title();

        if self.all_sizes {
            ensure!(
                !posed.problem.shares_support(),
                "--all-sizes cannot be used with --shared-support"
            );
            posed.require_one_response("--all-sizes")?;
            let tradeoff = progress::with_line(solver, |solver| solver.all_sizes(&posed.problem))?;
            session.deliver(&self.output, title, &Curve { posed: &posed, tradeoff: &tradeoff })?;
            Ok(Exit::of_status(tradeoff.status))
        } else if let Some(cube) = posed.image.take_if(|_| checkpoint.is_none()) {
            image::solve(&solver, &posed, cube, title, &self.output, &mut session)
        } else if posed.responses.matrix.cols() != 1 && !posed.problem.shares_support() {
            if checkpoint.is_some() {
                posed.require_one_response("--checkpoint")?;
            }
            if self.output.report.is_some() {
                posed.require_one_response("--report")?;
            }
            many::solve(&solver, &posed, title, &self.output, &mut session)
        } else {
            self.solve_one(solver, &posed, checkpoint, &mut session)
        }
    }

    fn solve_one(
        &self,
        solver: Solver,
        posed: &Posed,
        mut checkpoint: Option<Checkpoint>,
        session: &mut Session<'_>,
    ) -> Result<Exit> {
        let solution = progress::with_line(solver, |solver| match &mut checkpoint {
            Some(checkpoint) => solver.solve_with_checkpoint(&posed.problem, checkpoint),
            None => solver.solve(&posed.problem),
        })?;
        if let Some(checkpoint) = &checkpoint
            && let Some(nodes) = checkpoint.resumed_nodes()
        {
            session.note(detail!(
                "resumed",
                "resumed from {}, at node {nodes}",
                checkpoint.path().display()
            ));
        }
        solution::explain_failure(&solution);
        session.notes(Misfit::of(&posed.problem, &solution).notice(&posed.problem, false));
        let (to, title) = (&self.output, self.problem.title());
        let delivered = match posed.problem.shares_support() {
            true => session.deliver(to, title, &Shared::new(posed, &solution)),
            false => session.deliver(to, title, &Fit { posed, solution: &solution }),
        };
        match checkpoint.as_ref().and_then(Checkpoint::save_error) {
            Some(error) => Err(error.clone().into()),
            None => delivered.map(|()| Exit::of_solution(&solution)),
        }
    }
}

struct Fit<'a> {
    posed: &'a Posed,
    solution: &'a Solution,
}

impl Outcome for Fit<'_> {
    fn summary(&self) -> String {
        let names = self.posed.names.as_deref();
        solution::summary(
            self.solution,
            binding(self.posed, self.solution),
            ["index", "coefficient"],
            names,
        )
    }

    fn json(&self) -> Record {
        let named = self.posed.inequality_names.as_ref().zip(self.solution.binding.as_ref());
        let own = record! { binding_names: named.map(|(names, rows)| Value::picked(names, rows)) };
        json::solved(self.solution, self.posed.names.as_deref())
            .and(own)
            .optional(&["binding_names"])
    }

    fn coefficients(&self) -> Option<Coefficients> {
        let names = self.posed.names.as_deref();
        self.solution.is_feasible().then(|| {
            let is_complex = self.posed.problem.is_complex();
            Coefficients { is_complex, ..Coefficients::of(self.solution.in_parts().x(), names) }
        })
    }

    fn page(&self, report: Report) -> String {
        with_names(report, self.posed).solution(&self.posed.problem, self.solution)
    }
}
