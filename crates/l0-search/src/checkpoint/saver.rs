//! When a checkpoint is written, and what becomes of a failure.

use std::time::{Duration, Instant};

use l0_core::Error;

use super::fingerprint::Fingerprint;
use super::handle::Checkpoint;
use super::snapshot::Snapshot;
use super::{file, format};
use crate::run::{Run, Tree};

/// Intervals double from this, so that a search killed early also has something to resume.
const FIRST_INTERVAL: Duration = Duration::from_secs(1);
/// The search runs this many times as long as the last save took, however slow the disk.
const SEARCH_PER_SAVE: u32 = 10;

/// Writes the checkpoint of one solve, if it has one, and knows when that is next due.
pub(crate) struct Saver<'a> {
    checkpoint: Option<&'a mut Checkpoint>,
    pub fingerprint: Fingerprint,
    /// The end of the last save, and the time from there to the next.
    last: Option<(Instant, Duration)>,
}

impl<'a> Saver<'a> {
    pub fn new(checkpoint: Option<&'a mut Checkpoint>, fingerprint: Fingerprint) -> Self {
        Self { checkpoint, fingerprint, last: None }
    }

    /// Makes the first save, unless it is made. Only its failure is an error, as no work is lost.
    pub fn begin(&mut self, run: &Run, tree: &Tree) -> Result<(), Error> {
        if self.last.is_some() {
            return Ok(());
        }
        self.save(run, Snapshot::of(run, tree));
        self.checkpoint.as_mut().and_then(|it| it.save_error.take()).map_or(Ok(()), Err)
    }

    pub fn time_to_next(&self) -> Duration {
        self.last.map_or(Duration::MAX, |(saved, wait)| wait.saturating_sub(saved.elapsed()))
    }

    pub fn save(&mut self, run: &Run, snapshot: Snapshot) {
        let Some(checkpoint) = &mut self.checkpoint else { return };
        let began = Instant::now();
        let written =
            file::replace(&checkpoint.path, &format::encode(&snapshot, &self.fingerprint));
        checkpoint.save_error =
            written.err().map(|error| checkpoint.error(format!("cannot be written: {error}")));
        tracing::debug!(open = snapshot.open.len(), error = ?checkpoint.save_error, "checkpoint");
        let interval = checkpoint.interval.min(run.clock.elapsed().max(FIRST_INTERVAL));
        self.last = Some((Instant::now(), interval.max(SEARCH_PER_SAVE * began.elapsed())));
    }
}
