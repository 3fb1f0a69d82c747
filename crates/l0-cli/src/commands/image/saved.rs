//! The file that holds the results of an image.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use l0_io::{Cube, Maps, OutputFile};
use l0solve::Solution;
use serde::Serialize;

use crate::args::has_extension;
use crate::coefficients::RowFile;
use crate::pose::Posed;
use crate::print::json;
use crate::session::{Session, is_json};

/// The file that `--output` names.
pub enum Saved {
    Json(OutputFile),
    /// A line of text for each pixel, after its row and column; and the number of variables.
    Rows(RowFile, usize),
    Maps(Box<Maps>, usize),
}

impl Saved {
    pub fn create(path: &Path, cube: &Cube, posed: &Posed, session: &Session<'_>) -> Result<Self> {
        let variables = posed.problem.matrix().cols();
        let numbers = || (0..variables).map(|index| index.to_string()).collect();
        let names = posed.names.clone().unwrap_or_else(numbers);
        if is_json(path) {
            Ok(Self::Json(OutputFile::create(path)?))
        } else if ["csv", "tsv", "txt"].iter().any(|it| has_extension(path, it)) {
            let header = [vec!["row".into(), "column".into()], names].concat();
            Ok(Self::Rows(RowFile::create(path, &[], Some(&header))?, variables))
        } else {
            Maps::files(path).iter().try_for_each(|file| session.will_also_write(path, file))?;
            Ok(Self::Maps(Box::new(Maps::create(path, cube, &names)?), variables))
        }
    }

    pub fn add(
        &mut self,
        (row, column): (usize, usize),
        found: Option<&Solution>,
        object: &impl Serialize,
    ) -> Result<()> {
        let x = |variables: usize| match found.filter(|solution| solution.is_feasible()) {
            Some(solution) => solution.x(),
            None => vec![f64::NAN; variables],
        };
        match self {
            Self::Json(file) => Ok(file.write_all(json::line(object)?.as_bytes())?),
            Self::Rows(file, variables) => {
                file.write([&row.to_string()[..], &column.to_string()], &x(*variables))
            }
            Self::Maps(maps, variables) => Ok(maps.write_pixel(&x(*variables))?),
        }
    }

    pub fn commit(self) -> Result<()> {
        match self {
            Self::Json(file) => Ok(file.commit()?),
            Self::Rows(file, _) => file.commit(),
            Self::Maps(maps, _) => Ok(maps.commit()?),
        }
    }
}
