//! One solve from start to end.

use std::sync::Arc;

use l0_core::gram::Gram;
use l0_core::{Error, Problem, Solution};

use super::conclusion;
use super::state::{Opening, Run};
use super::tree::Tree;
use crate::settings::{Clock, Settings};

/// Searches the open nodes of a tree in the run's box. It may bring in bounds from elsewhere.
pub type Search = fn(&Run, &mut Tree) -> Result<(), Error>;

/// Solves with the normalised Gram matrix of the problem's matrix, which others may share.
pub fn solve_with_gram(
    settings: &Settings,
    problem: &Problem,
    gram: Arc<Gram>,
    clock: Clock,
    search: Search,
) -> Result<Solution, Error> {
    let mut run = Run::new(settings, problem, gram, clock)?;
    Ok(match run.open(start_support(settings, problem)?, 0) {
        Opening::Infeasible(least) => conclusion::infeasible(&run, least),
        Opening::Tree(tree) => {
            // What a caller knows about the matrix takes no account of constraints.
            let search: Search = if problem.is_plain() && !problem.is_quadratic() {
                search
            } else {
                |run, tree| run.search(tree)
            };
            let tree = run.finish(tree, search)?;
            conclusion::conclude(&run, &tree)
        }
    })
}

/// The same, with a Gram matrix of its own.
pub fn solve(
    settings: &Settings,
    problem: &Problem,
    clock: Clock,
    search: Search,
) -> Result<Solution, Error> {
    let gram = Arc::new(Gram::normalized(problem.matrix().clone()));
    solve_with_gram(settings, problem, gram, clock, search)
}

pub(crate) fn start_support(settings: &Settings, problem: &Problem) -> Result<Vec<usize>, Error> {
    let Some(start) = &settings.start else { return Ok(Vec::new()) };
    let parts = problem.matrix().cols() / problem.columns();
    let start = Vec::from_iter(start.iter().flat_map(|&value| vec![value; parts]));
    let (what, found, expected) = ("starting solution", start.len(), problem.matrix().cols());
    if found != expected && found != problem.variables() {
        let (found, expected) = (found / parts, expected / parts);
        return Err(Error::Length { what, found, expected, dimension: "columns" });
    }
    if let Some(row) = start.iter().position(|value| !value.is_finite()) {
        return Err(Error::NotFinite { what, row, col: None, value: start[row] });
    }
    Ok((0..found).filter(|&variable| start[variable] != 0.0).collect())
}
