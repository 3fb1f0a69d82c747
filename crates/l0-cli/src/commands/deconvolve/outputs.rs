//! The files of a deconvolution that are written a trace at a time.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use l0_io::{Columns, OutputFile, SegyHeaders};
use l0solve::{Deconvolution, Trace};

use crate::args::has_extension;
use crate::coefficients::RowFile;

pub fn is_segy(path: &Path) -> bool {
    has_extension(path, "sgy") || has_extension(path, "segy")
}

/// So many values for each trace: as the rows of an array, or as SEG-Y under the input's headers.
pub enum Samples<'a> {
    Rows(RowFile),
    Segy(OutputFile, &'a SegyHeaders),
}

impl<'a> Samples<'a> {
    pub fn create(path: &Path, signals: &'a Columns, length: usize) -> Result<Self> {
        let (name, samples) = (path.display(), signals.matrix.rows());
        Ok(match &signals.segy {
            _ if !is_segy(path) => {
                Self::Rows(RowFile::create(path, &[signals.matrix.cols(), length], None)?)
            }
            None => {
                bail!("{name} would take its headers from a SEG-Y signal; name a .npy or .csv file")
            }
            Some(_) if length != samples => bail!(
                "{name} has room for {samples} samples a trace, not {length}; use --mode same or causal"
            ),
            Some(headers) => Self::Segy(OutputFile::create(path)?, headers),
        })
    }

    pub fn write(&mut self, index: usize, name: Option<&str>, values: &[f64]) -> Result<()> {
        match self {
            Self::Rows(file) => file.write(name, values),
            Self::Segy(file, headers) => Ok(headers.write(file, index, values)?),
        }
    }

    pub fn commit(self) -> Result<()> {
        match self {
            Self::Rows(file) => file.commit(),
            Self::Segy(file, _) => Ok(file.commit()?),
        }
    }
}

/// A row for each event. Of several traces, each row begins with its trace's name or number.
pub struct EventTable {
    path: PathBuf,
    header: Vec<String>,
    rows: Vec<(Option<String>, Vec<f64>)>,
    is_of_several: bool,
}

impl EventTable {
    /// `None` if the file is not to hold events.
    pub fn at(path: &Path, posed: &Trace, is_of_several: bool) -> Option<Self> {
        let names = posed.tabulate(&[]).into_iter().map(|column| column.0);
        let header =
            is_of_several.then_some("trace").into_iter().chain(names).map(Into::into).collect();
        let table = Self { path: path.into(), header, rows: Vec::new(), is_of_several };
        (posed.events().is_some() && !is_segy(path)).then_some(table)
    }

    pub fn add(&mut self, index: usize, name: Option<&str>, trace: &Trace, found: &Deconvolution) {
        let columns = trace.tabulate(found.events.as_ref().map_or(&[], |events| &events.list));
        let is_array = has_extension(&self.path, "npy");
        let label = self.is_of_several.then(|| name.map_or(index.to_string(), Into::into));
        for at in 0..columns[0].1.len() {
            let number = (self.is_of_several && is_array).then_some(index as f64);
            let values = number.into_iter().chain(columns.iter().map(|column| column.1[at]));
            self.rows.push((label.clone(), values.collect()));
        }
    }

    pub fn commit(self) -> Result<()> {
        let shape = [self.rows.len(), self.header.len()];
        let mut file = RowFile::create(&self.path, &shape, Some(&self.header))?;
        self.rows.iter().try_for_each(|(label, values)| file.write(label.as_deref(), values))?;
        file.commit()
    }
}
