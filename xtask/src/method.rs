//! The methods under comparison.

use std::fmt;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// Our default algorithm
    Tuned,
    /// The published algorithm, B&B_R-HOM
    Paper,
    /// The published tree with every relaxation solved by Clarabel, like B&B_R-Cplex
    Clarabel,
    /// The big-M program in CPLEX, like MIP_Cplex
    Cplex,
    /// The big-M program in Gurobi
    Gurobi,
    /// The big-M program in SCIP
    Scip,
    /// El0ps, for the penalty form
    El0ps,
    /// abess, a heuristic for the cardinality form
    Abess,
    /// OKRidge, for the cardinality form with a ridge and no box
    Okridge,
    /// L0BnB, for the penalty form with a ridge
    L0bnb,
}

impl Method {
    /// Those that need only Rust.
    pub const BUILT_IN: [Self; 3] = [Self::Tuned, Self::Paper, Self::Clarabel];
    /// Those that run in Python.
    pub const PEERS: [Self; 4] = [Self::Cplex, Self::Gurobi, Self::Scip, Self::El0ps];
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Tuned => "tuned",
            Self::Paper => "paper",
            Self::Clarabel => "Clarabel tree",
            Self::Cplex => "CPLEX",
            Self::Gurobi => "Gurobi",
            Self::Scip => "SCIP",
            Self::El0ps => "El0ps",
            Self::Abess => "abess",
            Self::Okridge => "OKRidge",
            Self::L0bnb => "L0BnB",
        })
    }
}
