//! What each acceleration is worth: the time without it over the time with everything.

use anyhow::Result;
use clap::Args;
use l0_core::Sparsity;
use l0solve::Acceleration;

use super::workload::{Groups, Workload};
use crate::agreement::Agreement;
use crate::markdown::{Table, duration, figure};
use crate::ratio::{Ratio, geometric_mean};
use crate::run::{Run, solver};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    workload: Workload,
}

/// For each problem, the run with everything and then the run without each acceleration.
type Trials = Vec<(Run, Vec<Run>)>;

pub fn run(options: &Options) -> Result<()> {
    let limit = options.workload.time_limit;
    let mut forms = Groups::<Trials>::default();
    let mut agreement = Agreement::default();
    let mut left_out = 0;
    for job in options.workload.jobs(5)? {
        let job = job?;
        // The first solve would otherwise pay for cold caches, and flatter the others.
        let first = Run::of(&solver(limit), &job.problem)?;
        eprintln!("{job}: {first}");
        if !first.is_solved() {
            left_out += 1;
            continue;
        }
        let mut runs = vec![("everything".to_owned(), Run::of(&solver(limit), &job.problem)?)];
        for &acceleration in Acceleration::ALL.iter() {
            let run = Run::of(&solver(limit).without(acceleration), &job.problem)?;
            runs.push((format!("no {acceleration:?}"), run));
        }
        agreement.check(&job, &runs);
        let form = match job.problem.sparsity() {
            Sparsity::MaxNonzeros(_) => "cardinality",
            Sparsity::Penalty(_) => "penalty",
            _ => "error",
        };
        let mut runs: Vec<Run> = runs.into_iter().map(|(_, run)| run).collect();
        forms.entry(form).push((runs.remove(0), runs));
    }
    println!(
        "Time (and nodes) without one acceleration, as a multiple of that with all. Geometric \
         means on one thread; an unsolved run counts as the limit of {limit} s. Left out because \
         unsolved with all: {left_out}.\n\n{}",
        table(&forms, limit)
    );
    agreement.finish()
}

fn table(forms: &Groups<Trials>, limit: f64) -> Table {
    let headings = forms.0.iter().map(|(form, trials)| format!("{form} ({})", trials.len()));
    let mut table = Table::new(["Without".to_owned()].into_iter().chain(headings));
    let mut add_row = |name: String, entry: &dyn Fn(&Trials) -> String| {
        table.row([name].into_iter().chain(forms.0.iter().map(|(_, trials)| entry(trials))));
    };
    add_row("nothing".to_owned(), &|trials| {
        duration(geometric_mean(trials.iter().map(|(full, _)| full.seconds)))
    });
    for (place, acceleration) in Acceleration::ALL.iter().enumerate() {
        add_row(format!("{acceleration:?}"), &|trials| {
            let pairs = || trials.iter().map(|(full, reduced)| (&reduced[place], full));
            let mut time = Ratio::default();
            pairs().for_each(|(reduced, full)| time.add(reduced, full, limit));
            let nodes = geometric_mean(pairs().map(|(reduced, full)| reduced.nodes_over(full)));
            format!("{time} ({} ×)", figure(nodes))
        });
    }
    table
}
