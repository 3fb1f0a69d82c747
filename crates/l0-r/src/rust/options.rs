//! The options that several functions share.

use l0solve::{Algorithm, Bounds, Error, Solver, Sparsity};
use savvy::{Result, Sexp, savvy_err};

use crate::arguments::{Arguments, FromR};

pub fn solver(arguments: &Arguments) -> Result<Solver> {
    let chain = arguments
        .on(Solver::new())
        .set("time.limit", Solver::time_limit)?
        .set("node.limit", Solver::node_limit)?
        .set("gap", Solver::gap)?
        .set("threads", Solver::threads)?
        .set("algorithm", Solver::algorithm)?
        .set::<Vec<f64>>("start", Solver::start)?;
    Ok(chain.finish())
}

pub fn sparsity(arguments: &Arguments) -> Result<Option<Sparsity>> {
    let stated = [
        arguments.get("max.nonzeros")?.map(Sparsity::MaxNonzeros),
        arguments.get("penalty")?.map(Sparsity::Penalty),
        arguments.get("max.error")?.map(Sparsity::MaxError),
    ];
    if stated.iter().flatten().count() > 1 {
        return Err(savvy_err!("give only one of 'max.nonzeros', 'penalty' and 'max.error'"));
    }
    Ok(stated.into_iter().flatten().next())
}

/// The box, from `bound`, `lower`, `upper` and `nonnegative`. `default` stands for no `bound`.
pub fn bounds(arguments: &Arguments, default: Bounds) -> Result<Bounds> {
    let lower = |bounds: Bounds, limits: Vec<f64>| match *limits {
        [all] => bounds.with_lower(all),
        _ => bounds.with_lower_each(limits),
    };
    let upper = |bounds: Bounds, limits: Vec<f64>| match *limits {
        [all] => bounds.with_upper(all),
        _ => bounds.with_upper_each(limits),
    };
    let has_lower = arguments.get::<Vec<f64>>("lower")?.is_some();
    let nonnegative = |bounds: Bounds, is_set| match (is_set, has_lower) {
        (true, true) => Err(Error::invalid("bounds", "give either 'nonnegative' or 'lower'")),
        (true, false) => Ok(bounds.nonnegative()),
        (false, _) => Ok(bounds),
    };
    let chain = arguments
        .on(arguments.get("bound")?.unwrap_or(default))
        .set("lower", lower)?
        .set("upper", upper)?
        .try_set("nonnegative", nonnegative)?;
    Ok(chain.finish())
}

impl FromR for Bounds {
    const EXPECTED: &str = "a number, \"auto\" or \"none\"";

    fn from_r(value: Sexp) -> Option<Self> {
        if value.is_numeric() {
            return f64::from_r(value).map(Self::symmetric);
        }
        match &*String::from_r(value)? {
            "auto" => Some(Self::auto()),
            "none" => Some(Self::none()),
            _ => None,
        }
    }
}

impl FromR for Algorithm {
    const EXPECTED: &str = "\"tuned\" or \"paper\"";

    fn from_r(value: Sexp) -> Option<Self> {
        match &*String::from_r(value)? {
            "tuned" => Some(Self::Tuned),
            "paper" => Some(Self::Paper),
            _ => None,
        }
    }
}
