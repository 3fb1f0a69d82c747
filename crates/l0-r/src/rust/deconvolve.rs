//! Traces.

use l0solve::{Bounds, Trace};
use savvy::Result;

use crate::arguments::Arguments;
use crate::session::Session;
use crate::value::{Value, record};
use crate::{options, solve};

fn trace(arguments: &Arguments) -> Result<Trace> {
    let (signal, kernel): (Vec<f64>, Vec<f64>) =
        (arguments.require("signal")?, arguments.require("kernel")?);
    let trace = Trace::new(signal, kernel, arguments.require::<String>("mode")?.parse()?)?
        .with_bounds(options::bounds(arguments, Bounds::auto())?)?;
    let trace = options::sparsity(arguments)?.into_iter().try_fold(trace, Trace::with_sparsity)?;
    let chain = arguments
        .on(trace)
        .try_set("noise", Trace::with_noise)?
        .try_set("ridge", Trace::with_ridge)?;
    Ok(chain.finish())
}

pub fn deconvolve(arguments: &Arguments, session: Session) -> Result<Value> {
    let trace = trace(arguments)?;
    let found = session.run(|solver| solver.deconvolve(&trace))?;
    let (solution, doubts) = (&found.solution, &found.in_doubt);
    Ok(record! {
        "solution": solve::solution(solution),
        "residuals": trace.residual(&solution.support, &solution.coefficients),
        "noise": found.noise,
        "penalty": found.penalty,
        "in.doubt": record! {
            "first": Value::positions(doubts.iter().map(|it| it.samples.start)),
            "last": Value::positions(doubts.iter().map(|it| it.samples.end - 1)),
            "gap": Value::Numbers(doubts.iter().map(|it| it.gap).collect()),
        },
    })
}
