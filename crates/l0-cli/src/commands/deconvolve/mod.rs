//! `l0solve deconvolve`.

mod outputs;
mod section;
mod spikes;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;
use l0_io::{ColumnIndex, Columns, Traces};
use l0_request::deconvolve::Request;
use l0_request::{Search, Stated};
use l0solve::{Baseline, Preset, SampleAxis, Trace};

use crate::args::{FileArgs, FileRole, OutputArgs};
use crate::coefficients::Coefficients;
use crate::exit::Exit;
use crate::print::solution;
use crate::progress;
use crate::session::{Session, is_json};
use outputs::{EventTable, Samples, is_segy};
use section::Section;
use spikes::Spikes;

pub const EXAMPLES: &str = "\
The model is signal = convolve(x, kernel, mode) + baseline + noise. With no sparsity option, the
noise is estimated and the penalty is chosen from it.

Examples:
  l0solve deconvolve --signal trace.txt --kernel pulse.txt
  l0solve deconvolve --signal cells.npy --preset calcium --sample-rate 30 --output spikes.npy
  l0solve deconvolve --signal line.sgy --preset seismic --output spikes.sgy --report line.html
  l0solve deconvolve --signal scan.csv:volts --kernel pulse.txt --preset ultrasound
  l0solve deconvolve --signal chromatogram.csv --preset peaks --output peaks.csv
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
        let output = self.output.output.as_deref().filter(|path| !is_json(path));
        let mut table = output.and_then(|path| EventTable::at(path, &trace, false));
        let segy = |path: Option<&Path>, length| {
            path.filter(|it| is_segy(it))
                .map(|it| Samples::create(it, &signals, length))
                .transpose()
        };
        let spikes = segy(output, trace.variables())?;
        let baseline = segy(self.save_baseline.as_deref(), trace.signal().len())?;
        let solver = session.solver(&self.search);
        let found = progress::with_line(solver, |solver| solver.deconvolve(&trace))?;
        found.remarks.iter().for_each(|remark| session.note(remark.notice()));
        solution::explain_failure(&found.solution);
        let rest = OutputArgs {
            output: self.output.output.clone().filter(|_| table.is_none() && spikes.is_none()),
            report: self.output.report.clone(),
            json: self.output.json,
        };
        let one = |file: Option<Samples>, values: &[f64]| {
            file.map(|mut file| file.write(0, None, values).and_then(|()| file.commit()))
        };
        let levels = &found.events.as_ref().map_or(&found.baseline, |events| &events.baseline);
        table.iter_mut().for_each(|table| table.add(0, None, &trace, &found));
        let saved = [
            save(self.save_kernel.as_ref(), &found.kernel),
            one(baseline, levels).unwrap_or_else(|| save(self.save_baseline.as_ref(), levels)),
            one(spikes, &found.solution.x()).unwrap_or(Ok(())),
            table.map_or(Ok(()), EventTable::commit),
        ];
        session.deliver(&rest, &self.signal, &Spikes { trace: &trace, found: &found })?;
        saved.into_iter().collect::<Result<()>>()?;
        Ok(Exit::of_solution(&found.solution))
    }

    /// The model, on a silent signal as long as those in `signals`.
    fn pose(&self, session: &mut Session<'_>, signals: &Columns) -> Result<Trace> {
        let (mut request, samples) = (self.request.clone(), signals.matrix.rows());
        let rate = request.sample_rate.or(signals.sample_rate);
        request.sample_rate = rate.filter(|_| request.axis.is_none());
        Stated::load(&mut request.axis, |file| {
            session.read(file, FileRole::Other, |reader, source| reader.vector(source))
        })?;
        Stated::load(&mut request.kernel, |file| {
            session.read(file, FileRole::Other, move |it, source| it.kernel(source, rate))
        })?;
        let variables = ColumnIndex::new(request.convolution(samples)?.variables(), None);
        session.load_limits(&mut request.limits, &variables)?;
        let posed = request.pose(samples)?;
        Ok(match &signals.axis {
            Some((name, values)) if posed.time_name().is_none() => {
                posed.with_axis(SampleAxis::new(name, values)?)?
            }
            _ => posed.with_start_time(signals.start_times.first().copied().unwrap_or(0.0))?,
        })
    }

    fn several(&self, mut session: Session<'_>, posed: Trace, signals: &Columns) -> Result<Exit> {
        let is_shared = self.request.share_kernel || posed.preset() == Some(Preset::Seismic);
        if self.save_kernel.is_some() && posed.estimates_kernel() && !is_shared {
            bail!(
                "each trace has its own kernel, which --json gives; --save-kernel needs --share-kernel"
            );
        }
        let mut solver = session.solver(&self.search);
        let mut shared = None;
        if is_shared {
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
