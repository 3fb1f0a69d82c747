//! Random problems for every command, each checked against enumeration.

use std::panic::catch_unwind;
use std::path::Path;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::Args;
use l0_core::Status;
use l0_oracle::regression::{
    LIKELIHOODS, WITH_TRIALS, check_modelled, check_regression, check_selection,
};
use l0solve::Family;

use crate::markdown::{self, Table, duration};
use crate::overrun::check_time_limit;
use crate::reached;

#[derive(Args)]
pub struct Options {
    /// How many problems
    #[arg(long, default_value_t = 20_000)]
    count: u64,
    /// The seed of the first. A failure repeats with its own seed and --count 1
    #[arg(long, default_value_t = 0)]
    first_seed: u64,
    /// How many problems are checked at once. Default: one for each core
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// Checks only the rows of the table whose names begin with this, and skips the other seeds
    #[arg(long, default_value = "", allow_hyphen_values = true)]
    only: String,
}

/// A check gives the status that was claimed, if it has just one.
type Check = fn(u64, &Path) -> Result<Option<Status>, String>;

/// Each command, how many of 101 consecutive seeds go to it, and its check. The total is prime, so
/// that a check which cycles through kinds of problem still meets them all.
const COMMANDS: [(&str, u64, Check); 20] = [
    ("solve", 25, |seed, _| l0_oracle::check_solve(seed).map(Some)),
    ("solve, with constraints", 20, check_structured),
    ("solve, dear bounds forced on", 14, |seed, _| l0_oracle::check_forced(seed).map(Some)),
    ("solve, 40 to 80 columns", 1, |seed, _| l0_oracle::compare_bounds(seed).map(Some)),
    ("solve --quadratic", 5, |seed, folder| l0_oracle::check_quadratic(seed, folder).map(Some)),
    ("solve, complex", 3, |seed, folder| l0_oracle::check_complex(seed, folder).map(Some)),
    ("solve, many responses", 4, |seed, _| l0_oracle::check_many(seed).map(Some)),
    ("solve --all-sizes", 5, |seed, _| l0_oracle::check_all_sizes(seed).map(Some)),
    ("solve --checkpoint", 2, |seed, folder| l0_oracle::check_resume(seed, folder).map(Some)),
    ("regress", 3, |seed, _| check_regression(seed).map(|()| None)),
    ("regress, with terms", 2, |seed, _| check_modelled(seed, Family::Gaussian).map(Some)),
    ("regress, binomial", 1, |seed, _| check_modelled(seed, Family::Binomial).map(Some)),
    ("regress, Poisson", 1, |seed, _| check_modelled(seed, Family::Poisson).map(Some)),
    ("regress, trials", 1, |seed, _| {
        check_modelled(seed | WITH_TRIALS, Family::Binomial).map(Some)
    }),
    ("regress, negative binomial", 1, |seed, _| {
        check_modelled(seed, Family::NegativeBinomial).map(Some)
    }),
    ("regress, Cox", 1, |seed, _| check_modelled(seed, Family::Cox).map(Some)),
    ("regress, selection", 2, |seed, _| check_selection(seed, Family::Gaussian).map(Some)),
    ("regress, selection by likelihood", 2, |seed, _| {
        let (family, mark) = LIKELIHOODS[seed as usize / 5 % LIKELIHOODS.len()];
        check_selection(seed | mark, family).map(Some)
    }),
    ("deconvolve", 7, |seed, _| l0_oracle::check_random_trace(seed).map(|_| None)),
    ("--time-limit", 1, |seed, _| check_time_limit(seed).map(|()| None)),
];

/// Any combination of constraints, solved in any of the ways above.
fn check_structured(seed: u64, folder: &Path) -> Result<Option<Status>, String> {
    let seed = seed | l0_oracle::STRUCTURED;
    let status = match seed % 16 {
        0 => l0_oracle::check_many(seed),
        1 => l0_oracle::check_all_sizes(seed),
        2 => l0_oracle::check_resume(seed, folder),
        _ => l0_oracle::check_solve(seed),
    };
    status.map(Some)
}

#[derive(Default)]
struct Tally {
    problems: AtomicU64,
    with_status: AtomicU64,
    proven: AtomicU64,
    imprecise: AtomicU64,
    wrong: AtomicU64,
}

/// A soak of this many problems must reach every bound.
const THOROUGH: u64 = 2_000;

/// A check that takes this long is named while it runs, since it may never end.
const STUCK: Duration = Duration::from_secs(60);

/// One seed in this many is also solved with the default box, and compared with no box at all.
const UNBOXED_EVERY: u64 = 8;

/// The problems compared, and how many differed: by default, and with the box never dropped.
#[derive(Default)]
struct Unboxed {
    problems: AtomicU64,
    differing: [AtomicU64; 2],
}

fn compare_unboxed(seed: u64, unboxed: &Unboxed, tally: &Tally) {
    unboxed.problems.fetch_add(1, Relaxed);
    for (count, keeps_box) in unboxed.differing.iter().zip([false, true]) {
        let compared = catch_unwind(|| l0_oracle::differs_from_no_box(seed, keeps_box));
        match compared.unwrap_or(Err("it panicked".to_owned())) {
            Ok(differs) => _ = count.fetch_add(differs.into(), Relaxed),
            Err(fault) => {
                eprintln!("WRONG: default box, --first-seed {seed} --count 1\n{fault}\n");
                tally.wrong.fetch_add(1, Relaxed);
            }
        }
    }
}

fn command_of(seed: u64) -> usize {
    let mut shares =
        COMMANDS.iter().enumerate().flat_map(|(at, command)| (0..command.1).map(move |_| at));
    let total: u64 = COMMANDS.iter().map(|command| command.1).sum();
    shares.nth((seed % total) as usize).expect("the shares add up to the total")
}

fn check(seed: u64, folder: &Path, tallies: &[Tally]) {
    let at = command_of(seed);
    let ((name, _, check), tally) = (COMMANDS[at], &tallies[at]);
    tally.problems.fetch_add(1, Relaxed);
    match catch_unwind(|| check(seed, folder)).unwrap_or(Err("it panicked".to_owned())) {
        Ok(status) => {
            tally.with_status.fetch_add(status.is_some().into(), Relaxed);
            let is_proven = |it: Status| it.is_optimal() || it == Status::Infeasible;
            tally.proven.fetch_add(status.is_some_and(is_proven).into(), Relaxed);
            tally.imprecise.fetch_add((status == Some(Status::PrecisionLimit)).into(), Relaxed);
        }
        Err(fault) => {
            eprintln!("WRONG: {name}, --first-seed {seed} --count 1\n{fault}\n");
            tally.wrong.fetch_add(1, Relaxed);
        }
    }
}

pub fn run(options: &Options) -> Result<()> {
    let jobs = options.jobs.map_or(thread::available_parallelism()?.get(), usize::from);
    let (folder, started, next) = (tempfile::tempdir()?, Instant::now(), AtomicU64::new(0));
    let tallies: [Tally; COMMANDS.len()] = Default::default();
    let unboxed = Unboxed::default();
    reached::start();
    let work = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        for index in indices.take_while(|&index| index < options.count) {
            let seed = options.first_seed.wrapping_add(index);
            if !COMMANDS[command_of(seed)].0.starts_with(&options.only) {
                continue;
            }
            let (_running, ended) = mpsc::channel::<()>();
            thread::spawn(move || {
                if ended.recv_timeout(STUCK) == Err(mpsc::RecvTimeoutError::Timeout) {
                    eprintln!("STUCK for {STUCK:?}: --first-seed {seed} --count 1");
                }
            });
            check(seed, folder.path(), &tallies);
            if seed.is_multiple_of(UNBOXED_EVERY) && options.only.is_empty() {
                compare_unboxed(seed, &unboxed, &tallies[0]);
            }
            if (index + 1) % 10_000 == 0 {
                eprintln!("{} of {}", index + 1, options.count);
            }
        }
    };
    thread::scope(|scope| (0..jobs).for_each(|_| drop(scope.spawn(work))));

    let mut table = Table::new(["Command", "Problems", "Proven", "`precision_limit`", "Wrong"]);
    for ((name, ..), tally) in COMMANDS.iter().zip(&tallies) {
        let show = |count: &AtomicU64| count.load(Relaxed).to_string();
        let is_counted = tally.with_status.load(Relaxed) > 0;
        let [proven, imprecise] = [&tally.proven, &tally.imprecise]
            .map(|count| if is_counted { show(count) } else { "not counted".to_owned() });
        table.row([
            format!("`{name}`"),
            show(&tally.problems),
            proven,
            imprecise,
            show(&tally.wrong),
        ]);
    }
    let (counts, mut bounds) = (reached::counts(), Table::new(["Bound", "Nodes"]));
    counts.iter().for_each(|(name, count)| bounds.row([name.to_string(), count.to_string()]));
    let seconds = started.elapsed().as_secs_f64();
    let [by_default, in_box] = unboxed.differing.map(AtomicU64::into_inner);
    println!(
        "{}\n{table}\n{bounds}\nOf {} problems, the default differed from enumeration with no box on \
         {by_default}, and on {in_box} when it had to keep a box.\n\nIt took {}.",
        markdown::provenance(),
        unboxed.problems.into_inner(),
        duration(seconds)
    );
    let wrong: u64 = tallies.iter().map(|tally| tally.wrong.load(Relaxed)).sum();
    ensure!(wrong == 0, "{wrong} results were wrong");
    let missed =
        counts.iter().find(|it| it.1 == 0 && options.count >= THOROUGH && options.only.is_empty());
    ensure!(missed.is_none(), "no problem reached {}", missed.map_or("", |it| it.0));
    Ok(())
}

#[test]
fn a_short_soak_reaches_every_command_and_passes() {
    assert!((0..COMMANDS.len()).all(|at| (0..101).any(|seed| command_of(seed) == at)));
    run(&Options { count: 303, first_seed: 0, jobs: None, only: String::new() }).unwrap();
}

#[test]
fn the_forced_problems_reach_every_dear_bound_and_pass() {
    let only = "solve, dear".to_owned();
    run(&Options { count: 10_000, first_seed: 0, jobs: None, only }).unwrap();
    assert_eq!(reached::counts().iter().find(|it| it.1 < 20), None);
}
