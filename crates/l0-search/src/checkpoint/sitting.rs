//! One sitting of a search that may have had earlier ones.

use std::sync::Arc;

use bnb::Stop;
use l0_core::gram::Gram;
use l0_core::{Error, Problem, Solution};

use super::fingerprint::Fingerprint;
use super::format;
use super::handle::Checkpoint;
use super::saver::Saver;
use super::snapshot::Snapshot;
use crate::run::{Opening, Run, Tree, check_algorithm, conclusion, start_support};
use crate::settings::{Clock, Settings};

/// Searches on this machine, pausing whenever a save is due.
fn search_in_slices(run: &Run, tree: &mut Tree, saver: &mut Saver) -> Result<(), Error> {
    loop {
        tree.slice = Some(saver.time_to_next());
        run.search(tree)?;
        if tree.stop != Some(Stop::TimeLimit) {
            return Ok(());
        }
        if let Some(stop) = run.clock.stop() {
            tree.stop = Some(stop);
            return Ok(());
        }
        saver.save(run, Snapshot::of(run, tree));
    }
}

/// Solves with `search` for each box, saving before and after it if there is a checkpoint.
pub(crate) fn solve_saving(
    settings: &Settings,
    problem: &Problem,
    mut checkpoint: Option<&mut Checkpoint>,
    mut search: impl FnMut(&Run, &mut Tree, &mut Saver) -> Result<(), Error>,
) -> Result<Solution, Error> {
    let (clock, fingerprint) = (Clock::start(settings), Fingerprint::of(problem));
    let mut saved = None;
    if let Some(checkpoint) = &mut checkpoint {
        (checkpoint.resumed_nodes, checkpoint.save_error) = (None, None);
        saved = checkpoint.load(settings, problem, &fingerprint)?;
        checkpoint.resumed_nodes = saved.as_ref().map(|saved| saved.nodes);
    }
    let mut saver = Saver::new(checkpoint, fingerprint);
    resume(settings, problem, clock, saved, |run, tree| {
        check_algorithm(settings, &run.model)?;
        saver.begin(run, tree)?;
        let searched = search(run, tree, &mut saver);
        saver.save(run, Snapshot::of(run, tree));
        searched
    })
}

fn resume(
    settings: &Settings,
    problem: &Problem,
    clock: Clock,
    saved: Option<Snapshot>,
    search: impl FnMut(&Run, &mut Tree) -> Result<(), Error>,
) -> Result<Solution, Error> {
    let earlier = saved.as_ref().map_or(0, |saved| saved.nodes);
    let node_limit = settings.node_limit.map(|limit| limit.saturating_add(earlier));
    let settings = Settings { node_limit, ..settings.clone() };
    let gram = Arc::new(Gram::normalized(problem.matrix().clone()));
    let mut run = Run::new(&settings, problem, gram, clock)?;
    let start = start_support(&settings, problem)?;
    let opening = match saved {
        Some(saved) => saved.reopen(&mut run, &start),
        None => run.open(start, 0),
    };
    Ok(match opening {
        Opening::Infeasible(least) => conclusion::infeasible(&run, least),
        Opening::Tree(tree) => {
            let tree = run.finish(tree, search)?;
            conclusion::conclude(&run, &tree)
        }
    })
}

/// For fuzzing: resumes from any bytes, with their checksum and fingerprint made right first
/// if `reseal` is set.
pub fn resume_bytes(
    settings: &Settings,
    problem: &Problem,
    bytes: &[u8],
    reseal: bool,
) -> Result<Solution, Error> {
    let (fingerprint, mut bytes) = (Fingerprint::of(problem), bytes.to_vec());
    if reseal {
        format::reseal(&mut bytes, &fingerprint);
    }
    let saved = format::decode(&bytes, problem, &fingerprint)
        .map_err(|refusal| Error::invalid("checkpoint", refusal.to_string()))?;
    resume(settings, problem, Clock::start(settings), Some(saved), |run, tree| run.search(tree))
}

/// Solves on this machine, resuming from the checkpoint and saving to it.
pub fn solve(
    settings: &Settings,
    problem: &Problem,
    checkpoint: &mut Checkpoint,
) -> Result<Solution, Error> {
    solve_saving(settings, problem, Some(checkpoint), search_in_slices)
}
