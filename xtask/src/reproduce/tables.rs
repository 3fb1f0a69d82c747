//! The results laid out as the paper's Tables 3 and 4, and each method against `paper`.

use clap::ValueEnum;

use super::experiment::{Experiment, Trial};
use super::published;
use crate::grid::{Cell, Form, name};
use crate::markdown::{Table, figure};
use crate::method::Method;
use crate::ratio::{Ratio, geometric_mean};
use crate::run::Run;

pub(super) fn report(experiment: &Experiment) -> String {
    let instances = experiment.trials.len() / experiment.cells.len();
    let mut report = format!(
        "Mean seconds / mean thousands of nodes / unsolved of {instances} after {} s. Means are \
         over the shared instances: those solved by every method that solved any in the row. \
         The published figures are for 50 instances and 1,000 s.\n\n{}\n",
        experiment.time_limit,
        by_cell(experiment)
    );
    if let Some(table) = against_paper(experiment) {
        report += &format!(
            "Time as a multiple of `paper`'s on the instances that `paper` solved, with an \
             unsolved run counted as the limit; then nodes, on the instances that both solved, \
             and how many those are. Geometric means.\n\n{table}\n"
        );
    }
    report
}

fn by_cell(experiment: &Experiment) -> Table {
    let mut header = vec!["Problem".to_owned(), "Shared".to_owned()];
    for &method in &experiment.methods {
        header.push(method.to_string());
        header.extend(published::counterpart(method).map(|(heading, _)| heading.to_owned()));
    }
    let mut table = Table::new(header);
    for cell in &experiment.cells {
        table.row(cell_row(experiment, cell));
    }
    table
}

fn cell_row(experiment: &Experiment, cell: &Cell) -> Vec<String> {
    let trials: Vec<&Trial> =
        experiment.trials.iter().filter(|trial| trial.cell == *cell).collect();
    let solvers: Vec<usize> = (0..experiment.methods.len())
        .filter(|&place| trials.iter().any(|trial| trial.runs[place].is_solved()))
        .collect();
    let is_shared = |trial: &&Trial| {
        !solvers.is_empty() && solvers.iter().all(|&place| trial.runs[place].is_solved())
    };
    let shared: Vec<&Trial> = trials.iter().copied().filter(is_shared).collect();

    let mut row = vec![cell.to_string(), shared.len().to_string()];
    for (place, &method) in experiment.methods.iter().enumerate() {
        let runs = || trials.iter().map(|trial| &trial.runs[place]).filter(|run| run.was_run());
        let unsolved = runs().filter(|run| !run.is_solved()).count();
        let mean = |measure: fn(&Run) -> f64| {
            let sum: f64 = shared.iter().map(|trial| measure(&trial.runs[place])).sum();
            figure(sum / shared.len() as f64)
        };
        row.push(if runs().next().is_none() {
            "not run".to_owned()
        } else if shared.is_empty() || !solvers.contains(&place) {
            format!("– / – / {unsolved}")
        } else {
            let (seconds, nodes) = (mean(|run| run.seconds), mean(|run| run.nodes as f64 / 1e3));
            format!("{seconds} / {nodes} / {unsolved}")
        });
        if let Some((_, column)) = published::counterpart(method) {
            row.push(published::row(cell).map_or("", |row| row[column]).to_owned());
        }
    }
    row
}

fn against_paper(experiment: &Experiment) -> Option<Table> {
    let methods = &experiment.methods;
    let paper = methods.iter().position(|&method| method == Method::Paper)?;
    let others: Vec<usize> = (0..methods.len()).filter(|&place| place != paper).collect();
    let headings = others.iter().map(|&place| methods[place].to_string());
    let mut table = Table::new(["Formulation".to_owned()].into_iter().chain(headings));
    let is_used = |form: &&Form| experiment.cells.iter().any(|cell| cell.form == **form);
    for &form in Form::value_variants().iter().filter(is_used) {
        let entries = others.iter().map(|&place| {
            let trials = experiment.trials.iter().filter(|trial| trial.cell.form == form);
            let pairs = trials.map(|trial| (&trial.runs[place], &trial.runs[paper]));
            comparison(pairs, experiment.time_limit)
        });
        table.row([name(form)].into_iter().chain(entries));
    }
    (!others.is_empty()).then_some(table)
}

fn comparison<'a>(pairs: impl Iterator<Item = (&'a Run, &'a Run)>, time_limit: f64) -> String {
    let (mut time, mut nodes) = (Ratio::default(), Vec::new());
    for (run, paper) in pairs.filter(|(run, paper)| run.was_run() && paper.is_solved()) {
        time.add(run, paper, time_limit);
        if run.is_solved() {
            nodes.push(run.nodes_over(paper));
        }
    }
    match nodes.len() {
        0 => time.to_string(),
        count => format!("{time}; {} × ({count})", figure(geometric_mean(nodes))),
    }
}

#[test]
fn means_are_over_shared_instances_and_not_run_is_no_failure() {
    let none = f64::NAN;
    let experiment = Experiment::example(&[[1.0, 4.0, none], [3.0, 6.0, none], [5.0, 10.0, none]]);
    let expected = [
        "error, K = 5",
        "2",
        "2.00 / 2.00 / 0",
        "3.4 / 1.98 / 0",
        "5.00 / 5.00 / 1",
        "102.4 / 2.05 / 0",
        "not run",
        "25.7 / 6.71 / 0",
    ];
    assert_eq!(cell_row(&experiment, &experiment.cells[0]), expected);
    assert!(report(&experiment).contains("| error | ≥ 2.52 ×; 2.83 × (2) | – |"));
}
