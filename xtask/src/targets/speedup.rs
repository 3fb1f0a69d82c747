//! The command's time beside that of the fastest peer on each problem, in one run.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use clap::Args;
use l0_core::Sparsity;

use super::workload::{Groups, Job, Workload};
use crate::agreement::{Agreement, refutes};
use crate::command::{Binary, CommandOption, Timed};
use crate::dispatch;
use crate::grid::chosen_or;
use crate::markdown::{Table, duration};
use crate::method::Method;
use crate::peers::{Peers, PythonOption};
use crate::ratio::{Ratio, counted, geometric_mean};
use crate::run::{Ending, Run};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    workload: Workload,
    /// The rivals [default: cplex,gurobi,el0ps,abess; on a rival's own problems, that rival]
    #[arg(long, global = true, value_delimiter = ',', value_name = "METHODS")]
    against: Vec<Method>,
    /// Stop each rival at the best rival's time so far. The figures mean the same, and come sooner
    #[arg(long, global = true)]
    cap: bool,
    #[command(flatten)]
    python: PythonOption,
    #[command(flatten)]
    command: CommandOption,
}

#[derive(Default)]
struct Tally {
    ratio: Ratio,
    /// Our time and the fastest rival's.
    seconds: Vec<(f64, f64)>,
    /// How often each rival was fastest, with "none" for a problem that none solved.
    wins: BTreeMap<String, usize>,
    unsolved: usize,
    /// Problems that no rival took, or on which all gave up. They are in no mean.
    uncontested: usize,
    /// The life of our process on each problem.
    whole: Vec<f64>,
    /// The heuristic's time on each problem that we proved, and whether it missed the optimum.
    guesses: Vec<(f64, bool)>,
}

pub fn run(options: &Options) -> Result<()> {
    let limit = options.workload.time_limit;
    let rivals = chosen_or(&options.against, options.workload.rivals());
    ensure!(options.command.unboxed.is_none(), "the peers need the problem's box");
    let binary = Binary::new(&options.command)?;
    let mut peers = Peers::new(&options.python);
    let mut agreement = Agreement::default();
    let (mut cells, mut pools) = (Groups::<Tally>::default(), Groups::<Tally>::default());
    for job in options.workload.jobs(20)? {
        let job = job?;
        let Timed { run: ours, whole, .. } = binary.solve(&job.problem, limit)?;
        eprintln!("{job}, tuned: {ours}");
        // The likeliest winner goes first, so that the cap bites.
        let wins = &cells.entry(&job.cell).wins;
        let mut order = rivals.clone();
        order.sort_by_key(|rival| std::cmp::Reverse(wins.get(&rival.to_string())));
        let mut runs = race(&job, &order, options, &mut peers)?;

        let pool = match job.problem.sparsity() {
            Sparsity::Penalty(_) => "**all penalty**",
            Sparsity::MaxNonzeros(_) => "**all cardinality**",
            _ => "**all error**",
        };
        for tally in [cells.entry(&job.cell), pools.entry(pool)] {
            tally.whole.push(whole);
            tally.add(&ours, &runs, limit);
        }
        runs.push((Method::Tuned, ours));
        agreement.check(&job, &runs);
    }

    let mut table = Table::new([
        "Problems",
        "Compared",
        "tuned",
        "Unsolved",
        "Fastest peer",
        "Which",
        "Ratio",
        "Whole process",
        "abess",
    ]);
    cells.0.iter().chain(&pools.0).for_each(|(name, tally)| table.row(tally.row(name)));
    println!(
        "Geometric means on one thread. An unsolved run counts as the limit of {limit} s, and \
         makes the ratio a bound.\n\n{table}"
    );
    agreement.finish()
}

fn race(
    job: &Job,
    rivals: &[Method],
    options: &Options,
    peers: &mut Peers,
) -> Result<Vec<(Method, Run)>> {
    let mut limit = options.workload.time_limit;
    let mut runs = Vec::new();
    for &rival in rivals {
        let run = dispatch::solve(rival, &job.problem, limit, peers)?;
        eprintln!("{job}, {rival}: {run}");
        if options.cap && run.is_solved() {
            limit = limit.min(run.seconds);
        }
        runs.push((rival, run));
    }
    Ok(runs)
}

impl Tally {
    fn add(&mut self, ours: &Run, rivals: &[(Method, Run)], limit: f64) {
        self.unsolved += usize::from(!ours.is_solved());
        for (_, guess) in
            rivals.iter().filter(|it| it.1.status == Ending::Unproven && ours.is_solved())
        {
            let claim = Run { status: Ending::Optimal, ..guess.clone() };
            self.guesses.push((guess.seconds, refutes(ours, &claim)));
        }
        let solved = rivals.iter().filter(|(_, run)| run.is_solved());
        let fastest = solved.min_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds));
        let stopped = || rivals.iter().find(|(_, run)| run.status == Ending::TimeLimit);
        let Some((rival, best)) = fastest.or_else(stopped) else {
            self.uncontested += 1;
            return;
        };
        self.ratio.add(best, ours, limit);
        self.seconds.push((counted(ours, limit), counted(best, limit)));
        let winner = if best.is_solved() { rival.to_string() } else { "none".to_owned() };
        *self.wins.entry(winner).or_default() += 1;
    }

    fn row(&self, name: &str) -> [String; 9] {
        let mean = |side: fn(&(f64, f64)) -> f64| match self.seconds.len() {
            0 => "not run".to_owned(),
            _ => duration(geometric_mean(self.seconds.iter().map(side))),
        };
        let wins: Vec<_> =
            self.wins.iter().map(|(rival, wins)| format!("{rival} {wins}")).collect();
        [
            name.to_owned(),
            format!("{} of {}", self.seconds.len(), self.seconds.len() + self.uncontested),
            mean(|pair| pair.0),
            self.unsolved.to_string(),
            mean(|pair| pair.1),
            wins.join(", "),
            self.ratio.to_string(),
            duration(geometric_mean(self.whole.iter().copied())),
            match self.guesses.len() {
                0 => "not run".to_owned(),
                count => format!(
                    "{}, missed {} of {count}",
                    duration(geometric_mean(self.guesses.iter().map(|guess| guess.0))),
                    self.guesses.iter().filter(|guess| guess.1).count()
                ),
            },
        ]
    }
}

#[test]
fn only_a_finished_rival_is_fastest_and_one_not_run_is_no_win() {
    let run = |status, seconds| Run::example(status, seconds, None);
    let ours = run(Ending::Optimal, 1.0);
    let absent = (Method::Gurobi, run(Ending::NotRun, 0.0));
    let capped = (Method::El0ps, run(Ending::TimeLimit, 3.9));
    let mut tally = Tally::default();
    tally.add(&ours, std::slice::from_ref(&absent), 16.0);
    tally.add(&ours, &[absent, capped.clone(), (Method::Cplex, run(Ending::Optimal, 4.0))], 16.0);
    assert_eq!(tally.row("")[1..7], ["1 of 2", "1.00 s", "0", "4.00 s", "CPLEX 1", "4.00 ×"]);
    tally.add(&ours, &[capped], 16.0);
    assert_eq!(tally.row("")[5..7], ["CPLEX 1, none 1", "≥ 8.00 ×"]);
}

#[test]
fn a_heuristic_is_never_the_fastest_and_its_misses_are_counted() {
    let mut tally = Tally::default();
    for found in [2.0, 2.5] {
        let guess = (Method::Abess, Run::example(Ending::Unproven, 1.0, Some(found)));
        tally.add(&Run::example(Ending::Optimal, 3.0, Some(2.0)), &[guess], 16.0);
    }
    let row = tally.row("");
    assert_eq!([&row[1], &row[8]], ["0 of 2", "1.00 s, missed 1 of 2"]);
}
