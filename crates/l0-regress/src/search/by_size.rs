//! The best subsets by the general solver, one size at a time, for wide or bounded designs.

use std::ops::Range;
use std::sync::Arc;

use l0_core::gram::Gram;
use l0_core::proof::Floor;
use l0_core::tolerance::RELATIVE_GAP;
use l0_core::{Bounds, Error, Matrix, Problem, Solution, Sparsity, Status};
use l0_search::settings::{Acceleration, Algorithm};

use super::budget::Budget;
use super::ranking::leaderboard::Leaderboard;
use super::ranking::proof::{Proof, Unsearched};
use super::scorer::log_choose;
use crate::prepare::design::{Design, Fit};
use crate::problem::regression::Regression;

/// With more columns than rows and no box, little prunes. So a box is chosen, by default, for
/// sizes that have more subsets than this. The engine drops it where that is cheap.
const MOST_SUBSETS: f64 = 2e6;

/// Likewise if the subsets of two columns or more, times the rows, are more than this.
const MOST_WORK: f64 = 1e8;

/// Past this many it does not try: that would take longer than the search in the box.
const MOST_UNBOXED: f64 = 2e8;

/// Searches the open ones of `sizes`, each from the best model known.
pub(crate) fn search(
    regression: &Regression,
    proof: &mut Proof,
    sizes: Range<usize>,
    budget: &Budget,
) -> Result<(), Error> {
    let (board, design) = (proof.board, proof.board.design);
    let gram = &Arc::new(Gram::normalized(design.matrix.clone()));
    let whole = &Problem::new(design.matrix.clone(), &*design.response, Sparsity::MaxNonzeros(0))?;
    let ranking = |size, mut budget: Budget| {
        if regression.bounds.as_ref().is_none_or(|it| !it.is_chosen())
            && subsets(design, size) > MOST_UNBOXED
        {
            budget.settings.accelerations =
                budget.settings.accelerations.without(Acceleration::Unboxing);
        }
        OneSize { regression, design, whole, gram, size, budget }
    };
    let included = Vec::from_iter(0..design.included);
    let (mut is_late, mut has_looked_ahead) = (false, false);
    for size in sizes.clone().take_while(|_| !budget.should_abandon()) {
        if !proof.is_open(size) {
            continue;
        }
        let first = |size| board.ranking(size).fits.first().map(|fit| fit.variables.clone());
        let start = (0..=size).rev().find_map(first).unwrap_or_default();
        let here = ranking(size, budget.for_next_size(sizes.end - size, is_late));
        let all = here.solve(included.clone(), Vec::new(), &start)?;
        is_late |= !all.known.is_final;
        let (count, known) = (all.best.variables.len(), all.known);
        if count == size {
            proof.learn(size, here.list(all, board)?);
            continue;
        }
        board.offer(all.best);
        proof.learn(size, known);
        if count < board.allowed.start {
            proof.learn(count, Unsearched { is_useless: false, ..known });
        }
        // One more column does not help, but nearly dependent ones may still help together.
        if known.is_useless && !std::mem::replace(&mut has_looked_ahead, true) {
            let largest = ranking(sizes.end - 1, budget.part(0.5));
            let largest = largest.solve(included.clone(), Vec::new(), &start)?;
            if largest.known.is_useless && largest.best.variables.len() <= size {
                (size + 1..sizes.end).for_each(|size| proof.learn(size, largest.known));
            }
        }
    }
    Ok(())
}

/// How many subsets a size has.
fn subsets(design: &Design, size: usize) -> f64 {
    log_choose(design.blocks.candidates() as f64, (size - design.included) as f64).exp()
}

/// The subsets that hold all of `forced` and none of `excluded`.
struct Part {
    forced: Vec<usize>,
    excluded: Vec<usize>,
    /// The best of them, without the candidates whose coefficient is 0.
    best: Fit,
    known: Unsearched,
}

/// The search for the models of one size.
struct OneSize<'a> {
    regression: &'a Regression,
    design: &'a Design,
    /// The design as a problem, and its Gram matrix.
    whole: &'a Problem,
    gram: &'a Arc<Gram>,
    size: usize,
    budget: Budget,
}

impl OneSize<'_> {
    /// Offers the best models in `whole`, and returns what is known of the others.
    ///
    /// Once the best subset of a part is listed, the others each lack some first variable of it,
    /// which splits them into new parts (Lawler's method).
    fn list(&self, whole: Part, board: &Leaderboard) -> Result<Unsearched, Error> {
        let mut rest = Unsearched { floor: Floor::EMPTY, is_final: true, ..whole.known };
        let mut leave = |known: Unsearched| {
            (rest.floor, rest.is_final) =
                (rest.floor.min(known.floor), rest.is_final && known.is_final);
        };
        let (mut parts, mut listed) = (vec![whole], 0);
        while let Some(next) = (0..parts.len())
            .min_by(|&a, &b| parts[a].best.objective.total_cmp(&parts[b].best.objective))
        {
            let Part { mut forced, excluded, best, known } = parts.swap_remove(next);
            let (variables, objective) = (best.variables.clone(), best.objective);
            if variables.len() == self.size {
                board.offer(best);
                listed += 1;
            } else if !known.is_useless {
                leave(known);
            }
            // Under a gap, a later part may beat an earlier one, and its floor is then too low.
            let last = board.ranking(self.size).fits.last().map_or(0.0, |fit| fit.objective);
            if listed >= board.places && objective >= board.below(last, RELATIVE_GAP) {
                leave(known);
                break;
            }
            for &variable in &variables {
                if self.budget.exhaustion().is_none() && !forced.contains(&variable) {
                    let excluded = [&excluded[..], &[variable]].concat();
                    parts.push(self.solve(forced.clone(), excluded, &variables)?);
                    forced.push(variable);
                }
            }
            if self.budget.exhaustion().is_some() {
                leave(Unsearched { is_final: false, ..known });
                break;
            }
        }
        parts.iter().for_each(|part| leave(part.known));
        Ok(rest)
    }

    /// Solves one part, starting from what it allows of the subset `start`.
    #[expect(clippy::disallowed_methods, reason = "the engine's own floor, in other units")]
    fn solve(
        &self,
        forced: Vec<usize>,
        excluded: Vec<usize>,
        start: &[usize],
    ) -> Result<Part, Error> {
        let design = self.design;
        let kept: Vec<usize> =
            (0..design.columns.len()).filter(|v| !excluded.contains(v)).collect();
        let place = |variable: &usize| kept.binary_search(variable).ok();
        let solution = if kept.is_empty() {
            let mut nothing = Solution::empty(Status::Optimal, 0);
            nothing.objective = 0.5 * design.total_squares();
            nothing.lower_bound = nothing.objective;
            nothing
        } else {
            let (problem, gram) = self.problem(&kept)?;
            let places = |variables: &[usize]| Vec::from_iter(variables.iter().filter_map(place));
            let (forced, start) = (places(&forced), places(start));
            let rough = self.budget.solve(&problem, gram.clone(), forced.clone(), &start)?;
            // A fit with slots to spare is passed over, which is only safe if nothing can join it.
            if rough.status == Status::GapLimit && rough.support.len() < self.size {
                let mut exact = self.budget.clone();
                exact.settings.gap = 0.0;
                exact.solve(&problem, gram, forced, &rough.support)?
            } else {
                rough
            }
        };
        let terms = kept.iter().copied().zip(solution.x());
        let (variables, coefficients): (Vec<usize>, _) =
            terms.filter(|&(v, x)| x != 0.0 || v < design.included).unzip();
        let (status, unit) = (solution.status, 0.5 * design.unit());
        let is_boxed = status != Status::Optimal && self.bounds(&kept).is_chosen();
        let floor = Floor::audited(solution.lower_bound.max(0.0) / unit);
        let known = Unsearched {
            floor: floor.within(solution.bound.filter(|_| is_boxed)),
            is_final: !matches!(
                status,
                Status::TimeLimit | Status::NodeLimit | Status::Interrupted
            ),
            is_useless: status.is_optimal() && variables.len() < self.size,
            bound: solution.bound,
        };
        let (blocks, objective) = (variables.clone(), solution.objective / unit);
        let best = Fit {
            blocks,
            variables,
            coefficients,
            likelihood: None,
            objective,
            least: known.floor,
        };
        Ok(Part { forced, excluded, best, known })
    }

    /// The problem of this size on the `kept` variables, and its Gram matrix.
    fn problem(&self, kept: &[usize]) -> Result<(Problem, Arc<Gram>), Error> {
        let (design, sparsity) = (self.design, Sparsity::MaxNonzeros(self.size));
        let (problem, gram) = if kept.len() == design.columns.len() {
            (self.whole.clone().with_sparsity(sparsity)?, self.gram.clone())
        } else {
            let columns =
                Vec::from_iter(kept.iter().map(|&variable| design.matrix.column(variable)));
            let matrix =
                Matrix::from_column_major(design.matrix.rows(), kept.len(), columns.concat())?;
            let problem = Problem::new(matrix, &*design.response, sparsity)?;
            let gram = Arc::new(Gram::normalized(problem.matrix().clone()));
            (problem, gram)
        };
        Ok((problem.with_bounds(self.bounds(kept))?.with_ridge(design.ridge)?, gram))
    }

    /// The bounds on the `kept` variables.
    fn bounds(&self, kept: &[usize]) -> Bounds {
        let Self { regression, design, size, .. } = *self;
        let (count, is_single) = (subsets(design, size), size <= design.included + 1);
        let is_long = count > MOST_SUBSETS || !is_single && count * design.rows as f64 > MOST_WORK;
        let needs_box = self.budget.settings.algorithm == Algorithm::Paper
            || !design.is_tall() && design.ridge == 0.0 && is_long;
        let default = if needs_box { Bounds::auto() } else { Bounds::none() };
        let stated = regression.bounds.as_ref().unwrap_or(&default);
        let side = |limit: fn(&Bounds, usize) -> Option<f64>| -> Option<Vec<f64>> {
            kept.iter().map(|&variable| limit(stated, design.columns[variable].index)).collect()
        };
        let bounds = side(Bounds::lower).into_iter().fold(Bounds::auto(), Bounds::with_lower_each);
        let bounds = side(Bounds::upper).into_iter().fold(bounds, Bounds::with_upper_each);
        if regression.nonnegative { bounds.nonnegative() } else { bounds }
    }
}
