//! The `l0solve` binary, run as a user runs it.

mod bad_input;
#[cfg(unix)]
mod checkpoint;
mod constraints;
mod deconvolve;
mod folder;
mod gaps;
mod help;
mod images;
mod many;
mod models;
mod output;
#[cfg(unix)]
mod process;
mod publishing;
mod regress;
mod solve;
