//! Dolan and Moré's performance profiles, as in the paper's Figure 3.

use l0_report::chart::{Axis, Chart, Series};

use super::experiment::Experiment;
use crate::grid::Family;

pub(super) fn chart(experiment: &Experiment) -> Chart {
    let curves: Vec<_> = (0..experiment.methods.len()).map(|at| ratios(experiment, at)).collect();
    let finite = curves.iter().flatten().filter(|ratio| ratio.is_finite());
    let end = 2.0 * finite.fold(5.0, |largest: f64, &ratio| largest.max(ratio));

    let family = match experiment.family {
        Family::Deconv => "Sparse deconvolution",
        Family::Subset => "Subset selection",
    };
    let (total, limit) = (experiment.trials.len(), experiment.time_limit);
    let mut chart = Chart::new(
        Axis::log("time as a multiple of the fastest method's").range(1.0, end),
        Axis::linear("share of instances solved").range(0.0, 1.03),
    )
    .title(format!("{family}: {total} instances, {limit} s each"))
    .size(760, 440);
    for (&method, ratios) in experiment.methods.iter().zip(&curves) {
        let series = match ratios.len() {
            0 => continue,
            count if count == total => Series::steps(steps(ratios, end)).name(method.to_string()),
            count => {
                Series::steps(steps(ratios, end)).name(format!("{method} (of {count})")).dashed()
            }
        };
        chart = chart.series(series.color(method as usize));
    }
    chart
}

/// A method's time over the best, ascending, on the instances that it ran; ∞ where unsolved.
fn ratios(experiment: &Experiment, place: usize) -> Vec<f64> {
    let trials = experiment.trials.iter().filter(|trial| trial.runs[place].was_run());
    let mut ratios: Vec<f64> = trials
        .map(|trial| {
            let solved = trial.runs.iter().filter(|run| run.is_solved());
            let best = solved.map(|run| run.seconds).fold(f64::INFINITY, f64::min);
            let run = &trial.runs[place];
            if run.is_solved() { run.seconds / best } else { f64::INFINITY }
        })
        .collect();
    ratios.sort_by(f64::total_cmp);
    ratios
}

/// The share of `ratios` at or below each one, from 1 to `end`.
fn steps(ratios: &[f64], end: f64) -> Vec<(f64, f64)> {
    let share = |at: f64| ratios.partition_point(|&ratio| ratio <= at) as f64 / ratios.len() as f64;
    let corners = ratios.iter().copied().filter(|&ratio| ratio > 1.0 && ratio < end);
    [1.0].into_iter().chain(corners).chain([end]).map(|at| (at, share(at))).collect()
}

#[test]
fn a_profile_counts_failures_but_not_what_was_not_run() {
    let experiment = Experiment::example(&[[1.0, 4.0, f64::NAN], [6.0, 10.0, 3.0]]);
    let curve = |place| steps(&ratios(&experiment, place), 8.0);
    assert_eq!(curve(0), [(1.0, 0.5), (2.0, 1.0), (8.0, 1.0)]);
    assert_eq!(curve(1), [(1.0, 0.0), (4.0, 0.5), (8.0, 0.5)]);
    assert_eq!(curve(2), [(1.0, 1.0), (8.0, 1.0)]);
}
