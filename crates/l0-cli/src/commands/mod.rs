//! The command line and its subcommands, one to a module.

mod all_sizes;
mod deconvolve;
mod export;
mod generate;
mod image;
mod many;
mod regress;
mod shared;
mod solve;

use anyhow::Result;
use clap::{ArgAction, CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use crate::console;
use crate::exit::Exit;

const COMPLETION_EXAMPLES: &str = "\
Examples:
  l0solve completions bash > ~/.local/share/bash-completion/completions/l0solve
  l0solve completions fish > ~/.config/fish/completions/l0solve.fish";

const EXAMPLES: &str = "\
Examples:
  l0solve regress houses.csv --target price
  l0solve solve --matrix A.npy --response y.txt --max-nonzeros 5
  l0solve deconvolve --signal trace.txt --kernel pulse.txt --report trace.html

Exit codes: 0 with a solution, 1 with none, 2 for bad input or usage, 130 after Ctrl-C.";

/// Finds the best sparse least-squares fit, and proves it
#[derive(Parser)]
#[command(name = "l0solve", bin_name = "l0solve", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// List every note, and trace the work on standard error; -vv says more
    #[arg(short, long, global = true, action = ArgAction::Count, display_order = 900)]
    pub verbose: u8,
}

#[derive(Subcommand)]
pub enum Command {
    /// Fit a response by a few columns of a matrix
    #[command(after_help = solve::EXAMPLES, allow_negative_numbers = true)]
    Solve(solve::Solve),
    /// Find the best regression model of each size for a table, and recommend one
    #[command(after_help = regress::EXAMPLES, allow_negative_numbers = true)]
    Regress(regress::Regress),
    /// Find the spikes in a signal, given the kernel that blurs them
    #[command(after_help = deconvolve::EXAMPLES, allow_negative_numbers = true)]
    Deconvolve(deconvolve::Deconvolve),
    /// Write a simulated problem to files
    #[command(after_help = generate::EXAMPLES, allow_negative_numbers = true)]
    Generate(generate::Generate),
    /// Write a problem as an LP or MPS file, for another solver
    #[command(after_help = export::EXAMPLES, allow_negative_numbers = true)]
    Export(export::Export),
    /// Print a completion script for a shell
    #[command(after_help = COMPLETION_EXAMPLES)]
    Completions {
        /// The shell
        shell: Shell,
    },
}

impl Command {
    pub fn run(&self) -> Result<Exit> {
        match self {
            Self::Solve(command) => command.run(),
            Self::Regress(command) => command.run(),
            Self::Deconvolve(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Cli::command(), "l0solve", &mut script);
                console::print(script).map(|()| Exit::Success)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_options_are_consistent() {
        super::Cli::command().debug_assert();
    }
}
