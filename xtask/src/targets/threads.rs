//! Several threads against one, on searches long enough for threads to matter.

use anyhow::{Result, ensure};
use clap::Args;

use super::workload::Workload;
use crate::agreement::Agreement;
use crate::markdown::{Table, duration, figure};
use crate::ratio::{Ratio, counted};
use crate::run::{Run, parse_seconds, solver};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    workload: Workload,
    /// The threads to compare with one
    #[arg(long, global = true, default_value_t = 2)]
    threads: usize,
    /// Stop after this many long searches
    #[arg(long, global = true, default_value_t = 8)]
    searches: usize,
    /// A search is long if one thread takes this many seconds, and ends within the time limit
    #[arg(long, global = true, value_name = "SECONDS", value_parser = parse_seconds, default_value_t = 1.0)]
    longer_than: f64,
}

pub fn run(options: &Options) -> Result<()> {
    let limit = options.workload.time_limit;
    let heading = format!("{} threads", options.threads);
    let mut table = Table::new(["Problem", "1 thread", &heading, "Nodes", "Speed-up"]);
    let (mut overall, mut searches) = (Ratio::default(), 0);
    let mut agreement = Agreement::default();
    for job in options.workload.jobs(50)? {
        let job = job?;
        let one = Run::of(&solver(limit), &job.problem)?;
        eprintln!("{job}: {one}");
        if !one.is_solved() || one.seconds < options.longer_than {
            continue;
        }
        let many = Run::of(&solver(limit).threads(options.threads), &job.problem)?;
        let mut ratio = Ratio::default();
        ratio.add(&one, &many, limit);
        overall.add(&one, &many, limit);
        table.row([
            job.to_string(),
            duration(one.seconds),
            duration(counted(&many, limit)),
            format!("{} ×", figure(many.nodes_over(&one))),
            ratio.to_string(),
        ]);
        agreement.check(&job, &[("1 thread", one), (&heading, many)]);
        searches += 1;
        if searches >= options.searches {
            break;
        }
    }
    ensure!(searches > 0, "no search was long enough; choose harder cells, as with --nonzeros");
    println!("{table}\nGeometric mean of {searches} searches: {overall}.\n");
    agreement.finish()
}
