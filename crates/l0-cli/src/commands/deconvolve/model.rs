//! The options that state the model of a trace.

use std::path::PathBuf;

use anyhow::Result;
use clap::{ArgGroup, Args};
use l0_io::{ColumnIndex, Columns, Reader};
use l0solve::{Baseline, Mode, Shape, Trace};

use crate::args::{FileRole, nonnegative};
use crate::pose::{BoundArgs, SparsityArgs};
use crate::session::Session;

#[derive(Args)]
#[command(group = ArgGroup::new("response").args(["kernel", "shape", "preset"]).required(true).multiple(true))]
pub struct ModelArgs {
    /// The kernel, whose scale is kept as given
    #[arg(long, value_name = "FILE")]
    kernel: Option<PathBuf>,
    /// In place of --kernel: decay:TAU, rise-decay:RISE,TAU, ricker:PERIOD or gaussian:SIGMA, in
    /// samples; the name alone estimates them
    #[arg(long, value_name = "NAME[:P,…]", conflicts_with = "kernel")]
    shape: Option<Shape>,
    /// calcium is --shape decay --nonnegative --baseline drift, which other options override
    #[arg(long, value_name = "NAME", value_parser = ["calcium"], hide_possible_values = true)]
    preset: Option<String>,
    /// Which part of the convolution the signal is [default: same, or that of the shape]
    #[arg(long, value_name = "same|full|valid|causal")]
    mode: Option<Mode>,
    /// Take the kernel for a first guess, and refit it in turn with the spikes
    #[arg(long)]
    refine_kernel: bool,
    /// Estimate one kernel for all the traces
    #[arg(long)]
    pub share_kernel: bool,
    /// What to fit under the spikes [default: none]
    #[arg(long, value_name = "none|constant|drift")]
    baseline: Option<Baseline>,
    /// Leave out samples at the signal's extremes, or at and beyond these limits
    #[arg(long, value_name = "LOW,HIGH", num_args = 0..=1, require_equals = true, value_parser = limits)]
    #[allow(clippy::option_option)]
    mask_clipped: Option<Option<(f64, f64)>>,
    /// Samples a second, which adds times to the output [default: that of a SEG-Y or WAV file]
    #[arg(long, value_name = "HZ")]
    sample_rate: Option<f64>,
    /// The noise's standard deviation, from which the penalty is chosen [default: estimated]
    #[arg(long, value_name = "SIGMA", conflicts_with = "sparsity")]
    noise: Option<f64>,
    #[command(flatten)]
    sparsity: SparsityArgs,
    #[command(flatten)]
    bounds: BoundArgs,
    /// A spike has |x_i| ≥ T
    #[arg(long, value_name = "T", default_value_t = 0.0, value_parser = nonnegative)]
    #[arg(help_heading = "Coefficients", hide_default_value = true)]
    min_magnitude: f64,
}

impl ModelArgs {
    /// The model, on a silent signal as long as those in `signals`.
    pub fn pose(&self, session: &mut Session<'_>, signals: &Columns) -> Result<Trace> {
        let rate = self.sample_rate.or(signals.sample_rate);
        let read = move |it: &mut Reader, source: &_| it.kernel(source, rate);
        let kernel = self.kernel.as_ref().map(|file| session.read(file, FileRole::Other, read));
        let (samples, preset) = (signals.matrix.rows(), self.preset.as_deref());
        let mut trace = Trace::silent(samples, kernel.transpose()?, self.shape, self.mode, preset)?;
        let bounds = self.bounds.read(session, &ColumnIndex::new(trace.variables(), None))?;
        let bounds = if preset.is_some() && self.bounds.lower.is_none() {
            bounds.nonnegative()
        } else {
            bounds
        };
        trace = trace
            .with_bounds(bounds)?
            .with_ridge(self.bounds.ridge)?
            .with_min_magnitude(self.min_magnitude)?;
        trace = self.sparsity.get().into_iter().try_fold(trace, Trace::with_sparsity)?;
        trace = self.noise.into_iter().try_fold(trace, Trace::with_noise)?;
        trace = self.baseline.into_iter().fold(trace, Trace::with_baseline);
        trace = self.mask_clipped.into_iter().try_fold(trace, Trace::with_clipped_masked)?;
        trace = rate.into_iter().try_fold(trace, Trace::with_sample_rate)?;
        Ok(if self.refine_kernel { trace.with_refined_kernel() } else { trace })
    }
}

fn limits(text: &str) -> Result<(f64, f64), &'static str> {
    let pair = text
        .split_once(',')
        .and_then(|(low, high)| low.trim().parse().ok().zip(high.trim().parse().ok()));
    pair.ok_or(
        "it must be two numbers, such as -128,127; a side that is not clipped is inf or -inf",
    )
}
