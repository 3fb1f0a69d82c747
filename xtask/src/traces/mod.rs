//! Long traces: the speed of their proofs, and how well their spikes are recovered.

mod events;
mod picture;
mod recovery;
mod rivals;
mod score;
mod speed;

use anyhow::Result;
use clap::Subcommand;

#[derive(Subcommand)]
pub enum Task {
    /// Time and memory to a proven gap on long traces
    BenchTraces(speed::Options),
    /// Spikes recovered, against the lasso, orthogonal matching pursuit and the best penalty
    SpikeRecovery(recovery::Options),
    /// How closely events between samples are placed, and how long that takes
    EventAccuracy(events::Options),
    /// The picture of the deconvolution manual's example
    TracePicture(picture::Options),
}

impl Task {
    pub fn run(&self) -> Result<()> {
        match self {
            Self::BenchTraces(options) => speed::run(options),
            Self::SpikeRecovery(options) => recovery::run(options),
            Self::EventAccuracy(options) => events::run(options),
            Self::TracePicture(options) => picture::run(options),
        }
    }
}
