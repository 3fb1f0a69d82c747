//! The checkpoint as its user holds it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use l0_core::{Error, Problem};

use super::fingerprint::Fingerprint;
use super::snapshot::Snapshot;
use super::{file, format};
use crate::settings::Settings;

/// A file that a search is saved to, and resumed from.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    pub(super) path: PathBuf,
    pub(super) interval: Duration,
    pub(super) resumed_nodes: Option<u64>,
    pub(super) save_error: Option<Error>,
}

impl Checkpoint {
    /// A checkpoint at `path`, which need not exist yet.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        let interval = Duration::from_secs(30);
        Self { path: path.into(), interval, resumed_nodes: None, save_error: None }
    }

    /// The time between saves. The first few come sooner. Default: 30 seconds.
    #[must_use]
    pub fn interval(self, interval: Duration) -> Self {
        Self { interval, ..self }
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// If the last solve resumed from the file, the nodes that had been evaluated before it.
    pub fn resumed_nodes(&self) -> Option<u64> {
        self.resumed_nodes
    }

    /// Why the last solve could not save its final state, if it could not. The file then holds an
    /// earlier one.
    pub fn save_error(&self) -> Option<&Error> {
        self.save_error.as_ref()
    }

    pub(super) fn load(
        &self,
        settings: &Settings,
        problem: &Problem,
        fingerprint: &Fingerprint,
    ) -> Result<Option<Snapshot>, Error> {
        let refuse = |why| self.error(format!("{why}; it was left as it is"));
        let bytes = file::read(&self.path, format::MAGIC)
            .map_err(|error| self.error(format!("cannot be read: {error}")))?;
        let saved = bytes.map(|bytes| format::decode(&bytes, problem, fingerprint));
        match saved.transpose().map_err(refuse)? {
            Some(saved) if saved.algorithm != settings.algorithm => {
                Err(refuse(format::Refusal::OtherAlgorithm))
            }
            saved => Ok(saved),
        }
    }

    pub(super) fn error(&self, reason: String) -> Error {
        Error::invalid("checkpoint", format!("{} {reason}", self.path.display()))
    }
}
