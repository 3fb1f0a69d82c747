//! What runs the pieces.

use std::time::Duration;

use l0_core::Error;

/// Subtrees to be searched.
#[derive(Clone, Debug)]
pub struct Piece {
    /// Identifies the piece's answer.
    pub ticket: u64,
    /// For [`Worker::search`].
    pub bytes: Vec<u8>,
    /// The worker's node limit.
    pub node_limit: Option<u64>,
    /// The worker's time limit.
    pub time_limit: Option<Duration>,
}

/// Runs pieces. Each must be answered in the end, and may be run any number of times for that.
pub trait Cluster {
    /// How many pieces should be out at once.
    fn capacity(&mut self) -> Result<usize, Error>;

    /// Has [`Worker::search`] called on the piece.
    fn submit(&mut self, piece: Piece) -> Result<(), Error>;

    /// The tickets and answers that have come in, after waiting a fraction of a second for one.
    fn collect(&mut self) -> Result<Vec<(u64, Vec<u8>)>, Error>;
}
