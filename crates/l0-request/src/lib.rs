//! What each command is asked, and what it answers. The command, Python and R only spell these.
//!
//! An option is one field of a [`request!`], which gives it its flag, its help and its check.

#![allow(missing_docs, reason = "it only joins the front ends, and a field's comment is its help")]

pub mod deconvolve;
mod given;
pub mod read;
pub mod regress;
mod search;
pub mod solve;
mod terms;
mod value;

pub use given::{Field, Given, Parser, Stated, apply, ensure};
pub use search::{Search, watched};
pub use terms::{Goal, Limits, PerColumn};
pub use value::{Record, Value};
