//! One search, cut into pieces that other machines run. Outside the supported interface.
//!
//! A piece is some open nodes with the incumbent, in the bytes of a checkpoint. A [`Worker`]
//! searches it for a slice of time and returns what is left in the same form. [`solve`] keeps the
//! open nodes and deals them out again; where and when a piece runs is up to the [`Cluster`].

mod cluster;
mod frontier;
mod worker;

use l0_core::{Error, Problem, Solution};

use crate::checkpoint::{Checkpoint, solve_saving};
use crate::settings::Settings;
pub use cluster::{Cluster, Piece};
use frontier::Frontier;
pub use worker::Worker;

/// Solves, saving to the checkpoint if there is one, with the tree searched by `cluster`.
///
/// # Errors
/// Bad input, and any error of the cluster.
pub fn solve(
    settings: &impl AsRef<Settings>,
    problem: &Problem,
    checkpoint: Option<&mut Checkpoint>,
    cluster: &mut dyn Cluster,
) -> Result<Solution, Error> {
    let mut tickets = 0;
    solve_saving(settings.as_ref(), problem, checkpoint, |run, tree, saver| {
        Frontier::new(run, tree, saver.fingerprint, &mut tickets).search(cluster, saver)
    })
}
