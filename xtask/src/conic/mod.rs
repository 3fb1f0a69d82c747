//! The paper's tree with every relaxation handed to Clarabel, a general conic solver.
//!
//! It stands for the paper's B&B_R-Cplex, and uses nothing of `bnb` but its public interface.

mod program;

use std::time::{Duration, Instant};

use anyhow::Result;
use bnb::{DepthFirst, Evaluation, LargestMagnitude, Relaxation, Search, Visit};
use l0_core::kernels::dot;
use l0_core::{Problem, Sparsity};

use crate::run::{Ending, Run};
use program::{Program, Relaxed};

/// Clarabel works to 1e-8, so a gap below this could not be closed.
const GAP: f64 = 1e-7;
/// An interior-point method returns no exact zeros. This share of the box counts as one.
const ZERO: f64 = 1e-6;
/// How far above a whole number a bound on a count must be to be rounded up.
const COUNT_SLACK: f64 = 1e-6;

/// Depth first, on the largest |x|, up first.
pub fn solve(problem: &Problem, time_limit: f64) -> Result<Run> {
    let start = Instant::now();
    let deadline = start + Duration::from_secs_f64(time_limit);
    let program = Program::new(problem)?;
    let outcome = Search::new()
        .selection(&DepthFirst)
        .branching(&LargestMagnitude)
        .gap(GAP, 0.0)
        .deadline(deadline)
        .run(|| Conic { program: &program, deadline });
    let objective = outcome.best.map(|(objective, ())| objective);
    let is_open = |bound| bound < objective.unwrap_or(f64::INFINITY) * (1.0 - GAP);
    let (status, note) = match objective {
        _ if outcome.stop.is_some() => (Ending::TimeLimit, ""),
        _ if outcome.unresolved.is_some_and(is_open) => (Ending::Failed, "a leaf was not solved"),
        Some(_) => (Ending::Optimal, ""),
        None => (Ending::Infeasible, ""),
    };
    let seconds = start.elapsed().as_secs_f64();
    Ok(Run { status, seconds, nodes: outcome.nodes, objective, note: note.to_owned() })
}

struct Conic<'a> {
    program: &'a Program<'a>,
    deadline: Instant,
}

impl Relaxation for Conic<'_> {
    /// Only the objective is compared.
    type Solution = ();

    fn evaluate(&mut self, visit: &mut Visit<'_, ()>) -> Evaluation {
        let mut is_free = vec![true; self.program.problem.matrix().cols()];
        let mut forced = Vec::new();
        for decision in visit.decisions() {
            is_free[decision.variable()] = false;
            forced.extend(decision.is_included().then_some(decision.variable()));
        }
        // A down branch has its parent's forced variables, which were fitted there.
        let is_new = visit.decisions().last().is_none_or(|decision| decision.is_included());
        let is_fitted = !is_new || self.fit(visit, &forced);
        let has_room = match self.program.problem.sparsity() {
            Sparsity::MaxNonzeros(most) => forced.len() < most,
            Sparsity::MaxError(_) => ((forced.len() + 1) as f64) < visit.cutoff(),
            _ => true,
        };
        let free: Vec<usize> = (0..is_free.len()).filter(|&at| is_free[at] && has_room).collect();
        match is_fitted {
            true if free.is_empty() => Evaluation::Closed,
            _ => self.bound(visit, &forced, &free),
        }
    }
}

impl Conic<'_> {
    /// Offers the fit of the forced variables alone, which the homotopy gets as its start.
    /// Returns whether Clarabel settled it.
    fn fit(&self, visit: &mut Visit<'_, ()>, forced: &[usize]) -> bool {
        if forced.is_empty() {
            self.offer(visit, &[], &[]);
            return true;
        }
        let relaxed = self.relax(forced, &[]);
        if let Relaxed::Solved { x, .. } = &relaxed {
            self.offer(visit, forced, x);
        }
        !matches!(relaxed, Relaxed::Unknown)
    }

    fn bound(&self, visit: &mut Visit<'_, ()>, forced: &[usize], free: &[usize]) -> Evaluation {
        let sparsity = self.program.problem.sparsity();
        let (bound, x) = match self.relax(forced, free) {
            Relaxed::Solved { bound, x } => (bound, x),
            Relaxed::Infeasible => return Evaluation::Closed,
            Relaxed::Unknown if visit.should_stop() => return Evaluation::Interrupted,
            Relaxed::Unknown => {
                free.iter().for_each(|&variable| visit.add_candidate(variable, 0.0, 0.0));
                return Evaluation::Bound(visit.bound());
            }
        };
        let (mut support, mut values) = (forced.to_vec(), x[..forced.len()].to_vec());
        for (&variable, &value) in free.iter().zip(&x[forced.len()..]) {
            let fraction = value.abs() / self.program.bound;
            visit.add_candidate(variable, value.abs(), fraction.min(1.0));
            if fraction > ZERO {
                support.push(variable);
                values.push(value);
            }
        }
        if matches!(sparsity, Sparsity::MaxNonzeros(_)) {
            self.offer(visit, &support, &values);
        }
        Evaluation::Bound(match sparsity {
            Sparsity::MaxError(_) => (bound - COUNT_SLACK).ceil(),
            _ => bound,
        })
    }

    fn relax(&self, forced: &[usize], free: &[usize]) -> Relaxed {
        let left = self.deadline.saturating_duration_since(Instant::now());
        self.program.solve(forced, free, left.as_secs_f64())
    }

    /// Offers an x if it is feasible, at the objective that its residual gives.
    fn offer(&self, visit: &mut Visit<'_, ()>, support: &[usize], values: &[f64]) {
        let residual = self.program.problem.residual(support, values);
        let error = 0.5 * dot(&residual, &residual);
        let count = support.len() as f64;
        let objective = match self.program.problem.sparsity() {
            Sparsity::MaxNonzeros(most) if support.len() > most => return,
            Sparsity::MaxError(most) if error > most * (1.0 + GAP) => return,
            Sparsity::MaxError(_) => count,
            _ => error + self.program.price() * count,
        };
        visit.offer(objective, || ());
    }
}

#[cfg(test)]
mod tests {
    use instances::{Formulation, Instance};
    use l0solve::Algorithm;

    use super::*;
    use crate::agreement::Agreement;
    use crate::run::solver;

    #[test]
    fn the_tree_finds_the_optimum_of_the_homotopy_in_about_as_many_nodes() {
        let paper = solver(600.0).algorithm(Algorithm::Paper);
        for formulation in Formulation::ALL {
            let (mut our_nodes, mut its_nodes) = (0, 0);
            for seed in 0..6 {
                let problem = Instance::deconvolution(24, 3, seed).unwrap().problem(formulation);
                let (ours, its) =
                    (solve(&problem, 600.0).unwrap(), Run::of(&paper, &problem).unwrap());
                assert!(
                    ours.is_solved() && ours.status == its.status,
                    "{formulation:?}, {seed}: {ours}"
                );
                let mut agreement = Agreement::default();
                (our_nodes, its_nodes) = (our_nodes + ours.nodes, its_nodes + its.nodes);
                agreement.check(seed, &[("Clarabel", ours), ("paper", its)]);
                agreement.finish().unwrap();
            }
            assert!(our_nodes.abs_diff(its_nodes) * 10 <= its_nodes, "{our_nodes} and {its_nodes}");
        }
    }
}
