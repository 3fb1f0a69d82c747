//! Peak memory: of a long search, and of a very wide problem. Each needs a process to itself.

use anyhow::{Result, ensure};
use clap::Args;
use instances::{Formulation, Instance};

use crate::grid::{Cell, Family, Form, Rule};
use crate::markdown::{Table, duration, figure, proc_field};
use crate::run::{Ending, Run, parse_seconds, solver};

#[derive(Args)]
pub struct LongSearch {
    /// Seconds to search for
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value_t = 1000.0)]
    time_limit: f64,
    /// Planted non-zeros in the 500 × 1,000 instance. The paper's 15 are too easy to last
    #[arg(long, value_name = "K", default_value_t = 40)]
    nonzeros: usize,
    /// The formulation
    #[arg(long, default_value = "cardinality")]
    form: Form,
    /// How the penalty follows from the noise
    #[arg(long, default_value = "authors")]
    rule: Rule,
    /// The instance's seed
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

pub fn long_search(options: &LongSearch) -> Result<()> {
    let LongSearch { time_limit, nonzeros, form, rule, seed } = *options;
    let cell = Cell { family: Family::Subset, cols: 1000, form, nonzeros, rule };
    let run = Run::of(&solver(time_limit), &cell.problem(seed)?)?;
    ensure!(run.status == Ending::TimeLimit, "not a long search ({run}); raise --nonzeros");
    let mut table = Table::new(["Problem", "Searched for", "Nodes", "Peak memory"]);
    table.row([cell.to_string(), duration(run.seconds), run.nodes.to_string(), megabytes(peak())]);
    println!("{table}");
    Ok(())
}

#[derive(Args)]
pub struct Wide {
    /// The matrix's rows
    #[arg(long, default_value_t = 500)]
    rows: usize,
    /// The matrix's columns
    #[arg(long, default_value_t = 50_000)]
    cols: usize,
    /// Planted non-zeros
    #[arg(long, value_name = "K", default_value_t = 3)]
    nonzeros: usize,
    /// The instance's seed
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Seconds for each formulation
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value_t = 60.0)]
    time_limit: f64,
}

pub fn wide(options: &Wide) -> Result<()> {
    let Wide { rows, cols, nonzeros, seed, time_limit } = *options;
    let instance = Instance::subset(rows, cols, nonzeros, seed)?;
    let matrix_bytes = size_of_val(instance.matrix().as_column_major()) as f64;
    let mut table = Table::new([
        "Formulation",
        "Status",
        "Time",
        "Nodes",
        "Peak memory so far",
        "Over the matrix",
    ]);
    for formulation in Formulation::ALL {
        let solution = solver(time_limit).solve(&instance.problem(formulation))?;
        table.row([
            format!("{formulation:?}").to_lowercase(),
            solution.status.to_string(),
            duration(solution.elapsed.as_secs_f64()),
            solution.nodes.to_string(),
            megabytes(peak()),
            peak().map_or(String::new(), |bytes| format!("{} ×", figure(bytes / matrix_bytes))),
        ]);
    }
    let size = megabytes(Some(matrix_bytes));
    println!("{rows} × {cols} ({size}) with {nonzeros} true columns, on one thread.\n\n{table}");
    Ok(())
}

/// The most bytes that this process has had resident.
pub fn peak() -> Option<f64> {
    let field = proc_field("/proc/self/status", "VmHWM")?;
    Some(1024.0 * field.strip_suffix(" kB")?.parse::<f64>().ok()?)
}

pub fn megabytes(bytes: Option<f64>) -> String {
    bytes.map_or("known only on Linux".to_owned(), |bytes| format!("{} MB", figure(bytes / 1e6)))
}
