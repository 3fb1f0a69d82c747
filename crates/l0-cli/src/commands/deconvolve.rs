//! `l0solve deconvolve`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use l0_io::Reader;
use l0_report::Report;
use l0solve::{Deconvolution, Mode, Trace};
use serde::Serialize;

use crate::args::{FileArgs, FileRole, OutputArgs, SearchArgs};
use crate::coefficients::Coefficients;
use crate::exit::Exit;
use crate::pose::{BoundArgs, SparsityArgs};
use crate::print::text::number;
use crate::print::{json, solution};
use crate::progress;
use crate::session::{Outcome, Session};

pub const EXAMPLES: &str = "\
The model is signal = convolve(x, kernel, mode) + noise, as NumPy defines it. With no sparsity
option, the noise is estimated and the penalty is chosen from it.

Examples:
  l0solve deconvolve --signal trace.txt --kernel pulse.txt
  l0solve deconvolve --signal scan.csv:volts --kernel pulse.txt --noise 0.02 --nonnegative
  l0solve deconvolve --signal y.npy --kernel h.npy --mode full --penalty 0.4 --output x.npy";

/// The most stretches in doubt that a summary lists.
const LISTED: usize = 6;

#[derive(Args)]
pub struct Deconvolve {
    /// The signal: text, .npy, .npz, .xlsx or .mat; FILE:NAME picks a part, and - is standard
    /// input
    #[arg(long, value_name = "FILE")]
    signal: PathBuf,
    /// The kernel, whose scale is kept as given
    #[arg(long, value_name = "FILE")]
    kernel: PathBuf,
    /// Which part of the convolution the signal is
    #[arg(long, value_name = "same|full|valid", default_value_t = Mode::Same)]
    mode: Mode,
    /// The noise's standard deviation, from which the penalty is chosen [default: estimated]
    #[arg(long, value_name = "SIGMA", conflicts_with = "sparsity")]
    noise: Option<f64>,
    #[command(flatten)]
    sparsity: SparsityArgs,
    #[command(flatten)]
    bounds: BoundArgs,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    files: FileArgs,
}

impl Deconvolve {
    pub fn run(&self) -> Result<Exit> {
        let mut session = Session::for_search(&self.files, &self.search, &self.output)?;
        let signal = session.read(&self.signal, FileRole::Main, Reader::vector)?;
        let kernel = session.read(&self.kernel, FileRole::Other, Reader::vector)?;
        tracing::info!(samples = signal.len(), kernel = kernel.len(), "trace");
        let mut trace = Trace::new(signal, kernel, self.mode)?.with_ridge(self.bounds.ridge)?;
        let bounds = self.bounds.read(&mut session, trace.variables())?;
        trace = trace.with_bounds(bounds)?;
        trace = self.sparsity.get().into_iter().try_fold(trace, Trace::with_sparsity)?;
        trace = self.noise.into_iter().try_fold(trace, Trace::with_noise)?;

        let solver = session.solver(&self.search);
        let found = progress::with_line(solver, |solver| solver.deconvolve(&trace))?;
        solution::explain_failure(&found.solution);
        session.deliver(&self.output, &self.signal, &Spikes { trace: &trace, found: &found })?;
        Ok(Exit::of_solution(&found.solution))
    }
}

struct Spikes<'a> {
    trace: &'a Trace,
    found: &'a Deconvolution,
}

#[derive(Serialize)]
struct SpikesJson<'a> {
    #[serde(flatten)]
    solution: json::Solved<'a>,
    noise: Option<f64>,
    penalty: Option<f64>,
    windows: usize,
    in_doubt: Vec<StretchJson>,
}

#[derive(Serialize)]
struct StretchJson {
    start: usize,
    end: usize,
    gap: f64,
}

impl Outcome for Spikes<'_> {
    fn summary(&self) -> String {
        let found = self.found;
        let mut more = Vec::new();
        let origin = if self.trace.noise().is_some() { "stated" } else { "estimated" };
        more.extend(found.noise.map(|noise| ("noise", format!("{} ({origin})", number(noise)))));
        more.extend(found.penalty.map(|penalty| ("penalty", number(penalty))));
        if !found.in_doubt.is_empty() {
            let spans = found.in_doubt.iter().take(LISTED).map(|stretch| &stretch.samples);
            let spans: Vec<_> = spans.map(|it| format!("{} to {}", it.start, it.end - 1)).collect();
            let rest = match found.in_doubt.len() - spans.len() {
                0 => String::new(),
                rest => format!(", and {rest} more"),
            };
            more.push(("in doubt", format!("samples {}{rest}", spans.join(", "))));
        }
        solution::summary(&found.solution, more, ["position", "amplitude"], None)
    }

    fn json(&self) -> impl Serialize {
        let stretches = self.found.in_doubt.iter().map(|stretch| StretchJson {
            start: stretch.samples.start,
            end: stretch.samples.end,
            gap: stretch.gap,
        });
        SpikesJson {
            solution: json::Solved::new(&self.found.solution, None),
            noise: self.found.noise,
            penalty: self.found.penalty,
            windows: self.found.windows,
            in_doubt: stretches.collect(),
        }
    }

    fn coefficients(&self) -> Option<Coefficients> {
        let solution = &self.found.solution;
        solution.is_feasible().then(|| Coefficients::of(solution.x(), None))
    }

    fn page(&self, report: Report) -> String {
        report.deconvolution(self.trace, self.found)
    }
}
