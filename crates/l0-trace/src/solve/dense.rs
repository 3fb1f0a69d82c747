//! Short traces, which the general solver can take with their matrix written out.

use l0_core::{Error, Problem, Solution, Sparsity, Status};

use crate::kernel::convolution::Convolution;
use crate::problem::outcome::Deconvolution;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;
use l0_search::settings::Settings;

/// The work, in usual nodes, that the search may take when the user has set no limit.
const MOST_NODES: u64 = 3_000_000;
/// And what it may take only to free a proven optimum of its box.
const MOST_NODES_WITHOUT_BOX: u64 = 100_000;
/// A node's cost grows about as the cube of the columns. A usual node has this many.
const USUAL_COLUMNS: f64 = 80.0;

/// Replaces what the suffix search `found` by the general solver's result, where that says more.
pub(crate) fn finish(trace: &Trace, found: &mut Deconvolution, watch: &Watch) -> Result<(), Error> {
    let Some(sparsity) = trace.sparsity() else {
        return Ok(());
    };
    let most = if found.solution.status.is_optimal() { MOST_NODES_WITHOUT_BOX } else { MOST_NODES };
    let weight = (trace.variables() as f64 / USUAL_COLUMNS).powi(3).max(1.0);
    let nodes = if watch.is_limited() { u64::MAX } else { (most as f64 / weight) as u64 };
    let settings = Settings { progress: watch.settings.progress.clone(), ..watch.delegate(nodes) };
    let settings =
        Settings { start: Some(found.solution.x()), ..settings }.reporting_after(watch.nodes());
    let problem = problem(trace, sparsity)?;
    let mut general =
        l0_search::run::solve(&settings, &problem, watch.proof_clock(), |run, tree| {
            run.search(tree)
        })?;
    watch.count(general.nodes);

    let banded = &mut found.solution;
    if have_one_box(&general, banded) && general.is_feasible() {
        general.lower_bound = general.lower_bound.max(banded.lower_bound).min(general.objective);
    }
    let is_closer = !is_settled(banded) && general.gap() < banded.gap();
    if is_settled(&general) || is_closer || general.objective < banded.lower_bound {
        (*banded, found.windows, found.in_doubt) = (general, 1, Vec::new());
    } else if !is_settled(banded) {
        banded.status = watch.stop().unwrap_or(banded.status);
    }
    (found.solution.nodes, found.solution.elapsed) = (watch.nodes(), watch.clock.elapsed());
    Ok(())
}

fn is_settled(solution: &Solution) -> bool {
    solution.status.is_optimal() || solution.status == Status::Infeasible
}

/// The problem with its matrix written out.
fn problem(trace: &Trace, sparsity: Sparsity) -> Result<Problem, Error> {
    let convolution = Convolution::of_signal(trace.kernel(), trace.signal(), trace.mode());
    Problem::new(convolution.matrix(), trace.misfits(&[]), sparsity)?
        .with_bounds(trace.bounds().clone())?
        .with_min_magnitude(trace.min_magnitude())?
        .with_ridge(trace.ridge())
}

/// Whether one result's lower bound holds in the other's box.
fn have_one_box(first: &Solution, second: &Solution) -> bool {
    match (first.bound, second.bound) {
        (Some(first), Some(second)) => (first - second).abs() <= l0_core::tolerance::TOUCH * first,
        (first, second) => first == second,
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::kernel::mode::Mode;
    use crate::solve::choice;
    use l0_core::Bounds;

    #[test]
    fn a_proof_of_infeasibility_outlasts_a_limit_on_the_general_solver() {
        let signal = Vec::from_iter((0..200).map(|at| f64::from(at * at).sin()));
        let kernel = Vec::from_iter((0..50).map(|at| 0.5f64.powi(at)));
        let trace = Trace::new(signal, kernel, Mode::Full).unwrap();
        let trace = trace.with_bounds(Bounds::auto().nonnegative()).unwrap();
        let trace = trace.with_sparsity(Sparsity::MaxError(1.0)).unwrap();
        let (patient, late) = (
            Settings::default(),
            Settings { time_limit: Some(Duration::ZERO), ..Settings::default() },
        );
        let start = vec![0.0; trace.variables()];
        let watch = Watch::start(&patient, &trace);
        let mut found = choice::without_matrix(&trace, &start, &watch);
        assert_eq!(found.solution.status, Status::Infeasible);
        finish(&trace, &mut found, &Watch::start(&late, &trace)).unwrap();
        assert_eq!(found.solution.status, Status::Infeasible);
    }
}
