//! Saving a search to a file, and resuming from it.

mod file;
mod fingerprint;
mod format;
mod handle;
mod saver;
mod sitting;
mod snapshot;

pub(crate) use fingerprint::Fingerprint;
pub(crate) use format::{decode, encode};
pub use handle::Checkpoint;
pub(crate) use saver::Saver;
pub(crate) use sitting::solve_saving;
pub use sitting::{resume_bytes, solve};
pub(crate) use snapshot::Snapshot;
