//! How many problems the command leaves unsolved at a time limit.

use anyhow::Result;
use clap::Args;

use super::workload::{Groups, Workload};
use crate::command::{Binary, CommandOption};
use crate::markdown::{Table, duration};
use crate::run::Run;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    workload: Workload,
    #[command(flatten)]
    command: CommandOption,
}

pub fn run(options: &Options) -> Result<()> {
    let limit = options.workload.time_limit;
    let mut cells = Groups::<Vec<(Run, f64)>>::default();
    let binary = Binary::new(&options.command)?;
    for job in options.workload.jobs(50)? {
        let job = job?;
        let timed = binary.solve(&job.problem, limit)?;
        eprintln!("{job}: {}", timed.run);
        cells.entry(&job.cell).push((timed.run, timed.gap));
    }
    let all = cells.0.iter().flat_map(|(_, runs)| runs.clone()).collect();
    cells.0.push(("**all**".to_owned(), all));

    let unsolved = format!("Unsolved at {limit} s");
    let mut table =
        Table::new(["Problems", "Instances", &unsolved, "Median", "Slowest solved", "Median gap"]);
    for (name, runs) in cells.0 {
        let solved = runs.iter().map(|it| &it.0).filter(|run| run.is_solved());
        let mut gaps: Vec<f64> = runs.iter().map(|it| it.1).collect();
        gaps.sort_by(f64::total_cmp);
        let mut seconds: Vec<f64> = solved.map(|run| run.seconds).collect();
        seconds.sort_by(f64::total_cmp);
        let show = |seconds: Option<&f64>| seconds.map_or("–".to_owned(), |&time| duration(time));
        table.row([
            name,
            runs.len().to_string(),
            (runs.len() - seconds.len()).to_string(),
            show(seconds.get(runs.len() / 2)),
            show(seconds.last()),
            format!("{:.0} %", 100.0 * gaps[gaps.len() / 2]),
        ]);
    }
    println!("One thread.\n\n{table}");
    Ok(())
}
