//! `l0solve deconvolve`.

mod section;
mod spikes;

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::Args;
use l0_io::{ColumnIndex, Columns, Traces};
use l0_request::deconvolve::Request;
use l0_request::{Search, Stated};
use l0solve::{Baseline, Trace};

use crate::args::{FileArgs, FileRole, OutputArgs};
use crate::coefficients::Coefficients;
use crate::exit::Exit;
use crate::print::solution;
use crate::progress;
use crate::session::Session;
use section::Section;
use spikes::Spikes;

pub const EXAMPLES: &str = "\
The model is signal = convolve(x, kernel, mode) + baseline + noise. With no sparsity option, the
noise is estimated and the penalty is chosen from it.

Examples:
  l0solve deconvolve --signal trace.txt --kernel pulse.txt
  l0solve deconvolve --signal cells.npy --preset calcium --sample-rate 30 --output spikes.npy
  l0solve deconvolve --signal line.sgy --shape ricker --share-kernel --report line.html
  l0solve deconvolve --signal scan.csv:volts --kernel pulse.txt --refine-kernel --mask-clipped
  l0solve deconvolve --signal y.npy --kernel h.npy --mode full --penalty 0.4 --output x.npy";

#[derive(Args)]
pub struct Deconvolve {
    /// One trace or several: text, .npy, .npz, .xlsx, .mat, Parquet, SEG-Y or WAV; FILE:NAME picks
    /// a part, and - is standard input
    #[arg(long, value_name = "FILE")]
    signal: PathBuf,
    /// How the file holds several traces [default: time runs along the longer side]
    #[arg(long, value_name = "rows|columns", value_parser = traces)]
    traces: Option<Traces>,
    #[command(flatten)]
    request: Request,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: OutputArgs,
    /// Save the kernel that the proof holds for, as .csv, .npy or text
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    save_kernel: Option<PathBuf>,
    /// Save the baseline under each sample; one row for each of several traces
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    save_baseline: Option<PathBuf>,
    #[command(flatten)]
    files: FileArgs,
}

impl Deconvolve {
    pub fn run(&self) -> Result<Exit> {
        let mut session = Session::for_search(&self.files, &self.search, &self.output)?;
        self.save_kernel
            .iter()
            .chain(&self.save_baseline)
            .try_for_each(|path| session.will_write(path))?;
        let traces = self.traces;
        let signals = session.read(&self.signal, FileRole::Main, move |reader, source| {
            reader.traces(source, traces)
        })?;
        let posed = self.pose(&mut session, &signals)?;
        tracing::info!(samples = signals.matrix.rows(), traces = signals.matrix.cols(), "signal");
        if self.save_baseline.is_some() && posed.baseline() == Baseline::None {
            bail!("--save-baseline needs --baseline constant or --baseline drift");
        }
        if signals.matrix.cols() > 1 {
            return self.several(session, posed, &signals);
        }

        let trace = posed
            .with_signal(signals.matrix.column(0))
            .with_context(|| self.signal.display().to_string())?;
        let solver = session.solver(&self.search);
        let found = progress::with_line(solver, |solver| solver.deconvolve(&trace))?;
        found.remarks.iter().for_each(|remark| session.note(remark.notice()));
        solution::explain_failure(&found.solution);
        let mut parts =
            [(&self.save_kernel, &found.kernel), (&self.save_baseline, &found.baseline)]
                .into_iter();
        let saved = parts.try_for_each(|(path, values)| save(path.as_ref(), values));
        session
            .deliver(&self.output, &self.signal, &Spikes { trace: &trace, found: &found })
            .and(saved)?;
        Ok(Exit::of_solution(&found.solution))
    }

    /// The model, on a silent signal as long as those in `signals`.
    fn pose(&self, session: &mut Session<'_>, signals: &Columns) -> Result<Trace> {
        let (mut request, samples) = (self.request.clone(), signals.matrix.rows());
        let rate = request.sample_rate.or(signals.sample_rate);
        request.sample_rate = rate;
        Stated::load(&mut request.kernel, |file| {
            session.read(file, FileRole::Other, move |it, source| it.kernel(source, rate))
        })?;
        let variables = ColumnIndex::new(request.convolution(samples)?.variables(), None);
        session.load_limits(&mut request.limits, &variables)?;
        Ok(request.pose(samples)?)
    }

    fn several(&self, mut session: Session<'_>, posed: Trace, signals: &Columns) -> Result<Exit> {
        if self.save_kernel.is_some() && posed.estimates_kernel() && !self.request.share_kernel {
            bail!(
                "each trace has its own kernel, which --json gives; --save-kernel needs --share-kernel"
            );
        }
        let mut solver = session.solver(&self.search);
        let mut shared = None;
        if self.request.share_kernel {
            shared = Some(solver.share_kernel(&posed, &signals.matrix)?);
            let left = session
                .deadline()
                .map(|end| end.saturating_duration_since(std::time::Instant::now()));
            solver = left.into_iter().fold(solver, l0solve::Solver::time_limit);
        }
        let settled = shared.as_ref().unwrap_or(&posed);
        save(self.save_kernel.as_ref(), settled.kernel())?;
        let section = Section {
            file: &self.signal,
            signals,
            posed: &posed,
            output: &self.output,
            baselines: self.save_baseline.as_deref(),
        };
        section.run(&mut session, &solver, settled)
    }
}

fn save(path: Option<&PathBuf>, values: &[f64]) -> Result<()> {
    path.into_iter().try_for_each(|path| Coefficients::of(values.to_vec(), None).save(path))
}

fn traces(text: &str) -> Result<Traces, &'static str> {
    match text {
        "rows" => Ok(Traces::Rows),
        "columns" => Ok(Traces::Columns),
        _ => Err("it must be rows or columns"),
    }
}
