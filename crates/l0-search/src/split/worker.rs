//! Searching one piece.

use std::sync::Arc;
use std::time::Duration;

use l0_core::gram::Gram;
use l0_core::{Error, Problem};

use crate::checkpoint::{Fingerprint, Snapshot, decode, encode};
use crate::node::chooser::Memory;
use crate::run::Run;
use crate::settings::{Clock, Settings};

/// A problem, with what all its pieces on one machine share.
pub struct Worker {
    problem: Problem,
    gram: Arc<Gram>,
    memory: Arc<Memory>,
    fingerprint: Fingerprint,
}

impl Worker {
    /// Prepares for pieces of `problem`.
    pub fn new(problem: Problem) -> Self {
        let gram = Arc::new(Gram::normalized(problem.matrix().clone()));
        Self { fingerprint: Fingerprint::of(&problem), problem, gram, memory: Arc::default() }
    }

    /// Searches a piece for about `slice`, and returns what is left of it.
    ///
    /// The algorithm, the gap and the box are the piece's. The box is never widened here, because
    /// that would void what the other pieces prove.
    ///
    /// # Errors
    /// If `piece` is not a piece of this problem.
    pub fn search(
        &self,
        settings: &impl AsRef<Settings>,
        piece: &[u8],
        slice: Duration,
    ) -> Result<Vec<u8>, Error> {
        let piece = read_piece(piece, &self.problem, &self.fingerprint)?;
        let settings =
            Settings { algorithm: piece.algorithm, gap: piece.gap, ..settings.as_ref().clone() };
        let mut run =
            Run::new(&settings, &self.problem, self.gram.clone(), Clock::start(&settings))?;
        run.memory = self.memory.clone();
        let mut tree = piece.restore(&mut run);
        (tree.nodes, tree.slice) = (0, Some(slice));
        run.search(&mut tree)?;
        Ok(encode(&Snapshot::of(&run, &tree), &self.fingerprint))
    }
}

pub(super) fn read_piece(
    bytes: &[u8],
    problem: &Problem,
    fingerprint: &Fingerprint,
) -> Result<Snapshot, Error> {
    decode(bytes, problem, fingerprint)
        .map_err(|refusal| Error::invalid("cluster", format!("a piece of the search {refusal}")))
}
