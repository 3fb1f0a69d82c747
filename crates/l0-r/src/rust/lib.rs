//! Carries R's arguments to the solver, and results back. The interface that users see is the R
//! code beside this crate, and `init.c` registers the one entry point.

#![cfg(feature = "extension")]

mod arguments;
mod deconvolve;
mod options;
mod regress;
mod session;
mod solve;
mod value;

use savvy::{FunctionSexp, ListSexp, Sexp, savvy, savvy_err};

use crate::arguments::Arguments;
use crate::session::Session;

/// Runs `command`. `poll` is called ten times a second, and an interrupt in it ends the search.
#[savvy]
fn run(command: &str, arguments: ListSexp, poll: FunctionSexp) -> savvy::Result<Sexp> {
    // savvy's hook prints through R, which the search's threads must not call. savvy restores
    // the earlier hook on return.
    drop(std::panic::take_hook());
    let arguments = Arguments::new(arguments);
    let session = Session::new(options::solver(&arguments)?, poll);
    let result = match command {
        "solve" => solve::solve(&arguments, session),
        "terms" => regress::terms(&arguments),
        "regress" => regress::regress(&arguments, session),
        "deconvolve" => deconvolve::deconvolve(&arguments, session),
        _ => Err(savvy_err!("there is no command {command}")),
    };
    result?.into_sexp()
}
