//! Checks that no method's proof is contradicted by another's solution.

use std::fmt::Display;

use anyhow::{Result, ensure};

use crate::run::Run;

/// Objectives within this share of each other agree. Every gap tolerance in use is 1e-8 or less;
/// the rest is room for the feasibility and integrality tolerances of general solvers.
const TOLERANCE: f64 = 1e-6;

/// The contradictions of a whole experiment. Each is printed at once, and the command fails at
/// its end, so that hours of other results are not lost.
#[derive(Default)]
pub struct Agreement {
    contradictions: Vec<String>,
}

impl Agreement {
    /// Compares the runs of one problem. Those that were cut short still count as witnesses.
    pub fn check(&mut self, problem: impl Display, runs: &[(impl Display, Run)]) {
        for (prover, proof) in runs {
            if let Some((finder, found)) = runs.iter().find(|(_, run)| refutes(run, proof)) {
                let [claimed, better] =
                    [proof, found].map(|run| run.objective.unwrap_or(f64::INFINITY));
                let message =
                    format!("{problem}: {prover} proved {claimed}, but {finder} found {better}");
                eprintln!("DISAGREEMENT on {message}");
                self.contradictions.push(message);
            }
        }
    }

    pub fn finish(self) -> Result<()> {
        let list = self.contradictions.join("\n");
        ensure!(list.is_empty(), "methods disagree on an optimum:\n{list}");
        Ok(())
    }
}

/// Whether `witness` holds a solution better than what `proof` calls the best.
pub fn refutes(witness: &Run, proof: &Run) -> bool {
    let claimed = proof.objective.unwrap_or(f64::INFINITY);
    proof.is_solved() && witness.objective.is_some_and(|found| found < claimed * (1.0 - TOLERANCE))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::Ending::{self, Infeasible, Optimal, TimeLimit};

    fn agree(runs: [(Ending, Option<f64>); 2]) -> bool {
        let mut agreement = Agreement::default();
        agreement.check("p", &runs.map(|(status, found)| ("m", Run::example(status, 1.0, found))));
        agreement.finish().is_ok()
    }

    #[test]
    fn a_proof_must_stand_against_every_solution() {
        assert!(agree([(Optimal, Some(1.0)), (Optimal, Some(1.0 + 1e-9))]));
        assert!(agree([(Optimal, Some(1.0)), (TimeLimit, Some(2.0))]));
        assert!(agree([(Infeasible, None), (TimeLimit, None)]));
        assert!(!agree([(Optimal, Some(1.0)), (Optimal, Some(1.001))]));
        assert!(!agree([(Optimal, Some(1.0)), (TimeLimit, Some(0.9))]));
        assert!(!agree([(Optimal, Some(5.0)), (Infeasible, None)]));
    }
}
