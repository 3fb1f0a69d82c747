//! `l0solve generate`.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use instances::{Instance, PenaltyRule, Planted, Trace};
use l0_request::read::positive_count;
use l0_request::{Parser, record};
use l0solve::Matrix;

use crate::coefficients::{Coefficients, RowFile};
use crate::console;
use crate::exit::Exit;
use crate::print::json;
use crate::session::write_file;

pub const EXAMPLES: &str = "\
The folder gets matrix and response, or signal and kernel; the x that was planted; and
instance.json, with the noise level and the paper's M, MU and EPS.

Examples:
  l0solve generate deconvolution --nonzeros 7 --seed 1 --output problem
  l0solve generate subset --cols 1000 --nonzeros 10 --format npy --output problem
  l0solve generate trace --rows 10000 --output trace";

/// The version of `instance.json`.
const VERSION: u64 = 1;

#[derive(Args)]
pub struct Generate {
    /// The kind of problem
    family: Family,
    /// The folder to write to, which is made if need be
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// The number of rows or samples [default: cols + 20; for subset, cols / 2]
    #[arg(long, visible_alias = "samples", value_name = "M", value_parser = Parser(positive_count))]
    rows: Option<usize>,
    /// The length of x [default: 100; for subset, 500; for trace, 980]
    #[arg(long, value_name = "N", value_parser = Parser(positive_count))]
    cols: Option<usize>,
    /// The number of non-zeros to plant [default: 5; for trace, 4 % of x]
    #[arg(long, value_name = "K", value_parser = Parser(positive_count))]
    nonzeros: Option<usize>,
    /// A seed gives the same problem on every platform
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How the suggested penalty follows from the noise
    #[arg(long, value_enum, default_value_t = Rule::Authors)]
    penalty_rule: Rule,
    /// The files' format
    #[arg(long, default_value = "txt", value_parser = ["txt", "csv", "npy"])]
    format: String,
    /// Print instance.json in place of the command that solves the problem
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Family {
    /// A convolution matrix, with strongly correlated columns
    #[value(alias = "deconv")]
    Deconvolution,
    /// A Gaussian matrix, with more columns than rows
    Subset,
    /// A long signal and its kernel, for deconvolve --mode full
    Trace,
}

#[derive(Clone, Copy, ValueEnum)]
enum Rule {
    /// σ·log(n/K − 1), as in the authors' published instance
    Authors,
    /// σ²·log(n/K − 1), as in the paper's text
    Text,
}

impl Generate {
    pub fn run(&self) -> Result<Exit> {
        let (rows, cols) = self.shape()?;
        let nonzeros = self.nonzeros.unwrap_or(5);
        let instance = match self.family {
            Family::Deconvolution => Instance::deconvolution(cols, nonzeros, self.seed)?,
            Family::Subset => Instance::subset(rows, cols, nonzeros, self.seed)?,
            Family::Trace => return self.write_trace(rows, cols),
        };
        let (matrix, response) = (self.path("matrix")?, self.path("response")?);
        save_matrix(instance.matrix(), &matrix)?;
        Coefficients::of(instance.response().to_vec(), None).save(&response)?;
        let (matrix, response) = (word(matrix), word(response));
        let command =
            format!("solve --matrix {matrix} --response {response} --max-nonzeros {nonzeros}");
        self.describe(instance.planted(), rows, &command)
    }

    fn shape(&self) -> Result<(usize, usize)> {
        if self.family == Family::Subset {
            let cols = self.cols.unwrap_or(500);
            return Ok((self.rows.unwrap_or(cols.div_ceil(2)), cols));
        }
        let overhang = instances::kernel().len() - 1;
        let usual = if self.family == Family::Trace { 980 } else { 100 };
        let cols =
            self.cols.or(self.rows.map(|rows| rows.saturating_sub(overhang))).unwrap_or(usual);
        let rows = cols.saturating_add(overhang);
        ensure!(
            cols > 0 && self.rows.is_none_or(|stated| stated == rows),
            "a convolution has {overhang} more rows than columns"
        );
        Ok((rows, cols))
    }

    fn write_trace(&self, samples: usize, variables: usize) -> Result<Exit> {
        let trace = match self.nonzeros {
            Some(spikes) => Trace::with_spikes(variables, spikes, self.seed)?,
            None => Trace::new(samples, self.seed)?,
        };
        let (signal, kernel) = (self.path("signal")?, self.path("kernel")?);
        Coefficients::of(trace.signal().to_vec(), None).save(&signal)?;
        Coefficients::of(trace.kernel().to_vec(), None).save(&kernel)?;
        let (signal, kernel, penalty) = (word(signal), word(kernel), self.penalty(trace.planted()));
        let command = format!(
            "deconvolve --signal {signal} --kernel {kernel} --mode full --penalty {penalty}"
        );
        self.describe(trace.planted(), samples, &command)
    }

    /// Saves what was planted, and prints it or the `command` that looks for it.
    fn describe(&self, planted: &Planted, rows: usize, command: &str) -> Result<Exit> {
        let x = planted.x();
        let description = json::line(&record! {
            version: VERSION,
            family: self.family.to_possible_value().map(|it| it.get_name().to_owned()),
            seed: self.seed,
            rows: rows,
            cols: x.len(),
            max_nonzeros: planted.support().len(),
            penalty: self.penalty(planted),
            max_error: planted.max_error(),
            bound: planted.bound(),
            noise: planted.sigma(),
            support: planted.support(),
            coefficients: planted.coefficients(),
        })?;
        Coefficients::of(x, None).save(&self.path("planted")?)?;
        write_file(&self.output.join("instance.json"), &description)?;
        let command = format!("l0solve {command} --bound {}\n", planted.bound());
        console::print(if self.json { description } else { command })?;
        Ok(Exit::Success)
    }

    fn penalty(&self, planted: &Planted) -> f64 {
        planted.penalty(match self.penalty_rule {
            Rule::Authors => PenaltyRule::Authors,
            Rule::Text => PenaltyRule::Text,
        })
    }

    /// Where to save an array, in a folder that now exists.
    fn path(&self, stem: &str) -> Result<PathBuf> {
        fs::create_dir_all(&self.output)
            .with_context(|| format!("{}: the folder cannot be made", self.output.display()))?;
        Ok(self.output.join(stem).with_extension(&self.format))
    }
}

fn save_matrix(matrix: &Matrix, path: &std::path::Path) -> Result<()> {
    let mut file = RowFile::create(path, &[matrix.rows(), matrix.cols()], None)?;
    for row in 0..matrix.rows() {
        let values: Vec<f64> = (0..matrix.cols()).map(|col| matrix.column(col)[row]).collect();
        file.write(None, &values)?;
    }
    file.commit()
}

/// A path as one word of a shell command.
fn word(path: PathBuf) -> String {
    let text = path.display().to_string();
    let is_safe = text.chars().all(|it| it.is_alphanumeric() || "/._-".contains(it));
    if is_safe { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
