//! The file that holds the results of several responses, or of an image.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use l0_io::{Cube, Maps, OutputFile};
use l0_request::{Record, solve};
use l0solve::Solution;

use crate::args::has_extension;
use crate::coefficients::{RowFile, headings};
use crate::pose::Posed;
use crate::print::json;
use crate::session::{Session, is_json};

/// The file that `--output` names. A response with no solution has NaN for each variable.
pub enum Saved {
    Json(OutputFile),
    /// A row for each response, after its labels.
    Rows(RowFile),
    Maps(Box<Maps>),
}

impl Saved {
    pub fn create(
        path: &Path,
        posed: &Posed,
        cube: Option<&Cube>,
        session: &Session<'_>,
    ) -> Result<Self> {
        let shape = [posed.responses.matrix.cols(), posed.problem.columns()];
        let numbers = || (0..shape[1]).map(|index| index.to_string()).collect();
        let names = posed.names.clone().unwrap_or_else(numbers);
        let corner: &[&str] = match cube {
            _ if is_json(path) => return Ok(Self::Json(OutputFile::create(path)?)),
            Some(_) if ["csv", "tsv", "txt"].iter().any(|it| has_extension(path, it)) => {
                &["row", "column"]
            }
            Some(cube) => {
                Maps::files(path)
                    .iter()
                    .try_for_each(|file| session.will_also_write(path, file))?;
                return Ok(Self::Maps(Box::new(Maps::create(path, cube, &names)?)));
            }
            None if posed.responses.names.is_some() => &["response"],
            None => &[],
        };
        let is_complex = posed.problem.is_complex();
        let header = Vec::from_iter(
            corner.iter().map(|&it| it.to_owned()).chain(headings(&names, is_complex)),
        );
        let has_header = posed.names.is_some() || !corner.is_empty();
        Ok(Self::Rows(RowFile::of_kind(path, &shape, has_header.then_some(&header), is_complex)?))
    }

    /// Adds a response. `object` is its JSON, if it was reached.
    pub fn add<'a>(
        &mut self,
        posed: &Posed,
        labels: impl IntoIterator<Item = &'a str>,
        found: Option<&Solution>,
        object: Option<&Record>,
    ) -> Result<()> {
        let x = || found.map_or_else(|| vec![f64::NAN; posed.problem.variables()], solve::x);
        match (self, object) {
            (Self::Json(file), Some(object)) => Ok(file.write_all(json::line(object)?.as_bytes())?),
            (Self::Json(_), None) => Ok(()),
            (Self::Rows(file), _) => file.write(labels, &x()),
            (Self::Maps(maps), _) => Ok(maps.write_pixel(&x())?),
        }
    }

    pub fn commit(self) -> Result<()> {
        match self {
            Self::Json(file) => Ok(file.commit()?),
            Self::Rows(file) => file.commit(),
            Self::Maps(maps) => Ok(maps.commit()?),
        }
    }
}
