//! The best subsets by the general solver, one size at a time, for wide or bounded designs.

use std::ops::Range;
use std::sync::Arc;

use l0_core::gram::Gram;
use l0_core::proof::Floor;
use l0_core::{Bounds, Error, Matrix, Problem, Solution, Sparsity, Status};

use super::budget::{Budget, weakest};
use crate::prepare::design::{Design, Fit, Found};
use crate::problem::regression::Regression;
use l0_search::settings::Algorithm;

/// With more columns than rows and no box, little prunes. So a box is chosen, by default, for
/// sizes that have more subsets than this.
const MOST_SUBSETS: f64 = 2e9;

/// The `best` best subsets of each of `sizes`, and the limit, if any, that left some unlisted.
///
/// If the smallest of `sizes` has no subset, a smaller one stands in for it.
pub(crate) fn search(
    regression: &Regression,
    design: &Design,
    sizes: Range<usize>,
    best: usize,
    budget: &Budget,
) -> Result<(Vec<Found>, Option<Status>), Error> {
    let gram = &Arc::new(Gram::normalized(design.matrix.clone()));
    let whole = &Problem::new(design.matrix.clone(), &*design.response, Sparsity::MaxNonzeros(0))?;
    let ranking = |size, budget| OneSize { regression, design, whole, gram, size, budget };
    let included = Vec::from_iter(0..design.included);
    let (mut found, mut stop, mut start) = (Vec::<Found>::new(), None, Vec::new());
    let (mut is_late, mut has_looked_ahead) = (false, false);
    for size in sizes.clone() {
        let here = ranking(size, budget.for_next_size(sizes.end - size, is_late));
        let all = here.solve(included.clone(), Vec::new(), &start)?;
        start.clone_from(&all.best.fit.variables);
        let status = all.best.status;
        is_late |= status == Status::TimeLimit;
        // With little time for each size, the next one must start from a model of its own.
        start.extend(
            is_late.then(|| best_addition(regression, design, gram, &all.best.fit)).flatten(),
        );
        if all.best.fit.variables.len() == size {
            stop = stop.or(here.list(all, best, &mut found)?);
        } else {
            found.extend(found.is_empty().then_some(all.best));
            stop = stop.or((!status.is_optimal()).then_some(status));
            // One more column does not help, but nearly dependent ones may still help together.
            if status.is_optimal() && !has_looked_ahead {
                let largest = ranking(sizes.end - 1, budget.part(0.5));
                let largest = largest.solve(included.clone(), Vec::new(), &start)?.best;
                if largest.status.is_optimal() && largest.fit.variables.len() <= size {
                    break;
                }
                has_looked_ahead = true;
            }
        }
        if size + 1 < sizes.end && budget.should_abandon() {
            return Ok((found, budget.interruption()));
        }
    }
    Ok((found, stop))
}

/// The variable that is most correlated with the residual of `found`, with a sign that it may take.
fn best_addition(
    regression: &Regression,
    design: &Design,
    gram: &Gram,
    found: &Fit,
) -> Option<usize> {
    let correlations = gram.correlations(&design.residual(found));
    let may_enter = |&variable: &usize| {
        let (bounds, column) = (regression.bounds.as_ref(), design.columns[variable].index);
        let is_rising = correlations[variable] > 0.0;
        let limit =
            bounds.and_then(|it| if is_rising { it.upper(column) } else { it.lower(column) });
        limit != Some(0.0)
            && (is_rising || !regression.nonnegative)
            && !found.variables.contains(&variable)
    };
    let strength = |variable: &usize| correlations[*variable].abs();
    (0..design.columns.len()).filter(may_enter).max_by(|a, b| strength(a).total_cmp(&strength(b)))
}

/// The subsets that hold all of `forced` and none of `excluded`.
struct Part {
    forced: Vec<usize>,
    excluded: Vec<usize>,
    /// The best of them, without the candidates whose coefficient is 0.
    best: Found,
    objective: f64,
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
    /// Appends the `count` best models in `whole`, and returns the limit, if any, that prevented it.
    ///
    /// Once the best subset of a part is listed, the others each lack some first variable of it,
    /// which splits them into new parts (Lawler's method).
    fn list(
        &self,
        whole: Part,
        count: usize,
        found: &mut Vec<Found>,
    ) -> Result<Option<Status>, Error> {
        let (mut parts, mut listed) = (vec![whole], Vec::new());
        let (mut status, mut stop) = (Status::Optimal, None);
        // A bound on the subsets that were passed over without a full proof.
        let mut passed_over = f64::INFINITY;
        while let Some(next) =
            (0..parts.len()).min_by(|&a, &b| parts[a].objective.total_cmp(&parts[b].objective))
        {
            let Part { mut forced, excluded, mut best, objective } = parts.swap_remove(next);
            let rivals = || {
                parts.iter().map(|part| &part.best).filter(|rival| rival.lower_bound < objective)
            };
            status = weakest(rivals().map(|rival| rival.status).chain([status, best.status]));
            let variables = best.fit.variables.clone();
            if variables.len() == self.size {
                let bounds = rivals().map(|rival| rival.lower_bound);
                best.lower_bound = bounds.fold(best.lower_bound.min(passed_over), f64::min);
                listed.push((objective, Found { status, ..best }));
            } else if !best.status.is_optimal() {
                passed_over = passed_over.min(best.lower_bound);
            }
            if listed.len() == count {
                break;
            }
            for &variable in &variables {
                stop = self.budget.exhaustion();
                if stop.is_none() && !forced.contains(&variable) {
                    let excluded = [&excluded[..], &[variable]].concat();
                    parts.push(self.solve(forced.clone(), excluded, &variables)?);
                    forced.push(variable);
                }
            }
            if stop.is_some() {
                break;
            }
        }
        // After a limit a later model may be the better. What is proven stays with the rank.
        let proofs: Vec<_> =
            listed.iter().map(|(_, found)| (found.status, found.lower_bound)).collect();
        listed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut lower_bound = f64::NEG_INFINITY;
        for (((_, model), (status, bound)), rank) in listed.into_iter().zip(proofs).zip(1..) {
            // No rank is better than the one before it.
            lower_bound = lower_bound.max(bound);
            found.push(Found { rank, status, lower_bound, ..model });
        }
        Ok(stop.or((!status.is_optimal()).then_some(status)))
    }

    /// Solves one part, starting from what it allows of the subset `start`.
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
        let (status, lower_bound, bound) =
            (solution.status, 2.0 * solution.lower_bound, solution.bound);
        let (blocks, objective) = (variables.clone(), 2.0 * solution.objective / design.unit());
        let fit = Fit {
            blocks,
            variables,
            coefficients,
            likelihood: None,
            objective,
            least: Floor::ZERO,
        };
        let best = Found { fit, rank: 1, status, lower_bound, bound };
        Ok(Part { forced, excluded, best, objective: 2.0 * solution.objective })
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
        let (candidates, slots) = (design.columns.len() - design.included, size - design.included);
        let subsets: f64 = (0..slots).map(|k| (candidates - k) as f64 / (k + 1) as f64).product();
        let needs_box = self.budget.settings.algorithm == Algorithm::Paper
            || !design.is_tall() && design.ridge == 0.0 && subsets > MOST_SUBSETS;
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_addition_is_new_and_has_a_sign_that_it_may_take() {
        let table = Matrix::from_fn(5, 4, |row, col| f64::from(row == col));
        let plain = Regression::new(table, [9.0, -3.0, 2.0, 1.0, 1.0]).unwrap();
        let capped = Bounds::none().nonnegative().with_upper_each(vec![9.0, 9.0, 0.0, 9.0]);
        let (blocks, variables, coefficients, least) = (vec![0], vec![0], vec![1.0], Floor::ZERO);
        let found =
            Fit { blocks, variables, coefficients, likelihood: None, objective: 1.0, least };
        for (regression, expected) in [
            (plain.clone(), 1),
            (plain.clone().with_nonnegative(true), 2),
            (plain.with_bounds(capped).unwrap(), 3),
        ] {
            let regression = regression.with_intercept(false);
            let design = Design::new(&regression, &[0, 1, 2, 3], None, &|| false).unwrap();
            let gram = Gram::normalized(design.matrix.clone());
            assert_eq!(best_addition(&regression, &design, &gram, &found), Some(expected));
        }
    }
}
