//! Experiments and chores of the workspace: `cargo xtask --help`.
//!
//! Results go to standard output as Markdown, and progress to standard error.

mod agreement;
mod checkout;
mod command;
mod conic;
mod dispatch;
mod figures;
mod grid;
mod markdown;
mod method;
mod overrun;
mod peers;
mod ratio;
mod reached;
mod reproduce;
mod run;
mod soak;
mod targets;
mod traces;

use clap::Parser;

use grid::Family;

/// Experiments and chores of the l0solve workspace.
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Task {
    /// The paper's Table 3 and performance profile, for sparse deconvolution
    BenchDeconv(reproduce::Options),
    /// The paper's Table 4 and performance profile, for subset selection
    BenchSubset(reproduce::Options),
    /// The published algorithm's node counts beside the published ones
    NodeCounts(reproduce::nodes::Options),
    /// The paper's Figures 1 and 2: homotopy paths
    Figures(figures::Options),
    /// Checks random problems of every kind against enumeration
    Soak(soak::Options),
    #[command(flatten)]
    Target(targets::Target),
    #[command(flatten)]
    Traces(traces::Task),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::BenchDeconv(options) => reproduce::run(Family::Deconv, &options),
        Task::BenchSubset(options) => reproduce::run(Family::Subset, &options),
        Task::NodeCounts(options) => reproduce::nodes::run(&options),
        Task::Figures(options) => figures::run(&options),
        Task::Soak(options) => soak::run(&options),
        Task::Target(target) => target.run(),
        Task::Traces(task) => task.run(),
    }
}

#[test]
fn the_command_line_is_consistent() {
    <Task as clap::CommandFactory>::command().debug_assert();
}
