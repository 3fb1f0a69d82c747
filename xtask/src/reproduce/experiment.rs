//! The runs of every method on the instances of a grid.

use anyhow::Result;

use super::results::{Key, Results};
use crate::agreement::Agreement;
use crate::dispatch;
use crate::grid::{Cell, Family};
use crate::method::Method;
use crate::peers::Peers;
use crate::run::Run;

/// Every method's run on one instance, in the order of [`Experiment::methods`].
pub struct Trial {
    pub cell: Cell,
    pub runs: Vec<Run>,
}

pub struct Experiment {
    pub family: Family,
    pub cells: Vec<Cell>,
    pub methods: Vec<Method>,
    pub time_limit: f64,
    pub trials: Vec<Trial>,
}

impl Experiment {
    pub fn run_seed(
        &mut self,
        seed: u64,
        results: &mut Results,
        peers: &mut Peers,
        agreement: &mut Agreement,
    ) -> Result<()> {
        for &cell in &self.cells {
            let problem = cell.problem(seed)?;
            let mut runs = Vec::new();
            for &method in &self.methods {
                let key = Key::new(cell, seed, method, self.time_limit);
                let (run, origin) = match results.get(&key) {
                    Some(run) => (run.clone(), " (from the CSV)"),
                    None => {
                        let run = dispatch::solve(method, &problem, self.time_limit, peers)?;
                        results.append(key, &run)?;
                        (run, "")
                    }
                };
                eprintln!("{cell}, seed {seed}, {method}: {run}{origin}");
                runs.push((method, run));
            }
            agreement.check(format_args!("{cell}, seed {seed}"), &runs);
            self.trials.push(Trial { cell, runs: runs.into_iter().map(|(_, run)| run).collect() });
        }
        Ok(())
    }
}

#[cfg(test)]
impl Experiment {
    /// One cell, with each trial's seconds for `paper`, Clarabel and CPLEX. The limit is 10 s,
    /// and NaN stands for "not run".
    pub fn example(seconds: &[[f64; 3]]) -> Self {
        use crate::grid::{Form, Rule};
        use crate::run::Ending;
        let family = Family::Deconv;
        let cell = Cell { family, cols: 100, form: Form::Error, nonzeros: 5, rule: Rule::Authors };
        let run = |seconds: f64| match seconds {
            ..10.0 => Run::example(Ending::Optimal, seconds, Some(1.0)),
            10.0.. => Run::example(Ending::TimeLimit, seconds, None),
            _ => Run::example(Ending::NotRun, 0.0, None),
        };
        let trials = seconds.iter().map(|row| Trial { cell, runs: row.map(run).into() }).collect();
        let methods = vec![Method::Paper, Method::Clarabel, Method::Cplex];
        Self { family, cells: vec![cell], methods, time_limit: 10.0, trials }
    }
}
