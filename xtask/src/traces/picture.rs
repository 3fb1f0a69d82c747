//! One short trace, with the spikes that each method finds in it.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use l0_report::chart::{Axis, BLACK, Chart, GREY, Series};
use l0solve::{Mode, Solver, Trace};

use super::rivals;
use crate::checkout::workspace;

/// The trace of the manual's example.
const SAMPLES: usize = 500;
const SEED: u64 = 1;
/// The lasso's λ, in noise deviations.
const LAMBDA: f64 = 3.0;

#[derive(Args)]
pub struct Options {
    /// The SVG file to write [default: docs/images/deconvolution.svg]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    let truth = instances::Trace::new(SAMPLES, SEED)?;
    let (signal, planted) = (truth.signal(), truth.planted());
    let trace = Trace::new(signal, truth.kernel(), Mode::Full)?;
    let found = Solver::new().deconvolve(&trace)?.solution;
    let residual = trace.residual(&found.support, &found.coefficients);
    let lasso = rivals::lasso(&rivals::matrix(&trace), signal, &[LAMBDA * planted.sigma()])?;

    let chart = |x_label: &str, y_label: &str, height| {
        let samples = Axis::integer(x_label).range(0.0, SAMPLES as f64);
        Chart::new(samples, Axis::linear(y_label)).size(900, height)
    };
    let line = |values: Vec<f64>| Series::line((0..).map(f64::from).zip(values));
    let middle = (truth.kernel().len() / 2) as u32;
    let spikes = |x: Vec<f64>| (middle..).map(f64::from).zip(x).filter(|spike| spike.1 != 0.0);
    let beside_truth = |chart: Chart, name: &str, x: Vec<f64>, color| {
        let name = format!("{name}: {} spikes", spikes(x.clone()).count());
        let truth = Series::rings(spikes(planted.x())).color(BLACK);
        let truth = truth.name(format!("true: {} spikes", planted.support().len()));
        chart.series(Series::stems(spikes(x)).name(name).color(color)).series(truth)
    };
    let fit = signal.iter().zip(residual).map(|(y, residual)| y - residual).collect();
    let charts = [
        chart("", "signal", 220)
            .series(line(signal.to_vec()).name("signal").color(GREY).width(1.6))
            .series(line(fit).name("fit").color(0).width(1.1)),
        beside_truth(chart("", "spikes", 200), "l0solve", found.x(), 0),
        beside_truth(chart("sample", "spikes", 215), "lasso, λ = 3σ", lasso[0].clone(), 1),
    ];
    let path =
        options.out.clone().unwrap_or_else(|| workspace().join("docs/images/deconvolution.svg"));
    fs::write(&path, Chart::grid(&charts, 1))
        .with_context(|| format!("cannot write {}", path.display()))?;
    eprintln!("wrote {}", path.display());
    Ok(())
}
