//! Carries R's arguments to the solver, and results back. The interface that users see is the R
//! code beside this crate, and `init.c` registers the one entry point.

#![cfg(feature = "extension")]

mod call;
mod deconvolve;
mod regress;
mod solve;
mod value;

use l0_request::record;
use savvy::{FunctionSexp, ListSexp, Sexp, savvy, savvy_err};

use crate::call::{Call, Failure, argument};

/// Runs `command`. `poll` is called now and then, and an interrupt in it ends the search.
#[savvy]
fn run(command: &str, arguments: ListSexp, poll: FunctionSexp) -> savvy::Result<Sexp> {
    // savvy's hook prints through R, which the search's threads must not call. savvy restores
    // the earlier hook on return.
    drop(std::panic::take_hook());
    let call = Call { arguments, poll };
    let result = match command {
        "solve" => solve::solve(&call),
        "terms" => regress::terms(&call),
        "regress" => regress::regress(&call),
        "predict" => l0_request::regress::predict(&call)
            .map(|it| record! { means: it })
            .map_err(Failure::from),
        "deconvolve" => deconvolve::deconvolve(&call),
        _ => return Err(savvy_err!("there is no command {command}")),
    };
    match result {
        Ok(record) => value::to_r(record.into()),
        Err(Failure::Refused(error)) => Err(savvy_err!("{}", error.spelled(argument))),
        Err(Failure::Jump(jump)) => Err(jump),
    }
}
