//! The groups of options that several commands share.

mod files;

use std::path::PathBuf;

use clap::Args;

pub use files::{FileArgs, FileRole, has_extension};

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// Print one JSON object in place of the summary
    #[arg(long)]
    pub json: bool,
    /// Save the coefficients as .csv, .npy or text, or the whole result as .json
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Write a self-contained page with plots
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
}
