//! The CSV file that takes each result as it arrives, and lets a stopped run resume.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::grid::{Cell, Family, Form, Rule};
use crate::method::Method;
use crate::run::{Ending, Run};

const VERSION: u32 = 1;

/// What makes a stored run the one that is wanted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key {
    cell: Cell,
    seed: u64,
    method: Method,
    time_limit_bits: u64,
}

impl Key {
    pub fn new(cell: Cell, seed: u64, method: Method, time_limit: f64) -> Self {
        Self { cell, seed, method, time_limit_bits: time_limit.to_bits() }
    }
}

#[derive(Serialize, Deserialize)]
struct Line {
    version: u32,
    family: Family,
    cols: usize,
    form: Form,
    nonzeros: usize,
    rule: Rule,
    seed: u64,
    method: Method,
    time_limit: f64,
    status: Ending,
    seconds: f64,
    nodes: u64,
    objective: Option<f64>,
}

/// Lines are only ever added. Of two with the same key, the later counts.
pub struct Results {
    stored: HashMap<Key, Run>,
    writer: csv::Writer<File>,
}

impl Results {
    pub fn open(path: &Path) -> Result<Self> {
        Self::load(path).with_context(|| {
            format!("cannot resume from {}; move it away or choose another --out", path.display())
        })
    }

    fn load(path: &Path) -> Result<Self> {
        let mut file = File::options().read(true).append(true).create(true).open(path)?;
        file.try_lock().context("another run is writing to it")?;
        let mut text = Vec::new();
        file.read_to_end(&mut text)?;
        // A run that was killed may have left half a line.
        let whole = text.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        ensure!(text.is_empty() || text.starts_with(b"version,"), "it is not a file of results");

        let mut stored = HashMap::new();
        for line in csv::Reader::from_reader(&text[..whole]).deserialize() {
            let line: Line = line?;
            ensure!(line.version == VERSION, "it has version {}, not {VERSION}", line.version);
            let Line {
                family, cols, form, nonzeros, rule, status, seconds, nodes, objective, ..
            } = line;
            let cell = Cell { family, cols, form, nonzeros, rule };
            let key = Key::new(cell, line.seed, line.method, line.time_limit);
            stored.insert(key, Run { status, seconds, nodes, objective, note: String::new() });
        }
        if whole < text.len() {
            File::options().write(true).open(path)?.set_len(whole as u64)?;
        }
        let writer = csv::WriterBuilder::new().has_headers(whole == 0).from_writer(file);
        Ok(Self { stored, writer })
    }

    /// Makes every run be measured again.
    pub fn forget(&mut self) {
        self.stored.clear();
    }

    /// A run that need not be repeated. One that failed or was not run is tried again, since a
    /// package or a licence may have been installed.
    pub fn get(&self, key: &Key) -> Option<&Run> {
        self.stored.get(key).filter(|run| !matches!(run.status, Ending::NotRun | Ending::Failed))
    }

    pub fn append(&mut self, key: Key, run: &Run) -> Result<()> {
        let Key { cell: Cell { family, cols, form, nonzeros, rule }, seed, method, .. } = key;
        let Run { status, seconds, nodes, objective, .. } = *run;
        self.writer.serialize(Line {
            version: VERSION,
            family,
            cols,
            form,
            nonzeros,
            rule,
            seed,
            method,
            time_limit: f64::from_bits(key.time_limit_bits),
            status,
            seconds,
            nodes,
            objective,
        })?;
        Ok(self.writer.flush()?)
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_run_killed_in_mid_line_resumes_with_its_whole_lines() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("results.csv");
        let family = Family::Deconv;
        let cell = Cell { family, cols: 100, form: Form::Error, nonzeros: 5, rule: Rule::Authors };
        let key = |seed, limit| Key::new(cell, seed, Method::Paper, limit);
        let run = Run::example(Ending::Optimal, 0.1, Some(1.0 / 3.0));
        for seed in [0, 1] {
            Results::open(&path).unwrap().append(key(seed, 5.0), &run).unwrap();
        }
        let text = fs::read(&path).unwrap();
        fs::write(&path, &text[..text.len() - 4]).unwrap();
        Results::open(&path).unwrap().append(key(2, 5.0), &run).unwrap();

        let results = Results::open(&path).unwrap();
        let found =
            [key(0, 5.0), key(1, 5.0), key(2, 5.0), key(0, 6.0)].map(|key| results.get(&key));
        assert_eq!(found, [Some(&run), None, Some(&run), None]);
    }

    #[test]
    fn another_file_is_refused_and_left_alone() {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, "my notes").unwrap();
        assert!(Results::open(file.path()).is_err());
        assert_eq!(fs::read_to_string(&file).unwrap(), "my notes");
    }
}
