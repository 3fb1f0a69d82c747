//! The `l0solve` command: arguments, progress and printing. The mathematics is in `l0solve`.
//!
//! The binary and the Python package both call [`run`].

mod args;
mod coefficients;
mod commands;
mod console;
mod deadline;
mod exit;
mod interrupt;
mod pose;
mod print;
mod progress;
mod session;

use std::ffi::OsString;
use std::io;

use clap::Parser;
use tracing::Level;

use exit::Exit;
// Shared with the Python package, and outside the supported interface.
#[doc(hidden)]
pub use pose::table;

/// Runs the command with these arguments, of which the first is the program's name.
///
/// Returns the exit code: 0 with a solution, 1 with none, 2 for bad input or usage, and 130 after
/// Ctrl-C. The process's Ctrl-C handler is replaced, for good.
///
/// ```
/// assert_eq!(l0_cli::run(["l0solve", "--version"]), 0);
/// assert_eq!(l0_cli::run(["l0solve", "solve"]), 2);
/// ```
pub fn run(args: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let cli = match commands::Cli::try_parse_from(args.into_iter().map(Into::into)) {
        Ok(cli) => cli,
        Err(usage) => {
            // If the help cannot be printed, nor can a complaint about that.
            let _ = usage.print();
            return if usage.use_stderr() { Exit::BadInput } else { Exit::Success }.code();
        }
    };
    if cli.verbose > 0 {
        let level = if cli.verbose == 1 { Level::DEBUG } else { Level::TRACE };
        let subscriber = tracing_subscriber::fmt().with_writer(io::stderr).with_max_level(level);
        let timer = tracing_subscriber::fmt::time::uptime();
        // A program that calls this one may have its own subscriber, which is then kept.
        let _ = subscriber.with_timer(timer).log_internal_errors(false).try_init();
    }
    interrupt::install();
    match cli.command.run() {
        Ok(exit) => exit,
        Err(error) if console::is_closed_pipe(&error) => Exit::Success,
        Err(error) if error.is::<deadline::OutOfTime>() => {
            console::say("time_limit", error);
            Exit::NoSolution
        }
        Err(error) => {
            let spelled = |cause: &(dyn std::error::Error + 'static)| {
                let of_solver = cause.downcast_ref::<l0solve::Error>();
                of_solver.map_or(cause.to_string(), |it| it.spelled(l0_io::flag))
            };
            console::say("error", Vec::from_iter(error.chain().map(spelled)).join(": "));
            Exit::BadInput
        }
    }
    .code()
}
